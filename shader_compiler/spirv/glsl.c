/* The functions of GLSL.std.450 that work on each component alone. */
#include "shader_compiler/spirv/glsl.h"

#include "shader_compiler/ir/math.h"
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/fragments.h"
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/integers.h"
#include "shader_compiler/spirv/transfers.h"
#include "shader_compiler/spirv/variables.h"

#include <math.h>

static ir_value float_sign(struct ir_builder *b, ir_value x)
{
    ir_value is_nonzero = ir_binary(b, IR_FLT, ir_float(b, x, 0), ir_unary(b, IR_FABS, x));
    return ir_copy_sign(b, ir_select(b, is_nonzero, ir_float(b, x, 1), ir_float(b, x, 0)), x);
}

static ir_value fraction(struct ir_builder *b, ir_value x)
{
    return ir_binary(b, IR_FSUB, x, ir_unary(b, IR_FFLOOR, x));
}

static ir_value inverse_root(struct ir_builder *b, ir_value x)
{
    return ir_binary(b, IR_FDIV, ir_float(b, x, 1), ir_unary(b, IR_FSQRT, x));
}

static ir_value step(struct ir_builder *b, ir_value edge, ir_value x)
{
    return ir_select(b, ir_binary(b, IR_FLT, x, edge), ir_float(b, x, 0), ir_float(b, x, 1));
}

static ir_value mix(struct ir_builder *b, ir_value x, ir_value y, ir_value weight)
{
    ir_value kept = ir_binary(b, IR_FMUL, x, ir_binary(b, IR_FSUB, ir_float(b, x, 1), weight));
    return ir_binary(b, IR_FADD, kept, ir_binary(b, IR_FMUL, y, weight));
}

static ir_value smooth_step(struct ir_builder *b, ir_value from, ir_value to, ir_value x)
{
    x = ir_binary(b, IR_FDIV, ir_binary(b, IR_FSUB, x, from), ir_binary(b, IR_FSUB, to, from));
    x = ir_lesser(b, ir_float(b, x, 1), ir_greater(b, ir_float(b, x, 0), x));
    ir_value slope = ir_binary(b, IR_FSUB, ir_float(b, x, 3), ir_binary(b, IR_FADD, x, x));
    return ir_binary(b, IR_FMUL, ir_binary(b, IR_FMUL, x, x), slope);
}

static ir_value integer_abs(struct ir_builder *b, ir_value x)
{
    return ir_binary(b, IR_SMAX, x, ir_binary(b, IR_ISUB, ir_int(b, x, 0), x));
}

static ir_value integer_sign(struct ir_builder *b, ir_value x)
{
    return ir_binary_int(b, IR_SMIN, ir_binary_int(b, IR_SMAX, x, UINT64_MAX), 1);
}

static ir_value highest_signed_bit(struct ir_builder *b, ir_value x)
{
    return spirv_highest_bit(b, ir_binary(b, IR_XOR, x, ir_binary_int(b, IR_SSHR, x, x->bits - 1)));
}

