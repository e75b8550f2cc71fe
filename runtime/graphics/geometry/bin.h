/* Adds entries to the hand's bins. */
#pragma once

#include "runtime/graphics/geometry/batch.h"

/* Returns NULL for lack of memory. */
struct tuff_bin_page *tuff_extend_bin(struct tuff_geometry *geometry, uint32_t tile)
    TUFF_PER_ISA(tuff_extend_bin);

static inline uint32_t tuff_tile_number(const struct tuff_wave *wave, uint32_t layer, int32_t x,
                                        int32_t y)
{
    return layer * wave->tiles_per_layer + (y - wave->tiles.low[1]) * wave->tiles_per_row +
           (x - wave->tiles.low[0]);
}

static inline void tuff_bin_in_tile(struct tuff_geometry *geometry, struct tuff_entry entry,
                                    uint32_t tile)
{
    struct tuff_bin_page *page = geometry->hand->bins[tile].last;
    if (TUFF_UNLIKELY(!page || page->count == TUFF_BIN_PAGE_ENTRIES))
        page = tuff_extend_bin(geometry, tile);
    if (TUFF_LIKELY(page))
        page->entries[page->count++] = entry;
}

/* In each tile that the box touches. It is within the render area, and not empty. */
void tuff_bin_box(struct tuff_geometry *geometry, struct tuff_entry entry, uint32_t layer,
                  struct tuff_box box) TUFF_PER_ISA(tuff_bin_box);

/* In each tile that the primitive may touch. A triangle must have some area. */
void tuff_bin_primitive(struct tuff_geometry *geometry, struct tuff_entry entry, uint32_t layer)
    TUFF_PER_ISA(tuff_bin_primitive);
