/* Between the words of a vector of texels and their components, for any format in the table. Every
 * instruction set gives the same bits. Callers need only the two functions named tuff_. */
#pragma once

#include "runtime/image/format.h"
#include "runtime/image/lanes.h"

enum {
    CHANNEL_FRACTION_BITS = 23, /* of a float */
    CHANNEL_INFINITY = 0x7f800000,
    /* Half floats, the packed floats and the shared exponent all have these. */
    CHANNEL_SMALL_EXPONENT_BITS = 5,
    CHANNEL_SMALL_BIAS = 15,
    CHANNEL_SHARED_MANTISSA_BITS = 9,
};

LANES_INLINE uint32_t channel_mask(uint32_t bits)
{
    return UINT32_MAX >> (32 - bits);
}

LANES_INLINE lanes_float channel_power_of_two(lanes_int exponent)
{
    return (lanes_float)((exponent + 127) << CHANNEL_FRACTION_BITS);
}

/* A NaN keeps its payload and becomes quiet, as F16C has it. */
LANES_INLINE lanes_float channel_from_half(lanes_uint half)
{
#if defined(__F16C__) && defined(__AVX2__)
    const __m256i wide = (__m256i)half;
    return (lanes_float)_mm256_cvtph_ps(
        _mm_packus_epi32(_mm256_castsi256_si128(wide), _mm256_extracti128_si256(wide, 1)));
#else
    const lanes_int magnitude = (lanes_int)half & 0x7fff;
    const lanes_int is_special = (0x7bff - magnitude) >> 31, is_nan = (0x7c00 - magnitude) >> 31;
    const lanes_int normal = (magnitude << 13) + ((127 - CHANNEL_SMALL_BIAS) << 23);
    const lanes_int finite = LANES_PICK((magnitude - 0x400) >> 31,
                                        (lanes_int)(lanes_to_float(magnitude) * 0x1p-24F), normal);
    return (
        lanes_float)((lanes_uint)(finite | (is_special & CHANNEL_INFINITY) | (is_nan & 1 << 22)) |
                     (half >> 15) << 31);
#endif
}

LANES_INLINE void channel_from_halves(lanes_uint word, lanes_float *low, lanes_float *high)
{
#if defined(__F16C__) && defined(__AVX2__)
    const __m256i order = _mm256_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15, 0,
                                           1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    const __m256i sorted = _mm256_shuffle_epi8((__m256i)word, order);
    const __m128i first = _mm256_castsi256_si128(sorted),
                  second = _mm256_extracti128_si256(sorted, 1);
    *low = (lanes_float)_mm256_cvtph_ps(_mm_unpacklo_epi64(first, second));
    *high = (lanes_float)_mm256_cvtph_ps(_mm_unpackhi_epi64(first, second));
#else
    *low = channel_from_half(word & 0xffff);
    *high = channel_from_half(word >> 16);
#endif
}

LANES_INLINE lanes_uint channel_to_half(lanes_float x)
{
#if defined(__F16C__) && defined(__AVX2__)
    return (lanes_uint)_mm256_cvtepu16_epi32(_mm256_cvtps_ph((__m256)x, _MM_FROUND_TO_NEAREST_INT));
#else
    const lanes_int bits = (lanes_int)lanes_abs(x);
    /* Adding 0.5 rounds a denormal's last place into the float's. */
    const lanes_int denormal = (lanes_int)(lanes_abs(x) + 0.5F) - (lanes_int)LANES_FLOAT(0.5F);
    const lanes_int normal =
        (bits - ((127 - CHANNEL_SMALL_BIAS) << 23) + 0xfff + (bits >> 13 & 1)) >> 13;
    const lanes_int number = LANES_PICK((bits - (lanes_int)LANES_FLOAT(0x1p-14F)) >> 31, denormal,
                                        lanes_min_int(normal, LANES_INT(0x7c00)));
    const lanes_int nan = (CHANNEL_INFINITY - bits) >> 31 & (0x200 | (bits >> 13 & 0x3ff));
    return (lanes_uint)(number | nan) | ((lanes_uint)x >> 16 & 0x8000);
#endif
}

