/* Filters texels of 8-bit channels in integers. Each lane holds a channel of a row's two texels as
 * a pair, so one instruction weighs and adds them. A probe's weights add up to exactly 2^14. */
#include "runtime/image/loads.h"
#include "runtime/image/pairs.h"

enum {
    WEIGHT_BITS = TUFF_SHARE_BITS - TUFF_SHARE_SPARE_BITS,
    SRGB_EXTRA_BITS = 7, /* that linear light has over a byte */
};

LANES_INLINE lanes_int both(int32_t number)
{
    return LANES_INT((uint32_t)(number & 0xffff) * 0x10001U);
}

/* By a polynomial that is within 1.5 of the curve, where the darkest step is 10, and exact at 1. */
LANES_INLINE lanes_int srgb_to_linear(lanes_int bytes)
{
    static const int16_t coefficients[] = {1732, -7324, 19564, 17979, 947, 35};
    const lanes_int x = bytes << SRGB_EXTRA_BITS;
    lanes_int curve = both(coefficients[0]);
    for (size_t i = 1; i < TUFF_COUNT_OF(coefficients); i++)
        curve = (lanes_int)((lanes_pairs)pairs_scale(curve, x) + coefficients[i]);
    return LANES_PICK((lanes_int)((lanes_pairs)bytes > 10), curve, pairs_scale(x, both(2536)));
}

/* Of the left and right texels, for each row. */
LANES_INLINE void find_weights(const struct tuff_tap *tap, lanes_int weights[2])
{
    const lanes_int share = tap->share >> TUFF_SHARE_SPARE_BITS;
    const lanes_int right = pairs_scale(share, tap->fractions[0] << (15 - TUFF_FRACTION_BITS));
    const lanes_int across = (share - right) | right << 16;
    const lanes_int down = tap->fractions[1] << (15 - TUFF_FRACTION_BITS);
    weights[1] = pairs_scale(across, down | down << 16);
    weights[0] = across - weights[1];
}

LANES_INLINE void filter(const struct tuff_view *view, const struct tuff_lookup *lookup,
                         const struct tuff_tap *taps, uint32_t count, uint32_t bytes, bool is_srgb,
                         struct tuff_outputs *outputs)
{
    lanes_int sums[4] = {0};
    for (const struct tuff_tap *tap = taps; tap < taps + count; tap++) {
        lanes_int weights[2];
        find_weights(tap, weights);
#pragma GCC unroll 2
        for (uint32_t row = 0; row < 2; row++) {
            lanes_uint left[4], right[4];
            tuff_load_row(view, tap, row, bytes, left, right);
            const lanes_int halves[] = {pairs_join(left[0], right[0] << 16),
                                        pairs_join(left[0] >> 16, right[0])};
#pragma GCC unroll 4
            for (uint32_t i = 0; i < bytes; i++) {
                const lanes_int pair = i % 2 ? (lanes_int)((lanes_unsigned_pairs)halves[i / 2] >> 8)
                                             : halves[i / 2] & 0x00ff00ff;
                sums[i] += is_srgb && i < 3
                               ? pairs_dot(srgb_to_linear(pair), weights[row]) >> SRGB_EXTRA_BITS
                               : pairs_dot(pair, weights[row]);
            }
        }
    }
    /* A texel that has all the weight comes out as a read gives it. */
    for (uint32_t i = 0; i < bytes; i++) {
        const lanes_float sum = lanes_to_float(sums[i]);
        outputs->sources[i] = (lookup->most_probes > 1 ? sum / lookup->probe_count : sum) *
                              (1.0F / 255 / (1 << WEIGHT_BITS));
    }
}

void tuff_filter_r8(const struct tuff_view *view, const struct tuff_lookup *lookup,
                    const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    filter(view, lookup, taps, count, 1, false, outputs);
}

void tuff_filter_rg8(const struct tuff_view *view, const struct tuff_lookup *lookup,
                     const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    filter(view, lookup, taps, count, 2, false, outputs);
}

void tuff_filter_rgba8(const struct tuff_view *view, const struct tuff_lookup *lookup,
                       const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    filter(view, lookup, taps, count, 4, false, outputs);
}

void tuff_filter_srgba8(const struct tuff_view *view, const struct tuff_lookup *lookup,
                        const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    filter(view, lookup, taps, count, 4, true, outputs);
}
