/* Integer and boolean arithmetic. */
#include "shader_compiler/spirv/integers.h"

#include "shader_compiler/spirv/instructions.h"

static const struct {
    SpvOp op;
    enum ir_op ir_op;
    bool swapped;
} binary_ops[] = {
    {SpvOpIAdd, IR_IADD},
    {SpvOpISub, IR_ISUB},
    {SpvOpIMul, IR_IMUL},
    {SpvOpUDiv, IR_UDIV},
    {SpvOpSDiv, IR_SDIV},
    {SpvOpUMod, IR_UREM},
    {SpvOpSRem, IR_SREM},
    {SpvOpBitwiseAnd, IR_AND},
    {SpvOpBitwiseOr, IR_OR},
    {SpvOpBitwiseXor, IR_XOR},
    {SpvOpLogicalAnd, IR_AND},
    {SpvOpLogicalOr, IR_OR},
    {SpvOpLogicalEqual, IR_IEQ},
    {SpvOpLogicalNotEqual, IR_XOR},
    {SpvOpShiftLeftLogical, IR_SHL},
    {SpvOpShiftRightLogical, IR_USHR},
    {SpvOpShiftRightArithmetic, IR_SSHR},
    {SpvOpIEqual, IR_IEQ},
    {SpvOpINotEqual, IR_INE},
    {SpvOpULessThan, IR_ULT},
    {SpvOpULessThanEqual, IR_ULE},
    {SpvOpSLessThan, IR_SLT},
    {SpvOpSLessThanEqual, IR_SLE},
    {SpvOpUGreaterThan, IR_ULT, true},
    {SpvOpUGreaterThanEqual, IR_ULE, true},
    {SpvOpSGreaterThan, IR_SLT, true},
    {SpvOpSGreaterThanEqual, IR_SLE, true},
};

ir_value spirv_saturating_add(struct ir_builder *b, ir_value x, ir_value y, bool is_signed)
{
    if (!is_signed)
        return ir_binary(b, IR_IADD, ir_binary(b, IR_UMIN, x, ir_not(b, y)), y);
    ir_value sum = ir_binary(b, IR_IADD, x, y);
    ir_value flipped =
        ir_binary(b, IR_AND, ir_binary(b, IR_XOR, sum, x), ir_binary(b, IR_XOR, sum, y));
    ir_value limit =
        ir_binary_int(b, IR_XOR, ir_binary_int(b, IR_SSHR, x, x->bits - 1), ir_mask(x->bits - 1));
    return ir_select(b, ir_binary_int(b, IR_SLT, flipped, 0), limit, sum);
}

ir_value spirv_highest_bit(struct ir_builder *b, ir_value x)
{
    return ir_binary(b, IR_ISUB, ir_int(b, x, x->bits - 1), ir_unary(b, IR_LEADING_ZEROS, x));
}

ir_value spirv_lowest_bit(struct ir_builder *b, ir_value x)
{
    return ir_select(b, ir_binary_int(b, IR_IEQ, x, 0), ir_int(b, x, UINT64_MAX),
                     ir_unary(b, IR_TRAILING_ZEROS, x));
}

/* Shift counts and bit positions may have any width. */
static ir_value operand_like(struct spirv_translator *t, uint32_t index, uint32_t leaf,
                             ir_value like)
{
    return ir_resize(&t->b, spirv_operand_leaf(t, index, leaf), like->bits, false);
}

static ir_value low_bits(struct ir_builder *b, ir_value count)
{
    ir_value some = ir_binary_int(b, IR_ISUB, ir_binary(b, IR_SHL, ir_int(b, count, 1), count), 1);
    return ir_select(b, ir_binary_int(b, IR_ULT, count, count->bits), some,
                     ir_int(b, count, UINT64_MAX));
}

static ir_value insert_field(struct spirv_translator *t, ir_value x, uint32_t leaf)
{
    struct ir_builder *b = &t->b;
    ir_value offset = operand_like(t, 2, leaf, x);
    ir_value mask = ir_binary(b, IR_SHL, low_bits(b, operand_like(t, 3, leaf, x)), offset);
    ir_value field = ir_binary(b, IR_SHL, spirv_operand_leaf(t, 1, leaf), offset);
    return ir_binary(b, IR_OR, ir_binary(b, IR_AND, x, ir_not(b, mask)),
                     ir_binary(b, IR_AND, field, mask));
}

