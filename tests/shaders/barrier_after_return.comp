// Real programs return before a barrier. The rest go on, though whole subgroups have gone.
//> buffer(0, u32([0] * 256))
//> expect(0, u32(0 if i < 70 or i >= 150 else 3 * (219 - i) for i in range(256)))
layout(local_size_x = 256) in;
layout(binding = 0) buffer A { uint a[]; };
shared uint values[256];

void main()
{
    uint id = gl_LocalInvocationID.x;
    if (id < 70 || id >= 150)
        return;
    for (uint turn = 0; turn < 3; turn++) {
        values[id] = id;
        barrier();
        a[id] += values[219 - id];
        barrier();
    }
}
