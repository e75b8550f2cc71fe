/* From a piece of a draw to entries in bins. Its vertices go through in batches: they are
 * assembled, fetched and shaded, pass through any tessellation and geometry shaders, and are
 * projected. Their primitives are then culled, clipped and binned. */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/graphics/wave.h"

/* Returns false if the work must be given up. */
typedef bool tuff_piece_binner(struct tuff_wave *wave, struct tuff_hand *hand,
                               const struct tuff_piece *piece, uint32_t chunk);

tuff_piece_binner tuff_bin_piece TUFF_PER_ISA(tuff_bin_piece);
tuff_piece_binner tuff_bin_piece_baseline, tuff_bin_piece_avx2;
