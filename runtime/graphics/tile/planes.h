/* Between a tile's planes and the rows of an image. Only the render area's pixels are touched. */
#pragma once

#include "runtime/graphics/tile/state.h"

void tuff_load_planes(const struct tuff_tile *tile, uint32_t *planes,
                      const struct tuff_target *image, uint32_t sample_count)
    TUFF_PER_ISA(tuff_load_planes);
void tuff_store_planes(const struct tuff_tile *tile, uint32_t *planes,
                       const struct tuff_target *image, uint32_t sample_count)
    TUFF_PER_ISA(tuff_store_planes);

void tuff_fill_plane(const struct tuff_tile *tile, uint32_t *plane, uint32_t word,
                     struct tuff_box box) TUFF_PER_ISA(tuff_fill_plane);
