// Structures in arrays, a constant table, a global, and varying components of a vector.
//> buffer(0, i32([0] * 36))
//> expect(0, i32([2, 3, 5, 7][i % 4] + 40 + 100 * (i % 2) + 1000 for i in range(36)))
layout(local_size_x = 36) in;
layout(binding = 0) buffer A { int a[]; };
struct Inner { ivec3 vector; bool flags[2]; };
struct Outer { Inner inner[2]; };
const int PRIMES[] = {2, 3, 5, 7};
int calls = 999;

void fill(out Inner inner, int value)
{
    inner = Inner(ivec3(value), bool[](false, true));
}

void main()
{
    int id = int(gl_GlobalInvocationID.x);
    Outer outer;
    fill(outer.inner[id % 2], 40);
    fill(outer.inner[1 - id % 2], -1);
    outer.inner[id % 2].vector[id % 3] += PRIMES[id % 4];
    Inner copy = outer.inner[id % 2];
    a[id] = copy.vector[id % 3] + (copy.flags[id % 2] ? 100 : 0) + ++calls;
}