/* Floats of 10 or 11 bits, which have no sign. Unlike halves, they never round up to infinity. */
LANES_INLINE lanes_uint channel_to_packed_float(lanes_float x, uint32_t bits)
{
    const uint32_t fraction = bits - CHANNEL_SMALL_EXPONENT_BITS;
    const uint32_t dropped = CHANNEL_FRACTION_BITS - fraction;
    const lanes_int infinity = LANES_INT(31 << fraction);
    const lanes_int magnitude = (lanes_int)lanes_max(x, LANES_FLOAT(0));
    const lanes_uint scaled = (lanes_uint)((lanes_float)magnitude * 0x1p-112F);
    const lanes_uint rounded =
        (scaled + channel_mask(dropped - 1) + (scaled >> dropped & 1)) >> dropped;
    const lanes_int number =
        lanes_min_int((lanes_int)rounded, infinity + ((magnitude - CHANNEL_INFINITY) >> 31));
    return (lanes_uint)LANES_PICK((CHANNEL_INFINITY - (lanes_int)lanes_abs(x)) >> 31,
                                  infinity | 1 << (fraction - 1), number);
}

/* From a byte. b^2.4 is b^2 times a polynomial in the root of b, within 3e-5 of its value. */
LANES_INLINE lanes_float channel_from_srgb(lanes_int byte)
{
    const lanes_float number = lanes_to_float(byte);
    const lanes_float base = number * (1 / (255 * 1.055F)) + 0.055F / 1.055F;
    const lanes_float root = lanes_sqrt(base);
    const lanes_float power =
        (0.037500F + root * 1.32047292F) +
        base * ((-0.74716977F + root * 0.66815445F) + base * (-0.364503672F + root * 0.0855463F));
    return LANES_PICK((byte - 11) >> 31, number * (1 / (255 * 12.92F)),
                      lanes_min(base * base * power, LANES_FLOAT(1)));
}

/* To a byte, by a polynomial in the fourth root that is within 0.013 of a step. */
LANES_INLINE lanes_int channel_to_srgb(lanes_float x)
{
    x = lanes_clamp(x, 0, 1);
    const lanes_float root = lanes_sqrt(x), fourth = lanes_sqrt(root);
    const lanes_float curve = (-16.6065946F + x * 19.2938983F + root * 283.252908F) +
                              fourth * (51.089537F - root * 82.0297491F);
    const lanes_int is_low = ((lanes_int)x - (lanes_int)LANES_FLOAT(0.0031308F)) >> 31;
    return lanes_round(LANES_PICK(is_low, x * (255 * 12.92F), curve));
}

/* For up to 16 bits. The largest number times this is exactly 1. */
LANES_INLINE float channel_step(uint32_t bits)
{
#define STEP(bits) 1.0F / ((1 << (bits)) - 1)
    static const float steps[] = {0,        STEP(1),  STEP(2),  STEP(3),  STEP(4),  STEP(5),
                                  STEP(6),  STEP(7),  STEP(8),  STEP(9),  STEP(10), STEP(11),
                                  STEP(12), STEP(13), STEP(14), STEP(15), STEP(16)};
#undef STEP
    return steps[bits];
}

LANES_INLINE lanes_float channel_normalize(lanes_int number, uint32_t bits)
{
    return bits <= 16 ? lanes_to_float(number) * channel_step(bits)
                      : lanes_to_float(number) / (float)channel_mask(bits);
}

LANES_INLINE enum tuff_encoding channel_encoding(const struct tuff_format *format, int index)
{
    return format->encoding == TUFF_SRGB && index == 3 ? TUFF_UNORM : format->encoding;
}

LANES_INLINE lanes_float channel_decode(const struct tuff_format *format, int index,
                                        const lanes_uint *words)
{
    const struct tuff_channel channel = format->channels[index];
    const lanes_uint top = words[channel.offset / 32] << (32 - channel.offset % 32 - channel.bits);
    const lanes_int field = (lanes_int)(top >> (32 - channel.bits));
    const lanes_int extended = (lanes_int)top >> (32 - channel.bits);
    switch (channel_encoding(format, index)) {
    case TUFF_UNORM:
        return channel_normalize(field, channel.bits);
    case TUFF_SRGB:
        return channel_from_srgb(field);
    case TUFF_SNORM:
        return lanes_max(channel_normalize(extended, channel.bits - 1), LANES_FLOAT(-1));
    case TUFF_UINT:
        return (lanes_float)field;
    case TUFF_SINT:
        return (lanes_float)extended;
    case TUFF_USCALED:
        return lanes_to_float(field);
    case TUFF_SSCALED:
        return lanes_to_float(extended);
    case TUFF_SHARED_EXPONENT:
        return lanes_to_float(field) *
               channel_power_of_two((lanes_int)(words[0] >> 27) - CHANNEL_SMALL_BIAS -
                                    CHANNEL_SHARED_MANTISSA_BITS);
    default:
        /* A packed float is the high bits of a positive half. */
        return channel.bits == 32
                   ? (lanes_float)field
                   : channel_from_half((lanes_uint)field
                                       << (channel.bits < 16 ? 15 - channel.bits : 0));
    }
}

