/* A batch of quads, from its inputs to the attachments. */
#pragma once

#include "runtime/graphics/tile/state.h"

/* Empties the batch. */
void tuff_shade_batch(struct tuff_tile *tile) TUFF_PER_ISA(tuff_shade_batch);
