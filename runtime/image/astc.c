/* libastcenc parses a block into end points and weights, and this file interpolates them.
 *
 * The library's whole decoder serves one thread for each copy of its tables, which are megabytes,
 * and the rounding of its results has changed between versions. Its parser has neither fault. */
#include "runtime/image/astc.h"

#include "runtime/base/fork.h"

#include <fenv.h>
#include <stdatomic.h>
#include <string.h>

/* The four channels of a texel. */
typedef float color_float __attribute__((vector_size(16)));
typedef int32_t color_int __attribute__((vector_size(16)));

#define PICK(mask, yes, no) (((mask) & (yes)) | (~(mask) & (no)))

enum {
    MAX_SIDE = 12,
    LARGEST_HALF = 0x7bff,
    HALF_ONE = 0x3c00,
    HALF_EXPONENT_SHIFT = (127 - 15) << 10, /* from the high bits of a float to a half */
    /* By the number of an end point mode. */
    HDR_COLOR_MODES = 1 << 2 | 1 << 3 | 1 << 7 | 1 << 11 | 1 << 14 | 1 << 15,
    HDR_ALPHA_MODES = HDR_COLOR_MODES & ~(1 << 14),
};

/* Numbers of 16 bits: fractions of one, or for HDR the format's own kind of logarithm. */
struct partition {
    color_float start, change;
    color_int is_hdr;
};

/* Guards making a parser, and the library's whole decoder. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Atomic(struct tuff_astc_parser *) parsers[MAX_SIDE + 1][MAX_SIDE + 1];

TUFF_HOLD_ACROSS_FORK(lock)

static struct tuff_astc_parser *find_parser(const struct tuff_format *format)
{
    const uint32_t width = format->block_sides[0], height = format->block_sides[1];
    if (parsers[width][height])
        return parsers[width][height];
    /* The caller may be the application's thread, which may round in any way. */
    fenv_t environment;
    fegetenv(&environment);
    fesetenv(FE_DFL_ENV);
    pthread_mutex_lock(&lock);
    if (!parsers[width][height])
        parsers[width][height] = tuff_astc_parser_create(width, height);
    pthread_mutex_unlock(&lock);
    fesetenv(&environment);
    return parsers[width][height];
}

bool tuff_astc_prepare(const struct tuff_format *format)
{
    return find_parser(format) != NULL;
}

static color_float to_float(color_int x)
{
    return __builtin_convertvector(x, color_float);
}

static color_int to_int(color_float x)
{
    return __builtin_convertvector(x, color_int);
}

/* Towards zero, for positive numbers in a half's range. */
static color_int to_half(color_float x)
{
    const color_int is_denormal = x < 0x1p-14F;
    return to_int((color_float)((color_int)x & is_denormal) * 0x1p24F) |
           (~is_denormal & (((color_int)x >> 13) - HALF_EXPONENT_SHIFT));
}

static color_int fraction_to_half(color_int fraction)
{
    return PICK(fraction == 0xffff, HALF_ONE, to_half(to_float(fraction) * 0x1p-16F));
}

/* The mantissa follows three straight lines. */
static color_int logarithm_to_half(color_int logarithm)
{
    const color_int low = logarithm & 0x7ff;
    const color_int mantissa =
        PICK(low < 512, 3 * low, PICK(low < 1536, 4 * low - 512, 5 * low - 2048));
    const color_int half = (logarithm >> 11 << 10) + (mantissa >> 3);
    return PICK(half > LARGEST_HALF, LARGEST_HALF, half);
}

/* An end point has only 12 bits, so its half float loses none unless that is LARGEST_HALF. */
static color_int half_to_logarithm(color_int half)
{
    const color_int mantissa = (half & 0x3ff) << 3;
    return (half >> 10 << 11) +
           PICK(mantissa < 1536, mantissa / 3,
                PICK(mantissa < 5632, (mantissa + 512) / 4, (mantissa + 2048) / 5));
}

/* Returns false if an end point is too large for the parser to tell it. */
static bool find_partition(const struct tuff_astc_parts *parts, uint32_t number, bool is_srgb,
                           struct partition *partition)
{
    const color_int modes = {HDR_COLOR_MODES, HDR_COLOR_MODES, HDR_COLOR_MODES, HDR_ALPHA_MODES};
    partition->is_hdr = -(modes >> (int)parts->endpoint_modes[number] & 1);
    color_float ends[2];
    color_int is_lost = {0};
    memcpy(ends, parts->endpoints[number], sizeof ends);
    for (int i = 0; i < 2; i++) {
        const color_int byte = to_int(ends[i] * 255 + 0.5F) & 255;
        color_int end = is_srgb ? byte << 8 | 0x80 : byte << 8 | byte;
        if (partition->is_hdr[0]) {
            const color_int half = to_half(ends[i]);
            is_lost |= half == LARGEST_HALF;
            end = PICK(partition->is_hdr, half_to_logarithm(half), end);
        }
        ends[i] = to_float(end);
    }
    partition->start = ends[0] + 0.5F;
    partition->change = (ends[1] - ends[0]) / 4;
    return !(is_lost[0] | is_lost[1] | is_lost[2] | is_lost[3]);
}

