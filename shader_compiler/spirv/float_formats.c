/* Half floats, bfloat16, rounding modes and denormal flushing. */
#include "shader_compiler/spirv/float_formats.h"

#include "shader_compiler/ir/evaluate.h"

#include <math.h>

ir_value spirv_flush_denormal(struct ir_builder *b, ir_value x, uint64_t exponent_mask)
{
    ir_value is_tiny = ir_binary_int(b, IR_IEQ, ir_binary_int(b, IR_AND, x, exponent_mask), 0);
    return ir_select(b, is_tiny, ir_binary_int(b, IR_AND, x, 1ull << (x->bits - 1)), x);
}

static ir_value apply_denormal_mode(struct spirv_translator *t, const struct spirv_type *type,
                                    ir_value x)
{
    if (type->is_bfloat || !spirv_float_mode(t, type->bits)->flush_denormals)
        return x;
    return spirv_flush_denormal(&t->b, x, ir_encode_float(INFINITY, type->bits));
}

static ir_value widen_exactly(struct ir_builder *b, bool is_bfloat, ir_value x, unsigned bits)
{
    if (is_bfloat)
        x = ir_binary_int(b, IR_SHL, ir_resize(b, x, 32, false), 16);
    while (x->bits < bits)
        x = ir_convert(b, IR_F2F, x->bits * 2, x);
    return x;
}

ir_value spirv_widen(struct spirv_translator *t, const struct spirv_type *type, ir_value x)
{
    spirv_require(t, type->is_float && x->bits == type->bits, "an operand is not a float");
    return widen_exactly(&t->b, type->is_bfloat, apply_denormal_mode(t, type, x), 32);
}

/* Steps `nearest`, the closest narrow float to `x`, back toward zero if it lies beyond `x`. */
static ir_value toward_zero(struct ir_builder *b, ir_value x, ir_value nearest, ir_value widened)
{
    ir_value is_beyond =
        ir_binary(b, IR_FLT, ir_unary(b, IR_FABS, x), ir_unary(b, IR_FABS, widened));
    return ir_binary(b, IR_ISUB, nearest, ir_resize(b, is_beyond, nearest->bits, false));
}

static ir_value is_inexact(struct ir_builder *b, ir_value x, ir_value widened)
{
    return ir_binary(b, IR_OR, ir_binary(b, IR_FLT, x, widened), ir_binary(b, IR_FLT, widened, x));
}

/* Rounding to odd keeps enough for a second rounding to come out as one would. */
static ir_value double_to_odd_single(struct ir_builder *b, ir_value x)
{
    ir_value nearest = ir_convert(b, IR_F2F, 32, x), widened = ir_convert(b, IR_F2F, 64, nearest);
    return ir_binary(b, IR_OR, toward_zero(b, x, nearest, widened),
                     ir_resize(b, is_inexact(b, x, widened), 32, false));
}

static ir_value single_to_bfloat(struct ir_builder *b, ir_value x)
{
    ir_value high = ir_binary_int(b, IR_USHR, x, 16);
    ir_value bias = ir_binary_int(b, IR_IADD, ir_binary_int(b, IR_AND, high, 1), 0x7fff);
    ir_value rounded = ir_binary_int(b, IR_USHR, ir_binary(b, IR_IADD, x, bias), 16);
    ir_value quiet_nan = ir_binary_int(b, IR_OR, high, 0x40);
    return ir_resize(b, ir_select(b, ir_binary(b, IR_FEQ, x, x), rounded, quiet_nan), 16, false);
}

static ir_value narrow(struct ir_builder *b, const struct spirv_type *type, ir_value x,
                       SpvFPRoundingMode mode)
{
    if (x->bits <= type->bits)
        return widen_exactly(b, false, x, type->bits);
    if (x->bits == 64 && type->bits == 16)
        x = double_to_odd_single(b, x);
    ir_value nearest =
        type->is_bfloat ? single_to_bfloat(b, x) : ir_convert(b, IR_F2F, type->bits, x);
    if (mode == SpvFPRoundingModeRTE)
        return nearest;
    ir_value widened = widen_exactly(b, type->is_bfloat, nearest, x->bits);
    ir_value truncated = toward_zero(b, x, nearest, widened);
    if (mode == SpvFPRoundingModeRTZ)
        return truncated;
    ir_value is_negative = ir_binary_int(b, IR_SLT, x, 0);
    ir_value grows = ir_binary(b, IR_AND, is_inexact(b, x, widened),
                               mode == SpvFPRoundingModeRTN ? is_negative : ir_not(b, is_negative));
    return ir_binary(b, IR_IADD, truncated, ir_resize(b, grows, type->bits, false));
}

ir_value spirv_narrow_rounded(struct spirv_translator *t, const struct spirv_type *type, ir_value x,
                              SpvFPRoundingMode mode)
{
    spirv_require(t, type->is_float && x->bits >= 32, "the result is not a float");
    return apply_denormal_mode(t, type, narrow(&t->b, type, x, mode));
}

ir_value spirv_narrow(struct spirv_translator *t, const struct spirv_type *type, ir_value x)
{
    return spirv_narrow_rounded(t, type, x, SpvFPRoundingModeRTE);
}

ir_value spirv_float_operand(struct spirv_translator *t, uint32_t index, uint32_t leaf)
{
    return spirv_widen(t, spirv_operand(t, index)->type, spirv_operand_leaf(t, index, leaf));
}

void spirv_define_floats(struct spirv_translator *t, uint32_t count, ir_value *leaves)
{
    for (uint32_t i = 0; i < count; i++)
        leaves[i] = spirv_narrow(t, spirv_result_type(t), leaves[i]);
    spirv_define_leaves(t, count, leaves);
}

void spirv_apply_fast_math(struct spirv_float_mode *mode, uint32_t allowed)
{
    mode->never_fuse = !(allowed & SpvFPFastMathModeAllowContractMask);
    mode->keeps_signed_zeros = !(allowed & SpvFPFastMathModeNSZMask);
}

struct spirv_float_mode spirv_result_float_mode(struct spirv_translator *t)
{
    uint32_t id = t->instr->result_id;
    struct spirv_float_mode mode = *spirv_float_mode(t, spirv_result_type(t)->bits);
    const struct spirv_decoration *fast_math = spirv_decoration(t, id, SpvDecorationFPFastMathMode);
    if (fast_math)
        spirv_apply_fast_math(&mode, fast_math->value);
    mode.never_fuse |= spirv_decoration(t, id, SpvDecorationNoContraction) != NULL;
    return mode;
}

uint8_t spirv_fusion_flags(struct spirv_translator *t)
{
    return spirv_result_float_mode(t).never_fuse ? IR_EXACT : 0;
}
