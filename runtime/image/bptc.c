/* BC6H and BC7, a block at a time. */
#include "runtime/image/bptc.h"

#include "runtime/base/util.h"
#include "runtime/image/bptc_tables.h"

#include <stdlib.h>
#include <string.h>

enum {
    TEXELS = 16,
    BC6H_PARTITION_BITS = 5,
};

struct reader {
    unsigned __int128 block;
    uint32_t position;
};

static uint32_t peek(const struct reader *reader, uint32_t ahead, uint32_t count)
{
    return (uint32_t)(reader->block >> (reader->position + ahead) % 128) &
           (uint32_t)((UINT64_C(1) << count) - 1);
}

static uint32_t take(struct reader *reader, uint32_t count)
{
    const uint32_t bits = peek(reader, 0, count);
    reader->position += count;
    return bits;
}

static struct partition partition_of(uint32_t subsets, uint32_t number)
{
    return subsets > 1 ? partitions[subsets - 2][number] : (struct partition){0};
}

/* Reads a list of sixteen indices, as the second end point's shares of 64. */
static void take_weights(struct reader *reader, struct partition partition, uint32_t bits,
                         uint8_t weights[TEXELS])
{
    static const uint8_t shares[3][16] = {
        {0, 21, 43, 64},
        {0, 9, 18, 27, 37, 46, 55, 64},
        {0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64},
    };
    /* Each anchor gets its missing bit, so that the indices are evenly spaced. */
    const uint32_t anchors = 1U | 1U << partition.anchors[0] | 1U << partition.anchors[1];
    uint64_t list = (uint64_t)(reader->block >> reader->position);
    reader->position += TEXELS * bits;
    for (uint32_t left = anchors; left; left &= left - 1) {
        const uint64_t below = (UINT64_C(1) << (__builtin_ctz(left) * bits + bits - 1)) - 1;
        list = (list & below) | (list & ~below) << 1;
        reader->position--;
    }
    for (uint32_t i = 0; i < TEXELS; i++, list >>= bits)
        weights[i] = shares[bits - 2][list & ((1U << bits) - 1)];
}

static int32_t blend(const int32_t ends[2], int32_t weight)
{
    return (ends[0] * (64 - weight) + ends[1] * weight + 32) >> 6;
}

static int32_t extend_sign(int32_t value, uint32_t bits)
{
    return (int32_t)((uint32_t)value << (32 - bits)) >> (32 - bits);
}

/* Stretches an end point to 16 bits. */
static int32_t widen_bc6h(int32_t value, uint32_t bits, bool is_signed)
{
    value = is_signed ? extend_sign(value, bits) : value & ((1 << bits) - 1);
    if (bits == 16 || value == 0)
        return value;
    const uint32_t magnitude_bits = bits - is_signed;
    const int32_t full = is_signed ? 0x8000 : 0x10000;
    const int32_t wide = abs(value) >= (1 << magnitude_bits) - 1
                             ? full - 1
                             : (abs(value) * full + full / 2) >> magnitude_bits;
    return value < 0 ? -wide : wide;
}

static uint32_t to_half(int32_t value, bool is_signed)
{
    const uint32_t magnitude = (uint32_t)abs(value) * 31 >> (is_signed ? 5 : 6);
    return magnitude | (value < 0 && magnitude ? 0x8000 : 0);
}

void tuff_bc6h_block(const uint8_t *block, bool is_signed, uint32_t words[2 * TEXELS])
{
    struct reader reader = {0};
    memcpy(&reader.block, block, sizeof reader.block);
    const uint32_t code = take(&reader, peek(&reader, 1, 1) ? 5 : 2);
    const struct bc6h_mode *mode = bc6h_modes;
    while (mode->code != code) {
        if (++mode == bc6h_modes + TUFF_COUNT_OF(bc6h_modes)) {
            memset(words, 0, sizeof(uint32_t[2 * TEXELS]));
            return;
        }
    }

    int32_t fields[BC6H_FIELDS] = {0};
    for (size_t i = 0; i < TUFF_COUNT_OF(mode->runs); i++)
        fields[mode->runs[i].field] |= (int32_t)take(&reader, mode->runs[i].count)
                                       << mode->runs[i].shift;
    const bool is_split = (code & 3) != 3;
    const struct partition partition =
        partition_of(1 + is_split, take(&reader, is_split ? BC6H_PARTITION_BITS : 0));
    uint8_t weights[TEXELS];
    take_weights(&reader, partition, is_split ? 3 : 4, weights);

    int32_t ends[2][3][2];
    for (uint32_t end = 0; end < 4; end++) {
        for (uint32_t channel = 0; channel < 3; channel++) {
            int32_t value = fields[3 * end + channel];
            if (end > 0 && mode->delta_bits[channel] < mode->bits)
                value = fields[channel] + extend_sign(value, mode->delta_bits[channel]);
            ends[end / 2][channel][end % 2] = widen_bc6h(value, mode->bits, is_signed);
        }
    }
    for (uint32_t i = 0; i < TEXELS; i++) {
        uint32_t halves[3];
        for (uint32_t channel = 0; channel < 3; channel++)
            halves[channel] = to_half(
                blend(ends[partition.subsets >> 2 * i & 1][channel], weights[i]), is_signed);
        words[i] = halves[0] | halves[1] << 16;
        words[TEXELS + i] = halves[2];
    }
}

