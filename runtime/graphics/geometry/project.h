/* From clip space to the screen. */
#pragma once

#include "runtime/graphics/geometry/batch.h"
#include "runtime/graphics/samples.h"

/* Gives the words of struct tuff_vertex. The clipper's corners come through here too, so that those
 * which it kept land exactly where their neighbours' did. */
static inline void tuff_project(const struct tuff_window *window, const lanes_float position[4],
                                lanes_int words[4])
{
    const lanes_float inverse_w = 1 / position[3];
    for (int axis = 0; axis < 2; axis++)
        words[axis] = lanes_round(
            lanes_clamp(position[axis] / position[3] * window->scale[axis] + window->offset[axis],
                        TUFF_GUARD_LOW * TUFF_PIXEL, TUFF_GUARD_HIGH * TUFF_PIXEL));
    words[2] = (lanes_int)(position[2] / position[3] * window->scale[2] + window->offset[2]);
    words[3] = (lanes_int)inverse_w;
}

/* Fills the group and the projections from the last shader's outputs. */
void tuff_project_vertices(struct tuff_geometry *geometry) TUFF_PER_ISA(tuff_project_vertices);
