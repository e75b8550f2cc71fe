/* A descriptor set: memory that shaders read directly. */
#pragma once

#include "src/descriptor/set_layout.h"

struct tuff_descriptor_set {
    struct tuff_object object;
    struct tuff_list link;
    struct tuff_set_layout *layout; /* held */
    uint32_t size;
    uint32_t pool_units;
    /* One for each grain of the memory, so a descriptor can name several objects. They are held,
     * and exist only in the bindings that are watched. */
    struct tuff_tracker **trackers;
    alignas(TUFF_DESCRIPTOR_GRAIN) uint8_t memory[];
};
TUFF_DEFINE_HANDLE(tuff_descriptor_set, VkDescriptorSet)

/* Whether the death of what a descriptor names invalidates command buffers. With any of the
 * binding flags, the descriptor may be replaced in time or never be accessed. */
static inline bool tuff_binding_is_watched(const struct tuff_set_binding *binding)
{
    return binding->place.kind != TUFF_BINDING_INLINE_BLOCK &&
           !(binding->flags & ~VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT);
}
