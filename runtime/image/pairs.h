/* Lanes that each hold two 16-bit numbers. */
#pragma once

#include "runtime/image/lanes.h"

typedef int16_t lanes_pairs __attribute__((vector_size(4 * TUFF_LANES), aligned(4)));
typedef uint16_t lanes_unsigned_pairs __attribute__((vector_size(4 * TUFF_LANES), aligned(4)));

/* The sum of both signed products. */
LANES_INLINE lanes_int pairs_dot(lanes_int x, lanes_int y)
{
#ifdef LANES_X86_BINARY
    return LANES_X86_BINARY(madd_epi16, integers, x, y);
#else
    return (x << 16 >> 16) * (y << 16 >> 16) + (x >> 16) * (y >> 16);
#endif
}

/* Each signed product, over 2^15 and rounded. */
LANES_INLINE lanes_int pairs_scale(lanes_int x, lanes_int y)
{
#ifdef LANES_X86_BINARY
    return LANES_X86_BINARY(mulhrs_epi16, integers, x, y);
#else
    const lanes_int low = ((x << 16 >> 16) * (y << 16 >> 16) + 0x4000) >> 15;
    return (low & 0xffff) | ((x >> 16) * (y >> 16) + 0x4000) >> 15 << 16;
#endif
}

/* The low half of `low` and the high half of `high`. */
LANES_INLINE lanes_int pairs_join(lanes_uint low, lanes_uint high)
{
#ifdef __AVX2__
    return (lanes_int)_mm256_blend_epi16((__m256i)low, (__m256i)high, 0xaa);
#else
    return (lanes_int)((low & 0xffff) | (high & 0xffff0000));
#endif
}
