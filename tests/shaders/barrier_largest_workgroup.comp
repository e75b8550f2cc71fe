// 1,024 invocations and all 64 KiB of shared memory.
//> buffer(0, u32([0] * 1024))
//> expect(0, u32(sum(16383 - (16 * i + k) for k in range(16)) for i in range(1024)))
layout(local_size_x = 1024) in;
layout(binding = 0) buffer A { uint a[]; };
shared uint values[16384];

void main()
{
    uint id = gl_LocalInvocationID.x;
    for (uint i = id; i < 16384; i += 1024)
        values[i] = 16383 - i;
    barrier();
    for (uint k = 0; k < 16; k++)
        a[id] += values[16 * id + k];
}
