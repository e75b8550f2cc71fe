// Hillis and Steele's prefix sum of each workgroup's values.
#version 460
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer In { uint values[]; };
layout(binding = 1) writeonly buffer Out { uint sums[]; };
shared uint partial[256];

void main()
{
    uint id = gl_LocalInvocationID.x;
    partial[id] = values[gl_GlobalInvocationID.x];
    barrier();
    for (uint offset = 1; offset < 256; offset <<= 1) {
        uint before = id >= offset ? partial[id - offset] : 0;
        barrier();
        partial[id] += before;
        barrier();
    }
    sums[gl_GlobalInvocationID.x] = partial[id];
}
