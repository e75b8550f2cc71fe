/* The arithmetic operations on constants. */
#include "shader_compiler/ir/evaluate.h"

#include <math.h>

union single {
    float number;
    uint32_t word;
};

union twice {
    double number;
    uint64_t word;
};

static double decode_half(uint64_t value)
{
    int exponent = (int)(value >> 10 & 31);
    double fraction = (double)(value & 1023);
    double magnitude = exponent == 31  ? (fraction ? NAN : INFINITY)
                       : exponent == 0 ? ldexp(fraction, -24)
                                       : ldexp(fraction + 1024, exponent - 25);
    return value & 0x8000 ? -magnitude : magnitude;
}

static uint64_t encode_half(double value)
{
    uint64_t sign = signbit(value) ? 0x8000 : 0;
    double magnitude = fabs(value);
    if (isnan(value))
        return sign | 0x7e00;
    if (magnitude >= 65520)
        return sign | 0x7c00;
    int exponent = magnitude < 0x1p-14 ? -14 : ilogb(magnitude);
    /* The significand's leading one, and any carry out of it, add to the exponent field. */
    uint64_t significand = (uint64_t)nearbyint(ldexp(magnitude, 10 - exponent));
    return sign | (((uint64_t)(exponent + 14) << 10) + significand);
}

double ir_decode_float(uint64_t value, unsigned bits)
{
    if (bits == 16)
        return decode_half(value);
    return bits == 32 ? (union single){.word = value}.number : (union twice){.word = value}.number;
}

uint64_t ir_encode_float(double value, unsigned bits)
{
    if (bits == 16)
        return encode_half(value);
    return bits == 32 ? (union single){.number = (float)value}.word
                      : (union twice){.number = value}.word;
}

/* A double has over twice a float's precision, so rounding twice does no harm, except to fma. */
static double float_arithmetic(enum ir_op op, unsigned bits, double a, double b, double c)
{
    switch (op) {
    case IR_FADD:
        return a + b;
    case IR_FSUB:
        return a - b;
    case IR_FMUL:
        return a * b;
    case IR_FDIV:
        return a / b;
    case IR_FMA:
        return bits == 32 ? fmaf((float)a, (float)b, (float)c) : fma(a, b, c);
    case IR_FMIN:
        return b < a || isnan(a) ? b : a;
    case IR_FMAX:
        return b > a || isnan(a) ? b : a;
    case IR_FSQRT:
        return sqrt(a);
    case IR_FFLOOR:
        return floor(a);
    case IR_FCEIL:
        return ceil(a);
    case IR_FTRUNC:
        return trunc(a);
    case IR_FROUND:
        return nearbyint(a);
    default:
        return a;
    }
}

static uint64_t evaluate_float(enum ir_op op, unsigned bits, unsigned arg_bits,
                               const uint64_t *args)
{
    double x[IR_MAX_ALU_ARGS] = {0};
    for (unsigned i = 0; i < ir_ops[op].arg_count; i++)
        x[i] = ir_decode_float(args[i], arg_bits);
    switch (op) {
    case IR_FNEG:
        return args[0] ^ 1ull << (bits - 1);
    case IR_FABS:
        return args[0] & ir_mask(bits - 1);
    case IR_FEQ:
        return x[0] == x[1];
    case IR_FLT:
        return x[0] < x[1];
    case IR_FLE:
        return x[0] <= x[1];
    case IR_F2S:
        return fabs(x[0]) < 0x1p63 ? (uint64_t)(int64_t)x[0] : 1ull << 63;
    case IR_F2U:
        return x[0] > -1 && x[0] < 0x1p64 ? (uint64_t)x[0] : UINT64_MAX;
    default: {
        const double result = float_arithmetic(op, bits, x[0], x[1], x[2]);
        return isnan(result) ? ir_canonical_nan(bits) : ir_encode_float(result, bits);
    }
    }
}

static uint64_t reverse_bits(uint64_t value, unsigned bits)
{
    uint64_t reversed = 0;
    for (unsigned i = 0; i < bits; i++)
        reversed = reversed << 1 | (value >> i & 1);
    return reversed;
}

