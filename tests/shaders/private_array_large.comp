// 80 KB for each invocation is 10 MB for 128 lanes, which no thread's stack holds.
//> buffer(0, u32([0] * 6))
//> expect(0, u32(i * 3001 * 7 + i for i in range(6)))
layout(local_size_x = 6) in;
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    uint id = gl_GlobalInvocationID.x, table[20000];
    for (uint i = 0; i < 20000; i++)
        table[i] = 7 * i + id;
    a[id] = table[id * 3001];
}
