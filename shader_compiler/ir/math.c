/* Range reduction and polynomials. Each works with and without the pass that fuses products. */
#include "shader_compiler/ir/math.h"

#include "shader_compiler/ir/evaluate.h"

#include <math.h>

/* Coefficients from the constant term up. These two are minimax fits of the relative error. */
static const double exp2_on_unit[] = {
    1, 0.6931513119, 0.2401644498, 0.05579991401, 0.009017029447, 0.001867130369};
static const double atan_over_x[] = {1,
                                     -0.3333239154,
                                     0.199742131,
                                     -0.1404132148,
                                     0.09968454614,
                                     -0.06020285404,
                                     0.02473385994,
                                     -0.004822475581};
/* These are Taylor series in the square of x. */
static const double sin_over_x[] = {1, -1. / 6, 1. / 120, -1. / 5040, 1. / 362880};
static const double cos_series[] = {1, -1. / 2, 1. / 24, -1. / 720, 1. / 40320};
static const double atanh_tail[] = {1. / 3, 1. / 5, 1. / 7, 1. / 9};
static const double tanh_over_x[] = {1, -1. / 3, 2. / 15, -17. / 315, 62. / 2835};
static const double sinh_over_x[] = {1, 1. / 6, 1. / 120, 1. / 5040};

static ir_value multiply_add(struct ir_builder *b, ir_value x, ir_value y, ir_value z)
{
    struct ir_builder fusing = *b;
    fusing.flags = 0;
    return ir_binary(&fusing, IR_FADD, ir_binary(&fusing, IR_FMUL, x, y), z);
}

static ir_value polynomial(struct ir_builder *b, ir_value x, const double *terms, size_t count)
{
    ir_value sum = ir_float(b, x, terms[--count]);
    while (count--)
        sum = multiply_add(b, sum, x, ir_float(b, x, terms[count]));
    return sum;
}

static ir_value square(struct ir_builder *b, ir_value x)
{
    return ir_binary(b, IR_FMUL, x, x);
}

#define EVEN_SERIES(b, x, terms) polynomial(b, square(b, x), terms, IR_LENGTH(terms))
#define ODD_SERIES(b, x, terms) ir_binary(b, IR_FMUL, x, EVEN_SERIES(b, x, terms))

static ir_value subtract_from(struct ir_builder *b, double constant, ir_value x)
{
    return ir_binary(b, IR_FSUB, ir_float(b, x, constant), x);
}

ir_value ir_lesser(struct ir_builder *b, ir_value x, ir_value y)
{
    return ir_select(b, ir_binary(b, IR_FLT, y, x), y, x);
}

ir_value ir_greater(struct ir_builder *b, ir_value x, ir_value y)
{
    return ir_select(b, ir_binary(b, IR_FLT, x, y), y, x);
}

static ir_value clamp(struct ir_builder *b, ir_value x, double low, double high)
{
    return ir_lesser(b, ir_greater(b, x, ir_float(b, x, low)), ir_float(b, x, high));
}

ir_value ir_copy_sign(struct ir_builder *b, ir_value magnitude, ir_value sign)
{
    return ir_binary(b, IR_OR, ir_unary(b, IR_FABS, magnitude),
                     ir_binary_int(b, IR_AND, sign, 1ull << (sign->bits - 1)));
}

ir_value ir_saturate_to_unsigned(struct ir_builder *b, unsigned bits, ir_value x)
{
    ir_value is_too_large = ir_binary(b, IR_FLE, ir_float(b, x, ldexp(1, bits)), x);
    x = ir_greater(b, ir_float(b, x, 0), x);
    x = ir_resize(b, ir_convert(b, bits >= 32 ? IR_F2U : IR_F2S, ir_max(bits, 32), x), bits, false);
    return ir_select(b, is_too_large, ir_int(b, x, UINT64_MAX), x);
}

ir_value ir_saturate_to_signed(struct ir_builder *b, unsigned bits, ir_value x)
{
    const double limit = ldexp(1, (int)bits - 1);
    ir_value is_too_large = ir_binary(b, IR_FLE, ir_float(b, x, limit), x);
    x = ir_select(b, ir_binary(b, IR_FEQ, x, x), x, ir_float(b, x, 0));
    x = ir_greater(b, ir_float(b, x, -limit), x);
    x = ir_resize(b, ir_convert(b, IR_F2S, ir_max(bits, 32), x), bits, false);
    return ir_select(b, is_too_large, ir_int(b, x, ir_mask(bits - 1)), x);
}

