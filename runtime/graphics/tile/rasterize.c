/* Edge functions in 32-bit integers, which are exact within a tile. A large primitive first sorts
 * eight blocks at a time into those outside, inside and on its outline. */
#include "runtime/graphics/tile/rasterize.h"

#include "runtime/graphics/outline.h"

#include <string.h>

enum {
    /* Up to so many blocks, sorting them first does not pay. */
    FEW_BLOCKS = 4,
    BLOCK_BITS = 2,
};

/* In pixels from the tile's corner. */
struct walk {
    struct tuff_block_queue *queue;
    uint32_t count, owner;
    uint32_t sample_mask;
    struct tuff_box box;
    bool is_cut;
    quad_int slopes[2];
    quad_int starts[TUFF_MAX_SAMPLES];
    /* Of each edge, from a block's first pixel to those of its upper and its lower half. */
    lanes_int steps[TUFF_MAX_EDGES][2];
};

/* The pixels of a block that lie from `low` to before `high`, in the block's own columns or rows.
 */
static inline uint32_t mask_between(int axis, int32_t low, int32_t high)
{
    static const uint16_t before[2][TUFF_BLOCK_SIDE + 1] = {{0, 0x0505, 0x0f0f, 0x5f5f, 0xffff},
                                                            {0, 0x0033, 0x00ff, 0x33ff, 0xffff}};
    return before[axis][high < TUFF_BLOCK_SIDE ? high : TUFF_BLOCK_SIDE] &
           ~before[axis][low > 0 ? low : 0];
}

/* Each edge's number, in all lanes. */
static inline void spread_edges(quad_int numbers, lanes_int spread[TUFF_MAX_EDGES])
{
    const lanes_int twice = quads_join(numbers, numbers);
    spread[0] = QUADS_SPREAD(twice, 0);
    spread[1] = QUADS_SPREAD(twice, 1);
    spread[2] = QUADS_SPREAD(twice, 2);
    spread[3] = QUADS_SPREAD(twice, 3);
}

/* `values` are the edge functions at the block's first pixel. */
TUFF_SPECIALIZED uint32_t cover_block(const struct walk *w, quad_int values, int edge_count)
{
    lanes_int spread[TUFF_MAX_EDGES], top = {0}, bottom = {0};
    spread_edges(values, spread);
    for (int e = 0; e < edge_count; e++) {
        top |= spread[e] + w->steps[e][0];
        bottom |= spread[e] + w->steps[e][1];
    }
    return ~(lanes_bits(top) | lanes_bits(bottom) << TUFF_LANES);
}

/* `x` and `y` are those of its first pixel. Without edges it is covered wherever the box is. */
TUFF_SPECIALIZED void add_block(struct walk *w, int32_t x, int32_t y, int edge_count,
                                uint32_t sample_count)
{
    const quad_int moved = w->slopes[0] * x + w->slopes[1] * y;
    uint32_t in_box = TUFF_WHOLE_BLOCK, any = 0;
    if (w->is_cut)
        in_box = mask_between(0, w->box.low[0] - x, w->box.high[0] - x) &
                 mask_between(1, w->box.low[1] - y, w->box.high[1] - y);
    for (uint32_t sample = 0; sample < sample_count; sample++) {
        uint32_t mask = in_box;
        if (edge_count)
            mask &= cover_block(w, w->starts[sample] + moved, edge_count);
        if (sample_count > 1)
            mask &= -(w->sample_mask >> sample & 1);
        any |= w->queue->masks[sample][w->count] = mask;
    }
    w->queue->places[w->count] = y * (TUFF_BLOCKS_PER_ROW / TUFF_BLOCK_SIDE) + (x >> BLOCK_BITS);
    w->queue->owners[w->count] = w->owner;
    w->count += any != 0;
}

TUFF_SPECIALIZED void walk_few_blocks(struct walk *w, int edge_count, uint32_t sample_count)
{
    const int32_t left = w->box.low[0] & -TUFF_BLOCK_SIDE;
    for (int32_t x = left, y = w->box.low[1] & -TUFF_BLOCK_SIDE; y < w->box.high[1];) {
        add_block(w, x, y, edge_count, sample_count);
        const int32_t wraps = -(x + TUFF_BLOCK_SIDE >= w->box.high[0]);
        x = (left & wraps) | ((x + TUFF_BLOCK_SIDE) & ~wraps);
        y += TUFF_BLOCK_SIDE & wraps;
    }
}

