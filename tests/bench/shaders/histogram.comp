// Shared atomics in a grid-stride loop, then global ones.
#version 460
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer In { uint values[]; };
layout(binding = 1) buffer Out { uint bins[]; };
shared uint local_bins[256];

void main()
{
    uint id = gl_LocalInvocationID.x;
    local_bins[id] = 0;
    barrier();
    for (uint i = gl_GlobalInvocationID.x; i < values.length(); i += gl_NumWorkGroups.x * 256)
        atomicAdd(local_bins[values[i] >> 24], 1);
    barrier();
    atomicAdd(bins[id], local_bins[id]);
}