static unsigned fraction_bits(ir_value x)
{
    return x->bits == 64 ? 52 : 23;
}

static int exponent_bias(ir_value x)
{
    return x->bits == 64 ? 1023 : 127;
}

/* An exponent just below the normal range gives zero, and one just above gives infinity. */
static ir_value power_of_two(struct ir_builder *b, ir_value exponent)
{
    return ir_binary_int(b, IR_SHL, ir_binary_int(b, IR_IADD, exponent, exponent_bias(exponent)),
                         fraction_bits(exponent));
}

static ir_value clamp_signed(struct ir_builder *b, ir_value x, int limit)
{
    return ir_binary_int(b, IR_SMIN, ir_binary_int(b, IR_SMAX, x, -limit), limit);
}

ir_value ir_ldexp(struct ir_builder *b, ir_value x, ir_value exponent)
{
    int limit = exponent_bias(x) - 1;
    exponent = ir_resize(b, exponent, ir_max(exponent->bits, 32), true);
    exponent = ir_resize(b, clamp_signed(b, exponent, 3 * limit), x->bits, true);
    /* The largest step goes last, so that a denormal result is rounded only once. */
    ir_value steps[3];
    for (unsigned i = 0; i < 3; i++) {
        steps[i] = clamp_signed(b, exponent, limit);
        exponent = ir_binary(b, IR_ISUB, exponent, steps[i]);
    }
    for (unsigned i = 3; i--;)
        x = ir_binary(b, IR_FMUL, x, power_of_two(b, steps[i]));
    return x;
}

/* Splits a positive number into 2^exponent times a number in [low, 2 * low). */
static ir_value split_exponent(struct ir_builder *b, ir_value x, double low, ir_value *exponent)
{
    enum {
        BOOST = 64
    };
    unsigned shift = fraction_bits(x);
    ir_value is_denormal = ir_binary_int(b, IR_ULT, x, 1ull << shift);
    x = ir_select(b, is_denormal, ir_binary_float(b, IR_FMUL, x, ldexp(1, BOOST)), x);
    ir_value above = ir_binary_float(b, IR_ISUB, x, low);
    *exponent = ir_binary(b, IR_ISUB, ir_binary_int(b, IR_SSHR, above, shift),
                          ir_select(b, is_denormal, ir_int(b, x, BOOST), ir_int(b, x, 0)));
    return ir_binary_float(b, IR_IADD, ir_binary_int(b, IR_AND, above, ir_mask(shift)), low);
}

ir_value ir_frexp(struct ir_builder *b, ir_value x, ir_value *exponent)
{
    ir_value magnitude = ir_unary(b, IR_FABS, x);
    ir_value is_ordinary = ir_binary(b, IR_AND, ir_binary_int(b, IR_INE, magnitude, 0),
                                     ir_binary_float(b, IR_ULT, magnitude, INFINITY));
    ir_value fraction = split_exponent(b, magnitude, 0.5, exponent);
    *exponent = ir_select(b, is_ordinary, *exponent, ir_int(b, x, 0));
    return ir_select(b, is_ordinary, ir_copy_sign(b, fraction, x), x);
}

ir_value ir_exp2(struct ir_builder *b, ir_value x)
{
    x = clamp(b, x, -127, 128);
    ir_value whole = ir_unary(b, IR_FFLOOR, x), rest = ir_binary(b, IR_FSUB, x, whole);
    return ir_binary(b, IR_FMUL, polynomial(b, rest, exp2_on_unit, IR_LENGTH(exp2_on_unit)),
                     power_of_two(b, ir_convert(b, IR_F2S, x->bits, whole)));
}

ir_value ir_exp(struct ir_builder *b, ir_value x)
{
    return ir_exp2(b, ir_binary_float(b, IR_FMUL, x, M_LOG2E));
}

