/* Finds descriptors, whether they lie in a set, a descriptor buffer or a heap. Every address is
 * bounds-checked, so a descriptor that is not there reads as the null one. */
#pragma once

#include "shader_compiler/spirv/module.h"

/* Has either a layout or a mapping. */
struct spirv_binding {
    enum tuff_resource_kind kind;
    uint32_t set, number;
    const struct tuff_binding_layout *layout;
    const struct tuff_heap_mapping *mapping;
    uint32_t first_element; /* the binding's place among those of its mapping */
};

/* For the variable that the current instruction declares. */
const struct spirv_binding *spirv_find_binding(struct spirv_translator *t,
                                               enum tuff_resource_kind kind);

/* Whether the memory behind a buffer may have been unmapped, in a valid program whose shader does
 * not really access it. Imported memory goes back to the application when it is freed. */
bool spirv_binding_may_dangle(const struct spirv_binding *binding);

/* `index` is the element of the binding's array, or 0. */
struct ir_address spirv_image_address(struct spirv_translator *t,
                                      const struct spirv_binding *binding, ir_value index);
/* A sampler, or that of a combined image, unless it is embedded in the shader. */
struct ir_address spirv_sampler_address(struct spirv_translator *t,
                                        const struct spirv_binding *binding, ir_value index);
/* The start of a buffer's data, of which the shader reads at most `block_size` bytes. */
struct ir_address spirv_buffer_address(struct spirv_translator *t,
                                       const struct spirv_binding *binding, ir_value index,
                                       uint32_t block_size);

/* The start of TUFF_RESOURCE_HEAP_SET or TUFF_SAMPLER_HEAP_SET. */
struct ir_address spirv_heap_address(struct spirv_translator *t, uint32_t heap);

/* The start of the push constants, of which the shader reads `size` bytes. */
struct ir_address spirv_push_address(struct spirv_translator *t, uint64_t size);

/* As ir_new_site(). `binding` may be NULL. */
struct ir_site *spirv_new_site(struct spirv_translator *t, enum tuff_site_memory memory,
                               const struct spirv_binding *binding);
