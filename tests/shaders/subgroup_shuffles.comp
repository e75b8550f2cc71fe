//> def row(i):
//>     base, lane = i // S * S, i % S
//>     return [base + lane * 3 % S, i ^ 3, i - 1 if lane else None, i + 2 if lane + 2 < S else None,
//>             base + 2, i // 4 * 4 + 1, i ^ 2, base + (lane + 5) % S, i // 4 * 4 + (i + 1) % 4]
//> buffer(0, u32([0] * 128 * 9))
//> expect(0, u32(flat(map(row, range(128)))))
#extension GL_KHR_shader_subgroup_rotate : require
layout(local_size_x = 128) in;
layout(binding = 0) buffer A { uint a[][9]; };

void main()
{
    uint id = gl_LocalInvocationIndex;
    a[id] = uint[](subgroupShuffle(id, gl_SubgroupInvocationID * 3 % gl_SubgroupSize),
        uint(subgroupShuffleXor(uint8_t(id), 3)), subgroupShuffleUp(id, 1), uint(subgroupShuffleDown(double(id), 2)),
        subgroupBroadcast(id, 2), subgroupQuadBroadcast(id, 1), subgroupQuadSwapVertical(id),
        subgroupRotate(id, 5), subgroupClusteredRotate(id, 1, 4));
}