/* One way to compute is set. With `then`, the function is then(op(x, y), z). */
static const struct function {
    enum ir_op op, then;
    ir_value (*unary)(struct ir_builder *b, ir_value x);
    ir_value (*binary)(struct ir_builder *b, ir_value x, ir_value y);
    ir_value (*ternary)(struct ir_builder *b, ir_value x, ir_value y, ir_value z);
    double factor; /* Vulkan rounds it to the result's type first */
    bool is_integer, may_fuse;
} functions[GLSLstd450Count] = {
    [GLSLstd450Round] = {IR_FROUND},
    [GLSLstd450RoundEven] = {IR_FROUND},
    [GLSLstd450Trunc] = {IR_FTRUNC},
    [GLSLstd450FAbs] = {IR_FABS},
    [GLSLstd450Floor] = {IR_FFLOOR},
    [GLSLstd450Ceil] = {IR_FCEIL},
    [GLSLstd450Sqrt] = {IR_FSQRT},
    [GLSLstd450Fma] = {IR_FMA, .may_fuse = true},
    [GLSLstd450FSign] = {.unary = float_sign},
    [GLSLstd450Fract] = {.unary = fraction},
    [GLSLstd450Radians] = {.factor = M_PI / 180},
    [GLSLstd450Degrees] = {.factor = 180 / M_PI},
    [GLSLstd450InverseSqrt] = {.unary = inverse_root},
    [GLSLstd450Sin] = {.unary = ir_sin},
    [GLSLstd450Cos] = {.unary = ir_cos},
    [GLSLstd450Tan] = {.unary = ir_tan},
    [GLSLstd450Asin] = {.unary = ir_asin},
    [GLSLstd450Acos] = {.unary = ir_acos},
    [GLSLstd450Atan] = {.unary = ir_atan},
    [GLSLstd450Sinh] = {.unary = ir_sinh},
    [GLSLstd450Cosh] = {.unary = ir_cosh},
    [GLSLstd450Tanh] = {.unary = ir_tanh},
    [GLSLstd450Asinh] = {.unary = ir_asinh},
    [GLSLstd450Acosh] = {.unary = ir_acosh},
    [GLSLstd450Atanh] = {.unary = ir_atanh},
    [GLSLstd450Exp] = {.unary = ir_exp},
    [GLSLstd450Log] = {.unary = ir_log},
    [GLSLstd450Exp2] = {.unary = ir_exp2},
    [GLSLstd450Log2] = {.unary = ir_log2},
    [GLSLstd450Atan2] = {.binary = ir_atan2},
    [GLSLstd450Pow] = {.binary = ir_pow},
    [GLSLstd450Step] = {.binary = step},
    [GLSLstd450FMix] = {.ternary = mix, .may_fuse = true},
    [GLSLstd450SmoothStep] = {.ternary = smooth_step},
    [GLSLstd450UMin] = {IR_UMIN, .is_integer = true},
    [GLSLstd450SMin] = {IR_SMIN, .is_integer = true},
    [GLSLstd450UMax] = {IR_UMAX, .is_integer = true},
    [GLSLstd450SMax] = {IR_SMAX, .is_integer = true},
    [GLSLstd450UClamp] = {IR_UMAX, IR_UMIN, .is_integer = true},
    [GLSLstd450SClamp] = {IR_SMAX, IR_SMIN, .is_integer = true},
    [GLSLstd450SAbs] = {.unary = integer_abs, .is_integer = true},
    [GLSLstd450SSign] = {.unary = integer_sign, .is_integer = true},
    [GLSLstd450FindILsb] = {.unary = spirv_lowest_bit, .is_integer = true},
    [GLSLstd450FindUMsb] = {.unary = spirv_highest_bit, .is_integer = true},
    [GLSLstd450FindSMsb] = {.unary = highest_signed_bit, .is_integer = true},
};

static uint32_t operand_count(const struct function *function)
{
    if (function->op)
        return ir_ops[function->op].arg_count + (function->then != 0);
    if (function->factor)
        return 1;
    return function->unary ? 1 : function->binary ? 2 : function->ternary ? 3 : 0;
}

static ir_value apply(struct ir_builder *b, const struct function *function, const ir_value *x)
{
    uint32_t count = operand_count(function);
    if (!function->op)
        return count == 1   ? function->unary(b, x[0])
               : count == 2 ? function->binary(b, x[0], x[1])
                            : function->ternary(b, x[0], x[1], x[2]);
    if (function->then)
        return ir_binary(b, function->then, ir_binary(b, function->op, x[0], x[1]), x[2]);
    return count == 1   ? ir_unary(b, function->op, x[0])
           : count == 2 ? ir_binary(b, function->op, x[0], x[1])
                        : ir_fma(b, x[0], x[1], x[2]);
}

static ir_value scale(struct spirv_translator *t, const struct spirv_type *type, ir_value x,
                      double factor)
{
    ir_value rounded = spirv_narrow(t, type, ir_float(&t->b, x, factor));
    return ir_binary(&t->b, IR_FMUL, x, spirv_widen(t, type, rounded));
}

static void map(struct spirv_translator *t, const struct function *function)
{
    struct spirv_value *result = spirv_new_result(t);
    t->b.flags = function->may_fuse ? spirv_fusion_flags(t) : IR_EXACT;
    for (uint32_t leaf = 0; leaf < result->type->leaf_count; leaf++) {
        ir_value x[IR_MAX_ALU_ARGS] = {0};
        for (uint32_t i = 0; i < operand_count(function); i++)
            x[i] = function->is_integer ? spirv_operand_leaf(t, i, leaf)
                                        : spirv_float_operand(t, i, leaf);
        ir_value y = function->factor ? scale(t, result->type, x[0], function->factor)
                                      : apply(&t->b, function, x);
        result->leaves[leaf] = function->is_integer ? y : spirv_narrow(t, result->type, y);
    }
    t->b.flags = IR_EXACT;
    spirv_define(t, result);
}

