/* Eight vertices at a time, which are then turned from streams into records. */
#include "runtime/graphics/geometry/project.h"

#include <float.h>

static lanes_float load(const uint32_t *stream, uint32_t first)
{
    return *(const lanes_float *)(stream + first);
}

static inline void store_records(void *records, size_t stride, lanes_int words[4])
{
    quads_transpose(words);
    for (size_t i = 0; i < 4; i++) {
        *(quad_int *)((uint8_t *)records + i * stride) = quads_first(words[i]);
        *(quad_int *)((uint8_t *)records + (i + 4) * stride) = quads_second(words[i]);
    }
}

static lanes_int find_outcodes(const struct tuff_geometry *g, const lanes_float position[4])
{
    const struct tuff_window *window = g->draw->windows;
    const lanes_float w = position[3];
    lanes_int codes = {0}, is_guarded = w >= FLT_MIN, is_finite = LANES_INT(-1);
    for (int axis = 0; axis < 2; axis++) {
        const lanes_float x = position[axis];
        codes |= ((x < -w) & 1 << 2 * axis) | ((x > w) & 2 << 2 * axis);
        is_guarded &= (x >= w * window->guard_low[axis]) & (x <= w * window->guard_high[axis]);
    }
    for (int i = 0; i < 4; i++)
        is_finite &= lanes_abs(position[i]) <= FLT_MAX;
    if (g->plan->clips_depth)
        codes |= ((position[2] < 0) & TUFF_PAST_NEAR) | ((position[2] > w) & TUFF_PAST_FAR);
    return codes | (~is_guarded & TUFF_PAST_GUARD_BAND) | (~is_finite & TUFF_NOT_FINITE);
}

static lanes_int find_distance_codes(const struct tuff_geometry *g, uint32_t first)
{
    lanes_int codes = {0};
    for (uint32_t left = g->plan->shaders->distance_mask; left; left &= left - 1) {
        const int i = __builtin_ctz(left);
        const lanes_float distance =
            load(tuff_vertex_stream(g, TUFF_OUT_VARYINGS + TUFF_VARYING_CLIP_DISTANCE + i), first);
        codes |= (distance < 0) & TUFF_PAST_FIRST_DISTANCE << i;
    }
    return codes;
}

static void project_positions(struct tuff_geometry *g)
{
    const uint32_t *streams[4];
    for (uint32_t i = 0; i < 4; i++)
        streams[i] = tuff_vertex_stream(g, TUFF_OUT_POSITION + i);
    for (uint32_t first = 0; first < g->vertex_count; first += TUFF_LANES) {
        lanes_float position[] = {load(streams[0], first), load(streams[1], first),
                                  load(streams[2], first), load(streams[3], first)};
        if (g->plan->raster->has_negative_depths)
            position[2] = (position[2] + position[3]) * 0.5F;
        lanes_int words[4];
        tuff_project(g->draw->windows, position, words);
        const lanes_int codes = find_outcodes(g, position) | find_distance_codes(g, first);
        store_records(&g->projections[first], sizeof *g->projections,
                      (lanes_int[]){words[0], words[1], codes, codes});
        store_records((void *)tuff_group_vertex(g->group, first), g->group->vertex_bytes, words);
    }
}

static void pack_slot(struct tuff_geometry *g, uint32_t index)
{
    const struct tuff_slot *slot = &g->plan->shaders->slots[index];
    const size_t stride = g->group->vertex_bytes;
    uint8_t *records = (uint8_t *)&g->group->vertices[1 + index];
    const uint32_t *streams[TUFF_SLOT_WORDS];
    for (int i = 0; i < TUFF_SLOT_WORDS; i++)
        streams[i] = g->streams[slot->sources[i]];
    for (uint32_t first = 0, count = g->vertex_count; first < count; first += TUFF_LANES) {
        lanes_int words[TUFF_SLOT_WORDS];
        for (int i = 0; i < TUFF_SLOT_WORDS; i++)
            words[i] = (lanes_int)load(streams[i], first);
        store_records(records + first * stride, stride, words);
    }
}

void tuff_project_vertices(struct tuff_geometry *geometry)
{
    project_positions(geometry);
    for (uint32_t i = 0; geometry->plan->shades && i < geometry->plan->shaders->slot_count; i++)
        pack_slot(geometry, i);
}
