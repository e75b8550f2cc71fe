/* Allocations spread outward from a fixed pivot: replayable ones up and all others down, so a
 * replay finds its addresses free. Only the stretch that they have reached is accessible, because
 * mlockall() would fill the rest. */
#include "runtime/memory/heap.h"

#include "runtime/base/fork.h"
#include "runtime/base/pages.h"
#include "runtime/memory/holes.h"

#include <sys/mman.h>

/* Far from where Linux puts programs, libraries and heaps, and from AddressSanitizer's shadow. */
#define PREFERRED_PIVOT ((uint64_t)0x200000000000)
#define SMALLEST_RANGE ((uint64_t)16 << 20)
/* What alignment and the margin take from a range. */
#define SLACK ((uint64_t)2 * TUFF_HUGE_PAGE)

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct heap {
    uint32_t users;
    struct tuff_hole reserved;
    /* These only move outward, so a reader needs no lock and may take them one at a time. */
    _Atomic uint64_t mapped_start, mapped_end;
    uint64_t pivot;
    bool counts_writable_pages; /* so only allocations are writable */
    uint64_t used_bytes;
    size_t allocation_count;
    struct tuff_holes holes;
} heap;

TUFF_HOLD_ACROSS_FORK(lock)

static uint64_t align_down(uint64_t value, uint64_t alignment)
{
    return value & ~(alignment - 1);
}

/* The application, LLVM and our threads need room too. */
static uint64_t our_share(uint64_t rest)
{
    return rest == UINT64_MAX ? rest : align_down(rest / 4 * 3, TUFF_HUGE_PAGE);
}

static uint64_t reservable_bytes(const struct tuff_host_memory *host)
{
    if (heap.users)
        return heap.reserved.end - heap.reserved.start;
    const uint64_t half = align_down(host->address_space_limit / 2, TUFF_HUGE_PAGE);
    return tuff_max(tuff_min(half, our_share(host->free_address_space)), SMALLEST_RANGE);
}

uint64_t tuff_heap_capacity(const struct tuff_host_limits *limits)
{
    const struct tuff_host_memory host = tuff_host_read_memory();
    pthread_mutex_lock(&lock);
    const uint64_t capacity =
        tuff_min(reservable_bytes(&host) - SLACK,
                 tuff_add_saturating(heap.used_bytes, our_share(host.committable)));
    pthread_mutex_unlock(&lock);
    return tuff_max(tuff_min(capacity, limits->memory_bytes), tuff_host_page_size());
}

struct tuff_heap_budget tuff_heap_budget(uint64_t capacity)
{
    const struct tuff_host_memory host = tuff_host_read_memory();
    pthread_mutex_lock(&lock);
    const uint64_t used = heap.used_bytes;
    capacity = tuff_min(capacity, reservable_bytes(&host) - SLACK);
    pthread_mutex_unlock(&lock);

    /* Allocations that have not been touched still have to come out of what is available. */
    const uint64_t total =
        tuff_min(tuff_min(used, tuff_host_resident_memory()) + tuff_host_available_memory(),
                 tuff_add_saturating(used, host.committable));
    return (struct tuff_heap_budget){used, tuff_min(capacity, tuff_max(total, used + 1))};
}

static bool protect(struct tuff_hole part, bool is_writable)
{
    return part.start >= part.end ||
           tuff_pages_protect(tuff_address_to_pointer(part.start), part.end - part.start,
                              is_writable ? PROT_READ | PROT_WRITE : PROT_READ);
}

/* Extends the mapped stretch over `part` and the margin after it. */
static bool reach(struct tuff_hole part)
{
    const uint64_t start = tuff_max(align_down(part.start, TUFF_HUGE_PAGE), heap.reserved.start);
    const uint64_t end =
        tuff_min(tuff_align_up(part.end + TUFF_HEAP_MARGIN, TUFF_HUGE_PAGE), heap.reserved.end);
    if (!protect((struct tuff_hole){start, heap.mapped_start}, !heap.counts_writable_pages) ||
        !protect((struct tuff_hole){heap.mapped_end, end}, !heap.counts_writable_pages))
        return false;
    heap.mapped_start = tuff_min(start, heap.mapped_start);
    heap.mapped_end = tuff_max(end, heap.mapped_end);
    return true;
}

static bool reserve_range(uint64_t capacity)
{
    const struct tuff_host_memory host = tuff_host_read_memory();
    /* Four times the capacity leaves room for fragmentation on either side. */
    uint64_t size = tuff_min(tuff_align_up(4 * capacity + SMALLEST_RANGE, TUFF_HUGE_PAGE),
                             reservable_bytes(&host));
    void *start;
    while (!(
        start = tuff_pages_reserve(PREFERRED_PIVOT - align_down(size / 2, TUFF_HUGE_PAGE), size))) {
        size = our_share(size);
        if (size < SMALLEST_RANGE)
            return false;
    }
    madvise(start, size, MADV_DONTDUMP);
    heap.reserved = (struct tuff_hole){(uintptr_t)start, (uintptr_t)start + size};
    heap.pivot = heap.reserved.start + align_down(size / 2, TUFF_HUGE_PAGE);
    heap.mapped_start = heap.mapped_end = heap.pivot;
    heap.counts_writable_pages = host.committable != UINT64_MAX;
    if (!tuff_holes_reserve(&heap.holes, 1))
        return false;
    tuff_holes_give(&heap.holes,
                    (struct tuff_hole){heap.reserved.start,
                                       heap.reserved.end -
                                           tuff_align_up(TUFF_HEAP_MARGIN, tuff_host_page_size())});
    return reach(
        (struct tuff_hole){heap.pivot - SMALLEST_RANGE / 2, heap.pivot + SMALLEST_RANGE / 2});
}

