/* The filters that work in floats: averages, minima and maxima, depth comparison and gathers. */
#include "runtime/image/channels.h"
#include "runtime/image/loads.h"

#include <math.h>

/* The compiler sees through these, which it cannot do with the table of formats. */
#define KNOWN(size, kind, ...)                                       \
    {                                                                \
        .bytes = size, .encoding = kind, .channels = { __VA_ARGS__ } \
    }
static const struct tuff_format rgba16f =
    KNOWN(8, TUFF_SFLOAT, {0, 16}, {16, 16}, {32, 16}, {48, 16});
static const struct tuff_format r32f = KNOWN(4, TUFF_SFLOAT, {0, 32});
static const struct tuff_format r16 = KNOWN(2, TUFF_UNORM, {0, 16});
static const struct tuff_format packed_floats = KNOWN(4, TUFF_UFLOAT, {0, 11}, {11, 11}, {22, 10});

struct footprint {
    lanes_uint words[4][4]; /* by corner */
};

LANES_INLINE void load_rows(const struct tuff_view *view, const struct tuff_tap *tap,
                            uint32_t bytes, struct footprint *texels)
{
    tuff_load_row(view, tap, 0, bytes, texels->words[0], texels->words[1]);
    tuff_load_row(view, tap, 1, bytes, texels->words[2], texels->words[3]);
}

static void load_any_footprint(const struct tuff_view *view, const struct tuff_tap *tap,
                               struct footprint *texels)
{
    switch (tap->is_paired ? view->format->bytes : 0) {
    case 1:
        return load_rows(view, tap, 1, texels);
    case 2:
        return load_rows(view, tap, 2, texels);
    case 4:
        return load_rows(view, tap, 4, texels);
    case 8:
        return load_rows(view, tap, 8, texels);
    default:
        for (uint32_t corner = 0; corner < 4; corner++)
            tuff_load_corner(view, tap, corner, texels->words[corner]);
    }
}

LANES_INLINE void find_weights(const struct tuff_tap *tap, lanes_float weights[4])
{
    const lanes_float share = lanes_to_float(tap->share) * (1.0F / (1 << TUFF_SHARE_BITS));
    const lanes_float right = lanes_to_float(tap->fractions[0]) * (1.0F / TUFF_FRACTION_ONE);
    const lanes_float down = lanes_to_float(tap->fractions[1]) * (1.0F / TUFF_FRACTION_ONE);
    const lanes_float lower = share * down, upper = share - lower;
    weights[1] = upper * right;
    weights[0] = upper - weights[1];
    weights[3] = lower * right;
    weights[2] = lower - weights[3];
}

/* The bits of a VkCompareOp say whether less, equal and greater pass. */
LANES_INLINE lanes_int compare(const struct tuff_view *view, const struct tuff_lookup *lookup,
                               const struct tuff_format *format, lanes_float depth)
{
    const uint32_t op = view->sampler.modes >> TUFF_SAMPLER_COMPARE_SHIFT & VK_COMPARE_OP_ALWAYS;
    const lanes_float reference =
        format->encoding == TUFF_UNORM ? lanes_clamp(lookup->reference, 0, 1) : lookup->reference;
    if (op == VK_COMPARE_OP_LESS_OR_EQUAL)
        return reference <= depth;
    if (op == VK_COMPARE_OP_LESS)
        return reference < depth;
    return ((reference < depth) & -(int32_t)(op & 1)) |
           ((reference == depth) & -(int32_t)(op >> 1 & 1)) |
           ((reference > depth) & -(int32_t)(op >> 2));
}

LANES_INLINE lanes_float one_where(lanes_int mask)
{
    return (lanes_float)(mask & (lanes_int)LANES_FLOAT(1));
}

/* Rounding must not carry normalised numbers out of their range. */
LANES_INLINE lanes_float finish_average(const struct tuff_lookup *lookup, bool is_normalized,
                                        lanes_float sum)
{
    if (lookup->most_probes > 1)
        sum /= lookup->probe_count;
    return is_normalized ? lanes_clamp(sum, -1, 1) : lanes_canonical(sum);
}

/* A texel of no weight takes no part, even if it is infinite. */
LANES_INLINE void average_known(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                const struct tuff_tap *taps, uint32_t count,
                                const struct tuff_format *format, int channels,
                                struct tuff_outputs *outputs)
{
    lanes_float sums[4] = {0};
    for (const struct tuff_tap *tap = taps; tap < taps + count; tap++) {
        lanes_float weights[4];
        find_weights(tap, weights);
#pragma GCC unroll 2
        for (uint32_t row = 0; row < 2; row++) {
            lanes_uint words[2][4];
            tuff_load_row(view, tap, row, format->bytes, words[0], words[1]);
#pragma GCC unroll 2
            for (int side = 0; side < 2; side++) {
                const lanes_float weight = weights[2 * row + side];
                for (uint32_t i = 0; i < tuff_word_count(format); i++)
                    words[side][i] &= (lanes_uint)((lanes_int)weight > 0);
#pragma GCC unroll 4
                for (int i = 0; i < channels; i++)
                    sums[i] += channel_decode(format, i, words[side]) * weight;
            }
        }
    }
    for (int i = 0; i < channels; i++)
        outputs->sources[i] = finish_average(lookup, false, sums[i]);
}

