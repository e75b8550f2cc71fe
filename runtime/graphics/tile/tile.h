/* From a tile's bins to pixels in memory. */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/graphics/wave.h"

/* Takes the entries of all hands. Clears the tile if the wave is the first, and resolves it if it
 * is the last. Returns false if the work must be given up. */
typedef bool tuff_tile_drawer(struct tuff_wave *wave, struct tuff_hand *hand, uint32_t number);

tuff_tile_drawer tuff_draw_tile TUFF_PER_ISA(tuff_draw_tile);
tuff_tile_drawer tuff_draw_tile_baseline, tuff_draw_tile_avx2;
