/* The slow way to the bins, which gives a primitive vertices of its own. It serves those that must
 * be cut, and all of a plan that `needs_own_vertices`. */
#pragma once

#include "runtime/graphics/geometry/batch.h"
#include "runtime/graphics/samples.h"

/* `outcodes` are those of all its corners together. */
void tuff_clip_and_bin(struct tuff_geometry *geometry, uint32_t primitive, uint32_t outcodes,
                       uint32_t layer) TUFF_PER_ISA(tuff_clip_and_bin);

static inline uint16_t tuff_point_radius(const struct tuff_geometry *geometry, uint32_t lane)
{
    const float size = tuff_vertex_output(geometry, TUFF_OUT_POINT_SIZE, lane);
    const float clamped = size > 1 ? (size < TUFF_MAX_POINT_SIZE ? size : TUFF_MAX_POINT_SIZE) : 1;
    return (uint16_t)(clamped * (TUFF_PIXEL / 2.0F) + 0.5F);
}
