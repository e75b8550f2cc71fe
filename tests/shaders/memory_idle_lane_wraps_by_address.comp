// The same through an address, where an unsigned and a signed index both wrap inside the vector.
//> buffer(0, u32(range(100, 164)))
//> buffer(1, u32([0] * 128))
//> push(u32([-5]))
//> expect(1, u32(flat([100 + i - 5] * 2 if i >= 5 else [0, 0] for i in range(64))))
layout(local_size_x = 64) in;
layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint at[]; };
layout(push_constant) uniform Push { uint shift; layout(offset = 128) Words a; Words b; };

void main()
{
    uint id = gl_GlobalInvocationID.x;
    if (id + shift < 64)
        b.at[2 * id] = a.at[id + shift];
    if (int(id + shift) >= 0)
        b.at[2 * id + 1] = a.at[int(id + shift)];
}
