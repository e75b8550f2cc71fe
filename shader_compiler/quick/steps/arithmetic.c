/* The IR's arithmetic as expressions on one lane, which the C compiler turns into vector loops.
 * None may trap, whatever the lanes that are off hold. */
#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/quick/steps/floats.h"
#include "shader_compiler/quick/steps/vector_steps.h"

typedef uint32_t u32;
typedef uint64_t u64;
typedef float f32;
typedef double f64;

/* An expression has the arguments A, B and C. Integers of 8 to 32 bits share their loops, which
 * wait for memory anyway: CUT drops what overflows the result, and SIGNED extends an argument. */
#define A a[i]
#define B b[i]
#define C c[i]
#define CUT(x) ((x) & (sizeof *r == sizeof(u64) ? UINT64_MAX : mask))
#define SIGNED(x) _Generic(x, u64: (int64_t)(x), u32: (int32_t)((u32)(x) << spare) >> spare)
#define WIDTH (sizeof *a == sizeof(u64) ? 64 : 32 - spare)
#define HOLDS(condition) ((condition) ? UINT32_MAX : 0)

/* X(operation, the result's type, the first argument's, the others', expression) */
#define INTEGERS(X, T)                                    \
    X(IADD, T, T, T, CUT(A + B))                          \
    X(ISUB, T, T, T, CUT(A - B))                          \
    X(IMUL, T, T, T, CUT((A) * (B)))                      \
    X(AND, T, T, T, (A) & (B))                            \
    X(OR, T, T, T, A | B)                                 \
    X(XOR, T, T, T, A ^ B)                                \
    X(SHL, T, T, T, CUT(A << (B & (WIDTH - 1))))          \
    X(USHR, T, T, T, A >> (B & (WIDTH - 1)))              \
    X(SSHR, T, T, T, CUT(SIGNED(A) >> (B & (WIDTH - 1)))) \
    X(UMIN, T, T, T, A < B ? A : B)                       \
    X(UMAX, T, T, T, A > B ? A : B)                       \
    X(SMIN, T, T, T, SIGNED(A) < SIGNED(B) ? A : B)       \
    X(SMAX, T, T, T, SIGNED(A) > SIGNED(B) ? A : B)       \
    X(POPCOUNT, T, T, T, __builtin_popcountll(A))         \
    X(IEQ, u32, T, T, HOLDS(A == B))                      \
    X(INE, u32, T, T, HOLDS(A != B))                      \
    X(ULT, u32, T, T, HOLDS(A < B))                       \
    X(ULE, u32, T, T, HOLDS(A <= B))                      \
    X(SLT, u32, T, T, HOLDS(SIGNED(A) < SIGNED(B)))       \
    X(SLE, u32, T, T, HOLDS(SIGNED(A) <= SIGNED(B)))      \
    X(SELECT, T, u32, T, C ^ ((B ^ C) & (T)(int32_t)A))   \
    X(ZEXT, T, u32, u32, A &UINT32_MAX >> spare)          \
    X(SEXT, T, u32, u32, CUT((T)SIGNED(A)))               \
    X(TRUNC, u32, T, T, CUT((u32)A))                      \
    X(S2F, f32, T, T, (f32)SIGNED(A))                     \
    X(S2F, f64, T, T, (f64)SIGNED(A))                     \
    X(U2F, f32, T, T, (f32)A)                             \
    X(U2F, f64, T, T, (f64)A)

