/* A primitive that spans several tiles skips those that lie wholly outside one of its edges. */
#include "runtime/graphics/geometry/bin.h"

#include "runtime/graphics/outline.h"

#include <string.h>

enum {
    TILE_SUBPIXELS = TUFF_TILE_SIDE * TUFF_PIXEL,
};

struct tuff_bin_page *tuff_extend_bin(struct tuff_geometry *geometry, uint32_t tile)
{
    struct tuff_hand *hand = geometry->hand;
    struct tuff_bin *bin = &hand->bins[tile];
    struct tuff_bin_page *page = tuff_slabs_take(&hand->pages, sizeof *page);
    if (!page) {
        atomic_store(&geometry->wave->out_of_memory, true);
        return NULL;
    }
    hand->used_bytes += sizeof *page;
    page->next = NULL;
    page->count = 0;
    if (!bin->last)
        hand->used_tiles[hand->used_tile_count++] = tile;
    *(bin->last ? &bin->last->next : &bin->first) = page;
    return bin->last = page;
}

static bool may_touch(const struct tuff_outline *outline, int32_t x, int32_t y)
{
    return !quad_signs(tuff_outline_at(outline, (x - (outline->slopes[0] > 0)) * TILE_SUBPIXELS,
                                       (y - (outline->slopes[1] > 0)) * TILE_SUBPIXELS));
}

/* `outline` may be NULL. */
TUFF_SPECIALIZED void bin_in_tiles(struct tuff_geometry *g, struct tuff_entry entry, uint32_t layer,
                                   struct tuff_box box, const struct tuff_outline *outline)
{
    const int32_t left = box.low[0] >> TUFF_TILE_BITS, right = (box.high[0] - 1) >> TUFF_TILE_BITS;
    const int32_t top = box.low[1] >> TUFF_TILE_BITS, bottom = (box.high[1] - 1) >> TUFF_TILE_BITS;
    const bool takes_all = !outline || left == right || top == bottom;
    for (int32_t y = top; y <= bottom; y++)
        for (int32_t x = left; x <= right; x++)
            if (takes_all || may_touch(outline, x, y))
                tuff_bin_in_tile(g, entry, tuff_tile_number(g->wave, layer, x, y));
}

void tuff_bin_box(struct tuff_geometry *geometry, struct tuff_entry entry, uint32_t layer,
                  struct tuff_box box)
{
    bin_in_tiles(geometry, entry, layer, box, NULL);
}

static bool has_length(const struct tuff_entry *line)
{
    return memcmp(tuff_group_vertex(line->group, line->corners[0])->position,
                  tuff_group_vertex(line->group, line->corners[1])->position,
                  sizeof(int32_t[2])) != 0;
}

void tuff_bin_primitive(struct tuff_geometry *geometry, struct tuff_entry entry, uint32_t layer)
{
    const struct tuff_plan *plan = geometry->plan;
    struct tuff_outline outline;
    if (plan->rasterized == TUFF_LINE && !has_length(&entry))
        return;
    tuff_find_outline(&outline, &entry, plan->rasterized, plan->sample_count);
    if (!tuff_box_is_empty(outline.box))
        bin_in_tiles(geometry, entry, layer, outline.box, &outline);
}