/* ln(m) = 2 atanh((m - 1) / (m + 1)), which converges fast for m near 1. */
static ir_value logarithm(struct ir_builder *b, ir_value x, double log_of_e)
{
    /* This is no NaN, so its bits can be read without making it canonical. */
    ir_value positive = ir_greater(b, ir_float(b, x, 0), x);
    ir_value exponent, m = split_exponent(b, positive, M_SQRT1_2, &exponent);
    ir_value s =
        ir_binary(b, IR_FDIV, ir_binary_float(b, IR_FSUB, m, 1), ir_binary_float(b, IR_FADD, m, 1));
    ir_value scaled = ir_binary_float(b, IR_FMUL, s, 2 * log_of_e);
    ir_value tail = ir_binary(b, IR_FMUL, square(b, s), EVEN_SERIES(b, s, atanh_tail));
    ir_value result =
        multiply_add(b, ir_convert(b, IR_S2F, x->bits, exponent), ir_float(b, x, M_LN2 * log_of_e),
                     multiply_add(b, scaled, tail, scaled));

    ir_value special = ir_select(b, ir_binary_float(b, IR_FLT, x, 0), ir_float(b, x, NAN), x);
    special = ir_select(b, ir_binary_float(b, IR_FEQ, x, 0), ir_float(b, x, -INFINITY), special);
    ir_value is_ordinary = ir_binary_int(b, IR_ULT, ir_binary_int(b, IR_ISUB, positive, 1),
                                         ir_encode_float(INFINITY, x->bits) - 1);
    return ir_select(b, is_ordinary, result, special);
}

ir_value ir_log2(struct ir_builder *b, ir_value x)
{
    return logarithm(b, x, M_LOG2E);
}

ir_value ir_log(struct ir_builder *b, ir_value x)
{
    return logarithm(b, x, 1);
}

/* By squaring. It is exact whenever the result fits the fraction. */
static ir_value whole_power(struct ir_builder *b, ir_value x, ir_value exponent, unsigned bits)
{
    ir_value one = ir_float(b, x, 1), product = one;
    for (unsigned bit = 0; bit < bits; bit++, x = square(b, x)) {
        ir_value is_set = ir_binary_int(b, IR_INE, ir_binary_int(b, IR_AND, exponent, 1 << bit), 0);
        product = ir_select(b, is_set, bit ? ir_binary(b, IR_FMUL, product, x) : x, product);
    }
    return product;
}

/* Programs truncate whole powers to integers, and raise negative numbers to them, though Vulkan
 * promises neither. Past these exponents only powers of two are exact, and exp2 gets those right.
 */
ir_value ir_pow(struct ir_builder *b, ir_value x, ir_value y)
{
    enum {
        EXPONENT_BITS = 5
    };
    ir_value exponent =
        ir_binary_int(b, IR_AND, ir_convert(b, IR_F2S, y->bits, y), ir_mask(EXPONENT_BITS));
    ir_value is_whole = ir_binary(b, IR_FEQ, ir_convert(b, IR_S2F, y->bits, exponent), y);
    return ir_select(b, is_whole, whole_power(b, x, exponent, EXPONENT_BITS),
                     ir_exp2(b, ir_binary(b, IR_FMUL, y, ir_log2(b, x))));
}

static ir_value sine_after_quarter_turns(struct ir_builder *b, ir_value x, unsigned turns)
{
    /* Pi / 2 in pieces, whose products with a whole number of moderate size are exact. */
    static const double pieces[] = {0x1.92p0, 0x1.fb4p-12, M_PI_2 - 0x1.92p0 - 0x1.fb4p-12};
    ir_value quadrant = ir_unary(b, IR_FROUND, ir_binary_float(b, IR_FMUL, x, M_2_PI));
    for (size_t i = 0; i < IR_LENGTH(pieces); i++)
        x = multiply_add(b, quadrant, ir_float(b, x, -pieces[i]), x);
    x = clamp(b, x, -1, 1); /* a huge angle has lost its phase, but its sine stays in range */

    quadrant = ir_convert(b, IR_F2S, x->bits, clamp(b, quadrant, -0x1p30, 0x1p30));
    quadrant = ir_binary_int(b, IR_IADD, quadrant, turns);
    ir_value is_odd = ir_binary_int(b, IR_INE, ir_binary_int(b, IR_AND, quadrant, 1), 0);
    ir_value sine = ODD_SERIES(b, x, sin_over_x), cosine = EVEN_SERIES(b, x, cos_series);
    ir_value sign = ir_binary_int(b, IR_SHL, ir_binary_int(b, IR_AND, quadrant, 2), x->bits - 2);
    /* A product, since a NaN has no quadrant whose sign it could be given. */
    return ir_binary(b, IR_FMUL, ir_select(b, is_odd, cosine, sine),
                     ir_binary_float(b, IR_OR, sign, 1));
}

ir_value ir_sin(struct ir_builder *b, ir_value x)
{
    return sine_after_quarter_turns(b, x, 0);
}

ir_value ir_cos(struct ir_builder *b, ir_value x)
{
    return sine_after_quarter_turns(b, x, 1);
}