/* `f` ends the names of the type's functions. */
#define FLOATS(X, T, f)                             \
    X(FADD, T, T, T, A + B)                         \
    X(FSUB, T, T, T, A - B)                         \
    X(FMUL, T, T, T, (A) * (B))                     \
    X(FDIV, T, T, T, A / B)                         \
    X(FMIN, T, T, T, (B < A) | isnan(A) ? B : A)    \
    X(FMAX, T, T, T, (B > A) | isnan(A) ? B : A)    \
    X(FNEG, T, T, T, -A)                            \
    X(FABS, T, T, T, fabs##f(A))                    \
    X(FSQRT, T, T, T, sqrt##f(A))                   \
    X(FFLOOR, T, T, T, floor##f(A))                 \
    X(FCEIL, T, T, T, ceil##f(A))                   \
    X(FTRUNC, T, T, T, trunc##f(A))                 \
    X(FROUND, T, T, T, rint##f(A))                  \
    X(CANONICALIZE, T, T, T, isnan(A) ? (T)NAN : A) \
    X(FEQ, u32, T, T, HOLDS(A == B))                \
    X(FLT, u32, T, T, HOLDS(A < B))                 \
    X(FLE, u32, T, T, HOLDS(A <= B))                \
    X(F2S, u32, T, T, (int32_t)A)                   \
    X(F2S, u64, T, T, (int64_t)A)                   \
    X(F2U, u32, T, T, (u32)A)                       \
    X(F2U, u64, T, T, (u64)A)

#define OTHERS(X)                                                                    \
    X(UMUL_HIGH, u32, u32, u32, (u64)(A) * (B) >> WIDTH)                             \
    X(SMUL_HIGH, u32, u32, u32, CUT((int64_t)SIGNED(A) * SIGNED(B) >> WIDTH))        \
    X(UDIV, u32, u32, u32, divide_unsigned(A, B))                                    \
    X(UREM, u32, u32, u32, B ? A - divide_unsigned(A, B) * B : 0)                    \
    X(SDIV, u32, u32, u32, CUT(divide_signed(SIGNED(A), SIGNED(B))))                 \
    X(SREM, u32, u32, u32, B ? CUT(A - divide_signed(SIGNED(A), SIGNED(B)) * B) : 0) \
    X(DOT_4X8, u32, u32, u32, dot(A, B, imm) + C)                                    \
    X(FMA, f32, f32, f32, quick_fma(A, B, C))                                        \
    X(FMA, f64, f64, f64, fma(A, B, C))                                              \
    X(F2F, f64, f32, f32, A)                                                         \
    X(F2F, f32, f64, f64, (f32)A)

#define OPERATIONS(X) INTEGERS(X, u32) INTEGERS(X, u64) FLOATS(X, f32, f) FLOATS(X, f64, ) OTHERS(X)

/* There is no vector division of integers, but a double holds a 32-bit quotient exactly. */
static inline u32 divide_unsigned(u32 x, u32 y)
{
    return (u32)((f64)x / (y + !y));
}

static inline u32 divide_signed(int32_t x, int32_t y)
{
    const int32_t is_bad = (y == 0) | ((y == -1) & (x == INT32_MIN));
    return (int32_t)((f64)x / (is_bad ? 1 : y));
}

static inline u32 dot(u32 x, u32 y, u64 signs)
{
    /* Flipping a byte's top bit and subtracting it again extends its sign. */
    const u32 x_top = signs & 1 ? 0x80 : 0, y_top = signs & 2 ? 0x80 : 0;
    u32 sum = 0;
    for (unsigned shift = 0; shift < 32; shift += 8)
        sum += (((x >> shift & 255) ^ x_top) - x_top) * (((y >> shift & 255) ^ y_top) - y_top);
    return sum;
}

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define DEFINE_STEP(name, Result, First, Other, expression)                                      \
    static inline void name##_chunk(Result *restrict r, const First *restrict a,                 \
                                    const Other *restrict b, const Other *restrict c, u32 mask,  \
                                    u32 spare, u64 imm)                                          \
    {                                                                                            \
        _Pragma("GCC unroll 4") for (size_t i = 0; i < QUICK_CHUNK; i++) r[i] = expression;      \
    }                                                                                            \
    static const struct quick_step *name(struct quick_wave *wave, const struct quick_step *step) \
    {                                                                                            \
        const struct quick_span span = quick_result_span(wave, step);                            \
        const u32 mask = UINT32_MAX >> (-step->bits & 31), spare = -step->arg_bits & 31;         \
        const u64 imm = step->imm;                                                               \
        struct quick_cursor r = quick_cursor_at(wave, step->result, span.first),                 \
                            a = quick_cursor_at(wave, step->args[0], span.first),                \
                            b = quick_cursor_at(wave, step->args[1], span.first),                \
                            c = quick_cursor_at(wave, step->args[2], span.first);                \
        for (u32 left = span.end - span.first; left; left--)                                     \
            name##_chunk(quick_next_chunk(&r), quick_next_chunk(&a), quick_next_chunk(&b),       \
                         quick_next_chunk(&c), mask, spare, imm);                                \
        return step + 1;                                                                         \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#define DEFINE(op, Result, First, Other, expression) \
    DEFINE_STEP(op##_##Result##_##Other, Result, First, Other, expression)
OPERATIONS(DEFINE)

DEFINE_STEP(widen_half, u32, u32, u32, quick_widen_half(A))
DEFINE_STEP(narrow_to_half, u32, u32, u32, quick_narrow_to_half(A))
DEFINE_STEP(canonicalize_half, u32, u32, u32,
            (A & 0x7fff) > QUICK_HALF_INFINITY ? ir_canonical_nan(16) : A)

/* By whether the result has 64 bits, and whether the arguments do. */
#define LIST(op, Result, First, Other, expression) \
    [IR_##op][sizeof(Result) / 8][sizeof(Other) / 8] = op##_##Result##_##Other,
static quick_handler *const steps[IR_OP_COUNT][2][2] = {OPERATIONS(LIST)};

/* These do not mind that true is all ones. */
static const bool suits_booleans[IR_OP_COUNT] = {
    [IR_AND] = true, [IR_OR] = true,     [IR_XOR] = true,  [IR_IEQ] = true,
    [IR_INE] = true, [IR_SELECT] = true, [IR_ZEXT] = true, [IR_SEXT] = true,
};

quick_handler *QUICK_FOR_ISA(quick_find_arithmetic)(enum ir_op op, unsigned bits, unsigned arg_bits)
{
    if (ir_ops[op].traits & IR_TAKES_FLOAT && (bits == 16 || arg_bits == 16))
        return op == IR_CANONICALIZE ? canonicalize_half : bits == 16 ? narrow_to_half : widen_half;
    if ((arg_bits == 1 && !suits_booleans[op]) || (op == IR_TRUNC && bits == 1))
        return NULL;
    return steps[op][bits == 64][arg_bits == 64];
}
