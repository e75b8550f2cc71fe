// Writes one sequence of the command stream for each tile.
#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

void main()
{
    uvec2 tile = gl_GlobalInvocationID.xy;
    uvec2 tile_count = (frame.size + TILE_SIZE - 1) / TILE_SIZE;
    if (any(greaterThanEqual(tile, tile_count)))
        return;

    // The estimate can be twice the true distance, and a corner is 0.71 tiles from the centre.
    bool smooth_tile = follow((tile + 0.5) * TILE_SIZE).distance > 1.5 * TILE_SIZE;
    frame.stream.sequences[tile.y * tile_count.x + tile.x] =
        Sequence(smooth_tile ? frame.cheap_pipeline : frame.costly_pipeline, tile,
                 uvec3(TILE_SIZE / 8, TILE_SIZE / 8, 1));
}
