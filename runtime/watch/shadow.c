/* Finds and makes the pages of shadow memory. */
#include "runtime/watch/shadow.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

void tuff_shadow_clear(struct tuff_shadow *shadow)
{
    for (size_t i = 0; i < shadow->capacity; i++)
        free(shadow->pages[i].cells);
    free(shadow->pages);
    *shadow = (struct tuff_shadow){.most = shadow->most};
}

static struct tuff_shadow_page *place_of(struct tuff_shadow_page *pages, size_t capacity,
                                         uint64_t number)
{
    size_t index = tuff_mix(0, number) % capacity;
    while (pages[index].cells && pages[index].number != number)
        index = (index + 1) % capacity;
    return &pages[index];
}

static bool make_room(struct tuff_shadow *shadow)
{
    if (2 * shadow->count < shadow->capacity)
        return true;
    const size_t capacity = 2 * shadow->capacity + 256;
    struct tuff_shadow_page *pages = calloc(capacity, sizeof *pages);
    if (!pages)
        return false;
    for (size_t i = 0; i < shadow->capacity; i++)
        if (shadow->pages[i].cells)
            *place_of(pages, capacity, shadow->pages[i].number) = shadow->pages[i];
    free(shadow->pages);
    shadow->pages = pages;
    shadow->capacity = capacity;
    return true;
}

static struct tuff_cell *new_cells(void)
{
    const size_t size = TUFF_SHADOW_PAGE_BYTES / sizeof(uint32_t) * sizeof(struct tuff_cell);
    struct tuff_cell *cells = aligned_alloc(size, size);
    if (!cells)
        return NULL;
    madvise(cells, size, MADV_HUGEPAGE);
    return memset(cells, 0, size);
}

bool tuff_shadow_recall(struct tuff_shadow *shadow, uint64_t number, struct tuff_shadow_page *page)
{
    if (!make_room(shadow))
        return false;
    struct tuff_shadow_page *place = place_of(shadow->pages, shadow->capacity, number);
    if (!place->cells && (!shadow->most || shadow->count < shadow->most)) {
        *place = (struct tuff_shadow_page){number, new_cells()};
        shadow->count += place->cells != NULL;
    }
    *page = *place;
    return page->cells;
}
