/* Access chains, loads, stores and what else pointers do. */
#include "shader_compiler/spirv/handles.h"
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/qualifiers.h"
#include "shader_compiler/spirv/tables.h"
#include "shader_compiler/spirv/transfers.h"
#include "shader_compiler/spirv/variables.h"

static void advance(struct spirv_translator *t, struct spirv_value *pointer, ir_value index,
                    uint32_t stride)
{
    struct ir_builder *b = &t->b;
    index = ir_resize(b, index, pointer->leaves[0]->bits, true);
    pointer->leaves[0] =
        ir_binary(b, IR_IADD, pointer->leaves[0], ir_binary_int(b, IR_IMUL, index, stride));
}

static const struct spirv_type *step_into(struct spirv_translator *t, struct spirv_value *pointer,
                                          const struct spirv_type *type, uint32_t operand)
{
    ir_value index = spirv_operand_leaf(t, operand, 0);
    bool is_struct = type->kind == SPIRV_STRUCT;
    struct spirv_part part =
        spirv_type_part(t, type, pointer->pointer.layout,
                        is_struct ? spirv_constant(t, spirv_word(t, operand)) : 1);
    pointer->pointer.layout = part.layout;
    pointer->pointer.array_stride = type->kind == SPIRV_ARRAY ? type->stride : 0;
    if (pointer->pointer.places)
        spirv_step_in_tables(t, pointer, type, index, part.first_leaf);
    else if (pointer->pointer.descriptor_array)
        spirv_index_descriptors(t, pointer, ir_resize(&t->b, index, 32, true));
    else
        advance(t, pointer, is_struct ? ir_u32(&t->b, 1) : index, part.offset);
    return part.type;
}

/* A pointer type's ArrayStride counts only in memory that the module lays out. */
static uint32_t element_stride(const struct spirv_value *pointer, const struct spirv_type *element)
{
    if (pointer->pointer.has_implicit_layout && pointer->pointer.array_stride)
        return pointer->pointer.array_stride;
    if (pointer->type->stride)
        return pointer->type->stride;
    return element ? element->size : 1;
}

static void access_chain(struct spirv_translator *t, bool is_untyped, bool has_element)
{
    uint32_t operand = is_untyped;
    const struct spirv_value *base = spirv_operand(t, operand++);
    const struct spirv_type *type =
        is_untyped ? spirv_type(t, spirv_word(t, 0)) : spirv_pointee(t, base);
    struct spirv_value *pointer = spirv_new_result(t);
    spirv_require(t,
                  pointer->type->kind == SPIRV_POINTER && base->type->kind == SPIRV_POINTER &&
                      pointer->type->leaf_count == base->type->leaf_count,
                  "the base and the result are not pointers of one kind");
    for (uint32_t i = 0; i < pointer->type->leaf_count; i++)
        pointer->leaves[i] = base->leaves[i];
    pointer->pointer = base->pointer;

    if (has_element)
        advance(t, pointer, spirv_operand_leaf(t, operand++, 0), element_stride(base, type));
    while (operand < t->instr->count)
        type = step_into(t, pointer, type, operand++);
    spirv_require(t, !pointer->pointer.places || (!is_untyped && pointer->type->element == type),
                  "its type is not that of the part");
    spirv_define(t, pointer);
}

static struct ir_address begin_access(struct spirv_translator *t, const struct spirv_value *pointer,
                                      uint32_t access_operand)
{
    struct ir_address address = spirv_address(t, pointer);
    const uint32_t mask = spirv_optional_word(t, access_operand);
    const bool is_volatile =
        pointer->pointer.layout.is_volatile || mask & SpvMemoryAccessVolatileMask;
    if (address.space != IR_SPACE_PRIVATE)
        spirv_keep_in_place(t, pointer, is_volatile,
                            mask & (SpvMemoryAccessMakePointerAvailableMask |
                                    SpvMemoryAccessMakePointerVisibleMask));
    if (is_volatile && address.site)
        address.site->site.action = TUFF_SITE_UPDATES;
    return address;
}

static struct spirv_value *load(struct spirv_translator *t, const struct spirv_type *type,
                                const struct spirv_value *pointer, uint32_t access_operand)
{
    if (pointer->type->storage == SpvStorageClassUniformConstant &&
        (type->kind == SPIRV_HANDLE || pointer->pointer.binding))
        return spirv_load_handle(t, type, pointer);
    if (pointer->pointer.places)
        return spirv_load_from_tables(t, pointer);
    struct ir_address address = begin_access(t, pointer, access_operand);
    struct spirv_value *value = spirv_load_value(t, type, &address, pointer->pointer.layout);
    value->pointer.is_aliased = pointer->pointer.holds_aliased;
    value->pointer.origin = pointer->pointer.held_origin;
    return value;
}

static void store(struct spirv_translator *t, const struct spirv_value *pointer,
                  const struct spirv_value *value)
{
    if (pointer->pointer.places) {
        spirv_store_to_tables(t, pointer, value);
        return;
    }
    struct ir_address address = begin_access(t, pointer, 2);
    struct spirv_value stored = *value;
    /* Front ends store structures into others that differ only in layout. */
    const struct spirv_type *target = pointer->type->element;
    if (target && target->leaf_count == value->type->leaf_count)
        stored.type = target;
    spirv_store_value(t, &stored, &address, pointer->pointer.layout);
}

