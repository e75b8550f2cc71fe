/* Coverage. */
#pragma once

#include "runtime/graphics/tile/state.h"

/* Adds the blocks in which the primitive covers a sample to the queue, which has room for a whole
 * tile's. They belong to the queue's next primitive. */
void tuff_rasterize(struct tuff_tile *tile, const struct tuff_entry *entry)
    TUFF_PER_ISA(tuff_rasterize);
