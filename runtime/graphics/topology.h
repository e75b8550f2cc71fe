/* How each topology makes primitives of a run of vertices, which a restart ends. */
#pragma once

#include "runtime/graphics/state.h"

enum {
    TUFF_FAN_CENTER = INT8_MIN, /* as an offset: the run's first vertex */
};

/* Primitive k spans `span` vertices from k * `step`. */
struct tuff_stride {
    uint8_t span, step;
};

/* The provoking vertex is the first corner, or if the state says so, the last. */
struct tuff_topology {
    struct tuff_stride stride;
    uint8_t corners;
    enum tuff_shape shape;
    int8_t offsets[2][TUFF_MAX_PATCH_SIZE]; /* of the corners from there, for even and odd k */
    bool has_neighbours; /* a strip of triangles with adjacency, whose ends are special */
};

struct tuff_stride tuff_find_stride(const struct tuff_draw_state *state);

/* Adjacent vertices are corners only for a geometry shader. */
struct tuff_topology tuff_find_topology(const struct tuff_draw_state *state);

/* Of a run of so many vertices. */
static inline uint32_t tuff_count_primitives(struct tuff_stride stride, uint32_t vertices)
{
    return vertices < stride.span ? 0 : (vertices - stride.span) / stride.step + 1;
}

static inline uint32_t tuff_restart_index(uint32_t bytes)
{
    return UINT32_MAX >> (32 - 8 * bytes);
}

static inline uint32_t tuff_index_at(const void *indices, uint32_t bytes, uint64_t at)
{
    typedef uint16_t half __attribute__((aligned(1)));
    typedef uint32_t word __attribute__((aligned(1)));
    return bytes == sizeof(word)   ? ((const word *)indices)[at]
           : bytes == sizeof(half) ? ((const half *)indices)[at]
                                   : ((const uint8_t *)indices)[at];
}

/* An index past the end reads as 0. */
static inline uint32_t tuff_read_index(const void *indices, uint32_t count, uint32_t bytes,
                                       uint64_t at)
{
    return at < count ? tuff_index_at(indices, bytes, at) : 0;
}
