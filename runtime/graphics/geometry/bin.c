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

static bool may_touch(const struct tuff_edge *edges, int edge_count, int32_t x, int32_t y)
{
    int64_t signs = 0;
    for (const struct tuff_edge *edge = edges; edge < edges + edge_count; edge++)
        signs |= tuff_edge_at(edge, (x + (edge->slopes[0] > 0)) * TILE_SUBPIXELS,
                              (y + (edge->slopes[1] > 0)) * TILE_SUBPIXELS);
    return signs >= 0;
}

TUFF_SPECIALIZED void bin_in_tiles(struct tuff_geometry *g, struct tuff_entry entry, uint32_t layer,
                                   struct tuff_box box, const struct tuff_edge *edges,
                                   int edge_count)
{
    for (int32_t y = box.low[1] >> TUFF_TILE_BITS; y << TUFF_TILE_BITS < box.high[1]; y++)
        for (int32_t x = box.low[0] >> TUFF_TILE_BITS; x << TUFF_TILE_BITS < box.high[0]; x++)
            if (may_touch(edges, edge_count, x, y))
                tuff_bin_in_tile(g, entry, tuff_tile_number(g->wave, layer, x, y));
}

void tuff_bin_box(struct tuff_geometry *geometry, struct tuff_entry entry, uint32_t layer,
                  struct tuff_box box)
{
    bin_in_tiles(geometry, entry, layer, box, NULL, 0);
}

TUFF_SPECIALIZED void bin_shape(struct tuff_geometry *g, struct tuff_entry entry, uint32_t layer,
                                enum tuff_shape shape, int edge_count)
{
    struct tuff_outline outline;
    tuff_find_outline(&outline, &entry, shape);
    if (!tuff_box_is_empty(outline.box))
        bin_in_tiles(g, entry, layer, outline.box, outline.edges, edge_count);
}

static bool has_length(const struct tuff_entry *line)
{
    return memcmp(tuff_group_vertex(line->group, line->corners[0])->position,
                  tuff_group_vertex(line->group, line->corners[1])->position,
                  sizeof(int32_t[2])) != 0;
}

void tuff_bin_primitive(struct tuff_geometry *geometry, struct tuff_entry entry, uint32_t layer)
{
    if (geometry->plan->rasterized == TUFF_TRIANGLE)
        bin_shape(geometry, entry, layer, TUFF_TRIANGLE, 3);
    else if (geometry->plan->rasterized == TUFF_POINT)
        bin_shape(geometry, entry, layer, TUFF_POINT, 0);
    else if (has_length(&entry))
        bin_shape(geometry, entry, layer, TUFF_LINE, TUFF_MAX_EDGES);
}
