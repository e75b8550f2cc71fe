/* Filters texels of 8-bit channels in integers. Each lane holds a channel of a row's two texels as
 * a pair, so one instruction weighs and adds them. A probe's weights add up to exactly 2^14. */
#pragma once

#include "runtime/image/pairs.h"
#include "runtime/image/sampler.h"

enum {
    BYTES_WEIGHT_BITS = TUFF_SHARE_BITS - TUFF_SHARE_SPARE_BITS,
    BYTES_SRGB_EXTRA_BITS = 7, /* that linear light has over a byte */
};

/* By a polynomial that is within 1.5 of the curve, where the darkest step is 10, and exact at 1. */
LANES_INLINE lanes_int bytes_from_srgb(lanes_int bytes)
{
    static const int16_t coefficients[] = {1732, -7324, 19564, 17979, 947, 35};
    const lanes_int x = bytes << BYTES_SRGB_EXTRA_BITS;
    lanes_pairs curve = (lanes_pairs){0} + coefficients[0];
    for (size_t i = 1; i < TUFF_COUNT_OF(coefficients); i++)
        curve = (lanes_pairs)pairs_scale((lanes_int)curve, x) + coefficients[i];
    const lanes_int toe = pairs_scale(x, (lanes_int)((lanes_pairs){0} + 2536));
    return LANES_PICK((lanes_int)((lanes_pairs)bytes > 10), (lanes_int)curve, toe);
}

LANES_INLINE void bytes_weigh(const struct tuff_footprint *texels,
                              const struct tuff_weights *weights, uint32_t count, bool is_srgb,
                              lanes_int sums[4])
{
    const lanes_int share = weights->share >> TUFF_SHARE_SPARE_BITS;
    const lanes_int right = pairs_scale(share, weights->fractions[0] << (15 - TUFF_FRACTION_BITS));
    const lanes_int across = (share - right) | right << 16;
    const lanes_int down = weights->fractions[1] << (15 - TUFF_FRACTION_BITS);
    const lanes_int lower = pairs_scale(across, down | down << 16),
                    rows[] = {across - lower, lower};
#pragma GCC unroll 2
    for (int row = 0; row < 2; row++) {
        const lanes_uint first = texels->words[2 * row][0], second = texels->words[2 * row + 1][0];
        const lanes_int halves[] = {pairs_join(first, second << 16),
                                    pairs_join(first >> 16, second)};
#pragma GCC unroll 4
        for (uint32_t i = 0; i < count; i++) {
            const lanes_int pair = i % 2 ? (lanes_int)((lanes_unsigned_pairs)halves[i / 2] >> 8)
                                         : halves[i / 2] & 0x00ff00ff;
            sums[i] += is_srgb && i < 3
                           ? pairs_dot(bytes_from_srgb(pair), rows[row]) >> BYTES_SRGB_EXTRA_BITS
                           : pairs_dot(pair, rows[row]);
        }
    }
}

/* A texel that has all the weight comes out as a read gives it. */
LANES_INLINE lanes_float bytes_scale(lanes_float sum)
{
    return sum * (1.0F / 255 / (1 << BYTES_WEIGHT_BITS));
}
