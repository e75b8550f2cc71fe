/* Device memory, and what is bound to it. */
#pragma once

#include "src/device/device.h"

void tuff_resource_init(struct tuff_resource *resource, uint64_t size, bool is_protected);

/* The `finish` hook of a resource's class, or part of it. */
void tuff_resource_finish(struct tuff_object *object);

/* `vuid` is the rule that the resource must fit in the memory. */
VkResult tuff_resource_bind(struct tuff_resource *resource, VkDeviceMemory memory, uint64_t offset,
                            const char *call, const char *vuid);

void tuff_memory_requirements_fill(VkDevice device, VkMemoryRequirements2 *requirements,
                                   uint64_t size, uint64_t alignment, bool is_protected);