LANES_INLINE lanes_uint channel_encode(const struct tuff_format *format, int index, lanes_float x)
{
    const uint32_t bits = format->channels[index].bits, all = channel_mask(bits);
    switch (channel_encoding(format, index)) {
    case TUFF_UNORM:
        return (lanes_uint)lanes_round(lanes_clamp(x, 0, 1) * (float)all);
    case TUFF_SRGB:
        return (lanes_uint)channel_to_srgb(x);
    case TUFF_SNORM:
        return (lanes_uint)lanes_round(lanes_clamp(x, -1, 1) * (float)(all >> 1)) & all;
    case TUFF_UINT:
        return lanes_min_uint((lanes_uint)x, (lanes_uint)LANES_INT(all));
    case TUFF_SINT:
        return (lanes_uint)lanes_clamp_int((lanes_int)x, ~LANES_INT(all >> 1),
                                           LANES_INT(all >> 1)) &
               all;
    default:
        return bits == 32   ? (lanes_uint)x
               : bits == 16 ? channel_to_half(x)
               : bits > 9   ? channel_to_packed_float(x, bits)
                            : (lanes_uint){0};
    }
}

LANES_INLINE lanes_uint channel_encode_shared_exponent(const lanes_float components[3])
{
    lanes_float clamped[3], largest = LANES_FLOAT(0x1p-16F);
    for (int i = 0; i < 3; i++) {
        clamped[i] = lanes_clamp(components[i], 0, 0x1.ffp15F);
        largest = lanes_max(clamped[i], largest);
    }
    /* Rounding the largest mantissa may carry into the exponent. */
    const lanes_int rounded =
        (lanes_int)largest + (1 << (CHANNEL_FRACTION_BITS - CHANNEL_SHARED_MANTISSA_BITS));
    const lanes_int exponent = (rounded >> CHANNEL_FRACTION_BITS) - 126;
    const lanes_float scale = channel_power_of_two(CHANNEL_SHARED_MANTISSA_BITS - exponent);
    lanes_uint word = (lanes_uint)(exponent + CHANNEL_SMALL_BIAS) << 27;
    for (int i = 0; i < 3; i++)
        word |= (lanes_uint)lanes_floor(clamped[i] * scale + 0.5F)
                << i * CHANNEL_SHARED_MANTISSA_BITS;
    return word;
}

/* RGBA8 or BGRA8 UNORM, which are worth code of their own. */
LANES_INLINE bool channel_is_four_bytes(const struct tuff_format *format)
{
    return format->encoding == TUFF_UNORM && format->channels[3].offset == 24 &&
           format->channels[3].bits == 8 && format->packing != TUFF_PACKING_PAIRS;
}

/* Missing channels read as 0, 0, 0 and 1. Integers come as their bits. Only the words that the
 * format has are read. */
static inline void tuff_decode_texels(const struct tuff_format *format, const lanes_uint words[4],
                                      lanes_float components[4])
{
    if (channel_is_four_bytes(format)) {
        const lanes_uint word = words[0];
        for (int i = 0; i < 4; i++)
            components[i] =
                channel_normalize((lanes_int)(word >> format->channels[i].offset & 255), 8);
        return;
    }
    const lanes_float one =
        tuff_format_is_integer(format) ? (lanes_float)LANES_INT(1) : LANES_FLOAT(1);
    for (int i = 0; i < 4; i++)
        components[i] = format->channels[i].bits ? channel_decode(format, i, words)
                        : i == 3                 ? one
                                                 : LANES_FLOAT(0);
}

/* Sets the words that the format has. It is plain, and is not a scaled one. */
static inline void tuff_encode_texels(const struct tuff_format *format,
                                      const lanes_float components[4], lanes_uint words[4])
{
    if (channel_is_four_bytes(format)) {
        lanes_uint word = {0};
        for (int i = 0; i < 4; i++)
            word |= (lanes_uint)lanes_round(lanes_clamp(components[i], 0, 1) * 255)
                    << format->channels[i].offset;
        words[0] = word;
        return;
    }
    if (format->encoding == TUFF_SHARED_EXPONENT) {
        words[0] = channel_encode_shared_exponent(components);
        return;
    }
    /* A texel of several words has its channels in rising order. */
    lanes_uint word = {0};
    for (int i = 0; i < 4; i++) {
        const struct tuff_channel channel = format->channels[i];
        if (!channel.bits)
            continue;
        if (i && channel.offset / 32 != format->channels[i - 1].offset / 32)
            word = (lanes_uint){0};
        word |= channel_encode(format, i, components[i]) << channel.offset % 32;
        words[channel.offset / 32] = word;
    }
}
