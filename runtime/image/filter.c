/* Filters lists of taps. With a constant filter, the inline functions fold to its own code. */
#include "runtime/image/filter_bytes.h"
#include "runtime/image/filter_floats.h"
#include "runtime/image/loads.h"

/* The filters that add up taps: the bytes of a texel once it is decompressed, or 0 for any number,
 * and how many outputs they have. */
#define SUMMING_FILTERS(X) \
    X(ANY, 0, 4)           \
    X(UNORM_16, 2, 4)      \
    X(UNORM_32, 4, 4)      \
    X(UNORM_64, 8, 4)      \
    X(COMPARE_D16, 2, 1)   \
    X(COMPARE_D32, 4, 1)   \
    X(R16F, 2, 1)          \
    X(RG16F, 4, 2)         \
    X(RGBA16F, 8, 4)       \
    X(R32F, 4, 1)          \
    X(RG32F, 8, 2)         \
    X(RGBA32F, 16, 4)      \
    X(PACKED_FLOATS, 4, 3) \
    X(R8, 1, 1)            \
    X(RG8, 2, 2)           \
    X(RGBA8, 4, 4)         \
    X(SRGBA8, 4, 4)

/* The compiler sees through these, which it cannot do with the table of formats. */
#define KNOWN_FORMAT(kind, ...) \
    (&(const struct tuff_format){.encoding = TUFF_##kind, .channels = {__VA_ARGS__}})

LANES_INLINE void start_sums(const struct tuff_view *view, enum tuff_filter filter,
                             lanes_float sums[4])
{
    const uint32_t modes = filter == TUFF_FILTER_ANY ? view->sampler.modes : 0;
    for (int i = 0; i < 4; i++)
        sums[i] = LANES_FLOAT(modes & TUFF_SAMPLER_TAKES_MINIMUM   ? __builtin_inff()
                              : modes & TUFF_SAMPLER_TAKES_MAXIMUM ? -__builtin_inff()
                                                                   : 0);
}

LANES_INLINE void add_tap(const struct tuff_view *view, const struct tuff_lookup *lookup,
                          enum tuff_filter filter, const struct tuff_footprint *texels,
                          const struct tuff_weights *weights, lanes_float sums[4])
{
    switch (filter) {
    case TUFF_FILTER_UNORM_16:
    case TUFF_FILTER_UNORM_32:
    case TUFF_FILTER_UNORM_64:
        return floats_weigh_numbers(view->format, 1 + (filter == TUFF_FILTER_UNORM_64), texels,
                                    weights, sums);
    case TUFF_FILTER_COMPARE_D16:
        return floats_weigh_comparisons(view, KNOWN_FORMAT(UNORM, {0, 16}), lookup->reference,
                                        texels, weights, sums);
    case TUFF_FILTER_COMPARE_D32:
        return floats_weigh_comparisons(view, KNOWN_FORMAT(SFLOAT, {0, 32}), lookup->reference,
                                        texels, weights, sums);
    case TUFF_FILTER_R16F:
        return floats_weigh(KNOWN_FORMAT(SFLOAT, {0, 16}), texels, weights, sums);
    case TUFF_FILTER_RG16F:
    case TUFF_FILTER_RGBA16F:
        return floats_weigh_halves(1 + (filter == TUFF_FILTER_RGBA16F), texels, weights, sums);
    case TUFF_FILTER_R32F:
        return floats_weigh(KNOWN_FORMAT(SFLOAT, {0, 32}), texels, weights, sums);
    case TUFF_FILTER_RG32F:
        return floats_weigh(KNOWN_FORMAT(SFLOAT, {0, 32}, {32, 32}), texels, weights, sums);
    case TUFF_FILTER_RGBA32F:
        return floats_weigh(KNOWN_FORMAT(SFLOAT, {0, 32}, {32, 32}, {64, 32}, {96, 32}), texels,
                            weights, sums);
    case TUFF_FILTER_PACKED_FLOATS:
        return floats_weigh(KNOWN_FORMAT(UFLOAT, {0, 11}, {11, 11}, {22, 10}), texels, weights,
                            sums);
    case TUFF_FILTER_R8:
    case TUFF_FILTER_RG8:
        return bytes_weigh(texels, weights, 1 + (filter == TUFF_FILTER_RG8), false,
                           (lanes_int *)sums);
    case TUFF_FILTER_RGBA8:
    case TUFF_FILTER_SRGBA8:
        return bytes_weigh(texels, weights, 4, filter == TUFF_FILTER_SRGBA8, (lanes_int *)sums);
    default:
        return floats_weigh_any(view, lookup, texels, weights, sums);
    }
}

/* Turns `count` sums into outputs. Returns false if they must be made again by TUFF_FILTER_ANY,
 * since a texel of no weight may have made a NaN. */
LANES_INLINE bool finish_sums(const struct tuff_view *view, const struct tuff_lookup *lookup,
                              enum tuff_filter filter, int count, lanes_float sums[4])
{
    if (filter == TUFF_FILTER_ANY &&
        (view->sampler.modes & (TUFF_SAMPLER_TAKES_MINIMUM | TUFF_SAMPLER_TAKES_MAXIMUM)))
        return true;
    for (int i = 0; i < count && filter >= TUFF_FILTER_R8; i++)
        sums[i] = lanes_to_float((lanes_int)sums[i]);
    for (int i = 0; i < count && lookup->most_probes > 1; i++)
        sums[i] /= lanes_to_float(lookup->probe_count);

    lanes_float total = sums[0];
#pragma GCC unroll 4
    for (int i = 0; i < count; i++) {
        /* Rounding must not carry normalised numbers out of their range. */
        if (filter >= TUFF_FILTER_R8)
            sums[i] = bytes_scale(sums[i]);
        else if (filter >= TUFF_FILTER_R16F)
            total = i ? total + sums[i] : total;
        else if (filter >= TUFF_FILTER_COMPARE_D16)
            sums[i] = lanes_min(sums[i], LANES_FLOAT(1));
        else if (filter >= TUFF_FILTER_UNORM_16)
            sums[i] =
                lanes_min(sums[i] * channel_step(view->format->channels[i].bits), LANES_FLOAT(1));
        else
            sums[i] = view->format->encoding <= TUFF_SRGB ? lanes_clamp(sums[i], -1, 1)
                                                          : lanes_canonical(sums[i]);
    }
    return filter < TUFF_FILTER_R16F || filter >= TUFF_FILTER_R8 || !lanes_any(lanes_is_nan(total));
}

/* The view's swizzle, from a filter's outputs. */
LANES_INLINE void give_outputs(const struct tuff_view *view, const lanes_float *outputs, int count,
                               struct tuff_operands results)
{
    if (count == 4 && TUFF_LIKELY(view->is_unswizzled)) {
        for (uint32_t i = 0; i < 4; i++)
            *tuff_operand(results, i) = outputs[i];
        return;
    }
    lanes_float sources[TUFF_SWIZZLE_ONE + 1];
    for (int i = 0; i < count; i++)
        sources[i] = outputs[i];
    sources[TUFF_SWIZZLE_ZERO] = LANES_FLOAT(0);
    sources[TUFF_SWIZZLE_ONE] = (lanes_float)LANES_INT(view->one);
    for (uint32_t i = 0; i < 4; i++)
        *tuff_operand(results, i) = sources[view->sources[i]];
}

LANES_INLINE void give_texel(const struct tuff_view *view, const lanes_uint words[4],
                             struct tuff_operands results)
{
    lanes_float outputs[4];
    switch (view->format->vulkan) {
    case VK_FORMAT_D32_SFLOAT:
    case VK_FORMAT_R32_SFLOAT:
        return give_outputs(view, (const lanes_float *)words, 1, results);
    case VK_FORMAT_R16G16B16A16_SFLOAT:
        channel_from_halves(words[0], &outputs[0], &outputs[1]);
        channel_from_halves(words[1], &outputs[2], &outputs[3]);
        break;
    default:
        tuff_decode_texels(view->format, words, outputs);
    }
    give_outputs(view, outputs, 4, results);
}

static void take_nearest(const struct tuff_view *view, const struct tuff_lookup *lookups,
                         uint32_t count, const struct tuff_tap *taps, struct tuff_operands results)
{
    for (uint32_t i = 0; i < count; taps = lookups[i++].taps_end, results.words += TUFF_LANES) {
        lanes_uint words[4];
        if (taps->is_paired && view->block_bytes == 4)
            tuff_load_words(view->data, taps->offsets[0], 4, words);
        else
            tuff_load_corner(view, taps, 0, words);
        give_texel(view, words, results);
    }
}

static void gather(const struct tuff_view *view, const struct tuff_lookup *lookups, uint32_t count,
                   const struct tuff_tap *taps, struct tuff_operands results)
{
    static const uint8_t corners[] = {2, 3, 1, 0};
    const int source = view->sources[view->access.component];
    for (uint32_t i = 0; i < count; taps = lookups[i++].taps_end, results.words += TUFF_LANES) {
        struct tuff_footprint texels;
        lanes_float values[4];
        if (view->block_bytes == 4)
            tuff_load_tap(view, taps, 4, &texels);
        else
            tuff_load_any_tap(view, taps, &texels);
        for (int k = 0; k < 4; k++)
            values[k] = (lanes_float)LANES_INT(source == TUFF_SWIZZLE_ONE ? view->one : 0);
        if (source < TUFF_SWIZZLE_ZERO)
            floats_decode_any(view, &lookups[i], source, &texels, values);
        for (uint32_t k = 0; k < 4; k++)
            *tuff_operand(results, k) = values[corners[k]];
    }
}

LANES_INLINE void sum_taps(const struct tuff_view *view, const struct tuff_lookup *lookups,
                           uint32_t count, const struct tuff_tap *tap, enum tuff_filter filter,
                           uint32_t bytes, int output_count, struct tuff_operands results)
{
    for (const struct tuff_lookup *lookup = lookups; lookup < lookups + count;
         lookup++, results.words += TUFF_LANES) {
        const struct tuff_tap *first = tap;
        lanes_float sums[4];
        start_sums(view, filter, sums);
        do {
            struct tuff_footprint texels;
            tuff_load_tap(view, tap, bytes, &texels);
            add_tap(view, lookup, filter, &texels, &tap->weights, sums);
        } while (++tap < lookup->taps_end);
        if (finish_sums(view, lookup, filter, output_count, sums))
            give_outputs(view, sums, output_count, results);
        else
            tuff_filters[TUFF_FILTER_ANY](view, lookup, 1, first, results);
    }
}

#define X(name, bytes, output_count)                                                            \
    static void sum_##name(const struct tuff_view *view, const struct tuff_lookup *lookups,     \
                           uint32_t count, const struct tuff_tap *taps,                         \
                           struct tuff_operands results)                                        \
    {                                                                                           \
        sum_taps(view, lookups, count, taps, TUFF_FILTER_##name, bytes, output_count, results); \
    }
SUMMING_FILTERS(X)
#undef X

#define X(name, bytes, output_count) [TUFF_FILTER_##name] = sum_##name,
tuff_filter_function *const tuff_filters[] = {
    [TUFF_FILTER_NEAREST] = take_nearest, [TUFF_FILTER_GATHER] = gather, SUMMING_FILTERS(X)};
