/* Device memory, and what is bound to it. */
#pragma once

#include "src/device/device.h"

/* For the driver's own resources; free it with tuff_FreeMemory. With `file`, tries to make it
 * memory that another process can map, and stores a descriptor for the caller to close, or -1. */
VkResult tuff_memory_allocate(struct tuff_device *device, uint64_t size,
                              const VkAllocationCallbacks *allocator, int *file,
                              VkDeviceMemory *handle);

/* Parts from the other process, which keeps the contents. */
void tuff_memory_unshare(struct tuff_memory *memory);

void tuff_resource_init(struct tuff_resource *resource, uint64_t size, bool is_protected);

/* The `finish` hook of a resource's class, or part of it. */
void tuff_resource_finish(struct tuff_object *object);

/* `vuid` is the rule that the resource must fit in the memory. */
VkResult tuff_resource_bind(struct tuff_resource *resource, VkDeviceMemory memory, uint64_t offset,
                            const char *call, const char *vuid);

void tuff_memory_requirements_fill(VkDevice device, VkMemoryRequirements2 *requirements,
                                   uint64_t size, uint64_t alignment, bool is_protected);
