/* Cuts draws into chunks by their counts alone, so the cuts are the same on any machine. Small
 * draws and instances share a chunk. */
#include "runtime/graphics/pass/collect.h"

#include "runtime/graphics/pass/waves.h"
#include "runtime/graphics/topology.h"

enum {
    MOST_CHUNK_PRIMITIVES = 1024,
    /* Each primitive may land in every tile, so a huge framebuffer gets smaller chunks. */
    MOST_CHUNK_ENTRIES = 1 << 20,
    LEAST_CHUNK_PRIMITIVES = 64,
    /* What a piece costs besides its primitives, counted as so many of them. */
    PIECE_OVERHEAD = 8,
    /* Guesses, since only the shaders know. */
    PRIMITIVES_PER_PATCH = 32,
    EMITTED_PER_PRIMITIVE = 8,
};

static void *allocate(struct tuff_pass *pass, size_t size)
{
    return tuff_take_or_fail(&pass->memory, pass->wave.replay, size);
}

static const struct tuff_plan *find_plan(struct tuff_pass *pass,
                                         const struct tuff_draw_state *state)
{
    const uint64_t hash =
        tuff_mix(tuff_mix(1, (uintptr_t)state->shaders ^ (uintptr_t)state->raster << 16),
                 (uintptr_t)state->blend ^ (uintptr_t)state->depth_stencil << 16);
    struct tuff_known_plan *known = &pass->known_plans[hash % TUFF_REMEMBERED_PLANS];
    if (known->plan && known->plan->shaders == state->shaders &&
        known->plan->raster == state->raster && known->plan->blend == state->blend &&
        known->depth_stencil == state->depth_stencil)
        return known->plan;
    struct tuff_plan *plan = allocate(pass, sizeof *plan);
    if (plan)
        tuff_plan_draw(plan, state, pass->wave.rendering, pass->wave.replay->active_queries);
    *known = (struct tuff_known_plan){state->depth_stencil, plan};
    return plan;
}

static bool find_windows(struct tuff_pass *pass, const struct tuff_viewport_state *viewports)
{
    if (!viewports || viewports == pass->viewports)
        return true;
    struct tuff_window *windows = allocate(pass, viewports->count * sizeof *windows);
    for (uint32_t i = 0; windows && i < viewports->count; i++)
        windows[i] = tuff_derive_window(&viewports->viewports[i], pass->wave.area);
    pass->viewports = viewports;
    return (pass->windows = windows) != NULL;
}

static uint32_t chunk_primitives(const struct tuff_pass *pass)
{
    const uint64_t fitting = MOST_CHUNK_ENTRIES / (pass->wave.tiles_per_layer + 1);
    return tuff_max(tuff_min(fitting, MOST_CHUNK_PRIMITIVES), LEAST_CHUNK_PRIMITIVES);
}

/* `*kept` is the pass's copy of the draw, which is made anew if all before it had to be drawn.
 * Returns false once the device is lost. */
static bool add_piece(struct tuff_pass *pass, const struct tuff_draw *draw, bool is_clear,
                      struct tuff_draw **kept, struct tuff_piece piece, uint32_t primitives)
{
    const bool needs_chunk = primitives >= pass->room_in_chunk;
    if (pass->piece_count == TUFF_MAX_WAITING_PIECES ||
        (needs_chunk && pass->chunk_count == TUFF_MAX_WAITING_CHUNKS)) {
        tuff_draw_waves(pass, false);
        *kept = NULL;
    }
    if (!*kept) {
        if (!(*kept = allocate(pass, sizeof **kept)))
            return false;
        **kept = *draw;
        if (!is_clear && (!((*kept)->plan = find_plan(pass, &draw->command->state)) ||
                          !find_windows(pass, draw->command->state.viewports)))
            return false;
        (*kept)->windows = pass->windows;
    }
    if (primitives >= pass->room_in_chunk) {
        pass->chunk_starts[pass->chunk_count++] = pass->piece_count;
        pass->room_in_chunk = chunk_primitives(pass);
    }
    pass->room_in_chunk -= tuff_min(primitives + PIECE_OVERHEAD, pass->room_in_chunk);
    piece.draw = *kept;
    pass->pieces[pass->piece_count++] = piece;
    return !tuff_engine_is_lost(pass->wave.replay->engine);
}

