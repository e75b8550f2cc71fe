/* A batch of vertices and its primitives, on their way through the steps of this folder. */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/graphics/plan.h"
#include "runtime/graphics/vectors.h"
#include "runtime/graphics/wave.h"

enum {
    TUFF_BATCH_PRIMITIVES = 512,
    /* Each plane can add a corner to a clipped triangle. */
    TUFF_MAX_POLYGON_CORNERS = 3 + 6 + TUFF_MAX_DISTANCES,
};

/* What a vertex lies outside of. */
enum tuff_outcode {
    TUFF_PAST_SIDES = 0xf, /* of the view volume */
    TUFF_PAST_NEAR = 1 << 4,
    TUFF_PAST_FAR = 1 << 5,
    TUFF_PAST_GUARD_BAND = 1 << 6,
    TUFF_NOT_FINITE = 1 << 7,
    TUFF_PAST_FIRST_DISTANCE = 1 << 8,
    TUFF_PAST_CLIP_DISTANCES = 0xff << 8,
    TUFF_PAST_CULL_DISTANCES = 0xff << 16,

    /* A primitive is dropped if all its corners share one of these, and cut if any has one. */
    TUFF_REJECTING_CODES = ~TUFF_PAST_GUARD_BAND,
    TUFF_CLIPPING_CODES =
        TUFF_PAST_NEAR | TUFF_PAST_FAR | TUFF_PAST_GUARD_BAND | TUFF_PAST_CLIP_DISTANCES,
};

struct tuff_geometry {
    struct tuff_wave *wave;
    struct tuff_hand *hand;
    const struct tuff_draw *draw;
    const struct tuff_plan *plan;
    uint32_t chunk;

    uint32_t vertex_count, primitive_count;
    uint32_t vertex_indices[TUFF_BATCH_LANES], instance_indices[TUFF_BATCH_LANES];
    uint8_t corners[TUFF_BATCH_PRIMITIVES + TUFF_LANES][3];

    struct tuff_group *group;
    uint32_t group_size;
    struct tuff_projection {
        int32_t position[2];
        uint32_t outcode, unused;
    } projections[TUFF_BATCH_LANES];
};

static inline uint32_t *tuff_vertex_stream(const struct tuff_geometry *geometry, uint32_t stream)
{
    return tuff_hand_stream(geometry->hand,
                            tuff_place_of(&geometry->plan->shaders->vertex_places, stream));
}

static inline float tuff_vertex_output(const struct tuff_geometry *geometry, uint32_t stream,
                                       uint32_t lane)
{
    return ((const float *)tuff_vertex_stream(geometry, stream))[lane];
}
