// A tree reduction, with barriers in a loop whose counter each subgroup must keep.
//> values = noise(768, 1000)
//> buffer(0, u32(values))
//> buffer(1, u32([0] * 3))
//> dispatch(3)
//> expect(1, u32(map(sum, chunks(values, 256))))
layout(local_size_x = 256) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer Sums { uint sums[]; };
shared uint partial[256];

void main()
{
    uint id = gl_LocalInvocationID.x;
    partial[id] = a[gl_GlobalInvocationID.x];
    barrier();
    for (uint stride = 128; stride > 0; stride /= 2) {
        if (id < stride)
            partial[id] += partial[id + stride];
        barrier();
    }
    if (id == 0)
        sums[gl_WorkGroupID.x] = partial[0];
}
