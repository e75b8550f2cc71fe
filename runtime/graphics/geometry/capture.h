/* Keeps what transform feedback wants of a batch, in the chunk's list. */
#pragma once

#include "runtime/graphics/geometry/batch.h"

/* Returns false for lack of memory. */
bool tuff_capture_primitives(struct tuff_geometry *geometry, uint32_t vertex_stream)
    TUFF_PER_ISA(tuff_capture_primitives);
