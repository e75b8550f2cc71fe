/* Arenas take blocks of doubling size and then huge pages, so that short recordings stay small and
 * long ones do not spend their time in page faults. */
#include "runtime/base/arena.h"

enum {
    SMALLEST_BLOCK = 4096,
    OVERSIZED = TUFF_BLOCK_SIZE_CLASSES,
};

struct tuff_block {
    struct tuff_block *next;
    size_t size_class;
};

static size_t size_of_class(size_t size_class)
{
    return size_class + 1 < OVERSIZED ? (size_t)SMALLEST_BLOCK << size_class : TUFF_HUGE_PAGE;
}

void tuff_block_pool_trim(struct tuff_block_pool *pool)
{
    for (size_t size_class = 0; size_class < TUFF_BLOCK_SIZE_CLASSES; size_class++) {
        while (pool->unused[size_class]) {
            struct tuff_block *block = pool->unused[size_class];
            pool->unused[size_class] = block->next;
            tuff_free_and_unmap(pool->allocator, block, size_of_class(size_class));
        }
    }
}

void *tuff_arena_alloc_in_new_block(struct tuff_arena *arena, struct tuff_block_pool *pool,
                                    size_t size)
{
    const size_t needed = sizeof(struct tuff_block) + size;
    size_t size_class = arena->next_size_class;
    while (size_class < OVERSIZED && size_of_class(size_class) < needed)
        size_class++;
    const size_t block_size = size_class == OVERSIZED ? needed : size_of_class(size_class);

    struct tuff_block *block = size_class == OVERSIZED ? NULL : pool->unused[size_class];
    if (block)
        pool->unused[size_class] = block->next;
    else
        block =
            tuff_alloc_huge_pages(pool->allocator, block_size, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!block)
        return NULL;

    *block = (struct tuff_block){.next = arena->blocks, .size_class = size_class};
    arena->blocks = block;
    arena->cursor = (char *)block + needed;
    arena->space = block_size - needed;
    if (arena->next_size_class + 1 < TUFF_BLOCK_SIZE_CLASSES)
        arena->next_size_class++;
    return block + 1;
}

void tuff_arena_reset(struct tuff_arena *arena, struct tuff_block_pool *pool)
{
    for (struct tuff_block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        if (block->size_class == OVERSIZED) {
            tuff_free(pool->allocator, block);
        } else {
            block->next = pool->unused[block->size_class];
            pool->unused[block->size_class] = block;
        }
    }
    *arena = (struct tuff_arena){0};
}
