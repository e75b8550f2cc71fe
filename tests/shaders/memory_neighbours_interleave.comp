// Workgroups on different threads write alternate words, so load, blend and store would lose some.
//> buffer(0, u32([0] * 4096))
//> dispatch(2, 32)
//> expect(0, u32([200] * 4096))
layout(local_size_x = 64) in;
layout(binding = 0) volatile buffer A { uint a[]; };

void main()
{
    uint i = (gl_WorkGroupID.y % 16 * 2 + gl_WorkGroupID.x) * 64 + gl_LocalInvocationID.x;
    for (uint pass = 0; pass < 200; pass++)
        a[2 * i + gl_WorkGroupID.y / 16] += 1;
}
