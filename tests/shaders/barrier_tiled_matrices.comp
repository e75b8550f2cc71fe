// A matrix product through 16×16 shared tiles.
//> a, b = noise(1024, 9, seed=1), noise(1024, 9, seed=2)
//> buffer(0, f32(a))
//> buffer(1, f32(b))
//> buffer(2, f32([0] * 1024))
//> dispatch(2, 2)
//> expect(2, f32(sum(a[y * 32 + k] * b[k * 32 + x] for k in range(32)) for y in range(32) for x in range(32)))
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { float b[]; };
layout(binding = 2) buffer C { float c[]; };
shared float tile_a[16][16], tile_b[16][17];

void main()
{
    uvec2 at = gl_GlobalInvocationID.xy, local = gl_LocalInvocationID.xy;
    float sum = 0;
    for (uint first = 0; first < 32; first += 16) {
        tile_a[local.y][local.x] = a[at.y * 32 + first + local.x];
        tile_b[local.y][local.x] = b[(first + local.y) * 32 + at.x];
        barrier();
        for (uint k = 0; k < 16; k++)
            sum += tile_a[local.y][k] * tile_b[k][local.x];
        barrier();
    }
    c[at.y * 32 + at.x] = sum;
}
