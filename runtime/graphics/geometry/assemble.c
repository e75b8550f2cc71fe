/* Corners with equal indices share a lane, and only indices that a primitive names get one. */
#include "runtime/graphics/geometry/assemble.h"

#include <string.h>

enum {
    LEAST_ROUND = 4, /* triangles */
};

/* The part of a batch that one instance fills, in a form that can stay in registers. */
struct filling {
    struct tuff_geometry *geometry;
    struct tuff_indices indices;
    uint32_t first, vertex_offset;
    uint64_t *recent;
    uint32_t epoch;
    uint32_t vertex_count, primitive_count;
};

TUFF_SPECIALIZED uint32_t index_at(const struct filling *f, uint32_t position, uint32_t bytes)
{
    const uint64_t at = (uint64_t)f->first + position;
    return bytes ? tuff_read_index(f->indices.data, f->indices.count, bytes, at) : (uint32_t)at;
}

/* Without a branch, since hits come at random. */
TUFF_SPECIALIZED uint32_t lane_for(struct filling *f, uint32_t index)
{
    uint64_t *recent = &f->recent[index % TUFF_RECENT_INDICES];
    const uint64_t key = (uint64_t)index << 32 | f->epoch, found = *recent ^ key;
    const uint32_t misses = -(uint32_t)(found >= TUFF_BATCH_LANES);
    const uint32_t lane = (f->vertex_count & misses) | ((uint32_t)found & ~misses);
    f->geometry->vertex_indices[f->vertex_count] = index + f->vertex_offset;
    f->vertex_count -= misses;
    *recent = key | lane;
    return lane;
}

/* Makes the hand forget the indices that it has seen. */
static uint32_t begin_epoch(struct tuff_hand *hand)
{
    hand->epoch += TUFF_BATCH_LANES;
    if (hand->epoch)
        return hand->epoch;
    memset(hand->recent_indices, 0, sizeof hand->recent_indices);
    return hand->epoch = TUFF_BATCH_LANES;
}

static inline bool has_room(const struct filling *f)
{
    return tuff_batch_has_room(f->vertex_count, f->primitive_count, f->geometry->corner_count);
}

static inline bool restarts_at(const struct filling *f, uint32_t position)
{
    return index_at(f, position, f->indices.bytes) == f->indices.restart;
}

/* At either end of a strip, the vertex past the triangle's own span is replaced by one within. */
static int find_neighbour(const struct filling *f, uint32_t start, uint32_t k, int offset)
{
    const struct tuff_draw *draw = f->geometry->draw;
    const int span = draw->plan->topology.stride.span;
    if (offset < 0)
        return k ? offset : 1;
    const bool is_last = draw->range.count - start < span + 2U ||
                         (f->indices.bytes && draw->plan->raster->restarts &&
                          (restarts_at(f, start + span) || restarts_at(f, start + span + 1)));
    return offset == span && is_last ? span - 1 : offset;
}

/* Those of one run that end before `end`. Returns the position at which to go on. */
static uint32_t add_primitives(struct filling *f, const struct tuff_assembly *assembly,
                               uint32_t end)
{
    struct tuff_geometry *g = f->geometry;
    const struct tuff_topology *topology = &g->plan->topology;
    const struct tuff_stride stride = topology->stride;
    const uint32_t run_start = assembly->run_start, corner_count = topology->corners;
    uint32_t k = tuff_count_primitives(stride, assembly->position - run_start);
    for (uint64_t start = run_start + (uint64_t)k * stride.step; start + stride.span <= end;
         start += stride.step, k++) {
        if (!has_room(f))
            return (uint32_t)start + stride.span - 1;
        uint8_t *corners = tuff_corners_of(g, f->primitive_count);
        for (uint32_t i = 0; i < corner_count; i++) {
            int offset = (int)topology->offsets[k % 2][i];
            if (TUFF_UNLIKELY(topology->has_neighbours))
                offset = find_neighbour(f, start, k, offset);
            const uint32_t position =
                offset == TUFF_FAN_CENTER ? run_start : (uint32_t)start + offset;
            corners[i] = lane_for(f, index_at(f, position, f->indices.bytes));
        }
        g->primitive_ids[f->primitive_count] = assembly->run_primitive + k;
        g->starts_strip[f->primitive_count++] = k == 0 || stride.step == stride.span;
    }
    return end;
}