static void release_range(void)
{
    if (heap.reserved.end)
        munmap(tuff_address_to_pointer(heap.reserved.start),
               heap.reserved.end - heap.reserved.start);
    tuff_holes_finish(&heap.holes);
    heap = (struct heap){0};
}

bool tuff_heap_open(uint64_t capacity)
{
    pthread_mutex_lock(&lock);
    const bool is_open = heap.users || reserve_range(capacity);
    if (is_open)
        heap.users++;
    else
        release_range();
    pthread_mutex_unlock(&lock);
    return is_open;
}

void tuff_heap_close(void)
{
    pthread_mutex_lock(&lock);
    if (--heap.users == 0)
        release_range();
    pthread_mutex_unlock(&lock);
}

struct tuff_heap_range tuff_heap_mapped_range(void)
{
    const uint64_t start = heap.mapped_start;
    return (struct tuff_heap_range){start, heap.mapped_end - start};
}

/* Where to look for room, and from which end. */
struct search {
    struct tuff_hole within;
    bool is_upward;
};

/* Returns the address, and the index of its hole; or 0. */
static uint64_t find_room(struct search search, uint64_t size, size_t *index)
{
    const uint64_t alignment = size >= TUFF_HUGE_PAGE ? TUFF_HUGE_PAGE : tuff_host_page_size();
    for (size_t i = 0; i < heap.holes.count; i++) {
        *index = search.is_upward ? i : heap.holes.count - 1 - i;
        const uint64_t low = tuff_max(heap.holes.items[*index].start, search.within.start);
        const uint64_t high = tuff_min(heap.holes.items[*index].end, search.within.end);
        const uint64_t start =
            search.is_upward ? tuff_align_up(low, alignment) : align_down(high - size, alignment);
        if (start >= low && tuff_range_fits(start, size, high))
            return start;
    }
    return 0;
}

/* When its own side is full, an allocation goes to the other, as near to the pivot as it can. */
static uint64_t place(const struct tuff_heap_request *request, uint64_t size, size_t *index)
{
    if (request->address)
        return find_room((struct search){{request->address, request->address + size}, true}, size,
                         index);
    const struct search own_side = request->replayable
                                       ? (struct search){{heap.pivot, UINT64_MAX}, true}
                                       : (struct search){{0, heap.pivot}, false};
    const uint64_t address = find_room(own_side, size, index);
    return address ? address
                   : find_room((struct search){heap.reserved, !own_side.is_upward}, size, index);
}

static enum tuff_heap_status take(const struct tuff_heap_request *request, uint64_t size,
                                  uint64_t *address)
{
    if (!tuff_range_fits(heap.used_bytes, size, request->budget))
        return TUFF_HEAP_FULL;
    /* Freeing cannot fail, so this makes room for the hole that it may leave. */
    if (!tuff_holes_reserve(&heap.holes, heap.allocation_count + 2))
        return TUFF_HEAP_OUT_OF_HOST_MEMORY;
    size_t index = 0;
    *address = place(request, size, &index);
    if (!*address)
        return request->address ? TUFF_HEAP_ADDRESS_TAKEN : TUFF_HEAP_FULL;

    const struct tuff_hole part = {*address, *address + size};
    if (!reach(part) || (heap.counts_writable_pages && !protect(part, true)))
        return TUFF_HEAP_FULL;
    tuff_holes_take(&heap.holes, index, part);
    heap.used_bytes += size;
    heap.allocation_count++;
    return TUFF_HEAP_OK;
}

static uint64_t whole_pages(uint64_t size)
{
    return tuff_align_up(tuff_max(size, 1), tuff_host_page_size());
}

enum tuff_heap_status tuff_heap_allocate(const struct tuff_heap_request *request, uint64_t *address)
{
    if (request->size > request->budget)
        return TUFF_HEAP_FULL;
    const uint64_t size = whole_pages(request->size);
    pthread_mutex_lock(&lock);
    const enum tuff_heap_status status = take(request, size, address);
    pthread_mutex_unlock(&lock);

    if (status == TUFF_HEAP_OK && size >= TUFF_HUGE_PAGE)
        madvise(tuff_address_to_pointer(*address), size, MADV_HUGEPAGE);
    return status;
}

void tuff_heap_free(uint64_t address, uint64_t size)
{
    void *pages = tuff_address_to_pointer(address);
    size = whole_pages(size);
    if (heap.counts_writable_pages) {
        tuff_pages_decommit(pages, size);
        madvise(pages, size, MADV_DONTDUMP);
    } else {
        tuff_pages_discard(pages, size);
    }
    if (size >= TUFF_HUGE_PAGE)
        madvise(pages, size, MADV_NOHUGEPAGE);

    pthread_mutex_lock(&lock);
    tuff_holes_give(&heap.holes, (struct tuff_hole){address, address + size});
    heap.used_bytes -= size;
    heap.allocation_count--;
    pthread_mutex_unlock(&lock);
}

int tuff_heap_share(uint64_t address, uint64_t size)
{
    return tuff_pages_share(tuff_address_to_pointer(address), whole_pages(size));
}

void tuff_heap_unshare(uint64_t address, uint64_t size)
{
    tuff_pages_unshare(tuff_address_to_pointer(address), whole_pages(size));
    madvise(tuff_address_to_pointer(address), whole_pages(size), MADV_DONTDUMP);
}

bool tuff_heap_is_replayable(uint64_t address)
{
    pthread_mutex_lock(&lock);
    const bool replayable = address >= heap.pivot && address < heap.reserved.end;
    pthread_mutex_unlock(&lock);
    return replayable;
}