static ir_value extract_field(struct spirv_translator *t, ir_value x, uint32_t leaf)
{
    struct ir_builder *b = &t->b;
    ir_value count = operand_like(t, 2, leaf, x);
    ir_value field = ir_binary(b, IR_AND, ir_binary(b, IR_USHR, x, operand_like(t, 1, leaf, x)),
                               low_bits(b, count));
    if (t->instr->op == SpvOpBitFieldUExtract)
        return field;
    ir_value spare = ir_binary(b, IR_ISUB, ir_int(b, x, x->bits), count);
    return ir_binary(b, IR_SSHR, ir_binary(b, IR_SHL, field, spare), spare);
}

/* The result takes the divisor's sign. */
static ir_value signed_modulo(struct spirv_translator *t, ir_value x, uint32_t leaf)
{
    struct ir_builder *b = &t->b;
    ir_value y = spirv_operand_leaf(t, 1, leaf);
    if (y->op == IR_CONST && ir_is_power_of_two(y->imm) && ir_signed(y->imm, y->bits) > 0)
        return ir_binary_int(b, IR_AND, x, y->imm - 1);
    ir_value rest = ir_binary(b, IR_SREM, x, y);
    ir_value is_off = ir_binary(b, IR_AND, ir_binary_int(b, IR_INE, rest, 0),
                                ir_binary_int(b, IR_SLT, ir_binary(b, IR_XOR, rest, y), 0));
    return ir_select(b, is_off, ir_binary(b, IR_IADD, rest, y), rest);
}

static ir_value negate(struct spirv_translator *t, ir_value x, uint32_t leaf)
{
    return ir_binary(&t->b, IR_ISUB, ir_int(&t->b, x, 0), x);
}

static ir_value invert(struct spirv_translator *t, ir_value x, uint32_t leaf)
{
    return ir_not(&t->b, x);
}

static ir_value reverse(struct spirv_translator *t, ir_value x, uint32_t leaf)
{
    return ir_unary(&t->b, IR_REVERSE_BITS, x);
}

static ir_value count_bits(struct spirv_translator *t, ir_value x, uint32_t leaf)
{
    return ir_resize(&t->b, ir_unary(&t->b, IR_POPCOUNT, x), ir_max(spirv_result_type(t)->bits, 8),
                     false);
}

static void map(struct spirv_translator *t,
                ir_value (*component)(struct spirv_translator *t, ir_value x, uint32_t leaf))
{
    struct spirv_value *result = spirv_new_result(t);
    for (uint32_t i = 0; i < result->type->leaf_count; i++)
        result->leaves[i] = component(t, spirv_operand_leaf(t, 0, i), i);
    spirv_define(t, result);
}

static void map_binary(struct spirv_translator *t, enum ir_op op, bool swapped)
{
    struct spirv_value *result = spirv_new_result(t);
    for (uint32_t i = 0; i < result->type->leaf_count; i++) {
        ir_value x = spirv_operand_leaf(t, swapped, i);
        result->leaves[i] = ir_binary(&t->b, op, x, operand_like(t, !swapped, i, x));
    }
    spirv_define(t, result);
}

/* The result is a structure of the low halves and the high ones. */
static void map_extended(struct spirv_translator *t, enum ir_op low_op, enum ir_op high_op)
{
    struct ir_builder *b = &t->b;
    struct spirv_value *result = spirv_new_result(t);
    uint32_t count = result->type->leaf_count / 2;
    for (uint32_t i = 0; i < count; i++) {
        ir_value x = spirv_operand_leaf(t, 0, i), y = spirv_operand_leaf(t, 1, i);
        ir_value low = result->leaves[i] = ir_binary(b, low_op, x, y);
        ir_value high = ir_binary(b, high_op, low_op == IR_IADD ? low : x, y);
        result->leaves[count + i] = ir_resize(b, high, x->bits, false);
    }
    spirv_define(t, result);
}

static void reduce_components(struct spirv_translator *t, enum ir_op op)
{
    const struct spirv_value *vector = spirv_operand(t, 0);
    ir_value result = spirv_leaf(t, vector, 0);
    for (uint32_t i = 1; i < vector->type->leaf_count; i++)
        result = ir_binary(&t->b, op, result, vector->leaves[i]);
    spirv_define_scalar(t, result);
}