static void store_halves(color_int halves, uint32_t texel, uint32_t *words)
{
    typedef uint16_t color_half __attribute__((vector_size(8)));
    const color_half narrow = __builtin_convertvector(halves, color_half);
    memcpy(words + 2 * texel, &narrow, sizeof narrow);
}

/* sRGB keeps the high bytes. */
static inline void store_fractions(const struct tuff_format *format, color_int fractions,
                                   uint32_t texel, uint32_t *words)
{
    typedef uint8_t color_byte __attribute__((vector_size(4)));
    if (format->encoding != TUFF_SRGB)
        return store_halves(fraction_to_half(fractions), texel, words);
    const color_byte bytes = __builtin_convertvector(fractions >> 8, color_byte);
    memcpy(words + texel, &bytes, sizeof bytes);
}

/* Magenta, or NaNs for HDR. */
static void store_error(const struct tuff_format *format, uint32_t texel, uint32_t *words)
{
    if (format->packing == TUFF_PACKING_ASTC_HDR)
        store_halves((color_int){0xffff, 0xffff, 0xffff, 0xffff}, texel, words);
    else
        store_fractions(format, (color_int){0xffff, 0, 0xffff, 0xffff}, texel, words);
}

static void fill_void_extent(const struct tuff_format *format, const uint8_t *block,
                             uint32_t *words)
{
    uint16_t numbers[8];
    memcpy(numbers, block, sizeof numbers);
    const bool is_hdr = numbers[0] >> 9 & 1;
    const color_int color = {numbers[4], numbers[5], numbers[6], numbers[7]};
    for (uint32_t texel = 0; texel < tuff_format_block_texels(format); texel++) {
        if (!is_hdr)
            store_fractions(format, color, texel, words);
        else if (format->packing == TUFF_PACKING_ASTC_HDR)
            store_halves(color, texel, words);
        else
            store_error(format, texel, words);
    }
}

/* Returns false if it takes the library's whole decoder. No number here needs more than 22 bits,
 * so the arithmetic in floats is exact. */
static bool interpolate(const struct tuff_format *format, const struct tuff_astc_parts *parts,
                        uint32_t *words)
{
    const bool allows_hdr = format->packing == TUFF_PACKING_ASTC_HDR;
    struct partition partitions[TUFF_ASTC_MAX_PARTITIONS];
    for (uint32_t i = 0; i < parts->partition_count; i++) {
        if (!find_partition(parts, i, format->encoding == TUFF_SRGB, &partitions[i]) && allows_hdr)
            return false;
    }
    const color_int is_second = (color_int){0, 1, 2, 3} == (int32_t)parts->second_plane_channel;
    const color_float second = -to_float(is_second), first = 1 - second;
    for (uint32_t texel = 0, count = tuff_format_block_texels(format); texel < count; texel++) {
        const struct partition *partition = &partitions[parts->partitions[texel]];
        const color_float weight =
            first * parts->weights[0][texel] + second * parts->weights[1][texel];
        const color_int color = to_int(partition->start + partition->change * weight);
        if (!partition->is_hdr[0])
            store_fractions(format, color, texel, words);
        else if (allows_hdr)
            store_halves(PICK(partition->is_hdr, logarithm_to_half(color), fraction_to_half(color)),
                         texel, words);
        else
            store_error(format, texel, words);
    }
    return true;
}

bool tuff_astc_decompress(const struct tuff_format *format, const uint8_t *block, uint32_t *words)
{
    struct tuff_astc_parser *parser = find_parser(format);
    struct tuff_astc_parts parts;
    switch (parser ? tuff_astc_parse(parser, block, &parts) : TUFF_ASTC_ILLEGAL) {
    case TUFF_ASTC_ILLEGAL:
        for (uint32_t texel = 0; texel < tuff_format_block_texels(format); texel++)
            store_error(format, texel, words);
        break;
    case TUFF_ASTC_VOID_EXTENT:
        fill_void_extent(format, block, words);
        break;
    case TUFF_ASTC_INTERPOLATED:
        if (interpolate(format, &parts, words))
            break;
        pthread_mutex_lock(&lock);
        tuff_astc_parser_decode(parser, block, format->block_sides[0], format->block_sides[1],
                                words);
        pthread_mutex_unlock(&lock);
    }
    return parser != NULL;
}
