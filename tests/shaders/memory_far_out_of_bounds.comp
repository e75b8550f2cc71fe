// Uniform, gathered and atomic accesses far outside the buffer touch nothing.
//> buffer(0, u32([5] * 16))
//> buffer(1, u32([9] * 32))
//> push(u32([0x0fffffff]))
//> expect(1, u32([0] * 32))
layout(local_size_x = 32) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer B { uint b[]; };
layout(push_constant) uniform Push { uint far; };

void main()
{
    uint id = gl_GlobalInvocationID.x;
    b[id] = a[far] + a[far - id * id] + a[far + id];
    a[far] = 1;
    a[far - id * id] = 2;
    atomicAdd(a[16 + id], 3);
    atomicMax(a[far], 99);
}
