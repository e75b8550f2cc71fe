// Both arms give uniform values, but their merge varies. The swap checks that phis act together.
//> buffer(0, u32([0] * 64))
//> push(u32([3, 8]))
//> expect(0, u32((308 if i % 4 % 2 == 0 else 803) + (3 if i & 4 else 8) * 1000 for i in range(64)))
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint a[]; };
layout(push_constant) uniform Push { uint first, second; };

void main()
{
    uint id = gl_GlobalInvocationID.x, x = first, y = second, chosen;
    if ((id & 4) != 0)
        chosen = first;
    else
        chosen = second;
    for (uint i = 0; i < id % 4; i++) {
        uint old = x;
        x = y;
        y = old;
    }
    a[id] = 1000 * chosen + 100 * x + y;
}
