// Two views of one buffer alias, so a load may not be reused across a store.
//> buffer(0, u32(range(64)))
//> expect(0, u32(3 * i + 1 for i in range(64)))
layout(local_size_x = 64) in;
layout(buffer_reference, buffer_reference_align = 4) coherent buffer Words { uint at[]; };
layout(push_constant) uniform Push { layout(offset = 128) Words view; };
layout(binding = 0) coherent buffer A { uint a[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    uint before = a[i];
    view.at[i] = 2 * before + 1;
    memoryBarrierBuffer();
    a[i] += before;
}
