// A 5×5 stencil with clamped edges, in 8×8 workgroups.
#version 460
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) readonly buffer In { float source[]; };
layout(binding = 1) writeonly buffer Out { float result[]; };
const int SIZE = 1024;
const float WEIGHTS[] = {0.0625, 0.25, 0.375, 0.25, 0.0625};

void main()
{
    ivec2 centre = ivec2(gl_GlobalInvocationID.xy);
    float sum = 0;
    for (int dy = -2; dy <= 2; dy++)
        for (int dx = -2; dx <= 2; dx++) {
            ivec2 at = clamp(centre + ivec2(dx, dy), 0, SIZE - 1);
            sum += WEIGHTS[dy + 2] * WEIGHTS[dx + 2] * source[at.y * SIZE + at.x];
        }
    result[centre.y * SIZE + centre.x] = sum;
}
