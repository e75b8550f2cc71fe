/* Loads images and samplers from sets and heaps. */
#include "shader_compiler/spirv/handles.h"

#include "shader_compiler/image/descriptor.h"
#include "shader_compiler/spirv/descriptors.h"

#include <string.h>

static SpvOp op_of(struct spirv_translator *t, const struct spirv_type *type)
{
    return type && type->kind == SPIRV_HANDLE ? spirv_id(t, type->id)->definition->op : SpvOpNop;
}

struct spirv_image_type spirv_image_type(struct spirv_translator *t, const struct spirv_type *type)
{
    if (op_of(t, type) == SpvOpTypeSampledImage)
        type = type->element;
    spirv_require(t, op_of(t, type) == SpvOpTypeImage, "an operand is not an image");
    const struct spirv_instr *definition = spirv_id(t, type->id)->definition;
    const SpvImageFormat format = spirv_word_of(t, definition, 6);
    const uint32_t *words = definition->words;
    return (struct spirv_image_type){spirv_type(t, words[0]), words[1], words[3], words[4],
                                     words[5] == 2,           format};
}

enum tuff_resource_kind spirv_handle_kind(struct spirv_translator *t, const struct spirv_type *type)
{
    while (type->kind == SPIRV_ARRAY)
        type = type->element;
    if (op_of(t, type) == SpvOpTypeSampler)
        return TUFF_RESOURCE_SAMPLER;
    if (op_of(t, type) == SpvOpTypeSampledImage)
        return TUFF_RESOURCE_COMBINED_IMAGE;
    if (!spirv_image_type(t, type).is_storage)
        return TUFF_RESOURCE_SAMPLED_IMAGE;
    return spirv_decoration(t, t->instr->result_id, SpvDecorationNonWritable)
               ? TUFF_RESOURCE_READ_ONLY_IMAGE
               : TUFF_RESOURCE_READ_WRITE_IMAGE;
}

static struct ir_address place_in_heap(const struct spirv_value *pointer)
{
    return (struct ir_address){IR_SPACE_BUFFER, pointer->leaves[0], pointer->leaves[1],
                               pointer->leaves[2], .flags = IR_INVARIANT};
}

static void load_sampler(struct spirv_translator *t, const struct spirv_value *pointer,
                         ir_value element, ir_value *leaves)
{
    const struct spirv_binding *binding = pointer->pointer.binding;
    if (binding && binding->mapping && binding->mapping->has_embedded_sampler) {
        uint32_t words[TUFF_SAMPLER_WORDS];
        memcpy(words, &binding->mapping->embedded_sampler, sizeof words);
        for (int i = 0; i < TUFF_SAMPLER_WORDS; i++)
            leaves[i] = ir_u32(&t->b, words[i]);
        return;
    }
    const struct ir_address address =
        binding ? spirv_sampler_address(t, binding, element) : place_in_heap(pointer);
    for (int i = 0; i < TUFF_SAMPLER_WORDS; i++)
        leaves[i] = ir_load(&t->b, 32, &address, 4 * i);
}

static void load_element(struct spirv_translator *t, const struct spirv_type *type,
                         const struct spirv_value *pointer, ir_value element, ir_value *leaves)
{
    struct ir_builder *b = &t->b;
    const struct spirv_binding *binding = pointer->pointer.binding;
    if (type->kind == SPIRV_ARRAY) {
        ir_value first = ir_binary_int(b, IR_IMUL, element, type->length);
        for (uint32_t i = 0; i < type->length; i++)
            load_element(t, type->element, pointer, ir_binary_int(b, IR_IADD, first, i),
                         leaves + i * type->element->leaf_count);
        return;
    }
    spirv_require(t, type->kind == SPIRV_HANDLE, "it loads plain data from an image or a sampler");
    if (op_of(t, type) != SpvOpTypeSampler) {
        const struct ir_address address =
            binding ? spirv_image_address(t, binding, element) : place_in_heap(pointer);
        ir_value image = ir_image_at(b, &address);
        *leaves++ = ir_resize(b, image, 32, false);
        *leaves++ = ir_resize(b, ir_binary_int(b, IR_USHR, image, 32), 32, false);
    }
    if (op_of(t, type) != SpvOpTypeImage)
        load_sampler(t, pointer, element, leaves);
}

struct spirv_value *spirv_load_handle(struct spirv_translator *t, const struct spirv_type *type,
                                      const struct spirv_value *pointer)
{
    spirv_require(t,
                  pointer->type->kind == SPIRV_POINTER &&
                      pointer->type->storage == SpvStorageClassUniformConstant,
                  "an operand does not point to an image or a sampler");
    spirv_require(t, type->leaf_count <= SPIRV_MAX_LEAVES,
                  "it loads too many images or samplers at once");
    struct spirv_value *value = spirv_new_value(t, type);
    load_element(t, type, pointer, pointer->leaves[0], value->leaves);
    value->pointer.layout = pointer->pointer.layout;
    value->pointer.is_aliased = pointer->pointer.is_aliased;
    value->pointer.origin = pointer->pointer.origin;
    return value;
}

/* Halves that were only just split need not be joined. */
ir_value spirv_image_of(struct spirv_translator *t, const struct spirv_value *handle)
{
    struct ir_builder *b = &t->b;
    ir_value low = handle->leaves[0], high = handle->leaves[1];
    if (low->op == IR_TRUNC && high->op == IR_TRUNC && high->args[0]->op == IR_USHR &&
        high->args[0]->args[0] == low->args[0])
        return low->args[0];
    return ir_binary(b, IR_OR, ir_resize(b, low, 64, false),
                     ir_binary_int(b, IR_SHL, ir_resize(b, high, 64, false), 32));
}