static void copy(struct spirv_translator *t)
{
    const struct spirv_value *target = spirv_operand(t, 0), *source = spirv_operand(t, 1);
    store(t, target, load(t, spirv_pointee(t, source->type->element ? source : target), source, 2));
}

static void copy_sized(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    struct ir_address target = spirv_address(t, spirv_operand(t, 0));
    struct ir_address source = spirv_address(t, spirv_operand(t, 1));
    const struct ir_counted_loop loop = ir_begin_counted_loop(b, spirv_operand_u32(t, 2));
    source.offset =
        ir_binary(b, IR_IADD, source.offset, ir_resize(b, loop.index, source.offset->bits, false));
    target.offset =
        ir_binary(b, IR_IADD, target.offset, ir_resize(b, loop.index, target.offset->bits, false));
    ir_store(b, &target, 0, ir_load(b, 8, &source, 0));
    ir_end_counted_loop(b, &loop);
}

static void array_length(struct spirv_translator *t, bool is_untyped)
{
    struct ir_builder *b = &t->b;
    const struct spirv_value *pointer = spirv_operand(t, is_untyped);
    const struct spirv_type *block =
        is_untyped ? spirv_type(t, spirv_word(t, 0)) : spirv_pointee(t, pointer);
    struct spirv_part array =
        spirv_type_part(t, block, pointer->pointer.layout, spirv_word(t, 1 + is_untyped));
    struct ir_address address = spirv_address(t, pointer);
    spirv_require(t, address.space == IR_SPACE_BUFFER, "the array is not in a buffer");
    ir_value start = ir_binary_int(b, IR_IADD, address.offset, array.offset);
    ir_value bytes = ir_binary(b, IR_ISUB, ir_binary(b, IR_UMAX, address.size, start), start);
    ir_value length = ir_binary_int(b, IR_UDIV, bytes, array.type->stride);
    spirv_define_scalar(t, ir_resize(b, length, ir_max(spirv_result_type(t)->bits, 8), false));
}

static ir_value pointers_equal(struct spirv_translator *t)
{
    ir_value same[2];
    for (uint32_t i = 0; i < 2; i++)
        same[i] =
            ir_binary(&t->b, IR_IEQ, spirv_operand_leaf(t, 0, i), spirv_operand_leaf(t, 1, i));
    return ir_binary(&t->b, IR_AND, same[0], same[1]);
}

static void pointer_difference(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    const struct spirv_value *first = spirv_operand(t, 0);
    uint32_t stride = element_stride(first, first->type->element);
    ir_value bytes =
        ir_binary(b, IR_ISUB, spirv_operand_leaf(t, 0, 0), spirv_operand_leaf(t, 1, 0));
    spirv_define_scalar(t, ir_resize(b, ir_binary_int(b, IR_SDIV, bytes, stride),
                                     ir_max(spirv_result_type(t)->bits, 8), true));
}

bool spirv_translate_memory(struct spirv_translator *t)
{
    switch (t->instr->op) {
    case SpvOpVariable:
    case SpvOpUntypedVariableKHR:
        spirv_define(t, spirv_declare_variable(t, t->instr));
        break;
    case SpvOpAccessChain:
    case SpvOpInBoundsAccessChain:
        access_chain(t, false, false);
        break;
    case SpvOpPtrAccessChain:
    case SpvOpInBoundsPtrAccessChain:
        access_chain(t, false, true);
        break;
    case SpvOpUntypedAccessChainKHR:
    case SpvOpUntypedInBoundsAccessChainKHR:
        access_chain(t, true, false);
        break;
    case SpvOpUntypedPtrAccessChainKHR:
    case SpvOpUntypedInBoundsPtrAccessChainKHR:
        access_chain(t, true, true);
        break;
    case SpvOpBufferPointerEXT:
        spirv_define(t, spirv_buffer_pointer(t));
        break;
    case SpvOpLoad:
        spirv_define(t, load(t, spirv_result_type(t), spirv_operand(t, 0), 1));
        break;
    case SpvOpStore:
        store(t, spirv_operand(t, 0), spirv_value_as_kept(t, spirv_word(t, 1)));
        break;
    case SpvOpCopyMemory:
        copy(t);
        break;
    case SpvOpCopyMemorySized:
        copy_sized(t);
        break;
    case SpvOpArrayLength:
        array_length(t, false);
        break;
    case SpvOpUntypedArrayLengthKHR:
        array_length(t, true);
        break;
    case SpvOpPtrEqual:
        spirv_define_scalar(t, pointers_equal(t));
        break;
    case SpvOpPtrNotEqual:
        spirv_define_scalar(t, ir_not(&t->b, pointers_equal(t)));
        break;
    case SpvOpPtrDiff:
        pointer_difference(t);
        break;
    default:
        return false;
    }
    return true;
}
