/* Conversions between number types, and bit casts. */
#include "shader_compiler/ir/math.h"
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/instructions.h"

static ir_value convert_component(struct spirv_translator *t, const struct spirv_type *type,
                                  uint32_t leaf)
{
    struct ir_builder *b = &t->b;
    SpvOp op = t->instr->op;
    const struct spirv_decoration *rounding =
        spirv_decoration(t, t->instr->result_id, SpvDecorationFPRoundingMode);
    SpvFPRoundingMode mode = rounding ? rounding->value : SpvFPRoundingModeRTE;
    ir_value x = spirv_operand_leaf(t, 0, leaf);
    switch (op) {
    case SpvOpFConvert:
        return spirv_narrow_rounded(t, type, spirv_float_operand(t, 0, leaf), mode);
    case SpvOpConvertFToS:
        return ir_saturate_to_signed(b, type->bits, spirv_float_operand(t, 0, leaf));
    case SpvOpConvertFToU:
        return ir_saturate_to_unsigned(b, type->bits, spirv_float_operand(t, 0, leaf));
    case SpvOpConvertSToF:
    case SpvOpConvertUToF: {
        bool is_signed = op == SpvOpConvertSToF;
        enum ir_op convert = is_signed || x->bits < 32 ? IR_S2F : IR_U2F;
        x = ir_convert(b, convert, type->is_bfloat ? 64 : ir_max(type->bits, 32),
                       ir_resize(b, x, ir_max(x->bits, 32), is_signed));
        return spirv_narrow_rounded(t, type, x, mode);
    }
    case SpvOpQuantizeToF16:
        x = ir_convert(b, IR_F2F, 16, spirv_float_operand(t, 0, leaf));
        return ir_convert(b, IR_F2F, 32, spirv_flush_denormal(b, x, 0x7c00));
    default:
        return ir_resize(b, x, type->bits, op == SpvOpSConvert);
    }
}

static void convert(struct spirv_translator *t)
{
    struct spirv_value *result = spirv_new_result(t);
    spirv_require(t, result->type->bits >= 8, "the result is not a number");
    for (uint32_t i = 0; i < result->type->leaf_count; i++)
        result->leaves[i] = convert_component(t, result->type, i);
    spirv_define(t, result);
}

static ir_value cast_component(struct ir_builder *b, const struct spirv_value *source,
                               unsigned bits, uint32_t leaf)
{
    unsigned from = source->type->bits, first_bit = leaf * bits;
    const ir_value *parts = &source->leaves[first_bit / from];
    if (bits < from)
        return ir_resize(b, ir_binary_int(b, IR_USHR, parts[0], first_bit % from), bits, false);
    ir_value whole = ir_resize(b, parts[0], bits, false);
    for (unsigned i = 1; i < bits / from; i++)
        whole = ir_binary(b, IR_OR, whole,
                          ir_binary_int(b, IR_SHL, ir_resize(b, parts[i], bits, false), i * from));
    return whole;
}

static void bit_cast(struct spirv_translator *t)
{
    const struct spirv_value *source = spirv_operand(t, 0);
    struct spirv_value *result = spirv_new_result(t);
    const struct spirv_type *from = source->type, *to = result->type;
    bool are_pointers = from->kind == SPIRV_POINTER && to->kind == SPIRV_POINTER &&
                        from->leaf_count == to->leaf_count;
    spirv_require(t,
                  are_pointers || (from->bits >= 8 && to->bits >= 8 &&
                                   from->bits * from->leaf_count == to->bits * to->leaf_count),
                  "the operand and the result differ in size");
    for (uint32_t i = 0; i < to->leaf_count; i++)
        result->leaves[i] =
            are_pointers ? source->leaves[i] : cast_component(&t->b, source, to->bits, i);
    result->pointer = source->pointer;
    spirv_define(t, result);
}

bool spirv_translate_conversion(struct spirv_translator *t)
{
    switch (t->instr->op) {
    case SpvOpConvertFToU:
    case SpvOpConvertFToS:
    case SpvOpConvertSToF:
    case SpvOpConvertUToF:
    case SpvOpUConvert:
    case SpvOpSConvert:
    case SpvOpFConvert:
    case SpvOpQuantizeToF16:
    case SpvOpConvertPtrToU:
    case SpvOpConvertUToPtr:
        convert(t);
        break;
    case SpvOpBitcast:
        bit_cast(t);
        break;
    default:
        return false;
    }
    return true;
}
