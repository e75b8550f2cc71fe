/* Free pages have the same rights as sealed ones, so the system merges them all into one mapping.
 */
#include "runtime/memory/code_pool.h"

#include "runtime/base/host.h"
#include "runtime/base/pages.h"
#include "runtime/base/util.h"

#include <sys/mman.h>

enum {
    CHUNK_BYTES = 1 << 20,
    SEALED = PROT_READ | PROT_EXEC,
};

static struct tuff_hole hole_of(const char *start, size_t size)
{
    return (struct tuff_hole){(uintptr_t)start, (uintptr_t)start + size};
}

static bool add_chunk(struct tuff_code_pool *pool, size_t size, size_t *index)
{
    char *start = tuff_pages_map(size);
    if (!start)
        return false;
    /* Parts of a mapping merge again only if it was written before it was first split. */
    *(volatile char *)start = 0;
    if (mprotect(start, size, SEALED) != 0) {
        munmap(start, size);
        return false;
    }
    pool->piece_count++;
    *index = tuff_holes_give(&pool->holes, hole_of(start, size));
    return true;
}

struct tuff_code_block tuff_code_allocate(struct tuff_code_pool *pool, size_t size)
{
    const struct tuff_holes *holes = &pool->holes;
    size = tuff_align_up(size, tuff_host_page_size());
    if (!tuff_holes_reserve(&pool->holes, pool->piece_count + 2))
        return (struct tuff_code_block){0};
    size_t index = 0;
    while (index < holes->count && holes->items[index].end - holes->items[index].start < size)
        index++;
    if (index == holes->count && !add_chunk(pool, tuff_align_up(size, CHUNK_BYTES), &index))
        return (struct tuff_code_block){0};

    char *start = tuff_address_to_pointer(holes->items[index].start);
    if (!tuff_pages_protect(start, size, PROT_READ | PROT_WRITE))
        return (struct tuff_code_block){0};
    tuff_holes_take(&pool->holes, index, hole_of(start, size));
    pool->piece_count++;
    return (struct tuff_code_block){start, size};
}

bool tuff_code_seal(struct tuff_code_pool *pool, struct tuff_code_block *block, size_t used)
{
    if (mprotect(block->start, block->size, SEALED) != 0)
        return false;
    __builtin___clear_cache(block->start, block->start + used);
    used = tuff_align_up(tuff_max(used, 1), tuff_host_page_size());
    if (used < block->size)
        tuff_holes_give(&pool->holes, hole_of(block->start + used, block->size - used));
    block->size = used;
    return true;
}

void tuff_code_free(struct tuff_code_pool *pool, struct tuff_code_block block)
{
    if (!block.start)
        return;
    mprotect(block.start, block.size, SEALED);
    tuff_pages_discard(block.start, block.size);
    tuff_holes_give(&pool->holes, hole_of(block.start, block.size));
    pool->piece_count--;
}