/* The least and the most that each edge function has in each of the tile's first eight blocks. */
TUFF_SPECIALIZED void bound_edges(const struct walk *w, uint32_t sample_count,
                                  lanes_int least[TUFF_MAX_EDGES], lanes_int most[TUFF_MAX_EDGES])
{
    quad_int low = w->starts[0], high = low;
    for (uint32_t sample = 1; sample < sample_count; sample++) {
        low = quad_min(low, w->starts[sample]);
        high = quad_max(high, w->starts[sample]);
    }
    for (int axis = 0; axis < 2; axis++) {
        low += quad_min(w->slopes[axis] * (TUFF_BLOCK_SIDE - 1), (quad_int){0});
        high += quad_max(w->slopes[axis] * (TUFF_BLOCK_SIDE - 1), (quad_int){0});
    }
    lanes_int slopes[TUFF_MAX_EDGES];
    spread_edges(w->slopes[0], slopes);
    spread_edges(low, least);
    spread_edges(high, most);
    for (int e = 0; e < TUFF_MAX_EDGES; e++) {
        least[e] += slopes[e] * (LANE_NUMBERS * TUFF_BLOCK_SIDE);
        most[e] += slopes[e] * (LANE_NUMBERS * TUFF_BLOCK_SIDE);
    }
}

/* Eight blocks in a row, all whole. */
TUFF_SPECIALIZED void add_whole_blocks(struct walk *w, int32_t x, int32_t y, uint32_t sample_count)
{
    const uint64_t each_byte = UINT64_MAX / UINT8_MAX;
    const uint64_t place = y * (TUFF_BLOCKS_PER_ROW / TUFF_BLOCK_SIDE) + (x >> BLOCK_BITS);
    const uint64_t places = place * each_byte + 0x0706050403020100, owners = w->owner * each_byte;
    memcpy(&w->queue->places[w->count], &places, sizeof places);
    memcpy(&w->queue->owners[w->count], &owners, sizeof owners);
    for (uint32_t sample = 0; sample < sample_count; sample++)
        *(quad_int *)&w->queue->masks[sample][w->count] =
            (quad_int){0} - (int32_t)(w->sample_mask >> sample & 1);
    w->count += TUFF_LANES;
}

TUFF_SPECIALIZED void walk_many_blocks(struct walk *w, int edge_count, uint32_t sample_count)
{
    lanes_int least[TUFF_MAX_EDGES], most[TUFF_MAX_EDGES], moved[TUFF_MAX_EDGES];
    bound_edges(w, sample_count, least, most);
    for (int32_t y = w->box.low[1] & -TUFF_BLOCK_SIDE; y < w->box.high[1]; y += TUFF_BLOCK_SIDE) {
        for (int32_t x = w->box.low[0] & -TUFF_BLOCK_SIDE; x < w->box.high[0];
             x += TUFF_LANES * TUFF_BLOCK_SIDE) {
            const lanes_int lefts = LANE_NUMBERS * TUFF_BLOCK_SIDE + x;
            lanes_int is_outside = lefts >= w->box.high[0], is_crossed = {0};
            spread_edges(w->slopes[0] * x + w->slopes[1] * y, moved);
            for (int e = 0; e < edge_count; e++) {
                is_crossed |= moved[e] + least[e];
                is_outside |= moved[e] + most[e];
            }
            const uint32_t crossed = lanes_bits(is_crossed), touched = lanes_bits(~is_outside);
            if (!crossed && touched == UINT8_MAX && x >= w->box.low[0] && y >= w->box.low[1] &&
                x + TUFF_LANES * TUFF_BLOCK_SIDE <= w->box.high[0] &&
                y + TUFF_BLOCK_SIDE <= w->box.high[1]) {
                add_whole_blocks(w, x, y, sample_count);
                continue;
            }
            /* A test costs less than a branch that may be mispredicted, until there are many
             * samples. */
            for (uint32_t left = touched; left; left &= left - 1) {
                const int i = __builtin_ctz(left);
                if (sample_count == 1 || crossed >> i & 1)
                    add_block(w, x + i * TUFF_BLOCK_SIDE, y, edge_count, sample_count);
                else
                    add_block(w, x + i * TUFF_BLOCK_SIDE, y, 0, sample_count);
            }
        }
    }
}

