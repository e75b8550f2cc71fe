/* Decodes and encodes channels as vectors. Only moving the bytes goes lane by lane. */
#include "runtime/image/texels.h"

#include "runtime/base/util.h"
#include "runtime/image/compressed.h"

#include <math.h>
#include <string.h>

enum {
    TEXEL_WORDS = TUFF_MAX_TEXEL_BYTES / sizeof(uint32_t),
    FLOAT_FRACTION_BITS = 23,
    FLOAT_INFINITY = 0x7f800000,
    /* Half floats, the packed floats and the shared exponent all have these. */
    SMALL_EXPONENT_BITS = 5,
    SMALL_EXPONENT_BIAS = 15,
    SHARED_MANTISSA_BITS = 9,
};

static uint32_t mask_of(uint32_t bits)
{
    return UINT32_MAX >> (32 - bits);
}

static lanes_float power_of_two(lanes_int exponent)
{
    return (lanes_float)((exponent + 127) << FLOAT_FRACTION_BITS);
}

/* BC6H gives whole half floats, signed or not. */
static uint32_t fraction_bits(uint32_t bits)
{
    return bits - SMALL_EXPONENT_BITS - (bits == 16);
}

static lanes_float decode_small_float(lanes_uint field, uint32_t bits)
{
    const uint32_t fraction = fraction_bits(bits), all = mask_of(fraction + SMALL_EXPONENT_BITS);
    const lanes_uint moved = (field & all) << (FLOAT_FRACTION_BITS - fraction);
    const lanes_int is_special = (lanes_int)((field & all) >> fraction) == 31;
    const lanes_uint magnitude =
        LANES_PICK(is_special, moved | FLOAT_INFINITY, (lanes_float)moved * 0x1p112F);
    return (lanes_float)(magnitude | (field >> 15) << 31);
}

static lanes_uint encode_small_float(lanes_float x, uint32_t bits)
{
    const uint32_t fraction = fraction_bits(bits), dropped = FLOAT_FRACTION_BITS - fraction;
    const lanes_int infinity = LANES_INT(31 << fraction);
    const lanes_float magnitude = bits == 16 ? lanes_abs(x) : lanes_max(x, LANES_FLOAT(0));
    const lanes_uint scaled = (lanes_uint)(magnitude * 0x1p-112F);
    lanes_int field =
        (lanes_int)((scaled + mask_of(dropped - 1) + (scaled >> dropped & 1)) >> dropped);
    /* Only half floats round up to infinity. */
    field = lanes_clamp_int(field, LANES_INT(0),
                            bits == 16 ? infinity : infinity + (magnitude < INFINITY));
    field =
        LANES_PICK((lanes_int)lanes_abs(x) > FLOAT_INFINITY, infinity | 1 << (fraction - 1), field);
    return (lanes_uint)field | ((lanes_uint)x >> 16 & (bits == 16 ? 0x8000 : 0));
}

/* x^2.4 is x^2 times the fifth root of x^2, which Newton's method finds from a guess in the bits.
 */
static lanes_float srgb_to_linear(lanes_float encoded)
{
    const lanes_float base = (encoded + 0.055F) / 1.055F, square = base * base;
    lanes_float root =
        (lanes_float)(lanes_floor(lanes_to_float((lanes_int)square) * 0.2F) + 0x32c81916);
    for (int step = 0; step < 3; step++)
        root += (square / (root * root * root * root) - root) * 0.2F;
    const lanes_float curve = LANES_PICK(encoded < 1, square * root, encoded);
    return LANES_PICK(encoded <= 0.04045F, encoded / 12.92F, curve);
}

/* Only clears write sRGB. */
static lanes_float linear_to_srgb(lanes_float x)
{
    for (int lane = 0; lane < TUFF_LANES; lane++)
        x[lane] =
            x[lane] <= 0.0031308F ? x[lane] * 12.92F : 1.055F * powf(x[lane], 1 / 2.4F) - 0.055F;
    return x;
}

static enum tuff_encoding encoding_of(const struct tuff_format *format, int channel)
{
    return format->encoding == TUFF_SRGB && channel == 3 ? TUFF_UNORM : format->encoding;
}

/* The product is exactly 1 for the largest number of every width but 24 bits. */
static lanes_float normalize(lanes_int number, uint32_t bits)
{
#define STEP(bits) 1.0F / ((1 << (bits)) - 1)
    static const float steps[] = {0,        STEP(1),  STEP(2),  STEP(3),  STEP(4),  STEP(5),
                                  STEP(6),  STEP(7),  STEP(8),  STEP(9),  STEP(10), STEP(11),
                                  STEP(12), STEP(13), STEP(14), STEP(15), STEP(16)};
    return bits < TUFF_COUNT_OF(steps) ? lanes_to_float(number) * steps[bits]
                                       : lanes_to_float(number) / (float)mask_of(bits);
}

