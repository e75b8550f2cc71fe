/* The order of the steps. */
#include "runtime/graphics/geometry/geometry.h"

#include "runtime/graphics/geometry/assemble.h"
#include "runtime/graphics/geometry/bin.h"
#include "runtime/graphics/geometry/cull.h"
#include "runtime/graphics/geometry/fetch.h"
#include "runtime/graphics/geometry/project.h"
#include "runtime/graphics/stage.h"

static bool open_group(struct tuff_geometry *g, uint32_t vertex_bytes, uint32_t most_vertices)
{
    g->group =
        tuff_slabs_peek(&g->hand->groups, sizeof *g->group + (size_t)most_vertices * vertex_bytes);
    if (g->group)
        *g->group = (struct tuff_group){g->draw, g->chunk, vertex_bytes};
    else
        atomic_store(&g->wave->out_of_memory, true);
    g->group_size = g->vertex_count;
    return g->group;
}

static void close_group(struct tuff_geometry *g)
{
    const size_t bytes = sizeof *g->group + (size_t)g->group_size * g->group->vertex_bytes;
    tuff_slabs_take(&g->hand->groups, bytes);
    g->hand->used_bytes += bytes;
}

static bool bin_batch(struct tuff_geometry *g)
{
    const struct tuff_plan *plan = g->plan;
    uint64_t *counters = g->hand->counters;
    counters[TUFF_COUNT_PRIMITIVES] += g->primitive_count;
    counters[TUFF_COUNT_VERTEX_INVOCATIONS] += g->vertex_count;
    tuff_fetch_vertices(g);
    if (!tuff_run_stage(g->wave, g->hand, g->draw, plan->shaders->vertex, 0, g->vertex_count))
        return false;
    if (plan->raster->discards)
        return true;

    counters[TUFF_COUNT_CLIPPED_IN] += g->primitive_count;
    if (!open_group(g, plan->vertex_bytes,
                    TUFF_BATCH_LANES + g->primitive_count * TUFF_MAX_POLYGON_CORNERS))
        return false;
    tuff_project_vertices(g);
    tuff_cull_and_bin(g);
    close_group(g);
    return true;
}

static bool bin_clear(struct tuff_geometry *g)
{
    const VkClearRect *rect = &g->draw->clear->rect;
    const struct tuff_rendering *rendering = g->wave->rendering;
    const struct tuff_box box = tuff_box_intersect(tuff_box_of(rect->rect), g->wave->area);
    g->vertex_count = 0;
    if (!open_group(g, 0, 0))
        return false;
    for (uint32_t layer = 0; layer < rendering->layer_count && !tuff_box_is_empty(box); layer++)
        if (rendering->view_mask ? rendering->view_mask >> layer & 1
                                 : layer - rect->baseArrayLayer < rect->layerCount)
            tuff_bin_box(g, (struct tuff_entry){g->group}, layer, box);
    close_group(g);
    return true;
}

bool tuff_bin_piece(struct tuff_wave *wave, struct tuff_hand *hand, const struct tuff_piece *piece,
                    uint32_t chunk)
{
    struct tuff_geometry g;
    g.wave = wave;
    g.hand = hand;
    g.draw = piece->draw;
    g.plan = piece->draw->plan;
    g.chunk = chunk;
    if (!g.plan)
        return bin_clear(&g);

    struct tuff_assembly assembly = {piece, 0, piece->first, piece->run_start};
    while (tuff_assemble(&g, &assembly))
        if (!bin_batch(&g))
            return false;
    return true;
}
