/* Looks up and defines values, and loads and stores their leaves. */
#include "shader_compiler/spirv/values.h"

struct spirv_value *spirv_new_value(struct spirv_translator *t, const struct spirv_type *type)
{
    struct spirv_value *value = ir_new(t->context, struct spirv_value, 1);
    value->type = type;
    value->leaves = ir_new(t->context, ir_value, type->leaf_count);
    return value;
}

struct spirv_value *spirv_new_result(struct spirv_translator *t)
{
    return spirv_new_value(t, spirv_result_type(t));
}

void spirv_define(struct spirv_translator *t, const struct spirv_value *value)
{
    const struct spirv_type *type = value->type;
    const struct spirv_leaf *leaves =
        type->bits || value->snapshot ? NULL : spirv_type_leaves(t, type, (struct spirv_layout){0});
    for (uint32_t i = 0; !value->snapshot && i < type->leaf_count; i++)
        spirv_require(
            t, value->leaves[i] && value->leaves[i]->bits == (leaves ? leaves[i].bits : type->bits),
            "the operands do not fit the result type");
    spirv_id(t, t->instr->result_id)->value = value;
}

void spirv_define_leaves(struct spirv_translator *t, uint32_t count, const ir_value *leaves)
{
    struct spirv_value *result = spirv_new_result(t);
    spirv_require(t, count == result->type->leaf_count, "the operands do not fit the result type");
    for (uint32_t i = 0; i < count; i++)
        result->leaves[i] = leaves[i];
    spirv_define(t, result);
}

void spirv_define_scalar(struct spirv_translator *t, ir_value leaf)
{
    spirv_define_leaves(t, 1, &leaf);
}

const struct spirv_value *spirv_value_as_kept(struct spirv_translator *t, uint32_t id)
{
    struct spirv_id *entry = spirv_id(t, id);
    if (!entry->value && entry->declare)
        entry->value = entry->declare(t, entry->definition);
    spirv_require(t, entry->value, "%%%u is not a value here", id);
    return entry->value;
}

const struct spirv_value *spirv_value(struct spirv_translator *t, uint32_t id)
{
    const struct spirv_value *value = spirv_value_as_kept(t, id);
    struct spirv_snapshot *snapshot = value->snapshot;
    if (!snapshot)
        return value;
    if (snapshot->expanded_for != t->instr || snapshot->expanded_in != t->call) {
        const struct ir_address address = ir_variable_address(&t->b, snapshot->variable);
        snapshot->expanded =
            spirv_load_leaves(t, snapshot->type, &address, (struct spirv_layout){0});
        snapshot->expanded_for = t->instr;
        snapshot->expanded_in = t->call;
    }
    return snapshot->expanded;
}

uint64_t spirv_constant(struct spirv_translator *t, uint32_t id)
{
    ir_value leaf = spirv_leaf(t, spirv_value(t, id), 0);
    spirv_require(t, leaf->op == IR_CONST, "%%%u is not a constant", id);
    return leaf->imm;
}

const struct spirv_value *spirv_operand(struct spirv_translator *t, uint32_t index)
{
    return spirv_value(t, spirv_word(t, index));
}

ir_value spirv_leaf(struct spirv_translator *t, const struct spirv_value *value, uint32_t leaf)
{
    if (value->type->leaf_count == 1)
        return value->leaves[0];
    spirv_require(t, leaf < value->type->leaf_count, "an operand has too few components");
    return value->leaves[leaf];
}

ir_value spirv_operand_leaf(struct spirv_translator *t, uint32_t index, uint32_t leaf)
{
    return spirv_leaf(t, spirv_operand(t, index), leaf);
}

ir_value spirv_operand_u32(struct spirv_translator *t, uint32_t index)
{
    return ir_resize(&t->b, spirv_operand_leaf(t, index, 0), 32, false);
}

/* Private booleans stay single bits, since nearly all of them end up as SSA values. */
static unsigned stored_bits(const struct ir_address *address, unsigned bits)
{
    return bits == 1 && address->space != IR_SPACE_PRIVATE ? 32 : bits;
}

struct spirv_value *spirv_load_leaves(struct spirv_translator *t, const struct spirv_type *type,
                                      const struct ir_address *address, struct spirv_layout layout)
{
    const struct spirv_leaf *leaves = spirv_type_leaves(t, type, layout);
    struct spirv_value *value = spirv_new_value(t, type);
    for (uint32_t i = 0; i < type->leaf_count; i++) {
        ir_value leaf =
            ir_load(&t->b, stored_bits(address, leaves[i].bits), address, leaves[i].offset);
        value->leaves[i] =
            leaf->bits == leaves[i].bits ? leaf : ir_binary_int(&t->b, IR_INE, leaf, 0);
    }
    return value;
}

void spirv_store_leaves(struct spirv_translator *t, const struct spirv_value *value,
                        const struct ir_address *address, struct spirv_layout layout)
{
    const struct spirv_leaf *leaves = spirv_type_leaves(t, value->type, layout);
    for (uint32_t i = 0; i < value->type->leaf_count; i++)
        ir_store(&t->b, address, leaves[i].offset,
                 ir_resize(&t->b, value->leaves[i], stored_bits(address, leaves[i].bits), false));
}