static uint64_t evaluate_unary(enum ir_op op, unsigned bits, unsigned arg_bits, uint64_t a)
{
    int64_t signed_a = ir_signed(a, arg_bits);
    switch (op) {
    case IR_POPCOUNT:
        return __builtin_popcountll(a);
    case IR_LEADING_ZEROS:
        return a ? __builtin_clzll(a) - (64 - bits) : bits;
    case IR_TRAILING_ZEROS:
        return a ? (unsigned)__builtin_ctzll(a) : bits;
    case IR_REVERSE_BITS:
        return reverse_bits(a, bits);
    case IR_SEXT:
        return signed_a;
    case IR_S2F:
        return ir_encode_float(bits == 32 ? (float)signed_a : (double)signed_a, bits);
    case IR_U2F:
        return ir_encode_float(bits == 32 ? (float)a : (double)a, bits);
    default:
        return a;
    }
}

static uint64_t evaluate_binary(enum ir_op op, unsigned bits, uint64_t a, uint64_t b)
{
    __int128 signed_a = ir_signed(a, bits), signed_b = ir_signed(b, bits);
    switch (op) {
    case IR_IADD:
        return a + b;
    case IR_ISUB:
        return a - b;
    case IR_IMUL:
        return a * b;
    case IR_UMUL_HIGH:
        return (unsigned __int128)a * b >> bits;
    case IR_SMUL_HIGH:
        return signed_a * signed_b >> bits;
    case IR_UDIV:
        return b ? a / b : a;
    case IR_SDIV:
        return b ? signed_a / signed_b : a;
    case IR_UREM:
        return b ? a % b : 0;
    case IR_SREM:
        return b ? signed_a % signed_b : 0;
    case IR_AND:
        return a & b;
    case IR_OR:
        return a | b;
    case IR_XOR:
        return a ^ b;
    case IR_SHL:
        return a << (b & (bits - 1));
    case IR_USHR:
        return a >> (b & (bits - 1));
    case IR_SSHR:
        return signed_a >> (b & (bits - 1));
    case IR_UMIN:
        return ir_min(a, b);
    case IR_UMAX:
        return ir_max(a, b);
    case IR_SMIN:
        return signed_a < signed_b ? a : b;
    case IR_SMAX:
        return signed_a > signed_b ? a : b;
    case IR_IEQ:
        return a == b;
    case IR_INE:
        return a != b;
    case IR_ULT:
        return a < b;
    case IR_ULE:
        return a <= b;
    case IR_SLT:
        return signed_a < signed_b;
    default:
        return signed_a <= signed_b;
    }
}

uint64_t ir_evaluate_op(enum ir_op op, unsigned bits, unsigned arg_bits, const uint64_t *args)
{
    if (op == IR_SELECT)
        return args[0] ? args[1] : args[2];
    if (ir_ops[op].traits & IR_TAKES_FLOAT)
        return evaluate_float(op, bits, arg_bits, args) & ir_mask(bits);
    if (ir_ops[op].arg_count == 1)
        return evaluate_unary(op, bits, arg_bits, args[0]) & ir_mask(bits);
    return evaluate_binary(op, arg_bits, args[0], args[1]) & ir_mask(bits);
}

static uint64_t evaluate_dot(uint64_t signs, const uint64_t *args)
{
    uint64_t sum = args[2];
    for (unsigned shift = 0; shift < 32; shift += 8) {
        uint64_t a = args[0] >> shift & 255, b = args[1] >> shift & 255;
        sum += (signs & 1 ? (uint64_t)ir_signed(a, 8) : a) *
               (signs & 2 ? (uint64_t)ir_signed(b, 8) : b);
    }
    return (uint32_t)sum;
}

uint64_t ir_evaluate(const struct ir_instr *instr, const uint64_t *args)
{
    if (instr->op == IR_DOT_4X8)
        return evaluate_dot(instr->imm, args);
    return ir_evaluate_op(instr->op, instr->bits, instr->args[0]->bits, args);
}

uint64_t ir_evaluate_binary(enum ir_op op, unsigned bits, uint64_t a, uint64_t b)
{
    return ir_evaluate_op(op, bits, bits, (const uint64_t[IR_MAX_ALU_ARGS]){a, b});
}

uint64_t ir_identity(enum ir_op op, unsigned bits)
{
    switch (op) {
    case IR_IMUL:
        return 1;
    case IR_AND:
    case IR_UMIN:
        return ir_mask(bits);
    case IR_SMIN:
        return ir_mask(bits - 1);
    case IR_SMAX:
        return 1ull << (bits - 1);
    case IR_FMUL:
        return ir_encode_float(1, bits);
    case IR_FMIN:
        return ir_encode_float(INFINITY, bits);
    case IR_FMAX:
        return ir_encode_float(-INFINITY, bits);
    default:
        return 0;
    }
}
