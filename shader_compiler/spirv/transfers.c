/* A small value moves leaf by leaf. A large one may go to a snapshot and back, in loops. */
#include "shader_compiler/spirv/transfers.h"

#include <stdio.h>

/* In leaves. */
enum {
    MAX_SMALL_VALUE = 128,
    MAX_EXPANDED_VALUE = 4096,
    MAX_STRAIGHT_COPY = 16,
};

struct place {
    struct ir_address address;
    const struct spirv_type *type;
    struct spirv_layout layout;
};

static struct place element_of(struct spirv_translator *t, struct place whole, ir_value index)
{
    struct ir_builder *b = &t->b;
    const bool is_struct = whole.type->kind == SPIRV_STRUCT;
    const struct spirv_part part =
        spirv_type_part(t, whole.type, whole.layout, is_struct ? index->imm : 1);
    index = ir_resize(b, is_struct ? ir_u32(b, 1) : index, whole.address.offset->bits, false);
    whole.address.offset =
        ir_binary(b, IR_IADD, whole.address.offset, ir_binary_int(b, IR_IMUL, index, part.offset));
    return (struct place){whole.address, part.type, part.layout};
}

static void copy(struct spirv_translator *t, struct place to, struct place from);

static void copy_array(struct spirv_translator *t, struct place to, struct place from)
{
    const struct ir_counted_loop loop =
        ir_begin_counted_loop(&t->b, ir_u32(&t->b, from.type->length));
    copy(t, element_of(t, to, loop.index), element_of(t, from, loop.index));
    ir_end_counted_loop(&t->b, &loop);
}

/* The two types may differ in layout. */
static void copy(struct spirv_translator *t, struct place to, struct place from)
{
    const struct spirv_type *type = from.type;
    spirv_require(t, to.type->leaf_count == type->leaf_count, "the operand does not fit the type");
    const bool goes_by_parts = type->leaf_count > MAX_STRAIGHT_COPY &&
                               to.type->kind == type->kind && to.type->length == type->length;
    if (goes_by_parts && type->kind == SPIRV_ARRAY) {
        copy_array(t, to, from);
    } else if (goes_by_parts && type->kind == SPIRV_STRUCT) {
        for (uint32_t i = 0; i < type->length; i++)
            copy(t, element_of(t, to, ir_u32(&t->b, i)), element_of(t, from, ir_u32(&t->b, i)));
    } else {
        struct spirv_value *value = spirv_load_leaves(t, type, &from.address, from.layout);
        value->type = to.type;
        spirv_store_leaves(t, value, &to.address, to.layout);
    }
}

static struct place place_of(struct spirv_translator *t, const struct spirv_snapshot *snapshot)
{
    return (struct place){ir_variable_address(&t->b, snapshot->variable), snapshot->type};
}

static bool takes_snapshot(struct spirv_translator *t, const struct spirv_type *type)
{
    if (type->leaf_count <= MAX_SMALL_VALUE || type->leaf_count > SPIRV_MAX_LEAVES ||
        type->size > TUFF_MAX_PRIVATE_VARIABLE_BYTES)
        return false;
    t->shader->has_large_values = true;
    return t->keeps_large_values_whole || type->leaf_count > MAX_EXPANDED_VALUE;
}

struct spirv_value *spirv_load_value(struct spirv_translator *t, const struct spirv_type *type,
                                     const struct ir_address *address, struct spirv_layout layout)
{
    if (!takes_snapshot(t, type))
        return spirv_load_leaves(t, type, address, layout);
    struct spirv_value *value = ir_new(t->context, struct spirv_value, 1);
    value->type = type;
    value->snapshot = ir_new(t->context, struct spirv_snapshot, 1);
    *value->snapshot = (struct spirv_snapshot){spirv_new_variable(t, type), type};
    copy(t, place_of(t, value->snapshot), (struct place){*address, type, layout});
    return value;
}

void spirv_store_value(struct spirv_translator *t, const struct spirv_value *value,
                       const struct ir_address *address, struct spirv_layout layout)
{
    if (value->snapshot)
        copy(t, (struct place){*address, value->type, layout}, place_of(t, value->snapshot));
    else
        spirv_store_leaves(t, value, address, layout);
}

struct ir_variable *spirv_new_variable(struct spirv_translator *t, const struct spirv_type *type)
{
    if (type->size > TUFF_MAX_PRIVATE_VARIABLE_BYTES)
        spirv_unsupported(t, "a private variable of over %d bytes",
                          TUFF_MAX_PRIVATE_VARIABLE_BYTES);
    if (type->kind != SPIRV_ARRAY || type->size)
        return ir_variable_create(t->shader, type->size);

    /* The validator cannot see what specialisation has done. Each access is out of bounds. */
    spirv_require(t, !t->request->strict, "the array %%%u has no elements", type->id);
    snprintf(t->context->message->text, sizeof t->context->message->text,
             "the array %%%u has no elements, which SPIR-V does not allow", type->id);
    return ir_variable_create(t->shader, sizeof(uint64_t));
}

struct spirv_value *spirv_read_variable(struct spirv_translator *t, struct ir_variable *variable,
                                        const struct spirv_type *type)
{
    struct ir_address address = ir_variable_address(&t->b, variable);
    return spirv_load_value(t, type, &address, (struct spirv_layout){0});
}

void spirv_write_variable(struct spirv_translator *t, struct ir_variable *variable,
                          const struct spirv_value *value)
{
    struct ir_address address = ir_variable_address(&t->b, variable);
    spirv_store_value(t, value, &address, (struct spirv_layout){0});
}
