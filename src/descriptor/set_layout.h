/* Where each descriptor lies in a set's memory. A layout never changes, and lives for as long as
 * a set or a pipeline layout holds it. */
#pragma once

#include "shader_compiler/compiler.h"
#include "src/descriptor/contents.h"

struct tuff_set_binding {
    struct tuff_binding_layout place; /* its `set` is 0 */
    VkDescriptorType type;
    VkDescriptorBindingFlags flags;
    const struct tuff_sampler_descriptor *immutable_samplers; /* may be NULL */
};

struct tuff_set_layout {
    struct tuff_object object;
    _Atomic uint32_t holders;
    uint64_t hash; /* equal for identically defined layouts */
    uint32_t size;
    uint32_t dynamic_offset_count;
    uint32_t binding_count;
    struct tuff_set_binding bindings[]; /* ascending, without the empty ones */
};
TUFF_DEFINE_HANDLE(tuff_set_layout, VkDescriptorSetLayout)

/* Any thread may call. Both accept NULL. */
struct tuff_set_layout *tuff_set_layout_hold(struct tuff_set_layout *layout);
void tuff_set_layout_release(struct tuff_set_layout *layout);

/* The first binding whose number is at least `number`, or the end of the array. */
const struct tuff_set_binding *tuff_set_layout_seek(const struct tuff_set_layout *layout,
                                                    uint32_t number);

/* The size of a set whose variable binding, if there is one, has `variable_count` elements. */
uint32_t tuff_set_layout_size(const struct tuff_set_layout *layout, uint32_t variable_count);

/* Puts the immutable samplers into the first `size` bytes of a set. */
void tuff_set_layout_fill(const struct tuff_set_layout *layout, uint8_t *memory, uint32_t size);

/* The binding's elements that lie within `size` bytes of a set. */
static inline uint32_t tuff_binding_count_within(const struct tuff_set_binding *binding,
                                                 uint32_t size)
{
    const uint32_t bytes = size - binding->place.offset;
    return bytes >= binding->place.count * binding->place.stride ? binding->place.count
                                                                 : bytes / binding->place.stride;
}

/* Where in a descriptor of the binding its sampler lies. */
static inline uint32_t tuff_binding_sampler_offset(const struct tuff_set_binding *binding)
{
    return binding->place.kind == TUFF_BINDING_COMBINED ? TUFF_IMAGE_DESCRIPTOR_BYTES : 0;
}
