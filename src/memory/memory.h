/* Device memory, and what is bound to it. */
#pragma once

#include "src/device/device.h"

struct tuff_memory {
    struct tuff_object object;
    struct tuff_list link;
    uint64_t address;
    uint64_t size;
    bool is_imported, is_protected;
    char *host_copy; /* NULL unless it is non-coherent */
    struct tuff_list resources;
};
TUFF_DEFINE_HANDLE(tuff_memory, VkDeviceMemory)

/* The first member of an object that is bound to memory. */
struct tuff_resource {
    struct tuff_object object;
    struct tuff_list link;
    uint64_t address; /* 0 until it is bound, and again once its memory is freed */
    uint64_t size;
    VkBufferUsageFlags2 buffer_usage;
    bool is_protected;
};

void tuff_resource_init(struct tuff_resource *resource, uint64_t size, bool is_protected);

/* The `finish` hook of a resource's class, or part of it. */
void tuff_resource_finish(struct tuff_object *object);

/* `vuid` is the rule that the resource must fit in the memory. */
VkResult tuff_resource_bind(struct tuff_resource *resource, VkDeviceMemory memory, uint64_t offset,
                            const char *call, const char *vuid);

void tuff_memory_requirements_fill(VkDevice device, VkMemoryRequirements2 *requirements,
                                   uint64_t size, uint64_t alignment, bool is_protected);

/* Any thread may call these two. */

/* The allocation that holds the whole range, or NULL. */
struct tuff_memory *tuff_memory_find(struct tuff_device *device, uint64_t address, uint64_t size);

/* Whether one buffer with all of `usage` holds the whole range. */
bool tuff_address_has_usage(struct tuff_device *device, uint64_t address, uint64_t size,
                            VkBufferUsageFlags2 usage);
