/* A batch of vertices and its primitives, on their way through the steps of this folder. */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/graphics/plan.h"
#include "runtime/graphics/vectors.h"
#include "runtime/graphics/wave.h"

#include <string.h>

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

/* Each of the vertex, evaluation and geometry shaders has one of its own. */
struct tuff_geometry {
    struct tuff_wave *wave;
    struct tuff_hand *hand;
    const struct tuff_draw *draw;
    const struct tuff_plan *plan;
    uint32_t chunk;
    tuff_stream_words *streams; /* the shader's, after the two of constants */
    const struct tuff_stream_places *places;
    uint32_t corner_count; /* of each primitive */
    uint32_t stipple_phase;

    uint32_t vertex_count, primitive_count;
    uint32_t vertex_indices[TUFF_BATCH_LANES], instance_indices[TUFF_BATCH_LANES];
    /* A primitive with more than three corners takes several of these. */
    uint8_t corners[TUFF_BATCH_PRIMITIVES + TUFF_LANES][3];
    /* If the plan numbers primitives. */
    uint32_t primitive_ids[TUFF_BATCH_PRIMITIVES];
    bool starts_strip[TUFF_BATCH_PRIMITIVES];

    struct tuff_group *group;
    uint32_t group_size;
    struct tuff_projection {
        int32_t position[2];
        uint32_t outcode, unused;
    } projections[TUFF_BATCH_LANES];
};

/* An empty one for `stage`, in the same chunk as `earlier`. */
static inline void tuff_start_batch(struct tuff_geometry *batch,
                                    const struct tuff_geometry *earlier,
                                    enum tuff_shader_stage stage, tuff_stream_words *streams,
                                    uint32_t corner_count)
{
    memmove(batch, earlier, offsetof(struct tuff_geometry, streams));
    batch->streams = streams;
    batch->places = &earlier->plan->shaders->places[stage];
    batch->corner_count = corner_count;
    batch->stipple_phase = batch->vertex_count = batch->primitive_count = 0;
}

static inline uint32_t tuff_corner_stride(uint32_t corner_count)
{
    return corner_count > 3 ? corner_count : 3;
}

/* The lanes of a primitive of any size. */
static inline uint8_t *tuff_corners_of(struct tuff_geometry *geometry, uint32_t primitive)
{
    return (uint8_t *)geometry->corners + primitive * tuff_corner_stride(geometry->corner_count);
}

static inline bool tuff_batch_has_room(uint32_t vertex_count, uint32_t primitive_count,
                                       uint32_t corner_count)
{
    const uint32_t stride = tuff_corner_stride(corner_count);
    return vertex_count + stride <= TUFF_BATCH_LANES &&
           (primitive_count + 1) * stride <= 3 * TUFF_BATCH_PRIMITIVES;
}

static inline uint32_t *tuff_vertex_stream(const struct tuff_geometry *geometry, uint32_t stream)
{
    return geometry->streams[tuff_place_of(geometry->places, stream)];
}

/* Writes an output of each corner of `count` primitives. Returns where the words end. */
static inline uint32_t *tuff_gather_corners(uint32_t *words, struct tuff_geometry *geometry,
                                            uint32_t stream, uint32_t first, uint32_t count)
{
    const uint32_t *lanes = tuff_vertex_stream(geometry, stream),
                   corner_count = geometry->corner_count;
    const uint8_t *corners = tuff_corners_of(geometry, first);
    for (; count--; corners += tuff_corner_stride(corner_count))
        for (uint32_t i = 0; i < corner_count; i++)
            *words++ = lanes[corners[i]];
    return words;
}

/* Gives a built-in input to the shader, if it has that. Lanes up to the next granule repeat the
 * last. */
static inline void tuff_pass_input(struct tuff_geometry *geometry, uint32_t stream, uint32_t *words,
                                   uint32_t count)
{
    const uint32_t padded = tuff_align_up(count, TUFF_BATCH_GRANULE);
    for (uint32_t lane = count; lane < padded; lane++)
        words[lane] = words[count - 1];
    if (tuff_place_of(geometry->places, stream) >= 0)
        memcpy(tuff_vertex_stream(geometry, stream), words, padded * sizeof *words);
}

static inline float tuff_vertex_output(const struct tuff_geometry *geometry, uint32_t stream,
                                       uint32_t lane)
{
    return ((const float *)tuff_vertex_stream(geometry, stream))[lane];
}
