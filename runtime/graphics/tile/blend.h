/* Blending, logic operations and write masks. */
#pragma once

#include "runtime/graphics/tile/state.h"

/* Takes one of the shader's outputs to the samples that the batch covers, in order. */
void tuff_write_colors(struct tuff_tile *tile, const struct tuff_color_output *output)
    TUFF_PER_ISA(tuff_write_colors);
