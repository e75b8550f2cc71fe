/* Descriptors do not change while a shader runs, so all these loads can be shared and hoisted. */
#include "shader_compiler/image/descriptor.h"

struct ir_address ir_follow_descriptor(struct ir_builder *b, const struct ir_address *descriptor)
{
    ir_value base = ir_load(b, 64, descriptor, offsetof(struct tuff_buffer_descriptor, address));
    ir_value size = ir_load(b, 32, descriptor, offsetof(struct tuff_buffer_descriptor, size));
    ir_value seal = ir_load(b, 32, descriptor, offsetof(struct tuff_buffer_descriptor, seal));

    ir_value sum =
        ir_binary(b, IR_IADD, base,
                  ir_binary_int(b, IR_IMUL, ir_resize(b, size, 64, false), TUFF_SEAL_SIZE_FACTOR));
    ir_value mixed =
        ir_binary_int(b, IR_IMUL, ir_binary(b, IR_XOR, sum, ir_binary_int(b, IR_USHR, sum, 32)),
                      TUFF_SEAL_FACTOR);
    ir_value holds =
        ir_binary(b, IR_IEQ, seal, ir_resize(b, ir_binary_int(b, IR_USHR, mixed, 32), 32, false));
    return (struct ir_address){IR_SPACE_BUFFER, ir_u32(b, 0), base,
                               ir_select(b, holds, size, ir_u32(b, 0))};
}

ir_value ir_image_at(struct ir_builder *b, const struct ir_address *descriptor)
{
    ir_value offset = ir_resize(b, descriptor->offset, 64, false);
    ir_value end = ir_binary_int(b, IR_IADD, offset, sizeof(struct tuff_image_descriptor));
    return ir_select(b, ir_binary(b, IR_ULE, end, ir_resize(b, descriptor->size, 64, false)),
                     ir_binary(b, IR_IADD, descriptor->base, offset), ir_int(b, offset, 0));
}

static struct ir_address descriptor_of(struct ir_builder *b, ir_value image)
{
    ir_value size = ir_select(b, ir_binary_int(b, IR_IEQ, image, 0), ir_u32(b, 0),
                              ir_u32(b, sizeof(struct tuff_image_descriptor)));
    return (struct ir_address){IR_SPACE_BUFFER, ir_u32(b, 0), image, size, .flags = IR_INVARIANT};
}

struct ir_address ir_image_memory(struct ir_builder *b, ir_value image)
{
    const struct ir_address descriptor = descriptor_of(b, image);
    return ir_follow_descriptor(b, &descriptor);
}

ir_value ir_image_field(struct ir_builder *b, ir_value image, size_t offset, size_t size)
{
    const struct ir_address descriptor = descriptor_of(b, image);
    ir_value word = ir_load(b, 32, &descriptor, offset & ~3U);
    return ir_binary_int(b, IR_AND, ir_binary_int(b, IR_USHR, word, offset % 4 * 8),
                         ir_mask(size * 8));
}
