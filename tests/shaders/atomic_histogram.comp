// Lanes of one vector collide, in shared memory and then in the buffer.
//> values = noise(1200, 16)
//> buffer(0, u32(values))
//> buffer(1, u32([0] * 16))
//> dispatch(12)
//> expect(1, u32(map(values.count, range(16))))
layout(local_size_x = 100) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer Bins { uint bins[]; };
shared uint local_bins[16];

void main()
{
    uint id = gl_LocalInvocationID.x;
    if (id < 16)
        local_bins[id] = 0;
    barrier();
    atomicAdd(local_bins[a[gl_GlobalInvocationID.x]], 1);
    barrier();
    if (id < 16)
        atomicAdd(bins[id], local_bins[id]);
}