static lanes_float decode_channel(const struct tuff_format *format, int index,
                                  const lanes_uint *words)
{
    const struct tuff_channel channel = format->channels[index];
    const lanes_uint top = words[channel.offset / 32] << (32 - channel.offset % 32 - channel.bits);
    const lanes_uint field = top >> (32 - channel.bits);
    const lanes_int extended = (lanes_int)top >> (32 - channel.bits);
    switch (encoding_of(format, index)) {
    case TUFF_UNORM:
        return normalize((lanes_int)field, channel.bits);
    case TUFF_SRGB:
        return srgb_to_linear(normalize((lanes_int)field, channel.bits));
    case TUFF_SNORM:
        return lanes_max(normalize(extended, channel.bits - 1), LANES_FLOAT(-1));
    case TUFF_UINT:
        return (lanes_float)field;
    case TUFF_SINT:
        return (lanes_float)extended;
    case TUFF_SHARED_EXPONENT:
        return lanes_to_float((lanes_int)field) *
               power_of_two((lanes_int)(words[0] >> 27) - SMALL_EXPONENT_BIAS -
                            SHARED_MANTISSA_BITS);
    default:
        return channel.bits == 32 ? (lanes_float)field : decode_small_float(field, channel.bits);
    }
}

static lanes_uint encode_channel(const struct tuff_format *format, int index, lanes_float x)
{
    const uint32_t bits = format->channels[index].bits, all = mask_of(bits);
    switch (encoding_of(format, index)) {
    case TUFF_UNORM:
        return (lanes_uint)lanes_round(lanes_clamp(x, 0, 1) * (float)all);
    case TUFF_SRGB:
        return (lanes_uint)lanes_round(linear_to_srgb(lanes_clamp(x, 0, 1)) * (float)all);
    case TUFF_SNORM:
        return (lanes_uint)lanes_round(lanes_clamp(x, -1, 1) * (float)(all >> 1)) & all;
    case TUFF_UINT:
        return LANES_PICK((lanes_uint)x < all, (lanes_uint)x, LANES_INT(all));
    case TUFF_SINT:
        return (lanes_uint)lanes_clamp_int((lanes_int)x, ~LANES_INT(all >> 1),
                                           LANES_INT(all >> 1)) &
               all;
    default:
        return bits == 32 ? (lanes_uint)x : encode_small_float(x, bits);
    }
}

static lanes_uint encode_shared_exponent(const struct tuff_texels *texels)
{
    lanes_float clamped[3], largest = LANES_FLOAT(0x1p-16F);
    for (int i = 0; i < 3; i++) {
        clamped[i] = lanes_clamp(texels->components[i], 0, 0x1.ffp15F);
        largest = lanes_max(clamped[i], largest);
    }
    /* Rounding the largest mantissa may carry into the exponent. */
    const lanes_int rounded =
        (lanes_int)largest + (1 << (FLOAT_FRACTION_BITS - SHARED_MANTISSA_BITS));
    const lanes_int exponent = (rounded >> FLOAT_FRACTION_BITS) - 126;
    lanes_uint word = (lanes_uint)(exponent + SMALL_EXPONENT_BIAS) << 27;
    for (int i = 0; i < 3; i++)
        word |= (lanes_uint)lanes_floor(clamped[i] * power_of_two(SHARED_MANTISSA_BITS - exponent) +
                                        0.5F)
                << i * SHARED_MANTISSA_BITS;
    return word;
}

static void encode(const struct tuff_format *format, const struct tuff_texels *texels,
                   lanes_uint *words)
{
    if (format->encoding == TUFF_SHARED_EXPONENT) {
        words[0] = encode_shared_exponent(texels);
        return;
    }
    for (int i = 0; i < 4; i++) {
        const struct tuff_channel channel = format->channels[i];
        if (channel.bits)
            words[channel.offset / 32] |= encode_channel(format, i, texels->components[i])
                                          << channel.offset % 32;
    }
}

