/* Buffers, and how commands turn them into pointers. */
#pragma once

#include "src/command/command_buffer.h"
#include "src/memory/memory.h"

struct tuff_buffer {
    struct tuff_resource resource;
};
TUFF_DEFINE_HANDLE(tuff_buffer, VkBuffer)

/* Both make the recording depend on the memory, and return where the range starts. If it does not
 * exist they refuse the call with `vuid` and return NULL. */
void *tuff_record_buffer_range(struct tuff_command_buffer *recorder, VkBuffer buffer,
                               uint64_t offset, uint64_t size, const char *call, const char *vuid);
void *tuff_record_address_range(struct tuff_command_buffer *recorder, VkDeviceAddress address,
                                uint64_t size, const char *call, const char *vuid);

/* The same, but gives the bytes from the address to the end of its memory, or 0. */
uint64_t tuff_record_memory_at(struct tuff_command_buffer *recorder, VkDeviceAddress address,
                               uint64_t size, const char *call, const char *vuid);

/* The bytes from `offset` to the buffer's end. */
static inline uint64_t tuff_buffer_rest(VkBuffer buffer, uint64_t offset)
{
    const uint64_t size = buffer ? tuff_buffer_from_handle(buffer)->resource.size : 0;
    return size - tuff_min(offset, size);
}
