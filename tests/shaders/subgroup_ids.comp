// The last subgroup is partly filled.
//> buffer(0, u32([0] * 150 * 8))
//> expect(0, u32(flat([S, i % S, i // S, -(-150 // S), i % S == 0, i % S, S - i % S,
//>                     min(S, 150 - i // S * S)] for i in range(150))))
layout(local_size_x = 150) in;
layout(binding = 0) buffer A { uint a[][8]; };

uint count(uvec4 mask)
{
    ivec4 counts = bitCount(mask);
    return counts.x + counts.y + counts.z + counts.w;
}

void main()
{
    a[gl_LocalInvocationIndex] = uint[](gl_SubgroupSize, gl_SubgroupInvocationID, gl_SubgroupID, gl_NumSubgroups,
        uint(subgroupElect()), count(gl_SubgroupLtMask), count(gl_SubgroupGeMask), count(subgroupBallot(true)));
}
