// A lane that is off, or that a small workgroup does not have, gives zero.
//> buffer(0, u32([9] * 18))
//> read = lambda i, lane: (lambda j: j + 1 if j < 6 and j != 1 else 0)(i - i % S + lane % S)
//> expect(0, u32(flat([9] * 3 if i == 1 else [read(i, i ^ 1), read(i, i + 8), 7 * bool(read(i, 1))] for i in range(6))))
layout(local_size_x = 6) in;
layout(binding = 0) buffer A { uint a[][3]; };

void main()
{
    uint i = gl_LocalInvocationIndex;
    if (i != 1)
        a[i] = uint[](subgroupShuffleXor(i + 1, 1), subgroupShuffleDown(i + 1, 8), subgroupShuffle(7u, 1));
}
