// Sorts blocks of 512 keys in shared memory.
#version 460
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer In { uint source[]; };
layout(binding = 1) writeonly buffer Out { uint sorted[]; };
shared uint keys[512];

void main()
{
    uint id = gl_LocalInvocationID.x, first = gl_WorkGroupID.x * 512;
    keys[id] = source[first + id];
    keys[id + 256] = source[first + id + 256];
    barrier();
    for (uint size = 2; size <= 512; size <<= 1)
        for (uint stride = size >> 1; stride > 0; stride >>= 1) {
            uint i = 2 * id - (id & (stride - 1));
            uint a = keys[i], b = keys[i + stride];
            if ((a > b) == ((i & size) == 0)) {
                keys[i] = b;
                keys[i + stride] = a;
            }
            barrier();
        }
    sorted[first + id] = keys[id];
    sorted[first + id + 256] = keys[id + 256];
}
