/* The reserved range and its holes. Replayable memory grows up from a fixed base and all other
 * memory down from the top, so a replay finds its addresses free. */
#include "runtime/memory/heap.h"

#include "runtime/base/host.h"
#include "runtime/base/util.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* Far from where Linux puts programs, libraries and heaps, and from AddressSanitizer's shadow. */
#define PREFERRED_BASE ((uint64_t)0x200000000000)
#define SMALLEST_RANGE ((uint64_t)16 << 20)
#define MAP_FLAGS (MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE)

struct hole {
    uint64_t start;
    uint64_t end;
};

static struct {
    pthread_mutex_t lock;
    uint32_t users;
    struct tuff_heap_range range;
    uint64_t used_bytes;
    size_t allocation_count;
    struct hole *holes; /* ascending, with room for one more than there are allocations */
    size_t hole_count;
    size_t hole_capacity;
} heap = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* Freeing cannot fail, so allocating makes room for the hole that it may leave. */
static bool reserve_holes(void)
{
    if (heap.allocation_count + 2 <= heap.hole_capacity)
        return true;
    const size_t capacity = 2 * heap.hole_capacity + 64;
    struct hole *holes = realloc(heap.holes, capacity * sizeof *holes);
    if (!holes)
        return false;
    heap.holes = holes;
    heap.hole_capacity = capacity;
    return true;
}

static void reserve_range(uint64_t budget)
{
    /* Four times the budget leaves room for fragmentation, but the application needs room too. */
    struct rlimit address_space = {RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &address_space);
    for (uint64_t size = tuff_min(4 * budget, address_space.rlim_cur / 2); size >= SMALLEST_RANGE;
         size /= 2) {
        size = tuff_align_up(size, TUFF_HUGE_PAGE);
        void *start = mmap(tuff_address_to_pointer(PREFERRED_BASE), size, PROT_READ | PROT_WRITE,
                           MAP_FLAGS, -1, 0);
        if (start == MAP_FAILED)
            continue;
        madvise(start, size, MADV_DONTDUMP);
        heap.range = (struct tuff_heap_range){(uintptr_t)start, size};
        heap.holes[0] = (struct hole){heap.range.start,
                                      heap.range.start + size -
                                          tuff_align_up(TUFF_HEAP_MARGIN, tuff_host_page_size())};
        heap.hole_count = 1;
        return;
    }
}

static void release_range(void)
{
    if (heap.range.size)
        munmap(tuff_address_to_pointer(heap.range.start), heap.range.size);
    free(heap.holes);
    heap.range = (struct tuff_heap_range){0};
    heap.holes = NULL;
    heap.hole_count = heap.hole_capacity = heap.allocation_count = 0;
    heap.used_bytes = 0;
}

struct tuff_heap_range tuff_heap_open(uint64_t budget)
{
    pthread_mutex_lock(&heap.lock);
    if (heap.users == 0 && reserve_holes())
        reserve_range(budget);
    if (heap.range.size)
        heap.users++;
    else
        release_range();
    const struct tuff_heap_range range = heap.range;
    pthread_mutex_unlock(&heap.lock);
    return range;
}

void tuff_heap_close(void)
{
    pthread_mutex_lock(&heap.lock);
    if (--heap.users == 0)
        release_range();
    pthread_mutex_unlock(&heap.lock);
}

/* Puts the non-empty ones of `replacements` in the place of `count` holes. */
static void replace_holes(size_t first, size_t count, struct hole *replacements,
                          size_t replacement_count)
{
    size_t kept = 0;
    for (size_t i = 0; i < replacement_count; i++) {
        if (replacements[i].start < replacements[i].end)
            replacements[kept++] = replacements[i];
    }
    memmove(&heap.holes[first + kept], &heap.holes[first + count],
            (heap.hole_count - first - count) * sizeof *heap.holes);
    memcpy(&heap.holes[first], replacements, kept * sizeof *heap.holes);
    heap.hole_count = heap.hole_count + kept - count;
}

/* Returns where in the hole the request would lie, or 0. */
static uint64_t place(const struct hole *hole, const struct tuff_heap_request *request,
                      uint64_t size)
{
    const uint64_t alignment = size >= TUFF_HUGE_PAGE ? TUFF_HUGE_PAGE : tuff_host_page_size();
    if (hole->end - hole->start < size)
        return 0;
    uint64_t start = (hole->end - size) & ~(alignment - 1);
    if (request->address)
        start = request->address;
    else if (request->replayable)
        start = tuff_align_up(hole->start, alignment);
    return start >= hole->start && start <= hole->end - size && start % alignment == 0 ? start : 0;
}

static enum tuff_heap_status take(const struct tuff_heap_request *request, uint64_t size,
                                  uint64_t *address)
{
    if (!tuff_range_fits(heap.used_bytes, size, request->budget))
        return TUFF_HEAP_FULL;
    if (!reserve_holes())
        return TUFF_HEAP_OUT_OF_HOST_MEMORY;

    for (size_t i = 0; i < heap.hole_count; i++) {
        const size_t index = request->replayable ? i : heap.hole_count - 1 - i;
        const struct hole hole = heap.holes[index];
        *address = place(&hole, request, size);
        if (*address) {
            replace_holes(index, 1,
                          (struct hole[]){{hole.start, *address}, {*address + size, hole.end}}, 2);
            heap.used_bytes += size;
            heap.allocation_count++;
            return TUFF_HEAP_OK;
        }
    }
    return request->address ? TUFF_HEAP_ADDRESS_TAKEN : TUFF_HEAP_FULL;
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
    pthread_mutex_lock(&heap.lock);
    const enum tuff_heap_status status = take(request, size, address);
    pthread_mutex_unlock(&heap.lock);

    if (status == TUFF_HEAP_OK && size >= TUFF_HUGE_PAGE)
        madvise(tuff_address_to_pointer(*address), size, MADV_HUGEPAGE);
    return status;
}

void tuff_heap_free(uint64_t address, uint64_t size)
{
    size = whole_pages(size);
    madvise(tuff_address_to_pointer(address), size, MADV_DONTNEED);
    if (size >= TUFF_HUGE_PAGE)
        madvise(tuff_address_to_pointer(address), size, MADV_NOHUGEPAGE);

    pthread_mutex_lock(&heap.lock);
    size_t first = 0;
    while (first < heap.hole_count && heap.holes[first].end < address)
        first++;
    struct hole merged = {address, address + size};
    size_t end = first;
    for (; end < heap.hole_count && heap.holes[end].start <= address + size; end++) {
        merged.start = tuff_min(merged.start, heap.holes[end].start);
        merged.end = tuff_max(merged.end, heap.holes[end].end);
    }
    replace_holes(first, end - first, &merged, 1);
    heap.used_bytes -= size;
    heap.allocation_count--;
    pthread_mutex_unlock(&heap.lock);
}

uint64_t tuff_heap_used_bytes(void)
{
    pthread_mutex_lock(&heap.lock);
    const uint64_t used_bytes = heap.used_bytes;
    pthread_mutex_unlock(&heap.lock);
    return used_bytes;
}

bool tuff_heap_is_replayable(uint64_t address)
{
    pthread_mutex_lock(&heap.lock);
    const bool replayable = address - heap.range.start < heap.range.size / 2;
    pthread_mutex_unlock(&heap.lock);
    return replayable;
}