static void filter_floats(const struct tuff_view *view, const struct tuff_lookup *lookup,
                          const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    const struct tuff_format *format = view->format;
    const bool takes_minimum = view->sampler.modes & TUFF_SAMPLER_TAKES_MINIMUM;
    const bool averages = !takes_minimum && !(view->sampler.modes & TUFF_SAMPLER_TAKES_MAXIMUM);
    lanes_float *sums = outputs->sources;
    for (int i = 0; i < 4; i++)
        sums[i] = LANES_FLOAT(averages ? 0 : takes_minimum ? INFINITY : -INFINITY);
    for (const struct tuff_tap *tap = taps; tap < taps + count; tap++) {
        struct footprint texels;
        lanes_float weights[4];
        load_any_footprint(view, tap, &texels);
        find_weights(tap, weights);
        for (int i = 0; i < 4; i++) {
            if (!format->channels[i].bits)
                continue;
            lanes_float sum = sums[i];
#pragma GCC unroll 4
            for (int corner = 0; corner < 4; corner++) {
                const lanes_int counts = (lanes_int)weights[corner] > 0;
                lanes_float texel = channel_decode(format, i, texels.words[corner]);
                if (view->access.compares)
                    texel = one_where(compare(view, lookup, format, texel));
                if (averages)
                    sum += (lanes_float)((lanes_int)texel & counts) * weights[corner];
                else
                    sum = LANES_PICK(
                        counts, takes_minimum ? lanes_min(texel, sum) : lanes_max(texel, sum), sum);
            }
            sums[i] = sum;
        }
    }
    for (int i = 0; i < 4 && averages; i++)
        sums[i] = finish_average(lookup, format->encoding <= TUFF_SRGB, sums[i]);
}

LANES_INLINE void compare_and_average(const struct tuff_view *view,
                                      const struct tuff_lookup *lookup, const struct tuff_tap *taps,
                                      uint32_t count, const struct tuff_format *format,
                                      struct tuff_outputs *outputs)
{
    lanes_float sum = {0};
    for (const struct tuff_tap *tap = taps; tap < taps + count; tap++) {
        struct footprint texels;
        lanes_float weights[4];
        load_rows(view, tap, format->bytes, &texels);
        find_weights(tap, weights);
#pragma GCC unroll 4
        for (int corner = 0; corner < 4; corner++)
            sum += (lanes_float)(compare(view, lookup, format,
                                         channel_decode(format, 0, texels.words[corner])) &
                                 (lanes_int)weights[corner]);
    }
    outputs->sources[0] = finish_average(lookup, true, sum);
}

static void gather(const struct tuff_view *view, const struct tuff_lookup *lookup,
                   const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    static const uint8_t corners[] = {2, 3, 1, 0};
    const uint32_t source = view->sources[view->access.component];
    struct footprint texels;
    load_any_footprint(view, taps, &texels);
    for (int i = 0; i < 4; i++) {
        lanes_float texel =
            source < 4 ? channel_decode(view->format, (int)source, texels.words[corners[i]])
                       : outputs->sources[source];
        if (view->access.compares && source == 0)
            texel = one_where(compare(view, lookup, view->format, texel));
        outputs->sources[i] = texel;
    }
}

static void take_nearest(const struct tuff_view *view, const struct tuff_lookup *lookup,
                         const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    lanes_uint words[4];
    tuff_load_corner(view, taps, 0, words);
    tuff_decode_texels(view->format, words, outputs->sources);
}

static void filter_rgba16f(const struct tuff_view *view, const struct tuff_lookup *lookup,
                           const struct tuff_tap *taps, uint32_t count,
                           struct tuff_outputs *outputs)
{
    average_known(view, lookup, taps, count, &rgba16f, 4, outputs);
}

static void filter_r32f(const struct tuff_view *view, const struct tuff_lookup *lookup,
                        const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    average_known(view, lookup, taps, count, &r32f, 1, outputs);
}

static void filter_packed_floats(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                 const struct tuff_tap *taps, uint32_t count,
                                 struct tuff_outputs *outputs)
{
    average_known(view, lookup, taps, count, &packed_floats, 3, outputs);
}

static void compare_d16(const struct tuff_view *view, const struct tuff_lookup *lookup,
                        const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    compare_and_average(view, lookup, taps, count, &r16, outputs);
}

static void compare_d32(const struct tuff_view *view, const struct tuff_lookup *lookup,
                        const struct tuff_tap *taps, uint32_t count, struct tuff_outputs *outputs)
{
    compare_and_average(view, lookup, taps, count, &r32f, outputs);
}

tuff_filter_function *const tuff_filters[] = {
    [TUFF_FILTER_NEAREST] = take_nearest,    [TUFF_FILTER_GATHER] = gather,
    [TUFF_FILTER_FLOATS] = filter_floats,    [TUFF_FILTER_RGBA16F] = filter_rgba16f,
    [TUFF_FILTER_R32F] = filter_r32f,        [TUFF_FILTER_PACKED_FLOATS] = filter_packed_floats,
    [TUFF_FILTER_COMPARE_D16] = compare_d16, [TUFF_FILTER_COMPARE_D32] = compare_d32,
    [TUFF_FILTER_R8] = tuff_filter_r8,       [TUFF_FILTER_RG8] = tuff_filter_rg8,
    [TUFF_FILTER_RGBA8] = tuff_filter_rgba8, [TUFF_FILTER_SRGBA8] = tuff_filter_srgba8,
};
