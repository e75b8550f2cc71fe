/* What generated draws share with recorded ones. */
#pragma once

#include "src/graphics/graphics_bindings.h"

/* For an indexed draw while no index buffer is bound. Returns false after recording an error. */
bool tuff_assume_null_indices(struct tuff_command_buffer *recorder, const char *call);

/* Once it is settled, and the snapshots are up to date. */
static inline struct tuff_draw_state tuff_bound_draw_state(struct tuff_command_buffer *recorder)
{
    const struct tuff_graphics_bindings *graphics = recorder->graphics;
    return (struct tuff_draw_state){
        .shaders = graphics->shaders.linkage,
        .push_constants = recorder->bindings.push_snapshot,
        .sets = tuff_graphics_sets(recorder)->snapshot,
        .input = graphics->blocks[TUFF_VERTEX_BLOCK],
        .raster = graphics->blocks[TUFF_RASTER_BLOCK],
        .viewports = graphics->blocks[TUFF_VIEWPORT_BLOCK],
        .depth_stencil = graphics->blocks[TUFF_DEPTH_STENCIL_BLOCK],
        .blend = graphics->blocks[TUFF_BLEND_BLOCK],
    };
}