/* The commonest topology, in a loop that has nothing to check. */
TUFF_SPECIALIZED void add_listed_corners(struct filling *shared, uint32_t position, uint32_t count,
                                         uint32_t bytes)
{
    struct filling f = *shared;
    uint8_t *corners = f.geometry->corners[f.primitive_count];
    for (uint64_t at = (uint64_t)f.first + position, end = at + count; at < end; at++)
        *corners++ = lane_for(&f, bytes ? tuff_index_at(f.indices.data, bytes, at) : (uint32_t)at);
    shared->vertex_count = f.vertex_count;
    shared->primitive_count += count / 3;
}

/* Takes as many triangles as are sure to fit, again and again, while that is worth a round. */
__attribute__((noinline)) static void add_listed_triangles(struct filling *f,
                                                           struct tuff_assembly *assembly)
{
    const uint64_t readable =
        f->indices.bytes ? f->indices.count - tuff_min(f->first, f->indices.count) : UINT32_MAX;
    const uint64_t end = tuff_min(assembly->piece->end, readable);
    while (assembly->position < end) {
        const uint32_t start = assembly->position - assembly->position % 3;
        const uint32_t fitting = tuff_min((TUFF_BATCH_LANES - f->vertex_count) / 3,
                                          TUFF_BATCH_PRIMITIVES - f->primitive_count);
        const uint32_t count = 3 * tuff_min(fitting, (end - start) / 3);
        if (fitting < LEAST_ROUND || !count)
            return;
        if (f->indices.bytes == sizeof(uint32_t))
            add_listed_corners(f, start, count, sizeof(uint32_t));
        else if (f->indices.bytes == sizeof(uint16_t))
            add_listed_corners(f, start, count, sizeof(uint16_t));
        else
            add_listed_corners(f, start, count, f->indices.bytes);
        f->geometry->hand->counters[TUFF_COUNT_VERTICES] += start + count - assembly->position;
        assembly->position = start + count;
    }
}

static void add_instance(struct filling *f, struct tuff_assembly *assembly)
{
    const struct tuff_plan *plan = f->geometry->plan;
    const uint32_t end = assembly->piece->end;
    const bool restarts = f->indices.bytes && plan->raster->restarts;
    if (plan->raster->topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST && !restarts &&
        !plan->numbers_primitives)
        add_listed_triangles(f, assembly);
    while (assembly->position < end && has_room(f)) {
        uint32_t stop = restarts ? assembly->position : end;
        while (stop < end && !restarts_at(f, stop))
            stop++;
        const uint32_t reached = add_primitives(f, assembly, stop);
        f->geometry->hand->counters[TUFF_COUNT_VERTICES] += reached - assembly->position;
        assembly->position = reached;
        if (reached == stop && stop < end) {
            assembly->run_primitive +=
                tuff_count_primitives(plan->topology.stride, stop - assembly->run_start);
            assembly->run_start = ++assembly->position;
        }
    }
}

bool tuff_assemble(struct tuff_geometry *geometry, struct tuff_assembly *assembly)
{
    const struct tuff_piece *piece = assembly->piece;
    const struct tuff_draw *draw = piece->draw;
    struct filling f = {geometry, draw->command->indices, draw->range.first,
                        draw->range.vertex_offset, geometry->hand->recent_indices};
    while (assembly->instance < piece->instance_count && has_room(&f)) {
        const uint32_t first_lane = f.vertex_count;
        f.epoch = begin_epoch(geometry->hand);
        add_instance(&f, assembly);
        for (uint32_t lane = first_lane; lane < f.vertex_count; lane++)
            geometry->instance_indices[lane] =
                draw->range.first_instance + piece->first_instance + assembly->instance;
        if (assembly->position == piece->end)
            *assembly = tuff_start_instance(piece, assembly->instance + 1);
    }
    geometry->vertex_count = f.vertex_count;
    geometry->primitive_count = f.primitive_count;
    return f.primitive_count;
}
