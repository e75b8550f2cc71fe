/* A descriptor set: memory that shaders read directly. */
#pragma once

#include "src/descriptor/set_layout.h"

/* One descriptor of any kind but an inline block. */
struct tuff_descriptor {
    alignas(TUFF_DESCRIPTOR_BYTES / 2) struct tuff_buffer_descriptor buffer;
    struct tuff_tracker *tracker; /* held; only in the bindings that are watched */
};
_Static_assert(sizeof(struct tuff_descriptor) == TUFF_DESCRIPTOR_BYTES, "one stride for all");

struct tuff_descriptor_set {
    struct tuff_object object;
    struct tuff_list link;
    struct tuff_set_layout *layout; /* held */
    uint32_t size;
    uint32_t pool_units;
    alignas(struct tuff_descriptor) uint8_t memory[];
};
TUFF_DEFINE_HANDLE(tuff_descriptor_set, VkDescriptorSet)

/* Whether the death of what a descriptor names invalidates command buffers. With any of the
 * binding flags, the descriptor may be replaced in time or never be accessed. */
static inline bool tuff_binding_is_watched(const struct tuff_set_binding *binding)
{
    return binding->place.kind != TUFF_BINDING_INLINE_BLOCK &&
           !(binding->flags & ~VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT);
}

/* The binding's elements that lie within `size` bytes of a set. */
static inline uint32_t tuff_binding_count_within(const struct tuff_set_binding *binding,
                                                 uint32_t size)
{
    const uint32_t bytes = size - binding->place.offset;
    return (uint32_t)tuff_min(binding->place.count, binding->place.kind == TUFF_BINDING_INLINE_BLOCK
                                                        ? bytes
                                                        : bytes / TUFF_DESCRIPTOR_BYTES);
}
