/* BC1 to BC5, whose blocks are two end points and a choice among blends of them. */
#include "runtime/image/compressed.h"

#include "runtime/image/bptc.h"
#include "runtime/image/etc.h"
#include "runtime/image/lanes.h"

#include <string.h>

static uint64_t half_block(const uint8_t *block, int half)
{
    uint64_t bits;
    memcpy(&bits, block + half * sizeof bits, sizeof bits);
    return bits;
}

/* Only BC1 has the mode with three colours and transparent black. */
static void decode_colors(uint64_t block, bool is_bc1, uint32_t alpha,
                          uint32_t words[TUFF_BC_TEXELS])
{
    static const struct tuff_channel channels[] = {{11, 5}, {5, 6}, {0, 5}};
    const uint32_t ends[] = {block & 0xffff, block >> 16 & 0xffff};
    const bool has_three = is_bc1 && ends[0] <= ends[1];
    const uint32_t sixths[] = {0, 6, has_three ? 3 : 2, 4};
    uint32_t palette[] = {alpha, alpha, alpha, alpha};
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        const uint32_t all = (1U << channels[i].bits) - 1;
        const uint32_t first = ends[0] >> channels[i].offset & all,
                       second = ends[1] >> channels[i].offset & all;
        for (int k = 0; k < 4; k++)
            palette[k] |=
                ((first * (6 - sixths[k]) + second * sixths[k]) * 255 + 3 * all) / (6 * all)
                << 8 * i;
    }
    if (has_three)
        palette[3] = 0;
    for (int i = 0; i < TUFF_BC_TEXELS; i++)
        words[i] = palette[block >> (32 + 2 * i) & 3];
}

/* Adds a normalised number of `bits` bits to each word, at bit `shift`. */
static inline void add_scalars(uint64_t block, bool is_signed, uint32_t bits, uint32_t shift,
                               uint32_t words[TUFF_BC_TEXELS])
{
    static const float weights[2][8] = {
        {0, 1, 0.2F, 0.4F, 0.6F, 0.8F},
        {0, 1, 1 / 7.0F, 2 / 7.0F, 3 / 7.0F, 4 / 7.0F, 5 / 7.0F, 6 / 7.0F}};
    const int first = is_signed ? (int8_t)block : (uint8_t)block;
    const int second = is_signed ? (int8_t)(block >> 8) : (uint8_t)(block >> 8);
    const int32_t full = (1 << (bits - is_signed)) - 1;
    const float low = first < -127 ? -127.0F : (float)first,
                high = second < -127 ? -127.0F : (float)second;
    const lanes_float blends = low + (high - low) * *(const lanes_float *)weights[first > second];
    lanes_int palette = lanes_round(blends * ((float)full / (is_signed ? 127.0F : 255.0F)));
    if (first <= second) {
        palette[6] = is_signed ? -full : 0;
        palette[7] = full;
    }
    const lanes_uint fields = ((lanes_uint)palette & ((1U << bits) - 1)) << shift;
    for (int i = 0; i < TUFF_BC_TEXELS; i++)
        words[i] |= fields[block >> (16 + 3 * i) & 7];
}

void tuff_decompress_block(const struct tuff_format *format, const uint8_t *block,
                           uint32_t words[2 * TUFF_BC_TEXELS])
{
    const uint64_t first = half_block(block, 0);
    const bool is_signed = format->encoding == TUFF_SNORM || format->encoding == TUFF_SFLOAT;
    switch (format->packing) {
    case TUFF_PACKING_BC1:
        return decode_colors(first, true, 0xffU << 24, words);
    case TUFF_PACKING_BC2:
        decode_colors(half_block(block, 1), false, 0, words);
        for (int i = 0; i < TUFF_BC_TEXELS; i++)
            words[i] |= (uint32_t)(first >> 4 * i & 15) * 17 << 24;
        return;
    case TUFF_PACKING_BC3:
        decode_colors(half_block(block, 1), false, 0, words);
        return add_scalars(first, false, 8, 24, words);
    case TUFF_PACKING_BC4:
    case TUFF_PACKING_BC5:
        memset(words, 0, TUFF_BC_TEXELS * sizeof *words);
        add_scalars(first, is_signed, 16, 0, words);
        if (format->packing == TUFF_PACKING_BC5)
            add_scalars(half_block(block, 1), is_signed, 16, 16, words);
        return;
    case TUFF_PACKING_BC6H:
        return tuff_bc6h_block(block, is_signed, words);
    case TUFF_PACKING_BC7:
        return tuff_bc7_block(block, words);
    case TUFF_PACKING_ETC2_RGB:
    case TUFF_PACKING_ETC2_PUNCH_THROUGH:
        return tuff_etc2_block(block, format->packing == TUFF_PACKING_ETC2_PUNCH_THROUGH, words);
    case TUFF_PACKING_ETC2_RGBA:
        tuff_etc2_block(block + sizeof first, false, words);
        return tuff_eac_alpha_block(block, words);
    default:
        memset(words, 0, TUFF_BC_TEXELS * sizeof *words);
        tuff_eac_r11_block(block, is_signed, 0, words);
        if (format->packing == TUFF_PACKING_EAC_RG11)
            tuff_eac_r11_block(block + sizeof first, is_signed, 16, words);
    }
}