/* The block lists red for every end point, then green, blue, alpha, and last the low bits. Each
 * end point comes out as four 16-bit numbers, so that one multiplication weighs them all. */
static void take_bc7_ends(struct reader *reader, const struct bc7_mode *mode, uint64_t ends[6])
{
    const uint32_t count = 2 * mode->subsets, extra = mode->low_bits != 0;
    const uint32_t low_bits_at = count * (3 * mode->color_bits + mode->alpha_bits);
    const uint32_t lows = peek(reader, low_bits_at, mode->subsets * mode->low_bits);
    for (uint32_t end = 0; end < count; end++)
        ends[end] = mode->alpha_bits ? 0 : UINT64_C(255) << 48;
    for (uint32_t channel = 0; channel < (mode->alpha_bits ? 4U : 3U); channel++) {
        const uint32_t bits = channel < 3 ? mode->color_bits : mode->alpha_bits;
        uint32_t list = take(reader, count * bits);
        for (uint32_t end = 0; end < count; end++, list >>= bits) {
            const uint32_t low = lows >> (end * mode->low_bits / 2) & 1;
            const uint32_t value = ((list & ((1U << bits) - 1)) << extra | low)
                                   << (8 - bits - extra);
            ends[end] |= (uint64_t)(value | value >> (bits + extra)) << 16 * channel;
        }
    }
    reader->position += mode->subsets * mode->low_bits;
}

static uint32_t blend_bytes(const uint64_t ends[2], uint32_t weight)
{
    const uint64_t wide = (ends[0] * 64 + (ends[1] - ends[0]) * weight + 0x0020002000200020) >> 6 &
                          0x00ff00ff00ff00ff;
    const uint64_t halves = wide | wide >> 8;
    return (uint32_t)(halves & 0xffff) | (uint32_t)(halves >> 32) << 16;
}

void tuff_bc7_block(const uint8_t *block, uint32_t words[TEXELS])
{
    if (block[0] == 0) {
        memset(words, 0, sizeof(uint32_t[TEXELS]));
        return;
    }
    const struct bc7_mode *mode = &bc7_modes[__builtin_ctz(block[0])];
    struct reader reader = {.position = __builtin_ctz(block[0]) + 1};
    memcpy(&reader.block, block, sizeof reader.block);
    const struct partition partition =
        partition_of(mode->subsets, take(&reader, mode->partition_bits));
    const uint32_t rotation = take(&reader, mode->rotation_bits);
    const uint32_t selector = take(&reader, mode->selector_bits);

    uint64_t ends[6];
    uint8_t weights[2][TEXELS];
    take_bc7_ends(&reader, mode, ends);
    take_weights(&reader, partition, mode->index_bits[0], weights[0]);
    if (!mode->index_bits[1]) {
        for (uint32_t i = 0; i < TEXELS; i++)
            words[i] = blend_bytes(&ends[2 * (partition.subsets >> 2 * i & 3)], weights[0][i]);
        return;
    }

    /* Alpha has indices of its own, and a rotation swaps it with red, green or blue. */
    take_weights(&reader, partition, mode->index_bits[1], weights[1]);
    const uint32_t shift = 8 * ((rotation + 3) % 4);
    for (uint32_t i = 0; i < TEXELS; i++) {
        const uint32_t texel = (blend_bytes(ends, weights[selector][i]) & 0xffffff) |
                               (blend_bytes(ends, weights[!selector][i]) & 0xff000000);
        const uint32_t change = (texel >> shift ^ texel >> 24) & 0xff;
        words[i] = texel ^ change << shift ^ change << 24;
    }
}
