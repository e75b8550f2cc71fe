/* Reads the descriptors of buffers and images. None of this depends on the shader's stage. */
#pragma once

#include "runtime/image/descriptors.h"
#include "shader_compiler/ir/builder.h"

/* The start of the memory that a struct tuff_buffer_descriptor names. Without its seal, that is
 * empty. */
struct ir_address ir_follow_descriptor(struct ir_builder *b, const struct ir_address *descriptor);

/* An image's value is the address of its descriptor, or 0 if there is none. */
ir_value ir_image_at(struct ir_builder *b, const struct ir_address *descriptor);
struct ir_address ir_image_memory(struct ir_builder *b, ir_value image);

ir_value ir_image_field(struct ir_builder *b, ir_value image, size_t offset, size_t size);
#define IR_IMAGE_FIELD(b, image, member)                                     \
    ir_image_field(b, image, offsetof(struct tuff_image_descriptor, member), \
                   sizeof((struct tuff_image_descriptor *)0)->member)

static inline ir_value ir_image_extent(struct ir_builder *b, ir_value image, unsigned axis)
{
    return ir_image_field(b, image,
                          offsetof(struct tuff_image_descriptor, extent) + axis * sizeof(uint32_t),
                          sizeof(uint32_t));
}
