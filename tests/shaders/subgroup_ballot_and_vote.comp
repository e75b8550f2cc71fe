//> def row(i):
//>     lanes = [k for k in range(i // S * S, i // S * S + S) if k % 4]
//>     odd = [k for k in lanes if k % 2]
//>     return [len(odd), sum(k < i for k in odd), odd[0] % S, odd[-1] % S, lanes[0], i % 2,
//>             70 in lanes, 70 not in lanes, S <= 8]
//> buffer(0, u32([0] * 128 * 9))
//> expect(0, u32(flat(row(i) if i % 4 else [0] * 9 for i in range(128))))
layout(local_size_x = 128) in;
layout(binding = 0) buffer A { uint a[][9]; };

void main()
{
    uint id = gl_LocalInvocationIndex;
    if (id % 4 == 0)
        return;
    uvec4 odd = subgroupBallot(id % 2 == 1);
    a[id] = uint[](subgroupBallotBitCount(odd), subgroupBallotExclusiveBitCount(odd), subgroupBallotFindLSB(odd),
        subgroupBallotFindMSB(odd), subgroupBroadcastFirst(id), uint(subgroupInverseBallot(odd)),
        uint(subgroupAny(id == 70)), uint(subgroupAll(id != 70)), uint(subgroupAllEqual(id / 8)));
}
