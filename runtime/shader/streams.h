/* How the shaders of a draw get their inputs and leave their outputs. Each scalar is a stream: an
 * array of one word for each invocation of a batch. Those that a shader uses lie side by side, in
 * the order of their numbers. What a shader picks by an index is in tables instead. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    TUFF_BATCH_LANES = 256,
    TUFF_BATCH_GRANULE = 32, /* the widest vector of compiled code that sees no subgroup */
    TUFF_STREAM_BYTES = TUFF_BATCH_LANES * sizeof(uint32_t),
    /* A fragment shader's lanes: top left, top right, bottom left, bottom right. */
    TUFF_QUAD_LANES = 4,

    TUFF_MAX_LOCATIONS = 32, /* of attributes, and between stages */
    TUFF_MAX_DISTANCES = 8,  /* of each kind, and of both together */
    TUFF_MAX_COLOR_ATTACHMENTS = 8,
    TUFF_MAX_SAMPLES = 8,
};

/* What passes from stage to stage. The first ones are four times the location, plus the component.
 */
enum tuff_varying {
    TUFF_VARYING_CLIP_DISTANCE = 4 * TUFF_MAX_LOCATIONS,
    TUFF_VARYING_CULL_DISTANCE = TUFF_VARYING_CLIP_DISTANCE + TUFF_MAX_DISTANCES,
    TUFF_VARYING_PRIMITIVE_ID = TUFF_VARYING_CULL_DISTANCE + TUFF_MAX_DISTANCES,
    TUFF_VARYING_COUNT,
};

/* Where in a pixel an input is evaluated. */
enum tuff_sampling {
    TUFF_AT_FRAGMENT, /* the centre, or under sample shading the sample */
    TUFF_AT_CENTROID,
    TUFF_AT_CENTER,
    TUFF_SAMPLING_COUNT,
};

/* Add an enum tuff_sampling to the first two. A vertex shader's attributes count as flat. */
enum tuff_interpolation {
    TUFF_PERSPECTIVE = 0,
    TUFF_LINEAR = TUFF_SAMPLING_COUNT,
    TUFF_FLAT = 2 * TUFF_SAMPLING_COUNT,
    TUFF_INTERPOLATION_COUNT,
};

enum tuff_stream_number {
    TUFF_IN_VERTEX_INDEX,
    TUFF_IN_INSTANCE_INDEX,
    TUFF_IN_LANE,
    TUFF_IN_PRIMITIVE, /* which of those in the tables */
    TUFF_IN_PRIMITIVE_ID,
    TUFF_IN_INVOCATION_ID,
    TUFF_IN_TESS_COORD,
    TUFF_IN_FRAG_COORD = TUFF_IN_TESS_COORD + 3,
    TUFF_IN_POINT_COORD = TUFF_IN_FRAG_COORD + 4,
    TUFF_IN_CENTROID = TUFF_IN_POINT_COORD + 2, /* x and y from the pixel's centre */
    TUFF_IN_CENTER_W = TUFF_IN_CENTROID + 2,    /* 1 / w there */
    TUFF_IN_COVERAGE,                           /* zero in a helper invocation */
    TUFF_IN_SAMPLE_ID,
    TUFF_IN_FRONT_FACING,
    TUFF_IN_VIEWPORT_INDEX,
    TUFF_IN_VARYINGS, /* see tuff_input_stream() */

    TUFF_FIRST_OUTPUT = TUFF_IN_VARYINGS + TUFF_INTERPOLATION_COUNT * TUFF_VARYING_COUNT,
    TUFF_OUT_POSITION = TUFF_FIRST_OUTPUT,
    TUFF_OUT_POINT_SIZE = TUFF_OUT_POSITION + 4,
    TUFF_OUT_LAYER,
    TUFF_OUT_VIEWPORT_INDEX,
    TUFF_OUT_OUTER_LEVELS,
    TUFF_OUT_INNER_LEVELS = TUFF_OUT_OUTER_LEVELS + 4,
    TUFF_OUT_EMITTED = TUFF_OUT_INNER_LEVELS + 2, /* how many vertices */
    TUFF_OUT_DEPTH,
    TUFF_OUT_STENCIL,
    TUFF_OUT_COVERAGE, /* the samples to keep: none after a discard */
    TUFF_OUT_SECOND_COLOR,
    TUFF_OUT_VARYINGS = TUFF_OUT_SECOND_COLOR + 4, /* and a fragment shader's colours */
    TUFF_STREAM_COUNT = TUFF_OUT_VARYINGS + TUFF_VARYING_COUNT,
    TUFF_OUTPUT_COUNT = TUFF_STREAM_COUNT - TUFF_FIRST_OUTPUT,
};

typedef uint32_t tuff_stream_words[TUFF_BATCH_LANES];

struct tuff_stream_set {
    uint32_t words[(TUFF_STREAM_COUNT + 31) / 32];
};

static inline uint32_t tuff_input_stream(uint32_t interpolation, uint32_t varying)
{
    return TUFF_IN_VARYINGS + interpolation * TUFF_VARYING_COUNT + varying;
}

/* What an output holds if the shader does not set it. */
static inline uint32_t tuff_default_output(uint32_t stream)
{
    const uint32_t float_one = 0x3f800000;
    return stream == TUFF_OUT_POINT_SIZE ? float_one : stream == TUFF_OUT_COVERAGE ? UINT32_MAX : 0;
}

static inline bool tuff_has_stream(const struct tuff_stream_set *set, uint32_t stream)
{
    return set->words[stream / 32] >> stream % 32 & 1;
}

static inline void tuff_add_stream(struct tuff_stream_set *set, uint32_t stream)
{
    set->words[stream / 32] |= 1U << stream % 32;
}

/* Where the stream lies, counted in streams. TUFF_STREAM_COUNT gives the end of them all. */
static inline uint32_t tuff_stream_place(const struct tuff_stream_set *set, uint32_t stream)
{
    uint32_t place = __builtin_popcount(set->words[stream / 32] & ((1U << stream % 32) - 1));
    for (uint32_t i = 0; i < stream / 32; i++)
        place += __builtin_popcount(set->words[i]);
    return place;
}

_Static_assert(TUFF_STREAM_COUNT % 32 != 0, "the end's place is found in the last word");
