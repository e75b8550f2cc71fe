/* A tile while it is drawn. Its attachments lie in planes of 32-bit words, one for each word of a
 * texel and each sample, and a plane is rows of quads. So four by two pixels are one vector,
 * whatever the format.
 *
 * The rasterizer puts blocks of four by four pixels in a queue, where they pass the early tests and
 * wait. When the queue is drained, the quads that are still visible are shaded in batches. */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/graphics/plan.h"
#include "runtime/graphics/vectors.h"
#include "runtime/graphics/wave.h"

enum {
    TUFF_QUADS_PER_ROW = TUFF_TILE_SIDE / 2,
    TUFF_QUAD_ROW_WORDS = TUFF_QUADS_PER_ROW * TUFF_QUAD_LANES,
    /* With a little more, so that planes do not compete for the same cache sets. */
    TUFF_PLANE_WORDS = TUFF_TILE_SIDE * TUFF_TILE_SIDE + 48,
    TUFF_MAX_PLANES_PER_SAMPLE = 4 * TUFF_MAX_COLOR_ATTACHMENTS + 2,

    TUFF_BLOCK_SIDE = 4,
    TUFF_BLOCKS_PER_ROW = TUFF_TILE_SIDE / TUFF_BLOCK_SIDE,
    TUFF_TILE_BLOCKS = TUFF_BLOCKS_PER_ROW * TUFF_BLOCKS_PER_ROW,
    TUFF_WHOLE_BLOCK = 0xffff, /* as a mask: four bits for each quad, in reading order */

    TUFF_QUEUE_BLOCKS = 16 * TUFF_TILE_BLOCKS,
    TUFF_QUEUE_PRIMITIVES = 256,
    TUFF_BATCH_QUADS = TUFF_BATCH_LANES / TUFF_QUAD_LANES,
};

#define TUFF_COLOR_ATTACHMENTS ((1U << TUFF_MAX_COLOR_ATTACHMENTS) - 1)
/* Of each lane within four by two pixels. */
#define TUFF_LANE_X ((lanes_int){0, 1, 0, 1, 2, 3, 2, 3})
#define TUFF_LANE_Y ((lanes_int){0, 0, 1, 1, 0, 0, 1, 1})

/* Each four floats are loaded together. Slopes are per pixel, from the first vertex. */
struct tuff_primitive {
    float weight_slopes[2][2]; /* of the second and the third vertex, along x and y */
    float origin[2];           /* less half a pixel, so that a pixel's number gives its centre */
    float w_ratios[2];         /* the other vertices' 1 / w, over the first's */
    float depth, depth_slopes[2], depth_bias;
    float depth_low, depth_high;
    uint32_t viewport, faces_front;
    const struct tuff_vertex *vertices[3];
    const struct tuff_draw *draw;
};

struct tuff_block_queue {
    uint32_t count, primitive_count;
    bool has_hider;
    uint8_t places[TUFF_QUEUE_BLOCKS]; /* row times TUFF_BLOCKS_PER_ROW, plus column */
    uint8_t owners[TUFF_QUEUE_BLOCKS]; /* among `primitives` */
    uint16_t masks[TUFF_MAX_SAMPLES][TUFF_QUEUE_BLOCKS + 32];
    uint16_t raster_masks[TUFF_MAX_SAMPLES][TUFF_QUEUE_BLOCKS + 32]; /* if the plan needs them */
    struct tuff_primitive primitives[TUFF_QUEUE_PRIMITIVES];
};

/* Quads of one draw. A coverage has four bits for each sample. */
struct tuff_quad_batch {
    const struct tuff_draw *draw;
    uint32_t count;
    uint32_t places[TUFF_BATCH_QUADS + 4]; /* of the first word in a plane */
    uint32_t coverage[TUFF_BATCH_QUADS + 4];
    uint32_t raster_coverage[TUFF_BATCH_QUADS + 4];
    const struct tuff_primitive *primitives[TUFF_BATCH_QUADS + 4];
};

/* While a batch is shaded with fragments of several pixels. */
struct tuff_coarse_batch {
    struct tuff_quad_batch pixels;                          /* the batch as it was */
    struct tuff_primitive primitives[TUFF_BATCH_QUADS / 2]; /* one for each quad of fragments */
    float centroids[2][TUFF_BATCH_LANES]; /* from their centres, in their own size */
};

struct tuff_tile {
    struct tuff_wave *wave;
    struct tuff_hand *hand;
    bool is_abandoned;
    uint32_t layer;
    int32_t origin[2];
    struct tuff_box area; /* the render area's part of it */

    /* Bits of attachments. */
    uint32_t loaded, dirty;
    uint32_t uncleared;                      /* memory has yet to get their first value */
    uint32_t *planes[TUFF_ATTACHMENT_COUNT]; /* by sample, and then by word */

    struct tuff_quad_batch batch;
    struct tuff_block_queue queue;
    struct tuff_coarse_batch coarse;
    alignas(TUFF_CACHE_LINE)
        uint32_t words[TUFF_MAX_PLANES_PER_SAMPLE * TUFF_MAX_SAMPLES * TUFF_PLANE_WORDS];
};

static inline uint32_t tuff_texel_words(const struct tuff_format *format)
{
    return (format->bytes + 3) / 4;
}

/* Of a block's first quad in a plane. */
static inline uint32_t tuff_block_start(uint32_t place)
{
    return place / TUFF_BLOCKS_PER_ROW * 2 * TUFF_QUAD_ROW_WORDS +
           place % TUFF_BLOCKS_PER_ROW * 2 * TUFF_QUAD_LANES;
}

/* The lanes of two quads that cover a sample. */
static inline lanes_int tuff_covered_lanes(lanes_int coverage, uint32_t sample)
{
    const lanes_int bits = (lanes_int){1, 2, 4, 8, 1, 2, 4, 8} << 4 * sample;
    return (coverage & bits) == bits;
}

/* The lanes that cover any. */
static inline lanes_int tuff_live_lanes(lanes_int coverage)
{
    return (coverage >> (LANE_NUMBERS & 3) & 0x11111111) != 0;
}

/* One after the other, since they may be the same quad, with other lanes. The mask is of whole
 * lanes. */
static inline void tuff_store_quads(uint32_t *plane, const uint32_t places[2], lanes_int words,
                                    lanes_int mask)
{
    quad_int *first = (quad_int *)(plane + places[0]), *second = (quad_int *)(plane + places[1]);
    *first = quad_pick(quads_first(mask), quads_first(words), *first);
    *second = quad_pick(quads_second(mask), quads_second(words), *second);
}

/* Whether the second of two quads must see what the first leaves. */
static inline bool tuff_quads_collide(const struct tuff_quad_batch *batch, uint32_t first)
{
    return (batch->places[first] == batch->places[first + 1]) &
           ((batch->coverage[first] & batch->coverage[first + 1]) != 0);
}

/* Widens a block's mask to all of each quad that it touches. */
static inline uint32_t tuff_whole_quads(uint32_t mask)
{
    mask |= mask >> 2;
    return ((mask | mask >> 1) & 0x1111) * 15;
}
