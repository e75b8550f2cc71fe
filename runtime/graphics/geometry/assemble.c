/* Corners with equal indices share a lane, and only indices that a primitive names get one. */
#include "runtime/graphics/geometry/assemble.h"

#include "runtime/graphics/topology.h"

/* The part of a batch that one instance fills, in a form that can stay in registers. */
struct filling {
    struct tuff_geometry *geometry;
    struct tuff_indices indices;
    uint32_t first, vertex_offset;
    uint32_t first_lane, vertex_count, primitive_count;
};

TUFF_SPECIALIZED uint32_t index_at(const struct filling *f, uint32_t position, uint32_t bytes)
{
    const uint64_t at = (uint64_t)f->first + position;
    return bytes ? tuff_read_index(f->indices.data, f->indices.count, bytes, at) : (uint32_t)at;
}

/* Without a branch, since hits come at random. */
TUFF_SPECIALIZED uint32_t lane_for(struct filling *f, uint32_t index)
{
    struct tuff_geometry *g = f->geometry;
    const uint32_t vertex = index + f->vertex_offset;
    uint8_t *recent = &g->recent_lanes[index % TUFF_COUNT_OF(g->recent_lanes)];
    g->vertex_indices[f->vertex_count] = vertex;
    const uint32_t candidate =
        *recent - f->first_lane < f->vertex_count - f->first_lane ? *recent : f->vertex_count;
    const uint32_t lane = g->vertex_indices[candidate] == vertex ? candidate : f->vertex_count;
    f->vertex_count += lane == f->vertex_count;
    return *recent = lane;
}

static inline bool has_room(const struct filling *f)
{
    return f->vertex_count <= TUFF_BATCH_LANES - 3 && f->primitive_count < TUFF_BATCH_PRIMITIVES;
}

/* Those of one run that end before `end`. Returns the position at which to go on. */
TUFF_SPECIALIZED uint32_t add_primitives(struct filling *f, const struct tuff_topology *topology,
                                         const struct tuff_assembly *assembly, uint32_t end,
                                         uint32_t bytes)
{
    const struct tuff_topology t = *topology;
    const uint32_t run_start = assembly->run_start, passed = assembly->position - run_start;
    uint32_t k = passed < t.span ? 0 : (passed - t.span) / t.step + 1;
    for (uint64_t start = run_start + (uint64_t)k * t.step; start + t.span <= end;
         start += t.step, k++) {
        if (!has_room(f))
            return (uint32_t)start + t.span - 1;
        for (uint32_t i = 0; i < t.corners; i++) {
            const uint32_t position =
                t.is_fan && i == 2 ? run_start : (uint32_t)start + t.offsets[k % 2][i];
            f->geometry->corners[i][f->primitive_count] = lane_for(f, index_at(f, position, bytes));
        }
        f->primitive_count++;
    }
    return end;
}

TUFF_SPECIALIZED void add_instance(struct filling *f, const struct tuff_raster_state *raster,
                                   struct tuff_assembly *assembly, uint32_t bytes)
{
    const uint32_t end = assembly->piece->end;
    while (assembly->position < end && has_room(f)) {
        uint32_t stop = bytes && raster->restarts ? assembly->position : end;
        while (stop < end && index_at(f, stop, bytes) != tuff_restart_index(bytes))
            stop++;
        const uint32_t reached =
            raster->topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
                ? add_primitives(f, tuff_topology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST), assembly,
                                 stop, bytes)
                : add_primitives(f, tuff_topology(raster->topology), assembly, stop, bytes);
        f->geometry->hand->counters[TUFF_COUNT_VERTICES] += reached - assembly->position;
        assembly->position = reached;
        if (reached == stop && stop < end)
            assembly->run_start = ++assembly->position;
    }
}

bool tuff_assemble(struct tuff_geometry *geometry, struct tuff_assembly *assembly)
{
    const struct tuff_piece *piece = assembly->piece;
    const struct tuff_draw *draw = piece->draw;
    const struct tuff_raster_state *raster = draw->plan->raster;
    struct filling f = {geometry, draw->command->indices, draw->range.first,
                        draw->range.vertex_offset};
    while (assembly->instance < piece->instance_count && has_room(&f)) {
        f.first_lane = f.vertex_count;
        if (f.indices.bytes == 0)
            add_instance(&f, raster, assembly, 0);
        else if (f.indices.bytes == sizeof(uint32_t))
            add_instance(&f, raster, assembly, sizeof(uint32_t));
        else
            add_instance(&f, raster, assembly, f.indices.bytes == 1 ? 1 : sizeof(uint16_t));
        for (uint32_t lane = f.first_lane; lane < f.vertex_count; lane++)
            geometry->instance_indices[lane] =
                draw->range.first_instance + piece->first_instance + assembly->instance;
        if (assembly->position == piece->end)
            *assembly = (struct tuff_assembly){piece, assembly->instance + 1, piece->first,
                                               piece->run_start};
    }
    geometry->vertex_count = f.vertex_count;
    geometry->primitive_count = f.primitive_count;
    return f.primitive_count;
}
