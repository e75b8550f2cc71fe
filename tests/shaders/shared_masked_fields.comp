// A store to one field, by some lanes, leaves the other field and the other lanes alone.
//> buffer(0, u32([0] * 64))
//> expect(0, u32(7 + 100 * (i if i % 3 else 1) for i in range(64)))
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint a[]; };
shared uvec2 pairs[64];

void main()
{
    uint i = gl_LocalInvocationID.x;
    pairs[i] = uvec2(7, 1);
    barrier();
    if (i % 3 != 0)
        pairs[i].y = i;
    barrier();
    a[i] = pairs[i].x + 100 * pairs[i].y;
}
