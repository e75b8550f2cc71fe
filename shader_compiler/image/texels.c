/* Decodes and encodes channels, as runtime/image/channels.h does for the formats known only later.
 */
#include "shader_compiler/image/texels.h"

#include "shader_compiler/ir/math.h"

#include <math.h>

enum {
    SMALL_EXPONENT_BITS = 5,
    HALF_MAGNITUDE_BITS = 15,
    FLOAT_FRACTION_BITS = 23,
};

struct ir_texel_words ir_load_texel(struct ir_builder *b, const struct tuff_format *format,
                                    const struct ir_address *address, uint32_t offset)
{
    struct ir_texel_words texel = {0};
    for (uint32_t i = 0; i < ir_texel_word_count(format); i++)
        texel.words[i] = ir_resize(
            b, ir_load(b, ir_min(format->bytes * 8, 32), address, offset + 4 * i), 32, false);
    return texel;
}

void ir_store_texel(struct ir_builder *b, const struct tuff_format *format,
                    const struct ir_address *address, const struct ir_texel_words *texel)
{
    for (uint32_t i = 0; i < ir_texel_word_count(format); i++)
        ir_store(b, address, 4 * i,
                 ir_resize(b, texel->words[i], ir_min(format->bytes * 8, 32), false));
}

static ir_value shift_of(struct ir_builder *b, struct ir_texel_format format, int channel)
{
    const struct tuff_channel *channels = format.format->channels;
    ir_value shift = ir_u32(b, channels[channel].offset % 32);
    if (!format.swaps_red_and_blue || channel % 2)
        return shift;
    return ir_select(b, format.swaps_red_and_blue, ir_u32(b, channels[2 - channel].offset), shift);
}

static double full_scale(const struct tuff_format *format, int channel)
{
    return (double)ir_mask(format->channels[channel].bits - (format->encoding == TUFF_SNORM));
}

static ir_value extract(struct ir_builder *b, struct ir_texel_format format,
                        const struct ir_texel_words *texel, int index)
{
    const struct tuff_channel channel = format.format->channels[index];
    ir_value word = texel->words[channel.offset / 32];
    if (format.format->encoding != TUFF_SNORM && format.format->encoding != TUFF_SINT)
        return ir_binary_int(b, IR_AND, ir_binary(b, IR_USHR, word, shift_of(b, format, index)),
                             ir_mask(channel.bits));
    return ir_binary_int(b, IR_SSHR,
                         ir_binary_int(b, IR_SHL, word, 32 - channel.offset % 32 - channel.bits),
                         32 - channel.bits);
}

static ir_value unscaled_channel(struct ir_builder *b, struct ir_texel_format format,
                                 const struct ir_texel_words *texel, int channel)
{
    const unsigned bits = format.format->channels[channel].bits;
    ir_value field = extract(b, format, texel, channel);
    if (tuff_format_is_integer(format.format) || bits == 32)
        return field;
    if (format.format->encoding == TUFF_UFLOAT)
        field = ir_binary_int(b, IR_SHL, field, HALF_MAGNITUDE_BITS - bits);
    if (format.format->encoding == TUFF_UFLOAT || format.format->encoding == TUFF_SFLOAT)
        return ir_convert(b, IR_F2F, 32, ir_resize(b, field, 16, false));
    return ir_convert(b, IR_S2F, 32, field);
}

static ir_value scale_channel(struct ir_builder *b, const struct tuff_format *format,
                              ir_value unscaled, int channel)
{
    if (format->encoding != TUFF_UNORM && format->encoding != TUFF_SNORM)
        return unscaled;
    /* Not fused with its user, or the largest value would no longer be exactly one. */
    struct ir_builder exact = *b;
    exact.flags = IR_EXACT;
    ir_value scaled = ir_binary_float(&exact, IR_FMUL, unscaled, 1 / full_scale(format, channel));
    return format->encoding == TUFF_SNORM ? ir_greater(b, scaled, ir_float(b, scaled, -1)) : scaled;
}

static ir_value missing_channel(struct ir_builder *b, const struct tuff_format *format, int channel)
{
    ir_value number = ir_u32(b, channel == 3);
    return tuff_format_is_integer(format) ? number : ir_convert(b, IR_S2F, 32, number);
}

