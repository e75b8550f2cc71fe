/* A list of mappings, of which only the pages that were touched take memory. */
#include "runtime/graphics/slabs.h"

#include "runtime/base/pages.h"

#include <stdalign.h>
#include <sys/mman.h>

enum {
    /* Only a large scene gets past the first, so a small one is spared a huge page. */
    FIRST_SLAB_BYTES = 1 << 20,
    SLAB_BYTES = 8 << 20,
};

struct tuff_slab {
    struct tuff_slab *next;
    size_t size;
    alignas(TUFF_CACHE_LINE) uint8_t bytes[];
};

void *tuff_slabs_move_on(struct tuff_slabs *slabs, size_t size)
{
    struct tuff_slab **link = slabs->current ? &slabs->current->next : &slabs->first;
    size += sizeof **link;
    if (!*link || (*link)->size < size) {
        size = tuff_align_up(size, slabs->first ? SLAB_BYTES : FIRST_SLAB_BYTES);
        struct tuff_slab *slab = tuff_pages_map(size);
        if (!slab)
            return NULL;
        madvise(slab, size, slabs->first ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
        *slab = (struct tuff_slab){*link, size};
        *link = slab;
    }
    slabs->current = *link;
    slabs->end = (uint8_t *)slabs->current + slabs->current->size;
    return slabs->cursor = slabs->current->bytes;
}

void tuff_slabs_finish(struct tuff_slabs *slabs)
{
    while (slabs->first) {
        struct tuff_slab *slab = slabs->first;
        slabs->first = slab->next;
        munmap(slab, slab->size);
    }
}
