/* Instructions that only rearrange leaves. */
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/transfers.h"

/* Constituents repeat if they run out, which serves the replicating forms, cooperative matrices,
 * and arrays whose length was specialised past their initialiser. */
static void construct(struct spirv_translator *t)
{
    struct spirv_value *result = spirv_new_result(t);
    uint32_t count = 0, wanted = result->type->leaf_count;
    for (uint32_t i = 0; i < t->instr->count; i++) {
        const struct spirv_value *part = spirv_operand(t, i);
        for (uint32_t leaf = 0; leaf < part->type->leaf_count && count < wanted; leaf++)
            result->leaves[count++] = part->leaves[leaf];
    }
    for (uint32_t i = count; count && i < wanted; i++)
        result->leaves[i] = result->leaves[i - count];
    spirv_define(t, result);
}

static struct spirv_part find_part(struct spirv_translator *t, const struct spirv_type *type,
                                   uint32_t first_index)
{
    struct spirv_part part = {.type = type};
    for (uint32_t i = first_index; i < t->instr->count; i++) {
        uint32_t index = spirv_word(t, i), first_leaf = part.first_leaf, offset = part.offset;
        /* Code for other subgroup sizes may name more of a cooperative matrix than a lane has. */
        if (part.type->kind == SPIRV_COOPERATIVE_MATRIX)
            index %= part.type->length;
        spirv_require(t, index < part.type->length, "index %u is out of range", index);
        part = spirv_type_part(t, part.type, part.layout, index);
        part.first_leaf += first_leaf;
        part.offset += offset;
    }
    return part;
}

static void extract_from_snapshot(struct spirv_translator *t, const struct spirv_snapshot *snapshot)
{
    const struct spirv_part part = find_part(t, snapshot->type, 1);
    struct ir_address address = ir_variable_address(&t->b, snapshot->variable);
    address.offset = ir_u32(&t->b, part.offset);
    struct spirv_value *result = spirv_load_value(t, part.type, &address, part.layout);
    result->type = spirv_result_type(t);
    spirv_require(t, result->type->leaf_count == part.type->leaf_count,
                  "the operand does not fit the result type");
    spirv_define(t, result);
}

static void extract(struct spirv_translator *t)
{
    const struct spirv_value *whole = spirv_value_as_kept(t, spirv_word(t, 0));
    if (whole->snapshot) {
        extract_from_snapshot(t, whole->snapshot);
        return;
    }
    struct spirv_part part = find_part(t, whole->type, 1);
    spirv_define_leaves(t, part.type->leaf_count, whole->leaves + part.first_leaf);
}

static struct spirv_value *copy_of(struct spirv_translator *t, const struct spirv_value *original)
{
    struct spirv_value *result = spirv_new_result(t);
    spirv_require(t, result->type->leaf_count == original->type->leaf_count,
                  "the operand does not fit the result type");
    for (uint32_t i = 0; !original->snapshot && i < result->type->leaf_count; i++)
        result->leaves[i] = original->leaves[i];
    result->snapshot = original->snapshot;
    result->pointer = original->pointer;
    return result;
}

static void insert(struct spirv_translator *t)
{
    struct spirv_value *result = copy_of(t, spirv_operand(t, 1));
    struct spirv_part part = find_part(t, result->type, 2);
    for (uint32_t i = 0; i < part.type->leaf_count; i++)
        result->leaves[part.first_leaf + i] = spirv_operand_leaf(t, 0, i);
    spirv_define(t, result);
}

static void shuffle(struct spirv_translator *t)
{
    struct spirv_value *result = spirv_new_result(t);
    uint32_t first_count = spirv_operand(t, 0)->type->leaf_count;
    for (uint32_t i = 0; i < result->type->leaf_count; i++) {
        uint32_t index = spirv_word(t, 2 + i);
        if (index == UINT32_MAX)
            index = 0;
        result->leaves[i] = index < first_count ? spirv_operand_leaf(t, 0, index)
                                                : spirv_operand_leaf(t, 1, index - first_count);
    }
    spirv_define(t, result);
}

static void extract_dynamic(struct spirv_translator *t)
{
    const struct spirv_value *vector = spirv_operand(t, 0);
    ir_value index = spirv_operand_u32(t, 1), result = spirv_leaf(t, vector, 0);
    for (uint32_t i = 1; i < vector->type->leaf_count; i++)
        result =
            ir_select(&t->b, ir_binary_int(&t->b, IR_IEQ, index, i), vector->leaves[i], result);
    spirv_define_scalar(t, result);
}

static void insert_dynamic(struct spirv_translator *t)
{
    struct spirv_value *result = copy_of(t, spirv_operand(t, 0));
    ir_value component = spirv_operand_leaf(t, 1, 0), index = spirv_operand_u32(t, 2);
    for (uint32_t i = 0; i < result->type->leaf_count; i++)
        result->leaves[i] =
            ir_select(&t->b, ir_binary_int(&t->b, IR_IEQ, index, i), component, result->leaves[i]);
    spirv_define(t, result);
}

static void choose(struct spirv_translator *t)
{
    ir_value condition = spirv_operand_leaf(t, 0, 0);
    if (condition->op == IR_CONST && spirv_operand(t, 0)->type->leaf_count == 1) {
        spirv_define(t, copy_of(t, spirv_operand(t, condition->imm ? 1 : 2)));
        return;
    }
    struct spirv_value *result = spirv_new_result(t);
    for (uint32_t i = 0; i < result->type->leaf_count; i++)
        result->leaves[i] = ir_select(&t->b, spirv_operand_leaf(t, 0, i),
                                      spirv_operand_leaf(t, 1, i), spirv_operand_leaf(t, 2, i));
    spirv_define(t, result);
}

static void transpose(struct spirv_translator *t)
{
    struct spirv_value *result = spirv_new_result(t);
    spirv_require(t, result->type->kind == SPIRV_MATRIX, "the result is not a matrix");
    uint32_t rows = result->type->element->length, columns = result->type->length;
    for (uint32_t i = 0; i < rows * columns; i++)
        result->leaves[i] = spirv_operand_leaf(t, 0, i % rows * columns + i / rows);
    spirv_define(t, result);
}

bool spirv_translate_composite(struct spirv_translator *t)
{
    switch (t->instr->op) {
    case SpvOpConstantComposite:
    case SpvOpSpecConstantComposite:
    case SpvOpCompositeConstruct:
    case SpvOpConstantCompositeReplicateEXT:
    case SpvOpSpecConstantCompositeReplicateEXT:
    case SpvOpCompositeConstructReplicateEXT:
        construct(t);
        break;
    case SpvOpCompositeExtract:
        extract(t);
        break;
    case SpvOpCompositeInsert:
        insert(t);
        break;
    case SpvOpVectorShuffle:
        shuffle(t);
        break;
    case SpvOpVectorExtractDynamic:
        extract_dynamic(t);
        break;
    case SpvOpVectorInsertDynamic:
        insert_dynamic(t);
        break;
    case SpvOpSelect:
        choose(t);
        break;
    case SpvOpTranspose:
        transpose(t);
        break;
    case SpvOpCopyObject:
    case SpvOpCopyLogical:
    case SpvOpExpectKHR:
        spirv_define(t, copy_of(t, spirv_value_as_kept(t, spirv_word(t, 0))));
        break;
    default:
        return false;
    }
    return true;
}
