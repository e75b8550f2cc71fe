// Several rows share a vector, so x is not affine and y is not uniform.
//> buffer(0, u32(range(24 * 16)))
//> buffer(1, u32([0] * 24 * 16))
//> dispatch(3, 2)
//> expect(1, u32(x * 16 + y + (1000 * y if y % 3 else 0) if x < 21 else 0 for y in range(16) for x in range(24)))
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer B { uint b[]; };

void main()
{
    uvec2 at = gl_GlobalInvocationID.xy;
    if (at.x >= 21)
        return;
    uint value = a[at.x * 16 + at.y];
    if (at.y % 3 != 0)
        value += 1000 * at.y;
    b[at.y * 24 + at.x] = value;
}
