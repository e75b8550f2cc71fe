/* Edge functions in 32-bit integers, which are exact within a tile. A large primitive first sorts
 * eight blocks at a time into those outside, inside and on its outline. */
#include "runtime/graphics/tile/rasterize.h"

#include "runtime/graphics/outline.h"

enum {
    /* An edge function changes by less than this across a tile, so a greater value says no more. */
    FAR_FROM_EDGE = 1 << 30,
    /* Up to so many blocks, sorting them first does not pay. */
    FEW_BLOCKS = 4,
    BLOCK_BITS = 2,
};

/* In pixels from the tile's corner, with edge functions that step by their slopes. */
struct walk {
    struct tuff_block_queue *queue;
    uint32_t count, owner;
    uint32_t sample_mask;
    struct tuff_box box;
    int32_t slopes[TUFF_MAX_EDGES][2];
    int32_t starts[TUFF_MAX_SAMPLES][TUFF_MAX_EDGES];
    lanes_int steps[TUFF_MAX_EDGES];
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

TUFF_SPECIALIZED uint32_t cover_block(const struct walk *w, int32_t x, int32_t y, uint32_t sample,
                                      int edge_count)
{
    lanes_int top = {0}, bottom = {0};
    for (int e = 0; e < edge_count; e++) {
        const lanes_int values =
            w->steps[e] + (w->starts[sample][e] + w->slopes[e][0] * x + w->slopes[e][1] * y);
        top |= values;
        bottom |= values + 2 * w->slopes[e][1];
    }
    return ~(quads_signs(top) | quads_signs(bottom) << TUFF_LANES);
}

/* `x` and `y` are those of its first pixel. Without edges it is covered wherever the box is. */
TUFF_SPECIALIZED void add_block(struct walk *w, int32_t x, int32_t y, uint32_t rows, int edge_count,
                                uint32_t sample_count)
{
    const uint32_t in_box = rows & mask_between(0, w->box.low[0] - x, w->box.high[0] - x);
    uint32_t any = 0;
    for (uint32_t sample = 0; sample < sample_count; sample++) {
        uint32_t mask = edge_count ? in_box & cover_block(w, x, y, sample, edge_count) : in_box;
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
        add_block(w, x, y, mask_between(1, w->box.low[1] - y, w->box.high[1] - y), edge_count,
                  sample_count);
        const bool wraps = x + TUFF_BLOCK_SIDE >= w->box.high[0];
        x = wraps ? left : x + TUFF_BLOCK_SIDE;
        y += wraps * TUFF_BLOCK_SIDE;
    }
}

/* The least and the most that an edge function has in the tile's first block. */
TUFF_SPECIALIZED void bound_edge(const struct walk *w, int e, uint32_t sample_count,
                                 int32_t bounds[2])
{
    bounds[0] = bounds[1] = w->starts[0][e];
    for (uint32_t sample = 1; sample < sample_count; sample++) {
        const int32_t start = w->starts[sample][e];
        bounds[start > bounds[1]] = start < bounds[0] || start > bounds[1] ? start : bounds[0];
    }
    for (int axis = 0; axis < 2; axis++)
        bounds[w->slopes[e][axis] > 0] += w->slopes[e][axis] * (TUFF_BLOCK_SIDE - 1);
}

TUFF_SPECIALIZED void walk_many_blocks(struct walk *w, int edge_count, uint32_t sample_count)
{
    int32_t bounds[TUFF_MAX_EDGES][2];
    lanes_int across[TUFF_MAX_EDGES];
    for (int e = 0; e < edge_count; e++) {
        bound_edge(w, e, sample_count, bounds[e]);
        across[e] = LANE_NUMBERS * (TUFF_BLOCK_SIDE * w->slopes[e][0]);
    }
    for (int32_t y = w->box.low[1] & -TUFF_BLOCK_SIDE; y < w->box.high[1]; y += TUFF_BLOCK_SIDE) {
        const uint32_t rows = mask_between(1, w->box.low[1] - y, w->box.high[1] - y);
        for (int32_t x = w->box.low[0] & -TUFF_BLOCK_SIDE; x < w->box.high[0];
             x += TUFF_LANES * TUFF_BLOCK_SIDE) {
            lanes_int least = {0}, most = LANE_NUMBERS * TUFF_BLOCK_SIDE >= w->box.high[0] - x;
            for (int e = 0; e < edge_count; e++) {
                const lanes_int moved = across[e] + (w->slopes[e][0] * x + w->slopes[e][1] * y);
                least |= moved + bounds[e][0];
                most |= moved + bounds[e][1];
            }
            const uint32_t crossed = quads_signs(least);
            for (uint32_t left = quads_signs(~most); left; left &= left - 1) {
                const int i = __builtin_ctz(left);
                if (crossed >> i & 1)
                    add_block(w, x + i * TUFF_BLOCK_SIDE, y, rows, edge_count, sample_count);
                else
                    add_block(w, x + i * TUFF_BLOCK_SIDE, y, rows, 0, sample_count);
            }
        }
    }
}

/* Pixels are whole multiples of subpixels apart, so the low bits of a value never decide its sign.
 */
static inline int32_t start_of(const struct tuff_edge *edge, int32_t x, int32_t y)
{
    const int64_t value = tuff_edge_at(edge, x, y) >> TUFF_SUBPIXEL_BITS;
    return (int32_t)(value < -FAR_FROM_EDGE  ? -FAR_FROM_EDGE
                     : value > FAR_FROM_EDGE ? FAR_FROM_EDGE
                                             : value);
}

TUFF_SPECIALIZED void rasterize(struct tuff_tile *tile, const struct tuff_entry *entry,
                                enum tuff_shape shape, int edge_count, uint32_t sample_count)
{
    const struct tuff_plan *plan = entry->group->draw->plan;
    struct tuff_outline outline;
    tuff_find_outline(&outline, entry, shape);
    struct walk w;
    w.queue = &tile->queue;
    w.count = w.queue->count;
    w.owner = w.queue->primitive_count;
    w.sample_mask = plan->sample_mask;
    w.box = tuff_box_intersect(outline.box, tile->area);
    for (int axis = 0; axis < 2; axis++) {
        w.box.low[axis] -= tile->origin[axis];
        w.box.high[axis] -= tile->origin[axis];
    }
    const uint32_t positions = shape == TUFF_LINE && plan->is_bresenham ? 1 : sample_count;
    for (int e = 0; e < edge_count; e++) {
        const struct tuff_edge *edge = &outline.edges[e];
        w.slopes[e][0] = edge->slopes[0];
        w.slopes[e][1] = edge->slopes[1];
        w.steps[e] = TUFF_LANE_X * edge->slopes[0] + (-TUFF_LANE_Y & edge->slopes[1]);
        for (uint32_t i = 0; i < sample_count; i++)
            w.starts[i][e] = start_of(edge,
                                      tile->origin[0] * TUFF_PIXEL +
                                          tuff_sample_position(positions, i & (positions - 1), 0),
                                      tile->origin[1] * TUFF_PIXEL +
                                          tuff_sample_position(positions, i & (positions - 1), 1));
    }
    const int32_t columns = ((w.box.high[0] - 1) >> BLOCK_BITS) - (w.box.low[0] >> BLOCK_BITS) + 1,
                  rows = ((w.box.high[1] - 1) >> BLOCK_BITS) - (w.box.low[1] >> BLOCK_BITS) + 1;
    if (columns * rows <= FEW_BLOCKS)
        walk_few_blocks(&w, edge_count, sample_count);
    else
        walk_many_blocks(&w, edge_count, sample_count);
    w.queue->count = w.count;
}

void tuff_rasterize(struct tuff_tile *tile, const struct tuff_entry *entry)
{
    const struct tuff_plan *plan = entry->group->draw->plan;
    const uint32_t samples = plan->sample_count;
    if (!plan->sample_mask)
        return;
    if (plan->rasterized == TUFF_TRIANGLE && samples == 1)
        rasterize(tile, entry, TUFF_TRIANGLE, 3, 1);
    else if (plan->rasterized == TUFF_TRIANGLE && samples == 4)
        rasterize(tile, entry, TUFF_TRIANGLE, 3, 4);
    else if (plan->rasterized == TUFF_TRIANGLE)
        rasterize(tile, entry, TUFF_TRIANGLE, 3, samples);
    else if (samples == 1)
        rasterize(tile, entry, plan->rasterized == TUFF_LINE ? TUFF_LINE : TUFF_POINT,
                  TUFF_MAX_EDGES, 1);
    else
        rasterize(tile, entry, plan->rasterized == TUFF_LINE ? TUFF_LINE : TUFF_POINT,
                  TUFF_MAX_EDGES, samples);
}
