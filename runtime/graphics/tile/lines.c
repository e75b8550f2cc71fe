/* Both measure from the line's first vertex, so a tile's border changes nothing. */
#include "runtime/graphics/tile/lines.h"

#include "runtime/graphics/outline.h"
#include "runtime/graphics/tile/pair.h"

/* How far along a line a point is, in pixels: (point - start) * direction + phase. */
struct ruler {
    float start[2], direction[2], phase;
};

static struct ruler lay_ruler(const int32_t from[2], const int32_t to[2])
{
    const float dx = (float)(to[0] - from[0]), dy = (float)(to[1] - from[1]),
                length = sqrtf(dx * dx + dy * dy);
    return (struct ruler){{(float)from[0] / TUFF_PIXEL, (float)from[1] / TUFF_PIXEL},
                          {dx / length, dy / length}};
}

/* It counts whole fragments, and gives each the middle of its step. */
static struct ruler lay_bresenham_ruler(const int32_t from[2], const int32_t to[2])
{
    const int major = tuff_major_axis(from, to);
    const bool rises = to[major] > from[major];
    struct ruler ruler = {0};
    ruler.start[major] = (float)tuff_diamond_border(from, major, rises);
    ruler.direction[major] = rises ? 1 : -1;
    return ruler;
}

/* Which of four by two points, from that one, lie on a dash. */
static uint32_t find_dashes(const struct tuff_plan *plan, const struct ruler *ruler, float x,
                            float y)
{
    const lanes_float along =
        (lanes_to_float(TUFF_LANE_X) + (x - ruler->start[0])) * ruler->direction[0] +
        (lanes_to_float(TUFF_LANE_Y) + (y - ruler->start[1])) * ruler->direction[1];
    const lanes_float steps =
        (lanes_max(along, LANES_FLOAT(0)) + ruler->phase) / (float)tuff_stipple_factor(plan);
    const lanes_int bits = __builtin_convertvector(steps, lanes_int) % TUFF_STIPPLE_BITS;
    return lanes_bits((LANES_INT(plan->raster->stipple_pattern) >> bits & 1) != 0);
}

void tuff_stipple_blocks(struct tuff_tile *tile, const struct tuff_entry *line, uint32_t first)
{
    const struct tuff_plan *plan = line->group->draw->plan;
    const int32_t *from = tuff_group_vertex(line->group, line->ends[0])->position,
                  *to = tuff_group_vertex(line->group, line->ends[1])->position;
    struct ruler ruler = plan->is_bresenham ? lay_bresenham_ruler(from, to) : lay_ruler(from, to);
    ruler.phase = (float)line->phase / 16;
    struct tuff_block_queue *queue = &tile->queue;
    for (uint32_t sample = 0; sample < plan->sample_count; sample++) {
        float start[2];
        for (int axis = 0; axis < 2; axis++)
            start[axis] =
                (float)tile->origin[axis] + 0.5F +
                (plan->is_bresenham || plan->is_smooth ? 0 : plan->sample_offsets[sample][axis]);
        for (uint32_t i = first; i < queue->count; i++) {
            const uint32_t column = queue->places[i] % TUFF_BLOCKS_PER_ROW,
                           row = queue->places[i] / TUFF_BLOCKS_PER_ROW;
            const float x = start[0] + (float)(column * TUFF_BLOCK_SIDE),
                        y = start[1] + (float)(row * TUFF_BLOCK_SIDE);
            queue->masks[sample][i] &=
                find_dashes(plan, &ruler, x, y) | find_dashes(plan, &ruler, x, y + 2) << TUFF_LANES;
        }
    }
}

void tuff_fade_line_edges(struct tuff_tile *tile)
{
    const struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_plan *plan = batch->draw->plan;
    const int place = tuff_fragment_place(plan->shaders, TUFF_OUT_VARYINGS + 3);
    for (uint32_t i = 0; place >= 0 && i < batch->count; i += 2) {
        const struct tuff_primitive *const *primitives = &batch->primitives[i];
        lanes_float pixels[2], distances[2];
        tuff_pair_pixels(tile, i, pixels);
        tuff_pair_distances(primitives, pixels, distances);
        /* The second vertex's weight grows along the line. */
        const lanes_float slopes = TUFF_PAIR_FLOATS(primitives, weight_slopes);
        const lanes_float dx = QUADS_SPREAD(slopes, 0), dy = QUADS_SPREAD(slopes, 1);
        const lanes_float aside =
            lanes_abs(distances[0] * dy - distances[1] * dx) / lanes_sqrt(dx * dx + dy * dy);
        lanes_float *alpha =
            (lanes_float *)(tuff_hand_stream(tile->hand, place) + i * TUFF_QUAD_LANES);
        *alpha *= lanes_clamp(plan->line_width / 2 - aside, 0, 1);
    }
}
