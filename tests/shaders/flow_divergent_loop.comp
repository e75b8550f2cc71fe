// Collatz: each lane leaves at its own time, and the uniform counter then varies.
//> def steps(n):
//>     return 0 if n == 1 else 1 + steps(3 * n + 1 if n % 2 else n // 2)
//> buffer(0, u32(range(1, 97)))
//> dispatch(2)
//> expect(0, u32(map(steps, range(1, 97))))
layout(local_size_x = 48) in;
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    uint n = a[gl_GlobalInvocationID.x], steps = 0;
    for (; n != 1; steps++)
        n = n % 2 == 1 ? 3 * n + 1 : n / 2;
    a[gl_GlobalInvocationID.x] = steps;
}
