/* Shading with fragments of two by one or two by two pixels. The batch has all quads of each block.
 */
#pragma once

#include "runtime/graphics/tile/state.h"

/* Makes the batch one of such fragments, for the interpolator and the shader. */
void tuff_merge_pixels(struct tuff_tile *tile) TUFF_PER_ISA(tuff_merge_pixels);

/* After interpolating, since that takes the fragments for pixels. */
void tuff_place_fragments(struct tuff_tile *tile) TUFF_PER_ISA(tuff_place_fragments);

/* Brings the batch of pixels back, and gives each its fragment's outputs. */
void tuff_split_fragments(struct tuff_tile *tile) TUFF_PER_ISA(tuff_split_fragments);
