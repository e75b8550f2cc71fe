/* Float operations that not every CPU has, written without branches so that loops vectorise. */
#pragma once

#include <math.h>
#include <stdint.h>

union quick_single {
    float number;
    uint32_t word;
};

union quick_double {
    double number;
    uint64_t word;
};

/* Without the instruction: the product is exact as a double, and the sum is rounded to odd, which
 * keeps enough for the second rounding to come out as a single one would. */
static inline float quick_fma(float x, float y, float z)
{
#if defined(FP_FAST_FMAF) || defined(__FMA__) || defined(__aarch64__)
    return fmaf(x, y, z);
#else
    const double product = (double)x * y;
    union quick_double sum = {product + z};
    const double added = sum.number - product;
    const union quick_double error = {(product - (sum.number - added)) + (z - added)};
    const uint64_t odd = (sum.word - ((sum.word ^ error.word) >> 63)) | 1;
    sum.word = fabs(error.number) > 0 ? odd : sum.word;
    return (float)sum.number;
#endif
}

enum {
    QUICK_HALF_INFINITY = 0x7c00,
    QUICK_HALF_SHIFT = 23 - 10,           /* between the fractions */
    QUICK_HALF_REBIAS = (127 - 15) << 23, /* between the exponents */
};

static inline uint32_t quick_widen_half(uint32_t half)
{
    const int32_t magnitude = (int32_t)half & 0x7fff;
    const union quick_single denormal = {(float)magnitude * 0x1p-24F};
    const uint32_t normal =
        (magnitude << QUICK_HALF_SHIFT) +
        (magnitude < QUICK_HALF_INFINITY ? QUICK_HALF_REBIAS : 2 * QUICK_HALF_REBIAS);
    return (half & 0x8000) << 16 | (magnitude < 0x400 ? denormal.word : normal);
}

static inline uint32_t quick_narrow_to_half(uint32_t word)
{
    const union quick_single x = {.word = word & INT32_MAX}, pivot = {0.5F};
    /* The last place of 0.5 is the smallest denormal half, so the sum does the rounding. */
    const union quick_single denormal = {x.number + pivot.number};
    const uint32_t to_even = (1 << (QUICK_HALF_SHIFT - 1)) - 1 + (x.word >> QUICK_HALF_SHIFT & 1);
    const uint32_t normal = (x.word - QUICK_HALF_REBIAS + to_even) >> QUICK_HALF_SHIFT;
    const uint32_t finite = x.number < 0x1p-14F ? denormal.word - pivot.word : normal;
    const uint32_t beyond = isnan(x.number) ? 0x7e00 : QUICK_HALF_INFINITY;
    return (word >> 16 & 0x8000) | (x.number < 65520 ? finite : beyond);
}
