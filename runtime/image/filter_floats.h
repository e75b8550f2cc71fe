/* Filters texels in floats: averages, minima and maxima, and depth comparison. */
#pragma once

#include "runtime/image/channels.h"
#include "runtime/image/sampler.h"

LANES_INLINE void floats_find_weights(const struct tuff_weights *weights, lanes_float corners[4])
{
    const lanes_float share = lanes_to_float(weights->share) * (1.0F / (1 << TUFF_SHARE_BITS));
    const lanes_float right = lanes_to_float(weights->fractions[0]) * (1.0F / TUFF_FRACTION_ONE);
    const lanes_float down = lanes_to_float(weights->fractions[1]) * (1.0F / TUFF_FRACTION_ONE);
    const lanes_float lower = share * down, upper = share - lower;
    corners[1] = upper * right;
    corners[0] = upper - corners[1];
    corners[3] = lower * right;
    corners[2] = lower - corners[3];
}

LANES_INLINE lanes_float floats_dot(const lanes_float texels[4], const lanes_float weights[4])
{
    return (texels[0] * weights[0] + texels[1] * weights[1]) +
           (texels[2] * weights[2] + texels[3] * weights[3]);
}

/* The bits of a VkCompareOp say whether less, equal and greater pass. */
LANES_INLINE void floats_compare(const struct tuff_view *view, const struct tuff_format *format,
                                 lanes_float reference, const lanes_float depths[4],
                                 lanes_int passes[4])
{
    const int32_t op =
        (int32_t)view->sampler.modes >> TUFF_SAMPLER_COMPARE_SHIFT & VK_COMPARE_OP_ALWAYS;
    if (format->encoding == TUFF_UNORM)
        reference = lanes_clamp(reference, 0, 1);
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        if (op == VK_COMPARE_OP_LESS_OR_EQUAL)
            passes[i] = reference <= depths[i];
        else if (op == VK_COMPARE_OP_LESS)
            passes[i] = reference < depths[i];
        else
            passes[i] = ((reference < depths[i]) & -(op & 1)) |
                        ((reference == depths[i]) & -(op >> 1 & 1)) |
                        ((reference > depths[i]) & -(op >> 2));
    }
}

LANES_INLINE void floats_decode(const struct tuff_format *format, int channel,
                                const struct tuff_footprint *texels, lanes_float values[4])
{
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; corner++)
        values[corner] = channel_decode(format, channel, texels->words[corner]);
}

/* One channel of any format, after the view's comparison if it has one. */
LANES_INLINE void floats_decode_any(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                    int channel, const struct tuff_footprint *texels,
                                    lanes_float values[4])
{
    const struct tuff_format format = *view->format;
    lanes_float decoded[4];
    floats_decode(&format, channel, texels, decoded);
    if (view->access.compares) {
        lanes_int passes[4];
        floats_compare(view, &format, lookup->reference, decoded, passes);
        for (int i = 0; i < 4; i++)
            decoded[i] = (lanes_float)(passes[i] & (lanes_int)LANES_FLOAT(1));
    }
    for (int i = 0; i < 4; i++)
        values[i] = decoded[i];
}

/* For any format and reduction. A texel of no weight takes no part, even if it is infinite. */
LANES_INLINE void floats_weigh_any(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                   const struct tuff_footprint *texels,
                                   const struct tuff_weights *weights, lanes_float sums[4])
{
    const bool takes_minimum = view->sampler.modes & TUFF_SAMPLER_TAKES_MINIMUM;
    const bool averages = !takes_minimum && !(view->sampler.modes & TUFF_SAMPLER_TAKES_MAXIMUM);
    lanes_float corners[4], values[4];
    floats_find_weights(weights, corners);
    for (int i = 0; i < 4; i++) {
        if (!view->format->channels[i].bits)
            continue;
        floats_decode_any(view, lookup, i, texels, values);
        for (int k = 0; k < 4; k++) {
            const lanes_int counts = corners[k] > 0;
            if (averages)
                values[k] = (lanes_float)((lanes_int)values[k] & counts);
            else
                sums[i] = LANES_PICK(counts,
                                     takes_minimum ? lanes_min(values[k], sums[i])
                                                   : lanes_max(values[k], sums[i]),
                                     sums[i]);
        }
        if (averages)
            sums[i] += floats_dot(values, corners);
    }
}

/* These give floats_weigh_any()'s sums, unless they give a NaN. */
LANES_INLINE void floats_weigh(const struct tuff_format *format,
                               const struct tuff_footprint *texels,
                               const struct tuff_weights *weights, lanes_float sums[4])
{
    lanes_float corners[4], values[4];
    floats_find_weights(weights, corners);
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        if (!format->channels[i].bits)
            continue;
        floats_decode(format, i, texels, values);
        sums[i] += floats_dot(values, corners);
    }
}

LANES_INLINE void floats_weigh_halves(uint32_t words, const struct tuff_footprint *texels,
                                      const struct tuff_weights *weights, lanes_float sums[4])
{
    lanes_float corners[4], low[4], high[4];
    floats_find_weights(weights, corners);
#pragma GCC unroll 2
    for (uint32_t i = 0; i < words; i++) {
#pragma GCC unroll 4
        for (int corner = 0; corner < 4; corner++)
            channel_from_halves(texels->words[corner][i], &low[corner], &high[corner]);
        sums[2 * i] += floats_dot(low, corners);
        sums[2 * i + 1] += floats_dot(high, corners);
    }
}

/* UNORM channels of up to 16 bits, which are scaled once at the end. */
LANES_INLINE void floats_weigh_numbers(const struct tuff_format *format, uint32_t words,
                                       const struct tuff_footprint *texels,
                                       const struct tuff_weights *weights, lanes_float sums[4])
{
    lanes_float corners[4], values[4];
    floats_find_weights(weights, corners);
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        const struct tuff_channel channel = format->channels[i];
        if (!channel.bits)
            continue;
        const lanes_uint shift = (lanes_uint)LANES_INT(channel.offset % 32);
#pragma GCC unroll 4
        for (int corner = 0; corner < 4; corner++)
            values[corner] =
                lanes_to_float((lanes_int)(texels->words[corner][words > 1 ? i / 2 : 0] >> shift &
                                           channel_mask(channel.bits)));
        sums[i] += floats_dot(values, corners);
    }
}

LANES_INLINE void floats_weigh_comparisons(const struct tuff_view *view,
                                           const struct tuff_format *format, lanes_float reference,
                                           const struct tuff_footprint *texels,
                                           const struct tuff_weights *weights, lanes_float *sum)
{
    lanes_float corners[4], depths[4];
    lanes_int passes[4];
    floats_find_weights(weights, corners);
    floats_decode(format, 0, texels, depths);
    floats_compare(view, format, reference, depths, passes);
    for (int i = 0; i < 4; i++)
        corners[i] = (lanes_float)((lanes_int)corners[i] & passes[i]);
    *sum += (corners[0] + corners[1]) + (corners[2] + corners[3]);
}
