// Each workgroup waits for the one before it, so they must start in ascending order.
//> buffer(0, u32([1] + [0] * 200))
//> dispatch(200)
//> expect(0, u32(range(1, 202)))
layout(local_size_x = 32) in;
layout(binding = 0) coherent buffer A { uint chain[]; };

void main()
{
    if (gl_LocalInvocationID.x == 0) {
        uint before;
        do
            before = atomicOr(chain[gl_WorkGroupID.x], 0);
        while (before == 0);
        atomicExchange(chain[gl_WorkGroupID.x + 1], before + 1);
    }
}
