// A divergent loop.
#version 460
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) writeonly buffer Out { uint counts[]; };

void main()
{
    vec2 c = gl_GlobalInvocationID.xy * (3.0 / 512) - vec2(2, 1.5), z = vec2(0);
    uint steps = 0;
    for (; steps < 128 && dot(z, z) < 4; steps++)
        z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c;
    counts[gl_GlobalInvocationID.y * 512 + gl_GlobalInvocationID.x] = steps;
}
