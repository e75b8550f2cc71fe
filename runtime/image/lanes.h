/* Lanes as the C compiler's vectors. A comparison gives all ones or zero in each lane. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#ifdef __SSE2__
#include <immintrin.h>
#endif

/* Code that works at any width asks for one register's worth, since the compiler takes a
 * comparison of anything wider apart. */
#if defined(TUFF_NATIVE_LANES) && !defined(__AVX2__)
#define TUFF_LANES 4
#else
#define TUFF_LANES 8
#endif

/* Their alignment must not depend on the instruction set. */
typedef int32_t lanes_int __attribute__((vector_size(4 * TUFF_LANES), aligned(4)));
typedef uint32_t lanes_uint __attribute__((vector_size(4 * TUFF_LANES), aligned(4)));
typedef float lanes_float __attribute__((vector_size(4 * TUFF_LANES), aligned(4)));

#define LANES_INLINE static inline __attribute__((always_inline))

#define LANES_INT(scalar) ((lanes_int){0} + (int32_t)(scalar))
#define LANES_FLOAT(scalar) ((float)(scalar) - (lanes_float){0})
#define LANES_PICK(mask, yes, no) \
    ((__typeof__(yes))(((mask) & (lanes_int)(yes)) | (~(mask) & (lanes_int)(no))))

