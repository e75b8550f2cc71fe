/* Bump allocation for what lasts one wave, straight from the system. One thread at a time may use
 * it. All zeros is empty. */
#pragma once

#include "runtime/base/util.h"

struct tuff_slab;

struct tuff_slabs {
    uint8_t *cursor, *end;
    struct tuff_slab *first, *current;
};

void *tuff_slabs_move_on(struct tuff_slabs *slabs, size_t size);

/* Where the next allocation will start, with room for that much; NULL for lack of memory. */
static inline void *tuff_slabs_peek(struct tuff_slabs *slabs, size_t size)
{
    return TUFF_LIKELY(size < (size_t)(slabs->end - slabs->cursor))
               ? slabs->cursor
               : tuff_slabs_move_on(slabs, size);
}

/* Aligned to 16 bytes, and not initialised. */
static inline void *tuff_slabs_take(struct tuff_slabs *slabs, size_t size)
{
    size = tuff_align_up(size, 16);
    void *memory = tuff_slabs_peek(slabs, size);
    if (TUFF_LIKELY(memory))
        slabs->cursor += size;
    return memory;
}

/* Keeps the memory for the next wave. */
static inline void tuff_slabs_reset(struct tuff_slabs *slabs)
{
    *slabs = (struct tuff_slabs){.first = slabs->first};
}

void tuff_slabs_finish(struct tuff_slabs *slabs);
