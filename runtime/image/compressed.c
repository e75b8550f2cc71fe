/* BC1 to BC5, whose blocks are two end points and a choice among blends of them. */
#include "runtime/image/compressed.h"

#include "runtime/image/bptc.h"

#include <math.h>
#include <string.h>

static uint64_t half_block(const uint8_t *block, int half)
{
    uint64_t bits;
    memcpy(&bits, block + half * sizeof bits, sizeof bits);
    return bits;
}

/* Only BC1 has the mode with three colours and transparent black. */
static uint32_t decode_color(uint64_t block, uint32_t index, bool is_bc1)
{
    static const struct tuff_channel channels[] = {{11, 5}, {5, 6}, {0, 5}};
    static const uint8_t sixths[2][4] = {{0, 6, 2, 4}, {0, 6, 3}};
    const uint32_t ends[] = {block & 0xffff, block >> 16 & 0xffff};
    const uint32_t choice = block >> (32 + 2 * index) & 3;
    const bool has_three = is_bc1 && ends[0] <= ends[1];
    if (has_three && choice == 3)
        return 0;

    uint32_t color = 0xffU << 24;
    for (int i = 0; i < 3; i++) {
        const uint32_t all = (1U << channels[i].bits) - 1, weight = sixths[has_three][choice];
        const uint32_t sum = (ends[0] >> channels[i].offset & all) * (6 - weight) +
                             (ends[1] >> channels[i].offset & all) * weight;
        color |= (sum * 255 + 3 * all) / (6 * all) << 8 * i;
    }
    return color;
}

/* Gives a normalised number of `bits` bits. */
static uint32_t decode_scalar(uint64_t block, uint32_t index, bool is_signed, uint32_t bits)
{
    const int first = is_signed ? (int8_t)block : (uint8_t)block;
    const int second = is_signed ? (int8_t)(block >> 8) : (uint8_t)(block >> 8);
    const int choice = (int)(block >> (16 + 3 * index) & 7), steps = first > second ? 7 : 5;
    const float scale = is_signed ? 127 : 255;

    float value = choice == 7 ? 1.0F : is_signed ? -1.0F : 0.0F;
    if (choice <= steps) {
        const float weight = choice < 2 ? (float)choice : (float)(choice - 1) / (float)steps;
        value = fmaxf((float)first / scale, -1) * (1 - weight) +
                fmaxf((float)second / scale, -1) * weight;
    }
    return (uint32_t)lrintf(value * (float)((1 << (bits - is_signed)) - 1)) & ((1U << bits) - 1);
}

uint64_t tuff_decompress_texel(const struct tuff_format *format, const uint8_t *block,
                               uint32_t index)
{
    const uint64_t first = half_block(block, 0);
    const bool is_signed = format->encoding == TUFF_SNORM || format->encoding == TUFF_SFLOAT;
    switch (format->packing) {
    case TUFF_PACKING_BC1:
        return decode_color(first, index, true);
    case TUFF_PACKING_BC2:
        return (decode_color(half_block(block, 1), index, false) & 0xffffff) |
               (first >> 4 * index & 15) * 17 << 24;
    case TUFF_PACKING_BC3:
        return (decode_color(half_block(block, 1), index, false) & 0xffffff) |
               decode_scalar(first, index, false, 8) << 24;
    case TUFF_PACKING_BC4:
        return decode_scalar(first, index, is_signed, 16);
    case TUFF_PACKING_BC5:
        return decode_scalar(first, index, is_signed, 16) |
               decode_scalar(half_block(block, 1), index, is_signed, 16) << 16;
    case TUFF_PACKING_BC6H:
        return tuff_bc6h_texel(block, index, is_signed);
    default:
        return tuff_bc7_texel(block, index);
    }
}
