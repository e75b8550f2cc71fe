// The exchanges form one chain, so each invocation's number comes back at most once.
//> buffer(0, u32([150] + [0] * 153))
//> dispatch(3)
//> expect(0, u32([None, 150, 1] + [None] * 151))
layout(local_size_x = 50) in;
layout(binding = 0) coherent buffer A { uint latest, distinct, first; uint seen[]; };

void main()
{
    uint before = atomicExchange(latest, gl_GlobalInvocationID.x);
    if (atomicAdd(seen[before], 1) == 0)
        atomicAdd(distinct, 1);
    if (before == 150)
        atomicAdd(first, 1);
}
