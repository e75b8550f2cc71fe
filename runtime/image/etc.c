/* Follows the Khronos Data Format Specification. A block is one big-endian number, whose texels go
 * column by column. */
#include "runtime/image/etc.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIDE = 4,
    TEXELS = SIDE * SIDE,
    HOLE = 2, /* the choice that is transparent in a punch-through block that is not opaque */
};

struct color {
    int channels[3];
};

static const int distances[] = {3, 6, 11, 16, 23, 32, 41, 64};

static uint64_t load_block(const uint8_t *block)
{
    uint64_t bits;
    memcpy(&bits, block, sizeof bits);
    return be64toh(bits);
}

static int field(uint64_t bits, int offset, int count)
{
    return (int)(bits >> offset) & ((1 << count) - 1);
}

static int clamp(int x, int low, int high)
{
    return x < low ? low : x > high ? high : x;
}

/* To 8 bits, by repeating the high ones. */
static int widen(int x, int count)
{
    return x << (8 - count) | x >> (2 * count - 8);
}

static struct color from_nibbles(int red, int green, int blue)
{
    return (struct color){{widen(red, 4), widen(green, 4), widen(blue, 4)}};
}

static uint32_t brighten(struct color color, int amount)
{
    uint32_t word = 0xffU << 24;
    for (int i = 0; i < 3; i++)
        word |= (uint32_t)clamp(color.channels[i] + amount, 0, 255) << 8 * i;
    return word;
}

static int in_row_order(int texel)
{
    return texel % SIDE * SIDE + texel / SIDE;
}

/* Bit i of `second_half` says that texel i takes the second palette. */
static void paint(uint64_t bits, uint32_t palettes[2][4], uint32_t second_half, bool has_holes,
                  uint32_t words[TEXELS])
{
    if (has_holes)
        palettes[0][HOLE] = palettes[1][HOLE] = 0;
#pragma GCC unroll 16
    for (int i = 0; i < TEXELS; i++)
        words[in_row_order(i)] =
            palettes[second_half >> i & 1][field(bits, TEXELS + i, 1) << 1 | field(bits, i, 1)];
}

/* The individual and differential modes, which ETC1 has too. */
static void decode_halves(uint64_t bits, const struct color bases[2], bool has_holes,
                          uint32_t words[TEXELS])
{
    static const int modifiers[][2] = {{2, 8},   {5, 17},  {9, 29},   {13, 42},
                                       {18, 60}, {24, 80}, {33, 106}, {47, 183}};
    uint32_t palettes[2][4];
    for (int half = 0; half < 2; half++) {
        const int *pair = modifiers[field(bits, 37 - 3 * half, 3)];
        const int amounts[] = {has_holes ? 0 : pair[0], pair[1], -pair[0], -pair[1]};
        for (int i = 0; i < 4; i++)
            palettes[half][i] = brighten(bases[half], amounts[i]);
    }
    const bool is_flipped = field(bits, 32, 1);
    paint(bits, palettes, is_flipped ? 0xcccc : 0xff00, has_holes, words);
}

static void decode_t_mode(uint64_t bits, bool has_holes, uint32_t words[TEXELS])
{
    const struct color lone = from_nibbles(field(bits, 59, 2) << 2 | field(bits, 56, 2),
                                           field(bits, 52, 4), field(bits, 48, 4));
    const struct color base =
        from_nibbles(field(bits, 44, 4), field(bits, 40, 4), field(bits, 36, 4));
    const int distance = distances[field(bits, 34, 2) << 1 | field(bits, 32, 1)];
    uint32_t palettes[2][4] = {{brighten(lone, 0), brighten(base, distance), brighten(base, 0),
                                brighten(base, -distance)}};
    paint(bits, palettes, 0, has_holes, words);
}

/* The order of the two colours is the last bit of the distance. */
static void decode_h_mode(uint64_t bits, bool has_holes, uint32_t words[TEXELS])
{
    const int packed[] = {field(bits, 56, 7) << 5 | field(bits, 51, 2) << 3 | field(bits, 47, 3),
                          field(bits, 35, 12)};
    const int distance =
        distances[field(bits, 34, 1) << 2 | field(bits, 32, 1) << 1 | (packed[0] >= packed[1])];
    uint32_t palettes[2][4] = {0};
    for (int i = 0; i < 4; i++) {
        const int base = packed[i / 2];
        palettes[0][i] = brighten(from_nibbles(base >> 8, base >> 4 & 15, base & 15),
                                  i % 2 ? -distance : distance);
    }
    paint(bits, palettes, 0, has_holes, words);
}