ir_value ir_tan(struct ir_builder *b, ir_value x)
{
    ir_value sine = ir_sin(b, x);
    return ir_binary(b, IR_FDIV, sine, ir_cos(b, x));
}

ir_value ir_atan2(struct ir_builder *b, ir_value y, ir_value x)
{
    ir_value rise = ir_unary(b, IR_FABS, y), run = ir_unary(b, IR_FABS, x);
    ir_value is_steep = ir_binary(b, IR_FLT, run, rise);
    ir_value small = ir_select(b, is_steep, run, rise), large = ir_select(b, is_steep, rise, run);
    /* 0 / 0 counts as 0, and infinity over itself as 1. */
    ir_value slope = ir_select(b, ir_binary(b, IR_FEQ, small, large), ir_float(b, x, 1),
                               ir_binary(b, IR_FDIV, small, large));
    slope = ir_select(b, ir_binary_float(b, IR_FEQ, large, 0), small, slope);
    ir_value angle = ODD_SERIES(b, slope, atan_over_x);
    angle = ir_select(b, is_steep, subtract_from(b, M_PI_2, angle), angle);
    angle = ir_select(b, ir_binary_int(b, IR_SLT, x, 0), subtract_from(b, M_PI, angle), angle);
    return ir_copy_sign(b, angle, y);
}

ir_value ir_atan(struct ir_builder *b, ir_value x)
{
    return ir_atan2(b, x, ir_float(b, x, 1));
}

static ir_value other_leg(struct ir_builder *b, ir_value x)
{
    return ir_unary(
        b, IR_FSQRT,
        ir_binary(b, IR_FMUL, subtract_from(b, 1, x), ir_binary_float(b, IR_FADD, x, 1)));
}

ir_value ir_asin(struct ir_builder *b, ir_value x)
{
    return ir_atan2(b, x, other_leg(b, x));
}

ir_value ir_acos(struct ir_builder *b, ir_value x)
{
    return ir_atan2(b, other_leg(b, x), x);
}

/* The formulas with exp() cancel near zero, where a series takes over. */
static ir_value near_zero_or(struct ir_builder *b, ir_value x, ir_value series, ir_value formula)
{
    return ir_select(b, ir_binary_float(b, IR_FLT, ir_unary(b, IR_FABS, x), 0.25), series, formula);
}

static ir_value mean_of_exponentials(struct ir_builder *b, ir_value x, enum ir_op op)
{
    ir_value growing = ir_exp(b, x), shrinking = ir_exp(b, ir_unary(b, IR_FNEG, x));
    return ir_binary_float(b, IR_FMUL, ir_binary(b, op, growing, shrinking), 0.5);
}

ir_value ir_sinh(struct ir_builder *b, ir_value x)
{
    return near_zero_or(b, x, ODD_SERIES(b, x, sinh_over_x), mean_of_exponentials(b, x, IR_FSUB));
}

ir_value ir_cosh(struct ir_builder *b, ir_value x)
{
    return mean_of_exponentials(b, x, IR_FADD);
}

ir_value ir_tanh(struct ir_builder *b, ir_value x)
{
    ir_value decay = ir_exp2(b, ir_binary_float(b, IR_FMUL, ir_unary(b, IR_FABS, x), -2 * M_LOG2E));
    ir_value ratio =
        ir_binary(b, IR_FDIV, subtract_from(b, 1, decay), ir_binary_float(b, IR_FADD, decay, 1));
    return near_zero_or(b, x, ODD_SERIES(b, x, tanh_over_x), ir_copy_sign(b, ratio, x));
}

static ir_value log_of_sum_with_root(struct ir_builder *b, ir_value x, double addend)
{
    ir_value root = ir_unary(b, IR_FSQRT, multiply_add(b, x, x, ir_float(b, x, addend)));
    return ir_log(b, ir_binary(b, IR_FADD, x, root));
}

ir_value ir_asinh(struct ir_builder *b, ir_value x)
{
    return ir_copy_sign(b, log_of_sum_with_root(b, ir_unary(b, IR_FABS, x), 1), x);
}

ir_value ir_acosh(struct ir_builder *b, ir_value x)
{
    return log_of_sum_with_root(b, x, -1);
}

ir_value ir_atanh(struct ir_builder *b, ir_value x)
{
    ir_value ratio =
        ir_binary(b, IR_FDIV, ir_binary_float(b, IR_FADD, x, 1), subtract_from(b, 1, x));
    return ir_binary_float(b, IR_FMUL, ir_log(b, ratio), 0.5);
}