/* Four bytes in one word, or NULL if the operand is something else. */
static ir_value packed_bytes(struct spirv_translator *t, const struct spirv_value *value)
{
    struct ir_builder *b = &t->b;
    if (value->type->leaf_count == 1 && value->type->bits == 32)
        return value->leaves[0];
    if (value->type->leaf_count != 4 || value->type->bits != 8)
        return NULL;
    ir_value word = ir_resize(b, value->leaves[0], 32, false);
    for (unsigned i = 1; i < 4; i++)
        word =
            ir_binary(b, IR_OR, word,
                      ir_binary_int(b, IR_SHL, ir_resize(b, value->leaves[i], 32, false), 8 * i));
    return word;
}

static void dot(struct spirv_translator *t, bool x_signed, bool y_signed, bool accumulates)
{
    struct ir_builder *b = &t->b;
    const struct spirv_value *x = spirv_operand(t, 0), *y = spirv_operand(t, 1);
    unsigned bits = ir_max(spirv_result_type(t)->bits, 8);
    ir_value x_word = packed_bytes(t, x), y_word = packed_bytes(t, y);
    ir_value sum = ir_constant(t->shader, bits, 0);
    if (x_word && y_word) {
        sum = ir_build(b, IR_DOT_4X8, 32, 3, (ir_value[]){x_word, y_word, ir_u32(b, 0)});
        sum->imm = x_signed | y_signed << 1;
        sum = ir_resize(b, sum, bits, x_signed);
    } else {
        for (uint32_t i = 0; i < x->type->leaf_count; i++)
            sum = ir_binary(b, IR_IADD, sum,
                            ir_binary(b, IR_IMUL, ir_resize(b, x->leaves[i], bits, x_signed),
                                      ir_resize(b, spirv_leaf(t, y, i), bits, y_signed)));
    }
    if (accumulates)
        sum = spirv_saturating_add(b, sum, spirv_operand_leaf(t, 2, 0), x_signed);
    spirv_define_scalar(t, sum);
}

bool spirv_translate_integer(struct spirv_translator *t)
{
    SpvOp op = t->instr->op;
    for (size_t i = 0; i < IR_LENGTH(binary_ops); i++) {
        if (binary_ops[i].op == op) {
            map_binary(t, binary_ops[i].ir_op, binary_ops[i].swapped);
            return true;
        }
    }
    switch (op) {
    case SpvOpSNegate:
        map(t, negate);
        break;
    case SpvOpNot:
    case SpvOpLogicalNot:
        map(t, invert);
        break;
    case SpvOpSMod:
        map(t, signed_modulo);
        break;
    case SpvOpBitReverse:
        map(t, reverse);
        break;
    case SpvOpBitCount:
        map(t, count_bits);
        break;
    case SpvOpBitFieldInsert:
        map(t, insert_field);
        break;
    case SpvOpBitFieldSExtract:
    case SpvOpBitFieldUExtract:
        map(t, extract_field);
        break;
    case SpvOpIAddCarry:
        map_extended(t, IR_IADD, IR_ULT);
        break;
    case SpvOpISubBorrow:
        map_extended(t, IR_ISUB, IR_ULT);
        break;
    case SpvOpUMulExtended:
        map_extended(t, IR_IMUL, IR_UMUL_HIGH);
        break;
    case SpvOpSMulExtended:
        map_extended(t, IR_IMUL, IR_SMUL_HIGH);
        break;
    case SpvOpAny:
        reduce_components(t, IR_OR);
        break;
    case SpvOpAll:
        reduce_components(t, IR_AND);
        break;
    case SpvOpSDot:
    case SpvOpSDotAccSat:
        dot(t, true, true, op == SpvOpSDotAccSat);
        break;
    case SpvOpUDot:
    case SpvOpUDotAccSat:
        dot(t, false, false, op == SpvOpUDotAccSat);
        break;
    case SpvOpSUDot:
    case SpvOpSUDotAccSat:
        dot(t, true, false, op == SpvOpSUDotAccSat);
        break;
    case SpvOpMatrixTimesScalar:
        if (spirv_result_type(t)->is_float)
            return false;
        map_binary(t, IR_IMUL, false);
        break;
    default:
        return false;
    }
    return true;
}
