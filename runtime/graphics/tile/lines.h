/* Stipples, and the coverage of smooth lines. */
#pragma once

#include "runtime/graphics/tile/state.h"

/* Takes the gaps out of the queue's blocks from `first` on, which are that line's. */
void tuff_stipple_blocks(struct tuff_tile *tile, const struct tuff_entry *line, uint32_t first)
    TUFF_PER_ISA(tuff_stipple_blocks);

/* After the shader: scales the batch's first alpha by how much of each pixel its line covers. */
void tuff_fade_line_edges(struct tuff_tile *tile) TUFF_PER_ISA(tuff_fade_line_edges);