/* Three colours: at the first texel, one block to its right, and one block below it. */
static void decode_planar_mode(uint64_t bits, uint32_t words[TEXELS])
{
    const int corners[3][3] = {
        {field(bits, 57, 6), field(bits, 34, 5) << 1 | field(bits, 32, 1), field(bits, 13, 6)},
        {field(bits, 56, 1) << 6 | field(bits, 49, 6), field(bits, 25, 7), field(bits, 6, 7)},
        {field(bits, 48, 1) << 5 | field(bits, 43, 2) << 3 | field(bits, 39, 3), field(bits, 19, 6),
         field(bits, 0, 6)}};
    for (int i = 0; i < TEXELS; i++)
        words[i] = 0xffU << 24;
    for (int channel = 0; channel < 3; channel++) {
        const int count = channel == 1 ? 7 : 6, origin = widen(corners[channel][0], count);
        const int across = widen(corners[channel][1], count) - origin,
                  down = widen(corners[channel][2], count) - origin;
        for (int i = 0; i < TEXELS; i++) {
            const int quarters = 4 * origin + i % SIDE * across + i / SIDE * down;
            words[i] |= (uint32_t)clamp((quarters + 2) >> 2, 0, 255) << 8 * channel;
        }
    }
}

void tuff_etc2_block(const uint8_t *block, bool is_punch_through, uint32_t words[16])
{
    const uint64_t bits = load_block(block);
    /* Punch-through blocks are always differential, and use this bit to say that they are opaque.
     */
    const bool is_differential = field(bits, 33, 1) || is_punch_through;
    const bool has_holes = is_punch_through && !field(bits, 33, 1);
    struct color bases[2];
    for (int channel = 0; channel < 3; channel++) {
        const int byte = field(bits, 56 - 8 * channel, 8);
        const int first = byte >> 3, second = first + ((byte & 7) ^ 4) - 4;
        /* A difference that leaves the range selects another mode. */
        if (is_differential && (second < 0 || second > 31))
            return channel == 0   ? decode_t_mode(bits, has_holes, words)
                   : channel == 1 ? decode_h_mode(bits, has_holes, words)
                                  : decode_planar_mode(bits, words);
        bases[0].channels[channel] = is_differential ? widen(first, 5) : widen(byte >> 4, 4);
        bases[1].channels[channel] = is_differential ? widen(second, 5) : widen(byte & 15, 4);
    }
    decode_halves(bits, bases, has_holes, words);
}

/* The last four are the complements of the first four. */
static int eac_modifier(uint64_t bits, int choice)
{
    static const uint8_t magnitudes[16][4] = {
        {3, 6, 9, 15}, {3, 7, 10, 13}, {2, 5, 8, 13}, {2, 4, 6, 13}, {3, 6, 8, 12}, {3, 7, 9, 11},
        {4, 7, 8, 11}, {3, 5, 8, 11},  {2, 6, 8, 10}, {2, 5, 8, 10}, {2, 4, 8, 10}, {2, 5, 7, 10},
        {3, 4, 7, 10}, {1, 2, 3, 10},  {4, 6, 8, 9},  {3, 5, 7, 9}};
    const int magnitude = magnitudes[field(bits, 48, 4)][choice % 4];
    return choice < 4 ? -magnitude : magnitude - 1;
}

static void add_eac_choices(uint64_t bits, const uint32_t palette[8], uint32_t words[TEXELS])
{
#pragma GCC unroll 16
    for (int i = 0; i < TEXELS; i++)
        words[in_row_order(i)] |= palette[field(bits, 45 - 3 * i, 3)];
}

void tuff_eac_alpha_block(const uint8_t *block, uint32_t words[16])
{
    const uint64_t bits = load_block(block);
    const int base = field(bits, 56, 8), multiplier = field(bits, 52, 4);
    uint32_t palette[8];
    for (int i = 0; i < 8; i++)
        palette[i] = (uint32_t)clamp(base + multiplier * eac_modifier(bits, i), 0, 255) << 24;
    for (int i = 0; i < TEXELS; i++)
        words[i] &= 0xffffff;
    add_eac_choices(bits, palette, words);
}

void tuff_eac_r11_block(const uint8_t *block, bool is_signed, uint32_t shift, uint32_t words[16])
{
    const uint64_t bits = load_block(block);
    const int byte = field(bits, 56, 8), multiplier = field(bits, 52, 4);
    const int base = is_signed ? 8 * clamp((byte ^ 128) - 128, -127, 127) : 8 * byte + 4;
    uint32_t palette[8];
    for (int i = 0; i < 8; i++) {
        const int sum = base + (multiplier ? 8 * multiplier : 1) * eac_modifier(bits, i);
        const int number = is_signed ? clamp(sum, -1023, 1023) : clamp(sum, 0, 2047);
        const int wide = abs(number) << 5 | abs(number) >> (is_signed ? 5 : 6);
        palette[i] = (uint32_t)(uint16_t)(number < 0 ? -wide : wide) << shift;
    }
    add_eac_choices(bits, palette, words);
}
