/* A fragment shader's inputs. */
#pragma once

#include "runtime/graphics/tile/state.h"

/* Fills the streams for the batch's first `count` quads, an even number. */
void tuff_interpolate(struct tuff_tile *tile, uint32_t count) TUFF_PER_ISA(tuff_interpolate);