static bool restarts_at(const struct tuff_draw *draw, uint32_t position)
{
    const struct tuff_indices *indices = &draw->command->indices;
    return tuff_read_index(indices->data, indices->count, indices->bytes,
                           (uint64_t)draw->range.first + position) == indices->restart;
}

/* Moves on to the run that goes on after the piece. Only ids need the runs in between. */
static void follow_restarts(const struct tuff_draw *draw, struct tuff_piece *piece)
{
    if (!draw->plan->numbers_primitives) {
        uint32_t start = piece->end;
        while (start > piece->first && !restarts_at(draw, start - 1))
            start--;
        if (start > piece->first)
            piece->run_start = start;
        return;
    }
    for (uint32_t position = piece->first; position < piece->end; position++) {
        if (!restarts_at(draw, position))
            continue;
        piece->run_primitive +=
            tuff_count_primitives(draw->plan->topology.stride, position - piece->run_start);
        piece->run_start = position + 1;
    }
}

/* As how many plain primitives one of the draw counts. */
static uint32_t estimate_amplification(const struct tuff_linkage *shaders)
{
    const struct tuff_kernel *geometry = shaders->kernels[TUFF_GEOMETRY_SHADER];
    const uint32_t emitted =
        geometry ? geometry->info.geometry.invocations * geometry->info.geometry.most_vertices : 0;
    return (shaders->tessellation.domain ? PRIMITIVES_PER_PATCH : 1) *
           (1 + emitted / EMITTED_PER_PRIMITIVE);
}

static bool cut_draw(struct tuff_pass *pass, const struct tuff_draw *draw,
                     struct tuff_stride stride)
{
    const struct tuff_draw_range range = draw->range;
    const struct tuff_draw_state *state = &draw->command->state;
    const uint32_t weight = estimate_amplification(state->shaders);
    /* A stipple runs on along a strip, so one thread must follow all of it. */
    const bool is_stippled_strip =
        state->raster->stipples && stride.step == 1 && stride.span % 2 == 0;
    const uint32_t most_positions =
        is_stippled_strip ? range.count
                          : tuff_max(chunk_primitives(pass) / weight, 1) * stride.step;
    const uint32_t instances_at_once =
        range.instance_count > 1 ? tuff_max(most_positions / range.count, 1) : 1;
    struct tuff_draw *kept = NULL;
    for (uint64_t instance = 0; instance < range.instance_count; instance += instances_at_once) {
        struct tuff_piece piece = {
            .first_instance = instance,
            .instance_count = tuff_min(instances_at_once, range.instance_count - instance)};
        for (; piece.first < range.count; piece.first = piece.end) {
            piece.end = piece.first + tuff_min(most_positions, range.count - piece.first);
            const uint32_t primitives =
                (piece.end - piece.first) * piece.instance_count / stride.step;
            if (!add_piece(pass, draw, false, &kept, piece,
                           tuff_min((uint64_t)primitives * weight, MOST_CHUNK_PRIMITIVES)))
                return false;
            if (piece.end < range.count && draw->command->indices.bytes && state->raster->restarts)
                follow_restarts(kept, &piece);
        }
    }
    return true;
}

void tuff_collect_draw(struct tuff_pass *pass, const struct tuff_draw_command *command,
                       struct tuff_draw_range range, uint32_t draw_index)
{
    struct tuff_draw draw = {NULL, {command}, NULL, pass->wave.replay->origin, range, draw_index};
    const uint32_t views = pass->wave.rendering->view_mask;
    const struct tuff_stride stride = tuff_find_stride(&command->state);
    if (range.count < stride.span)
        return;
    for (uint32_t left = views ? views : 1; left; left &= left - 1) {
        draw.view = __builtin_ctz(left);
        if (!cut_draw(pass, &draw, stride))
            return;
    }
}

void tuff_collect_clear(struct tuff_pass *pass, const struct tuff_clear_attachment_command *clear)
{
    /* It may cover many layers, so it counts as a whole chunk then. */
    const uint32_t weight = pass->wave.rendering->layer_count > 1 ? MOST_CHUNK_PRIMITIVES : 1;
    add_piece(pass, &(struct tuff_draw){.clear = clear}, true, &(struct tuff_draw *){NULL},
              (struct tuff_piece){0}, weight);
}