/* All samples take the pixel's centre if there are no `positions`. */
TUFF_SPECIALIZED void find_starts(struct walk *w, const struct tuff_outline *outline,
                                  const int32_t origin[2], const uint32_t *positions,
                                  uint32_t sample_count)
{
    for (uint32_t i = 0; i < sample_count; i++) {
        quad_int point[2];
        for (int axis = 0; axis < 2; axis++)
            point[axis] = (quad_int){0} +
                          (origin[axis] * TUFF_PIXEL +
                           (positions ? tuff_sample_position(positions[axis], i) : TUFF_PIXEL / 2));
        w->starts[i] = tuff_outline_at(outline, point[0], point[1]);
    }
}

TUFF_SPECIALIZED void find_steps(struct walk *w, const struct tuff_outline *outline)
{
    lanes_int across[TUFF_MAX_EDGES], down[TUFF_MAX_EDGES];
    spread_edges(w->slopes[0] = outline->slopes[0], across);
    spread_edges(w->slopes[1] = outline->slopes[1], down);
    for (int e = 0; e < TUFF_MAX_EDGES; e++) {
        w->steps[e][0] = TUFF_LANE_X * across[e] + (-TUFF_LANE_Y & down[e]);
        w->steps[e][1] = w->steps[e][0] + 2 * down[e];
    }
}

TUFF_SPECIALIZED void rasterize(struct tuff_tile *tile, const struct tuff_entry *entry,
                                enum tuff_shape shape, int edge_count, uint32_t sample_count)
{
    const struct tuff_plan *plan = entry->group->draw->plan;
    struct tuff_outline outline;
    tuff_find_outline(&outline, entry, shape, sample_count);
    struct walk w;
    w.queue = &tile->queue;
    w.count = w.queue->count;
    w.owner = w.queue->primitive_count;
    w.sample_mask = plan->sample_mask;
    w.is_cut = outline.is_cut;
    w.box = tuff_box_narrow(outline.box, &tile->area);
    *(quad_int *)&w.box -=
        (quad_int){tile->origin[0], tile->origin[1], tile->origin[0], tile->origin[1]};
    const bool covers_pixels =
        sample_count == 1 || (shape == TUFF_LINE && (plan->is_bresenham || plan->is_smooth));
    find_starts(&w, &outline, tile->origin, covers_pixels ? NULL : plan->sample_positions,
                sample_count);
    find_steps(&w, &outline);
    const int32_t columns = ((w.box.high[0] - 1) >> BLOCK_BITS) - (w.box.low[0] >> BLOCK_BITS) + 1,
                  rows = ((w.box.high[1] - 1) >> BLOCK_BITS) - (w.box.low[1] >> BLOCK_BITS) + 1;
    if (columns * rows <= FEW_BLOCKS)
        walk_few_blocks(&w, edge_count, sample_count);
    else
        walk_many_blocks(&w, edge_count, sample_count);
    w.queue->count = w.count;
}

#define RASTERIZER(name, shape, edge_count, sample_count)                                     \
    __attribute__((noinline)) static void name(                                               \
        struct tuff_tile *tile, const struct tuff_entry *entry, const struct tuff_plan *plan) \
    {                                                                                         \
        rasterize(tile, entry, shape, edge_count, sample_count);                              \
    }

RASTERIZER(rasterize_triangle, TUFF_TRIANGLE, 3, 1)
RASTERIZER(rasterize_triangle_4x, TUFF_TRIANGLE, 3, 4)
RASTERIZER(rasterize_line, TUFF_LINE, TUFF_MAX_EDGES, 1)
RASTERIZER(rasterize_any, plan->rasterized, TUFF_MAX_EDGES, plan->sample_count)

void tuff_rasterize(struct tuff_tile *tile, const struct tuff_entry *entry)
{
    const struct tuff_plan *plan = entry->group->draw->plan;
    if (!plan->sample_mask)
        return;
    if (plan->rasterized == TUFF_TRIANGLE && plan->sample_count == 1)
        rasterize_triangle(tile, entry, plan);
    else if (plan->rasterized == TUFF_TRIANGLE && plan->sample_count == 4)
        rasterize_triangle_4x(tile, entry, plan);
    else if (plan->rasterized == TUFF_LINE && plan->sample_count == 1)
        rasterize_line(tile, entry, plan);
    else
        rasterize_any(tile, entry, plan);
}