#if defined(__SSE4_1__) && TUFF_LANES == 4
typedef __m128 lanes_floats;
typedef __m128i lanes_integers;
#define LANES_X86_UNARY(name, kind, x) ((lanes_int)_mm_##name((lanes_##kind)(x)))
#define LANES_X86_BINARY(name, kind, x, y) \
    ((lanes_int)_mm_##name((lanes_##kind)(x), (lanes_##kind)(y)))
#elif defined(__SSE4_1__) && !defined(__AVX2__)
/* Without AVX2, an instruction takes half of the lanes. */
union lanes_halves {
    lanes_int whole;
    __m128 floats[2];
    __m128i integers[2];
};
#define LANES_HALF(x, kind, half) (((union lanes_halves){(lanes_int)(x)}).kind[half])
#define LANES_JOIN(low, high) \
    (((union lanes_halves){.floats = {(__m128)(low), (__m128)(high)}}).whole)
#define LANES_X86_UNARY(name, kind, x) \
    LANES_JOIN(_mm_##name(LANES_HALF(x, kind, 0)), _mm_##name(LANES_HALF(x, kind, 1)))
#define LANES_X86_BINARY(name, kind, x, y)                                 \
    LANES_JOIN(_mm_##name(LANES_HALF(x, kind, 0), LANES_HALF(y, kind, 0)), \
               _mm_##name(LANES_HALF(x, kind, 1), LANES_HALF(y, kind, 1)))
#elif defined(__AVX2__)
typedef __m256 lanes_floats;
typedef __m256i lanes_integers;
#define LANES_X86_UNARY(name, kind, x) ((lanes_int)_mm256_##name((lanes_##kind)(x)))
#define LANES_X86_BINARY(name, kind, x, y) \
    ((lanes_int)_mm256_##name((lanes_##kind)(x), (lanes_##kind)(y)))
#endif

static inline lanes_float lanes_to_float(lanes_int x)
{
    return __builtin_convertvector(x, lanes_float);
}

static inline bool lanes_any(lanes_int mask)
{
    typedef long long pairs __attribute__((vector_size(sizeof mask)));
    const pairs words = (pairs)mask;
#ifdef __AVX2__
    return !__builtin_ia32_ptestz256(words, words);
#elif TUFF_LANES == 4 && defined(__SSE4_1__)
    return !__builtin_ia32_ptestz128(words, words);
#elif TUFF_LANES == 4
    return words[0] | words[1];
#else
    return words[0] | words[1] | words[2] | words[3];
#endif
}

static inline lanes_float lanes_abs(lanes_float x)
{
    return (lanes_float)((lanes_int)x & INT32_MAX);
}

static inline lanes_int lanes_is_nan(lanes_float x)
{
    return x != x; /* NOLINT(misc-redundant-expression) */
}

/* Bit i is the sign of lane i. */
static inline uint32_t lanes_bits(lanes_int mask)
{
#ifdef __AVX2__
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
#elif TUFF_LANES == 4 && defined(__SSE4_1__)
    return (uint32_t)_mm_movemask_ps((__m128)mask);
#elif defined(__SSE4_1__)
    return (uint32_t)(_mm_movemask_ps(LANES_HALF(mask, floats, 0)) |
                      _mm_movemask_ps(LANES_HALF(mask, floats, 1)) << 4);
#else
    uint32_t bits = 0;
    for (int lane = 0; lane < TUFF_LANES; lane++)
        bits |= (uint32_t)mask[lane] >> 31 << lane;
    return bits;
#endif
}

/* Each index is below 16. */
static inline lanes_uint lanes_look_up(const uint32_t table[16], lanes_int index)
{
#ifdef __AVX2__
    const __m256 low =
        _mm256_permutevar8x32_ps(_mm256_loadu_ps((const float *)table), (__m256i)index);
    const __m256 high =
        _mm256_permutevar8x32_ps(_mm256_loadu_ps((const float *)table + 8), (__m256i)index);
    return (lanes_uint)_mm256_blendv_ps(low, high, (__m256)(index << 28));
#else
    lanes_uint entries = {0};
    for (int lane = 0; lane < TUFF_LANES; lane++)
        entries[lane] = table[index[lane]];
    return entries;
#endif
}

/* Which NaN arithmetic gives depends on the CPU, and on the order of its operands. */
static inline lanes_float lanes_canonical(lanes_float x)
{
    return LANES_PICK(lanes_is_nan(x), LANES_FLOAT(__builtin_nanf("")), x);
}

/* Both give `limit` for a NaN. */
static inline lanes_float lanes_min(lanes_float x, lanes_float limit)
{
#ifdef LANES_X86_BINARY
    return (lanes_float)LANES_X86_BINARY(min_ps, floats, x, limit);
#else
    return LANES_PICK(x < limit, x, limit);
#endif
}

static inline lanes_float lanes_max(lanes_float x, lanes_float limit)
{
#ifdef LANES_X86_BINARY
    return (lanes_float)LANES_X86_BINARY(max_ps, floats, x, limit);
#else
    return LANES_PICK(x > limit, x, limit);
#endif
}

static inline lanes_float lanes_clamp(lanes_float x, float low, float high)
{
    return lanes_min(lanes_max(x, LANES_FLOAT(low)), LANES_FLOAT(high));
}

static inline lanes_int lanes_min_int(lanes_int x, lanes_int y)
{
#ifdef LANES_X86_BINARY
    return LANES_X86_BINARY(min_epi32, integers, x, y);
#else
    return LANES_PICK(x < y, x, y);
#endif
}

static inline lanes_int lanes_max_int(lanes_int x, lanes_int y)
{
#ifdef LANES_X86_BINARY
    return LANES_X86_BINARY(max_epi32, integers, x, y);
#else
    return LANES_PICK(x > y, x, y);
#endif
}

static inline lanes_uint lanes_min_uint(lanes_uint x, lanes_uint y)
{
#ifdef LANES_X86_BINARY
    return (lanes_uint)LANES_X86_BINARY(min_epu32, integers, x, y);
#else
    return LANES_PICK(x < y, x, y);
#endif
}

static inline lanes_int lanes_clamp_int(lanes_int x, lanes_int low, lanes_int high)
{
    return lanes_max_int(lanes_min_int(x, high), low);
}

/* As floorf(). */
static inline lanes_float lanes_round_down(lanes_float x)
{
#ifdef LANES_X86_UNARY
    return (lanes_float)LANES_X86_UNARY(floor_ps, floats, x);
#else
    for (int lane = 0; lane < TUFF_LANES; lane++)
        x[lane] = __builtin_floorf(x[lane]);
    return x;
#endif
}

/* Towards zero. `x` is within the range of the result. */
static inline lanes_int lanes_truncate(lanes_float x)
{
    return __builtin_convertvector(x, lanes_int);
}

/* Saturates at 2^30, which leaves room to add to the result. */
static inline lanes_int lanes_floor(lanes_float x)
{
    return lanes_truncate(lanes_round_down(lanes_clamp(x, -0x1p30F, 0x1p30F)));
}

/* Ties go to even. `x` is within 2^30 of zero. */
static inline lanes_int lanes_round(lanes_float x)
{
#ifdef LANES_X86_UNARY
    return LANES_X86_UNARY(cvtps_epi32, floats, x);
#else
    const lanes_float magic =
        (lanes_float)(((lanes_int)x & INT32_MIN) | (lanes_int)LANES_FLOAT(0x1p23F));
    return __builtin_convertvector(LANES_PICK(lanes_abs(x) < 0x1p23F, x + magic - magic, x),
                                   lanes_int);
#endif
}

static inline lanes_float lanes_sqrt(lanes_float x)
{
#ifdef LANES_X86_UNARY
    return (lanes_float)LANES_X86_UNARY(sqrt_ps, floats, x);
#else
    for (int lane = 0; lane < TUFF_LANES; lane++)
        x[lane] = __builtin_sqrtf(x[lane]);
    return x;
#endif
}

/* Exact at powers of two, and within 1e-6 elsewhere. Zero gives -127. */
static inline lanes_float lanes_log2(lanes_float x)
{
    const lanes_int exponent =
        ((lanes_int)lanes_abs(x) - (lanes_int)LANES_FLOAT(0.70710678F)) >> 23;
    const lanes_float mantissa =
        (lanes_float)((lanes_uint)lanes_abs(x) - ((lanes_uint)exponent << 23));
    const lanes_float z = (mantissa - 1) / (mantissa + 1), square = z * z;
    return lanes_to_float(exponent) + z * (2.8853901F + square * (0.9617967F + square * 0.5894F));
}
