// The same operation on the same operand gives another result under another mask.
//> buffer(0, u32([0] * 128))
//> expect(0, u32(S + (S // 2 if i % 2 else 0) * 1000 + S // 4 * sum(range(4, 3 - i % 4, -1)) * 10**6 for i in range(128)))
layout(local_size_x = 128) in;
layout(binding = 0) buffer A { uint a[]; };

void main() [[maximally_reconverges]]
{
    uint id = gl_LocalInvocationIndex, total = subgroupAdd(1);
    if (id % 2 == 1)
        total += 1000 * subgroupAdd(1);
    for (uint turn = 0; turn <= id % 4; turn++)
        total += 1000000 * subgroupAdd(1);
    a[id] = total;
}
