/* Host memory through the application's callbacks. Vulkan allows them only on the thread of an
 * API call, so the driver's own threads never use these functions. */
#pragma once

#include <stddef.h>
#include <vulkan/vulkan_core.h>

extern const VkAllocationCallbacks tuff_default_allocator;

/* Aligned for any standard type. */
void *tuff_alloc(const VkAllocationCallbacks *allocator, size_t size,
                 VkSystemAllocationScope scope);
void *tuff_zalloc(const VkAllocationCallbacks *allocator, size_t size,
                  VkSystemAllocationScope scope);
void *tuff_zalloc_aligned(const VkAllocationCallbacks *allocator, size_t size, size_t alignment,
                          VkSystemAllocationScope scope);

/* For a large block that is about to be filled. A huge page costs one fault instead of 512. */
void *tuff_alloc_huge_pages(const VkAllocationCallbacks *allocator, size_t size,
                            VkSystemAllocationScope scope);

/* The callbacks may lie within `memory`, which may be NULL. */
void tuff_free(const VkAllocationCallbacks *allocator, void *memory);

/* Also hands the pages back to the system, which the C library alone would put off. */
void tuff_free_and_unmap(const VkAllocationCallbacks *allocator, void *memory, size_t size);
