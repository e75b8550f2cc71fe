/* Merges the hands' bins by chunk, which restores the order of primitives. */
#include "runtime/graphics/tile/tile.h"

#include "runtime/graphics/tile/attachments.h"
#include "runtime/graphics/tile/depth.h"
#include "runtime/graphics/tile/lines.h"
#include "runtime/graphics/tile/queue.h"
#include "runtime/graphics/tile/rasterize.h"
#include "runtime/graphics/tile/setup.h"

#include <string.h>

enum {
    /* Depths that are written late only help to reject once their blocks have left the queue. */
    PATIENCE_WITH_LATE_TESTS = 64,
    PREFETCH_DISTANCE = 4,
};

struct cursor {
    const struct tuff_bin_page *page;
    uint32_t index;
};

static void change_plan(struct tuff_tile *tile, const struct tuff_plan *old,
                        const struct tuff_plan *plan)
{
    if (!plan || (old && old->test_time != TUFF_TESTS_EARLY))
        tuff_drain_queue(tile);
    if (!plan)
        return;
    if (tile->uncleared && plan->shades &&
        tuff_stage_info(plan->shaders, TUFF_FRAGMENT_SHADER)->reads_attachments) {
        tuff_drain_queue(tile);
        tuff_store_attachments(tile, tile->uncleared);
    }
    tuff_load_attachments(tile, plan->used_attachments & ~TUFF_COLOR_ATTACHMENTS);
    tile->dirty |= plan->written_attachments;
}

static void draw_primitive(struct tuff_tile *tile, const struct tuff_entry *entry,
                           const struct tuff_plan *plan)
{
    struct tuff_block_queue *queue = &tile->queue;
    if (TUFF_UNLIKELY(plan->reads_in_order)) {
        tuff_drain_queue(tile);
        tuff_publish_attachments(tile);
    }
    const uint32_t first = queue->count;
    tuff_rasterize(tile, entry);
    if (queue->count == first)
        return;
    if (TUFF_UNLIKELY(plan->is_stippled))
        tuff_stipple_blocks(tile, entry, first);
    struct tuff_primitive *primitive = &queue->primitives[queue->primitive_count];
    tuff_set_up_primitive(primitive, entry);
    for (uint32_t i = 0; TUFF_UNLIKELY(plan->needs_raster_coverage) && i < plan->sample_count; i++)
        memcpy(&queue->raster_masks[i][first], &queue->masks[i][first],
               (queue->count - first) * sizeof **queue->masks);
    tuff_test_blocks(tile, primitive, first);
    if (!plan->shades)
        queue->count = first;
    if (queue->count == first)
        return;

    queue->primitive_count++;
    queue->has_hider |= plan->hides;
    if (queue->count > TUFF_QUEUE_BLOCKS - TUFF_TILE_BLOCKS ||
        queue->primitive_count == TUFF_QUEUE_PRIMITIVES ||
        (plan->test_time == TUFF_TESTS_TWICE && queue->count > PATIENCE_WITH_LATE_TESTS) ||
        plan->shades_apart)
        tuff_drain_queue(tile);
}

static void prefetch_corners(const struct tuff_entry *entry)
{
    for (int i = 0; i < 3; i++)
        __builtin_prefetch(tuff_group_vertex(entry->group, entry->corners[i]));
}

/* Up to the first entry of `end_chunk` or a later one. */
static void draw_entries(struct tuff_tile *tile, struct cursor *cursor, uint32_t end_chunk,
                         const struct tuff_plan **plan)
{
    for (; cursor->page; *cursor = (struct cursor){cursor->page->next}) {
        const struct tuff_bin_page *page = cursor->page;
        __builtin_prefetch(page->next);
        for (uint32_t i = cursor->index; i < page->count; i++) {
            const struct tuff_entry *entry = &page->entries[i];
            const struct tuff_draw *draw = entry->group->draw;
            cursor->index = i;
            if (entry->group->chunk >= end_chunk || tile->is_abandoned)
                return;
            if (i + PREFETCH_DISTANCE < page->count)
                prefetch_corners(entry + PREFETCH_DISTANCE);
            if (TUFF_UNLIKELY(draw->plan != *plan))
                change_plan(tile, *plan, draw->plan);
            *plan = draw->plan;
            if (TUFF_LIKELY(draw->plan))
                draw_primitive(tile, entry, draw->plan);
            else
                tuff_clear_attachment(tile, draw->clear);
        }
    }
}

static uint32_t chunk_at(const struct cursor *cursor)
{
    return cursor->page ? cursor->page->entries[cursor->index].group->chunk : UINT32_MAX;
}

static void draw_bins(struct tuff_tile *tile, uint32_t number)
{
    const struct tuff_wave *wave = tile->wave;
    const struct tuff_plan *plan = NULL;
    struct cursor cursors[TUFF_MAX_HANDS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < wave->binner_count; i++)
        if (wave->binners[i]->bins[number].first)
            cursors[count++] = (struct cursor){wave->binners[i]->bins[number].first};
    while (count && !tile->is_abandoned) {
        uint32_t earliest = 0, next_chunk = UINT32_MAX;
        for (uint32_t i = 1; i < count; i++) {
            const uint32_t chunks[] = {chunk_at(&cursors[earliest]), chunk_at(&cursors[i])};
            next_chunk = tuff_min(next_chunk, tuff_max(chunks[0], chunks[1]));
            earliest = chunks[1] < chunks[0] ? i : earliest;
        }
        draw_entries(tile, &cursors[earliest], next_chunk, &plan);
        if (!cursors[earliest].page)
            cursors[earliest] = cursors[--count];
    }
    tuff_drain_queue(tile);
}

bool tuff_draw_tile(struct tuff_wave *wave, struct tuff_hand *hand, uint32_t number)
{
    if (!hand->tile_memory.size &&
        !tuff_scratch_grow(&hand->tile_memory, sizeof(struct tuff_tile))) {
        atomic_store(&wave->out_of_memory, true);
        return false;
    }
    struct tuff_tile *tile = hand->tile_memory.memory;
    const uint32_t within = number % wave->tiles_per_layer;
    const int32_t x = (wave->tiles.low[0] + (int32_t)(within % wave->tiles_per_row)) *
                      TUFF_TILE_SIDE,
                  y = (wave->tiles.low[1] + (int32_t)(within / wave->tiles_per_row)) *
                      TUFF_TILE_SIDE;
    tile->wave = wave;
    tile->hand = hand;
    tile->is_abandoned = false;
    tile->layer = number / wave->tiles_per_layer;
    tile->origin[0] = x;
    tile->origin[1] = y;
    tile->area = tuff_box_intersect(
        (struct tuff_box){{x, y}, {x + TUFF_TILE_SIDE, y + TUFF_TILE_SIDE}}, wave->area);
    tuff_open_attachments(tile);
    draw_bins(tile, number);
    tuff_close_attachments(tile);
    return !tile->is_abandoned;
}