struct ir_color ir_decode_texel(struct ir_builder *b, struct ir_texel_format format,
                                const struct ir_texel_words *texel)
{
    struct ir_color color;
    for (int i = 0; i < 4; i++)
        color.components[i] =
            format.format->channels[i].bits
                ? scale_channel(b, format.format, unscaled_channel(b, format, texel, i), i)
                : missing_channel(b, format.format, i);
    return color;
}

/* A NaN gives `low`. */
static ir_value clamp(struct ir_builder *b, ir_value x, double low, double high)
{
    return ir_lesser(b, ir_greater(b, ir_float(b, x, low), x), ir_float(b, x, high));
}

/* Scaled so that its exponent has the small format's bias, a float only needs rounding off. */
static ir_value encode_unsigned_float(struct ir_builder *b, ir_value x, unsigned bits)
{
    const unsigned fraction = bits - SMALL_EXPONENT_BITS, dropped = FLOAT_FRACTION_BITS - fraction;
    const uint32_t infinity = ir_mask(SMALL_EXPONENT_BITS) << fraction;
    ir_value scaled = ir_binary_float(b, IR_FMUL, ir_greater(b, ir_float(b, x, 0), x), 0x1p-112);
    ir_value odd = ir_binary_int(b, IR_AND, ir_binary_int(b, IR_USHR, scaled, dropped), 1);
    ir_value rounded =
        ir_binary(b, IR_IADD, ir_binary_int(b, IR_IADD, scaled, ir_mask(dropped - 1)), odd);
    ir_value field =
        ir_binary_int(b, IR_UMIN, ir_binary_int(b, IR_USHR, rounded, dropped), infinity - 1);
    field = ir_select(b, ir_binary_float(b, IR_FEQ, x, INFINITY), ir_u32(b, infinity), field);
    return ir_select(b, ir_binary(b, IR_FEQ, x, x), field,
                     ir_u32(b, infinity | 1U << (fraction - 1)));
}

static ir_value encode_channel(struct ir_builder *b, const struct tuff_format *format, int channel,
                               ir_value x)
{
    const unsigned bits = format->channels[channel].bits;
    if (bits == 32)
        return x;
    switch (format->encoding) {
    case TUFF_UINT:
        return ir_binary_int(b, IR_UMIN, x, ir_mask(bits));
    case TUFF_SINT:
        x = ir_binary_int(b, IR_SMAX, ir_binary_int(b, IR_SMIN, x, ir_mask(bits - 1)),
                          ~ir_mask(bits - 1));
        return ir_binary_int(b, IR_AND, x, ir_mask(bits));
    case TUFF_SFLOAT:
        return ir_resize(b, ir_convert(b, IR_F2F, 16, x), 32, false);
    case TUFF_UFLOAT:
        return encode_unsigned_float(b, x, bits);
    default:
        /* Adding 1.5 * 2^23 rounds to a whole number, and leaves that in the low bits. */
        x = clamp(b, x, format->encoding == TUFF_SNORM ? -1 : 0, 1);
        x = ir_binary_float(b, IR_FADD, ir_binary_float(b, IR_FMUL, x, full_scale(format, channel)),
                            0x1.8p23);
        return ir_binary_int(b, IR_AND, x, ir_mask(bits));
    }
}

struct ir_texel_words ir_encode_texel(struct ir_builder *b, struct ir_texel_format format,
                                      const struct ir_color *color)
{
    /* Fused arithmetic would round some texels differently from the runtime. */
    struct ir_builder exact = *b;
    exact.flags = IR_EXACT;
    struct ir_texel_words texel = {0};
    for (int i = 0; i < 4 && format.format->channels[i].bits; i++) {
        ir_value *word = &texel.words[format.format->channels[i].offset / 32];
        ir_value field =
            ir_binary(b, IR_SHL, encode_channel(&exact, format.format, i, color->components[i]),
                      shift_of(b, format, i));
        *word = *word ? ir_binary(b, IR_OR, *word, field) : field;
    }
    return texel;
}
