/* What follows the last shader before the rasterizer. Both return false if the work must be given
 * up. */
#pragma once

#include "runtime/graphics/geometry/batch.h"

/* Captures the primitives of a vertex stream, and bins them if that is the one to rasterize. */
bool tuff_finish_batch(struct tuff_geometry *geometry, uint32_t vertex_stream)
    TUFF_PER_ISA(tuff_finish_batch);

/* For a draw that is a clear, and so has no batch. */
bool tuff_bin_clear(struct tuff_geometry *geometry) TUFF_PER_ISA(tuff_bin_clear);