/* Only the N forms must prefer a number to a NaN, which costs more than one instruction. */
static ir_value extreme(struct spirv_translator *t, enum ir_op op, bool skips_nan, ir_value x,
                        ir_value y)
{
    struct ir_builder *b = &t->b;
    ir_value result =
        skips_nan ? ir_binary(b, op, x, y) : (op == IR_FMIN ? ir_lesser : ir_greater)(b, y, x);
    if (!spirv_result_float_mode(t).keeps_signed_zeros)
        return result;
    ir_value of_zeros = ir_binary(b, op == IR_FMIN ? IR_OR : IR_AND, x, y);
    return ir_select(b, ir_binary(b, IR_FEQ, x, y), of_zeros, result);
}

static bool translate_limit(struct spirv_translator *t, enum GLSLstd450 number)
{
    bool skips_nan = number >= GLSLstd450NMin && number <= GLSLstd450NClamp;
    bool is_min = number == GLSLstd450FMin || number == GLSLstd450NMin;
    bool is_clamp = number == GLSLstd450FClamp || number == GLSLstd450NClamp;
    if (!skips_nan && !is_min && !is_clamp && number != GLSLstd450FMax)
        return false;
    struct spirv_value *result = spirv_new_result(t);
    for (uint32_t i = 0; i < result->type->leaf_count; i++) {
        ir_value x = spirv_float_operand(t, 0, i);
        x = extreme(t, is_min ? IR_FMIN : IR_FMAX, skips_nan, x, spirv_float_operand(t, 1, i));
        if (is_clamp)
            x = extreme(t, IR_FMIN, skips_nan, x, spirv_float_operand(t, 2, i));
        result->leaves[i] = spirv_narrow(t, result->type, x);
    }
    spirv_define(t, result);
    return true;
}

static void scale_by_exponent(struct spirv_translator *t)
{
    struct spirv_value *result = spirv_new_result(t);
    for (uint32_t i = 0; i < result->type->leaf_count; i++)
        result->leaves[i] = spirv_narrow(
            t, result->type,
            ir_ldexp(&t->b, spirv_float_operand(t, 0, i), spirv_operand_leaf(t, 1, i)));
    spirv_define(t, result);
}

/* modf and frexp give their second result through a pointer, or in a structure. */
static void split(struct spirv_translator *t, bool is_modf, bool gives_struct)
{
    struct ir_builder *b = &t->b;
    const struct spirv_type *type = spirv_operand(t, 0)->type;
    const struct spirv_value *pointer = gives_struct ? NULL : spirv_operand(t, 1);
    const struct spirv_type *second_type =
        gives_struct ? spirv_type_part(t, spirv_result_type(t), (struct spirv_layout){0}, 1).type
                     : spirv_pointee(t, pointer);
    uint32_t count = type->leaf_count;
    spirv_require(t, count <= 4 && second_type->leaf_count == count && second_type->bits >= 8,
                  "the two results do not match");
    ir_value leaves[8], *second = leaves + count;
    for (uint32_t i = 0; i < count; i++) {
        ir_value x = spirv_float_operand(t, 0, i);
        if (is_modf) {
            ir_value whole = ir_unary(b, IR_FTRUNC, x);
            ir_value rest = ir_select(b, ir_binary(b, IR_FEQ, x, whole), ir_float(b, x, 0),
                                      ir_binary(b, IR_FSUB, x, whole));
            leaves[i] = spirv_narrow(t, type, ir_copy_sign(b, rest, x));
            second[i] = spirv_narrow(t, second_type, whole);
        } else {
            leaves[i] = spirv_narrow(t, type, ir_frexp(b, x, &second[i]));
            second[i] = ir_resize(b, second[i], second_type->bits, true);
        }
    }
    spirv_define_leaves(t, gives_struct ? 2 * count : count, leaves);
    if (pointer) {
        struct ir_address address = spirv_address(t, pointer);
        spirv_store_value(t, &(struct spirv_value){second_type, second}, &address,
                          pointer->pointer.layout);
    }
}

void spirv_translate_glsl(struct spirv_translator *t, uint32_t number)
{
    if (number < GLSLstd450Count && operand_count(&functions[number]))
        map(t, &functions[number]);
    else if (number == GLSLstd450Ldexp)
        scale_by_exponent(t);
    else if (number == GLSLstd450Modf || number == GLSLstd450ModfStruct)
        split(t, true, number == GLSLstd450ModfStruct);
    else if (number == GLSLstd450Frexp || number == GLSLstd450FrexpStruct)
        split(t, false, number == GLSLstd450FrexpStruct);
    else if (!translate_limit(t, number) && !spirv_translate_glsl_geometry(t, number) &&
             !spirv_translate_glsl_packing(t, number) &&
             !spirv_translate_glsl_interpolation(t, number))
        spirv_unsupported(t, "GLSL.std.450 instruction %u", number);
}
