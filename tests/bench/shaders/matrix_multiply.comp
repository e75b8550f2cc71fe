// Shared tiles, with barriers in a loop.
#version 460
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) readonly buffer A { float a[]; };
layout(binding = 1) readonly buffer B { float b[]; };
layout(binding = 2) writeonly buffer C { float c[]; };
shared float tile_a[16][16], tile_b[16][16];

void main()
{
    uint size = gl_NumWorkGroups.x * 16;
    uvec2 at = gl_GlobalInvocationID.xy, local = gl_LocalInvocationID.xy;
    float sum = 0;
    for (uint first = 0; first < size; first += 16) {
        tile_a[local.y][local.x] = a[at.y * size + first + local.x];
        tile_b[local.y][local.x] = b[(first + local.y) * size + at.x];
        barrier();
        for (uint k = 0; k < 16; k++)
            sum += tile_a[local.y][k] * tile_b[k][local.x];
        barrier();
    }
    c[at.y * size + at.x] = sum;
}
