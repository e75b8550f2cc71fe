// Draws a tile that the set may cross, with 16 samples a pixel.
#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

void main()
{
    uvec2 pixel = frame.tile * TILE_SIZE + gl_GlobalInvocationID.xy;
    vec3 colour = vec3(0);
    for (int y = 0; y < 4; y++)
        for (int x = 0; x < 4; x++)
            colour += shade(pixel + (vec2(x, y) + 0.5) / 4) / 16;

    if (frame.show_tiles != 0 && any(equal(gl_GlobalInvocationID.xy, uvec2(0))))
        colour = mix(colour, vec3(1), 0.25);
    store(pixel, colour);
}
