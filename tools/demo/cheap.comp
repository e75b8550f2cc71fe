// Draws a tile that lies far from the set, with one sample a pixel.
#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

void main()
{
    uvec2 pixel = frame.tile * TILE_SIZE + gl_GlobalInvocationID.xy;
    store(pixel, shade(pixel + 0.5));
}
