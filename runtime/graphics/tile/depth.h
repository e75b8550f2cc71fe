/* The depth bounds, stencil and depth tests, and the counting of samples that pass. */
#pragma once

#include "runtime/graphics/tile/state.h"

/* What can be done before the shader, to the queue's blocks from `first` on. Those of which nothing
 * is left are taken out. */
void tuff_test_blocks(struct tuff_tile *tile, const struct tuff_primitive *primitive,
                      uint32_t first) TUFF_PER_ISA(tuff_test_blocks);

/* After the shader, on the batch's coverage. */
void tuff_test_quads(struct tuff_tile *tile) TUFF_PER_ISA(tuff_test_quads);
