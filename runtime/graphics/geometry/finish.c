/* A batch's vertices become a group, which the entries in the bins point to. */
#include "runtime/graphics/geometry/finish.h"

#include "runtime/graphics/geometry/bin.h"
#include "runtime/graphics/geometry/capture.h"
#include "runtime/graphics/geometry/cull.h"
#include "runtime/graphics/geometry/project.h"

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

/* Later steps take a triangle's flat values from its first corner. The winding stays. */
static void turn_last_corners_first(struct tuff_geometry *g)
{
    for (uint32_t i = 0; i < g->primitive_count; i++) {
        uint8_t *corners = g->corners[i];
        memcpy(corners, (uint8_t[]){corners[2], corners[0], corners[1]}, sizeof *g->corners);
    }
}

bool tuff_finish_batch(struct tuff_geometry *g, uint32_t vertex_stream)
{
    const struct tuff_plan *plan = g->plan;
    uint64_t *counters = g->hand->counters;
    counters[TUFF_COUNT_GENERATED + vertex_stream] += g->primitive_count;
    if (TUFF_UNLIKELY(g->wave->captures) && plan->assembled &&
        !tuff_capture_primitives(g, vertex_stream))
        return false;
    if (!plan->rasterizes || vertex_stream != plan->vertex_stream)
        return true;

    counters[TUFF_COUNT_CLIPPED_IN] += g->primitive_count;
    if (plan->raster->provokes_last && plan->assembled == TUFF_TRIANGLE)
        turn_last_corners_first(g);
    if (!open_group(g, plan->vertex_bytes,
                    TUFF_BATCH_LANES + g->primitive_count * TUFF_MAX_POLYGON_CORNERS))
        return false;
    tuff_project_vertices(g);
    tuff_cull_and_bin(g);
    close_group(g);
    return true;
}

bool tuff_bin_clear(struct tuff_geometry *g)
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
