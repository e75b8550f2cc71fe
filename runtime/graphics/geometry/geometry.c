/* The order of the steps. */
#include "runtime/graphics/geometry/geometry.h"

#include "runtime/graphics/geometry/assemble.h"
#include "runtime/graphics/geometry/emission.h"
#include "runtime/graphics/geometry/fetch.h"
#include "runtime/graphics/geometry/finish.h"
#include "runtime/graphics/geometry/patches.h"
#include "runtime/graphics/stage.h"

static bool bin_batch(struct tuff_geometry *g)
{
    const struct tuff_linkage *shaders = g->plan->shaders;
    g->hand->counters[TUFF_COUNT_PRIMITIVES] += g->primitive_count;
    g->hand->counters[TUFF_COUNT_VERTEX_INVOCATIONS] += g->vertex_count;
    tuff_fetch_vertices(g);
    if (!tuff_run_stage(g->wave, g->hand, g->draw, TUFF_VERTEX_SHADER,
                        &(struct tuff_stage_context){*g->streams}, g->vertex_count))
        return false;
    return shaders->last_stage == TUFF_VERTEX_SHADER ? tuff_finish_batch(g, 0)
           : shaders->tessellation.domain            ? tuff_shade_patches(g)
                                                     : tuff_shade_primitives(g);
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
        return tuff_bin_clear(&g);

    tuff_start_batch(&g, &g, TUFF_VERTEX_SHADER, &hand->streams[-TUFF_ONES_PLACE],
                     g.plan->topology.corners);
    struct tuff_assembly assembly = tuff_start_instance(piece, 0);
    while (tuff_assemble(&g, &assembly))
        if (!bin_batch(&g))
            return false;
    return true;
}
