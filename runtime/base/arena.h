/* Bump allocation from blocks that a pool recycles. One thread at a time may use a pool and its
 * arenas. */
#pragma once

#include "runtime/base/alloc.h"
#include "runtime/base/util.h"

enum {
    TUFF_ARENA_ALIGNMENT = 8,
    TUFF_BLOCK_SIZE_CLASSES = 8,
};

struct tuff_block;

struct tuff_block_pool {
    const VkAllocationCallbacks *allocator;
    struct tuff_block *unused[TUFF_BLOCK_SIZE_CLASSES];
};

/* All zeros is an empty arena. */
struct tuff_arena {
    char *cursor;
    size_t space;
    struct tuff_block *blocks;
    uint32_t next_size_class;
};

/* Frees the blocks that no arena holds. */
void tuff_block_pool_trim(struct tuff_block_pool *pool);

void *tuff_arena_alloc_in_new_block(struct tuff_arena *arena, struct tuff_block_pool *pool,
                                    size_t size);

/* Returns uninitialised memory, or NULL. `size` is not zero. */
static inline void *tuff_arena_alloc(struct tuff_arena *arena, struct tuff_block_pool *pool,
                                     size_t size)
{
    size = tuff_align_up(size, TUFF_ARENA_ALIGNMENT);
    if (TUFF_UNLIKELY(size > arena->space))
        return tuff_arena_alloc_in_new_block(arena, pool, size);
    void *memory = arena->cursor;
    arena->cursor += size;
    arena->space -= size;
    return memory;
}

/* Empties the arena and gives its blocks to `pool`. */
void tuff_arena_reset(struct tuff_arena *arena, struct tuff_block_pool *pool);
