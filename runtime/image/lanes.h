/* Eight lanes as the C compiler's vectors. A comparison gives all ones or zero in each lane. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    TUFF_LANES = 8,
};

/* Their alignment must not depend on the instruction set. */
typedef int32_t lanes_int __attribute__((vector_size(4 * TUFF_LANES), aligned(4)));
typedef uint32_t lanes_uint __attribute__((vector_size(4 * TUFF_LANES), aligned(4)));
typedef float lanes_float __attribute__((vector_size(4 * TUFF_LANES), aligned(4)));

/* Such a function is built for each instruction set with all that it calls, so vectors cross its
 * border only through pointers. That takes inlining, since the sets pass vectors differently.
 * ThreadSanitizer cannot start a program that picks among clones. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__NO_INLINE__) && \
    !defined(__SANITIZE_THREAD__)
#define TUFF_VECTOR_CODE __attribute__((target_clones("avx2", "default"), flatten))
#else
#define TUFF_VECTOR_CODE
#endif

#define LANES_INT(scalar) ((lanes_int){0} + (int32_t)(scalar))
#define LANES_FLOAT(scalar) ((lanes_float){0} + (float)(scalar))
#define LANES_PICK(mask, yes, no) \
    ((__typeof__(yes))(((mask) & (lanes_int)(yes)) | (~(mask) & (lanes_int)(no))))

static inline lanes_float lanes_to_float(lanes_int x)
{
    return __builtin_convertvector(x, lanes_float);
}

static inline bool lanes_any(lanes_int mask)
{
    typedef long long pairs __attribute__((vector_size(sizeof mask)));
    const pairs words = (pairs)mask;
#ifdef __AVX__
    return !__builtin_ia32_ptestz256(words, words);
#else
    return words[0] | words[1] | words[2] | words[3];
#endif
}

static inline lanes_float lanes_abs(lanes_float x)
{
    return (lanes_float)((lanes_int)x & INT32_MAX);
}

/* Both give `limit` for a NaN. */
static inline lanes_float lanes_min(lanes_float x, lanes_float limit)
{
    return LANES_PICK(x < limit, x, limit);
}

static inline lanes_float lanes_max(lanes_float x, lanes_float limit)
{
    return LANES_PICK(x > limit, x, limit);
}

static inline lanes_float lanes_clamp(lanes_float x, float low, float high)
{
    return lanes_min(lanes_max(x, LANES_FLOAT(low)), LANES_FLOAT(high));
}

static inline lanes_int lanes_clamp_int(lanes_int x, lanes_int low, lanes_int high)
{
    x = LANES_PICK(x < high, x, high);
    return LANES_PICK(x > low, x, low);
}

/* Saturates at 2^30, which leaves room to add to the result. */
static inline lanes_int lanes_floor(lanes_float x)
{
    x = lanes_clamp(x, -0x1p30F, 0x1p30F);
    const lanes_int truncated = __builtin_convertvector(x, lanes_int);
    return truncated + (lanes_to_float(truncated) > x);
}

/* Ties go to even. `x` is within 2^22 of zero. */
static inline lanes_int lanes_round(lanes_float x)
{
    return (lanes_int)(x + 0x1.8p23F) - (lanes_int)LANES_FLOAT(0x1.8p23F);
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
