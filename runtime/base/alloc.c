/* Host memory through the application's callbacks, or else the C library. */
#include "runtime/base/alloc.h"

#include "runtime/base/host.h"
#include "runtime/base/util.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static void *default_allocate(void *user, size_t size, size_t alignment,
                              VkSystemAllocationScope scope)
{
    if (alignment <= alignof(max_align_t))
        return malloc(size);
    return aligned_alloc(alignment, tuff_align_up(size, alignment));
}

static void default_free(void *user, void *memory)
{
    free(memory);
}

const VkAllocationCallbacks tuff_default_allocator = {
    .pfnAllocation = default_allocate,
    .pfnFree = default_free,
};

void *tuff_alloc(const VkAllocationCallbacks *allocator, size_t size, VkSystemAllocationScope scope)
{
    return allocator->pfnAllocation(allocator->pUserData, tuff_max(size, 1), alignof(max_align_t),
                                    scope);
}

void *tuff_zalloc_aligned(const VkAllocationCallbacks *allocator, size_t size, size_t alignment,
                          VkSystemAllocationScope scope)
{
    void *memory =
        allocator->pfnAllocation(allocator->pUserData, tuff_max(size, 1), alignment, scope);
    return memory ? memset(memory, 0, size) : NULL;
}

void *tuff_zalloc(const VkAllocationCallbacks *allocator, size_t size,
                  VkSystemAllocationScope scope)
{
    return tuff_zalloc_aligned(allocator, size, alignof(max_align_t), scope);
}

void *tuff_alloc_huge_pages(const VkAllocationCallbacks *allocator, size_t size,
                            VkSystemAllocationScope scope)
{
    if (allocator->pfnAllocation != default_allocate || size < TUFF_HUGE_PAGE)
        return tuff_alloc(allocator, size, scope);
    void *memory = default_allocate(NULL, size, TUFF_HUGE_PAGE, scope);
    if (memory)
        madvise(memory, size, MADV_HUGEPAGE);
    return memory;
}

void tuff_free(const VkAllocationCallbacks *allocator, void *memory)
{
    if (memory)
        allocator->pfnFree(allocator->pUserData, memory);
}

void tuff_free_and_unmap(const VkAllocationCallbacks *allocator, void *memory, size_t size)
{
    const size_t page = tuff_host_page_size();
    if (allocator->pfnFree == default_free && size >= 4 * page) {
        const size_t skipped = tuff_align_up((uintptr_t)memory, page) - (uintptr_t)memory;
        madvise((char *)memory + skipped, (size - skipped) & ~(page - 1), MADV_DONTNEED);
    }
    tuff_free(allocator, memory);
}