/* Returns the lanes that may access the block at their offset. */
static lanes_int locate(const struct tuff_surface *surface, const struct tuff_positions *positions,
                        lanes_uint *offsets)
{
    const struct tuff_format *format = surface->format;
    const lanes_uint *at = (const lanes_uint *)positions->coordinates;
    const lanes_uint column = at[0] >> __builtin_ctz(tuff_format_block_width(format));
    const lanes_uint row = at[1] >> __builtin_ctz(tuff_format_block_height(format));
    *offsets = surface->offset + at[2] * surface->slice_pitch + row * surface->row_pitch +
               (column * surface->sample_count + (lanes_uint)positions->sample) * format->bytes;

    lanes_int is_inside =
        positions->is_on & ((lanes_uint)positions->sample < surface->sample_count);
    for (int axis = 0; axis < 3; axis++)
        is_inside &= at[axis] < (lanes_uint)surface->extent[axis];
    return is_inside & (*offsets < surface->size) & (surface->size - *offsets >= format->bytes);
}

/* With a constant size, each copy is a move or two. */
static inline void load_lanes(const uint8_t *data, lanes_uint offsets, lanes_int is_inside,
                              size_t bytes, lanes_uint *words)
{
    static const uint8_t zeros[TUFF_MAX_TEXEL_BYTES];
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        uint32_t texel[TEXEL_WORDS] = {0};
        memcpy(texel, is_inside[lane] ? data + offsets[lane] : zeros, bytes);
        for (size_t i = 0; i * sizeof *texel < bytes; i++)
            words[i][lane] = texel[i];
    }
}

static void load(const struct tuff_surface *surface, lanes_uint offsets, lanes_int is_inside,
                 lanes_uint *words)
{
    switch (surface->format->bytes) {
    case 1:
        return load_lanes(surface->data, offsets, is_inside, 1, words);
    case 2:
        return load_lanes(surface->data, offsets, is_inside, 2, words);
    case 4:
        return load_lanes(surface->data, offsets, is_inside, 4, words);
    case 8:
        return load_lanes(surface->data, offsets, is_inside, 8, words);
    case 16:
        return load_lanes(surface->data, offsets, is_inside, 16, words);
    default:
        return load_lanes(surface->data, offsets, is_inside, surface->format->bytes, words);
    }
}

static void decompress(const struct tuff_surface *surface, const struct tuff_positions *positions,
                       lanes_uint offsets, lanes_int is_inside, lanes_uint *words)
{
    const lanes_int index =
        (positions->coordinates[1] & 3) * TUFF_BC_SIDE + (positions->coordinates[0] & 3);
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        const uint64_t texel =
            is_inside[lane]
                ? tuff_decompress_texel(surface->format, surface->data + offsets[lane], index[lane])
                : 0;
        words[0][lane] = (uint32_t)texel;
        words[1][lane] = (uint32_t)(texel >> 32);
    }
}

TUFF_VECTOR_CODE void tuff_texels_read(const struct tuff_surface *surface,
                                       const struct tuff_positions *positions,
                                       struct tuff_texels *texels)
{
    const struct tuff_format *format = surface->format;
    lanes_uint offsets, words[TEXEL_WORDS] = {0};
    const lanes_int is_inside = locate(surface, positions, &offsets);
    if (tuff_format_is_compressed(format))
        decompress(surface, positions, offsets, is_inside, words);
    else
        load(surface, offsets, is_inside, words);

    lanes_float *components = texels->components;
    for (int i = 0; i < 4; i++)
        components[i] = format->channels[i].bits ? decode_channel(format, i, words)
                        : i == 3 && format->name ? tuff_texels_one(format)
                                                 : LANES_FLOAT(0);
    if (format->packing == TUFF_PACKING_PAIRS) {
        components[1] = LANES_PICK(-(positions->coordinates[0] & 1), components[3], components[1]);
        components[3] = LANES_FLOAT(1);
    }
}

TUFF_VECTOR_CODE void tuff_texels_write(const struct tuff_surface *surface,
                                        const struct tuff_positions *positions,
                                        const struct tuff_texels *texels)
{
    lanes_uint offsets, words[TEXEL_WORDS] = {0};
    const lanes_int is_inside = locate(surface, positions, &offsets);
    encode(surface->format, texels, words);
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        const uint32_t texel[] = {words[0][lane], words[1][lane], words[2][lane], words[3][lane]};
        if (is_inside[lane])
            memcpy(surface->data + offsets[lane], texel, surface->format->bytes);
    }
}

void tuff_texel_encode(const struct tuff_format *format, const VkClearColorValue *color,
                       uint8_t bytes[TUFF_MAX_TEXEL_BYTES])
{
    struct tuff_texels texels;
    lanes_uint words[TEXEL_WORDS] = {0};
    for (int i = 0; i < 4; i++)
        texels.components[i] = (lanes_float)LANES_INT(color->int32[i]);
    encode(format, &texels, words);
    memcpy(bytes, (uint32_t[]){words[0][0], words[1][0], words[2][0], words[3][0]},
           TUFF_MAX_TEXEL_BYTES);
}
