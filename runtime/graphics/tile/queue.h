/* Hidden surface removal, and the batching of what is left. */
#pragma once

#include "runtime/graphics/tile/state.h"

/* Shades all that waits in the queue, in order. */
void tuff_drain_queue(struct tuff_tile *tile) TUFF_PER_ISA(tuff_drain_queue);
