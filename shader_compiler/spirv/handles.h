/* Values of image, sampler and sampled image types. An image is the two halves of its descriptor's
 * address, a sampler is the words of its descriptor, and a sampled image is one after the other. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* What an OpTypeImage says. */
struct spirv_image_type {
    const struct spirv_type *texel;
    SpvDim dimensionality;
    bool is_arrayed, is_multisampled, is_storage;
    SpvImageFormat format;
};

/* Takes an image type or a sampled image type. */
struct spirv_image_type spirv_image_type(struct spirv_translator *t, const struct spirv_type *type);

/* The kind of the variable that the current instruction declares, of that type or an array of it.
 */
enum tuff_resource_kind spirv_handle_kind(struct spirv_translator *t,
                                          const struct spirv_type *type);

/* Through a pointer to a variable's element, or into a heap. */
struct spirv_value *spirv_load_handle(struct spirv_translator *t, const struct spirv_type *type,
                                      const struct spirv_value *pointer);

/* The address of the descriptor of an image or a sampled image. */
ir_value spirv_image_of(struct spirv_translator *t, const struct spirv_value *handle);
