/* Float arithmetic, comparisons and matrix products. */
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/instructions.h"

#include <math.h>

/* An unordered comparison is the negation of the opposite ordered one. */
static const struct comparison {
    SpvOp op;
    enum ir_op ir_op;
    bool swapped, negated;
} comparisons[] = {
    {SpvOpFOrdEqual, IR_FEQ},
    {SpvOpFUnordNotEqual, IR_FEQ, false, true},
    {SpvOpFOrdLessThan, IR_FLT},
    {SpvOpFOrdGreaterThan, IR_FLT, true},
    {SpvOpFOrdLessThanEqual, IR_FLE},
    {SpvOpFOrdGreaterThanEqual, IR_FLE, true},
    {SpvOpFUnordGreaterThanEqual, IR_FLT, false, true},
    {SpvOpFUnordLessThanEqual, IR_FLT, true, true},
    {SpvOpFUnordGreaterThan, IR_FLE, false, true},
    {SpvOpFUnordLessThan, IR_FLE, true, true},
};

static const struct comparison *find_comparison(SpvOp op)
{
    for (size_t i = 0; i < IR_LENGTH(comparisons); i++)
        if (comparisons[i].op == op)
            return &comparisons[i];
    return NULL;
}

static ir_value test_component(struct spirv_translator *t, uint32_t leaf)
{
    struct ir_builder *b = &t->b;
    SpvOp op = t->instr->op;
    ir_value x = spirv_float_operand(t, 0, leaf);
    if (op == SpvOpIsNan)
        return ir_not(b, ir_binary(b, IR_FEQ, x, x));
    if (op == SpvOpIsInf)
        return ir_binary_float(b, IR_FEQ, ir_unary(b, IR_FABS, x), INFINITY);

    ir_value y = spirv_float_operand(t, 1, leaf);
    const struct comparison *comparison = find_comparison(op);
    if (!comparison) {
        ir_value differs =
            ir_binary(b, IR_OR, ir_binary(b, IR_FLT, x, y), ir_binary(b, IR_FLT, y, x));
        return op == SpvOpFOrdNotEqual ? differs : ir_not(b, differs);
    }
    ir_value holds =
        ir_binary(b, comparison->ir_op, comparison->swapped ? y : x, comparison->swapped ? x : y);
    return comparison->negated ? ir_not(b, holds) : holds;
}

static ir_value modulo(struct ir_builder *b, ir_value x, ir_value y, enum ir_op rounding)
{
    ir_value quotient = ir_unary(b, rounding, ir_binary(b, IR_FDIV, x, y));
    return ir_binary(b, IR_FSUB, x, ir_binary(b, IR_FMUL, y, quotient));
}

/* In single precision, the sum of half floats would be rounded twice. */
static ir_value fused(struct spirv_translator *t, uint32_t leaf)
{
    ir_value x[3];
    for (uint32_t i = 0; i < 3; i++) {
        x[i] = spirv_float_operand(t, i, leaf);
        if (spirv_result_type(t)->bits == 16 && x[i]->bits == 32)
            x[i] = ir_convert(&t->b, IR_F2F, 64, x[i]);
    }
    return ir_fma(&t->b, x[0], x[1], x[2]);
}

static ir_value compute_component(struct spirv_translator *t, uint32_t leaf)
{
    struct ir_builder *b = &t->b;
    if (t->instr->op == SpvOpFmaKHR)
        return fused(t, leaf);
    ir_value x = spirv_float_operand(t, 0, leaf);
    if (t->instr->op == SpvOpFNegate)
        return ir_unary(b, IR_FNEG, x);
    ir_value y = spirv_float_operand(t, 1, leaf);
    switch (t->instr->op) {
    case SpvOpFAdd:
        return ir_binary(b, IR_FADD, x, y);
    case SpvOpFSub:
        return ir_binary(b, IR_FSUB, x, y);
    case SpvOpFDiv:
        return ir_binary(b, IR_FDIV, x, y);
    case SpvOpFRem:
        return modulo(b, x, y, IR_FTRUNC);
    case SpvOpFMod:
        return modulo(b, x, y, IR_FFLOOR);
    default:
        return ir_binary(b, IR_FMUL, x, y);
    }
}

static void map(struct spirv_translator *t,
                ir_value (*component)(struct spirv_translator *t, uint32_t leaf))
{
    struct spirv_value *result = spirv_new_result(t);
    for (uint32_t i = 0; i < result->type->leaf_count; i++) {
        ir_value leaf = component(t, i);
        result->leaves[i] = leaf->bits == 1 ? leaf : spirv_narrow(t, result->type, leaf);
    }
    spirv_define(t, result);
}

/* Every product is that of a rows x depth matrix and a depth x columns one, stored by columns. */
static void multiply(struct spirv_translator *t, uint32_t rows)
{
    struct ir_builder *b = &t->b;
    uint32_t count = spirv_result_type(t)->leaf_count;
    spirv_require(t, rows && count <= 16, "the operands do not fit the result type");
    uint32_t depth = spirv_operand(t, 0)->type->leaf_count / rows;
    spirv_require(t, depth, "the operands do not fit the result type");
    ir_value sums[16];
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t k = 0; k < depth; k++) {
            ir_value x = spirv_float_operand(t, 0, k * rows + i % rows);
            ir_value product =
                ir_binary(b, IR_FMUL, x, spirv_float_operand(t, 1, i / rows * depth + k));
            sums[i] = k ? ir_binary(b, IR_FADD, sums[i], product) : product;
        }
    }
    spirv_define_floats(t, count, sums);
}

static uint32_t row_count(const struct spirv_type *type)
{
    return type->kind == SPIRV_MATRIX ? type->element->length : type->leaf_count;
}

static bool translate_fusable(struct spirv_translator *t)
{
    switch (t->instr->op) {
    case SpvOpFAdd:
    case SpvOpFSub:
    case SpvOpFMul:
    case SpvOpFNegate:
    case SpvOpVectorTimesScalar:
    case SpvOpMatrixTimesScalar:
        t->b.flags = spirv_fusion_flags(t);
        map(t, compute_component);
        break;
    case SpvOpDot:
    case SpvOpVectorTimesMatrix:
        t->b.flags = spirv_fusion_flags(t);
        multiply(t, 1);
        break;
    case SpvOpMatrixTimesVector:
    case SpvOpMatrixTimesMatrix:
    case SpvOpOuterProduct:
        t->b.flags = spirv_fusion_flags(t);
        multiply(t, row_count(spirv_result_type(t)));
        break;
    default:
        return false;
    }
    t->b.flags = IR_EXACT;
    return true;
}

bool spirv_translate_float(struct spirv_translator *t)
{
    SpvOp op = t->instr->op;
    if (op == SpvOpFDiv || op == SpvOpFRem || op == SpvOpFMod || op == SpvOpFmaKHR)
        map(t, compute_component);
    else if (find_comparison(op) || op == SpvOpFOrdNotEqual || op == SpvOpFUnordEqual ||
             op == SpvOpIsNan || op == SpvOpIsInf)
        map(t, test_component);
    else
        return translate_fusable(t);
    return true;
}
