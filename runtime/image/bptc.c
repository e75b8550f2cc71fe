/* BC6H and BC7. Only the two end points of the wanted texel's subset are worked out. */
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
    return (uint32_t)(reader->block >> (reader->position + ahead)) & ((1U << count) - 1);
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

/* Reads the texel's index out of a list of sixteen, and gives the second end point's share of 64.
 */
static int32_t take_weight(struct reader *reader, struct partition partition, uint32_t texel,
                           uint32_t bits)
{
    const uint32_t anchors = 1U | 1U << partition.anchors[0] | 1U << partition.anchors[1];
    const uint32_t index =
        peek(reader, texel * bits - __builtin_popcount(anchors & ((1U << texel) - 1)),
             bits - (anchors >> texel & 1));
    const uint32_t last = (1U << bits) - 1;
    reader->position += TEXELS * bits - __builtin_popcount(anchors);
    return (int32_t)((index * 64 + last / 2) / last);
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

static uint64_t to_half(int32_t value, bool is_signed)
{
    const uint32_t magnitude = (uint32_t)abs(value) * 31 >> (is_signed ? 5 : 6);
    return magnitude | (value < 0 && magnitude ? 0x8000 : 0);
}

uint64_t tuff_bc6h_texel(const uint8_t *block, uint32_t index, bool is_signed)
{
    struct reader reader = {0};
    memcpy(&reader.block, block, sizeof reader.block);
    const uint32_t code = take(&reader, peek(&reader, 1, 1) ? 5 : 2);
    const struct bc6h_mode *mode = bc6h_modes;
    while (mode->code != code) {
        if (++mode == bc6h_modes + TUFF_COUNT_OF(bc6h_modes))
            return 0;
    }

    int32_t fields[BC6H_FIELDS] = {0};
    for (size_t i = 0; i < TUFF_COUNT_OF(mode->runs); i++)
        fields[mode->runs[i].field] |= (int32_t)take(&reader, mode->runs[i].count)
                                       << mode->runs[i].shift;
    const bool is_split = (code & 3) != 3;
    const struct partition partition =
        partition_of(1 + is_split, take(&reader, is_split ? BC6H_PARTITION_BITS : 0));
    const uint32_t subset = partition.subsets >> 2 * index & 3;
    const int32_t weight = take_weight(&reader, partition, index, is_split ? 3 : 4);

    uint64_t texel = 0;
    for (uint32_t channel = 0; channel < 3; channel++) {
        int32_t ends[2];
        for (uint32_t side = 0, end = 2 * subset; side < 2; side++, end++) {
            int32_t value = fields[3 * end + channel];
            if (end > 0 && mode->delta_bits[channel] < mode->bits)
                value = fields[channel] + extend_sign(value, mode->delta_bits[channel]);
            ends[side] = widen_bc6h(value, mode->bits, is_signed);
        }
        texel |= to_half(blend(ends, weight), is_signed) << 16 * channel;
    }
    return texel;
}

/* The block lists red for every end point, then green, blue, alpha, and last the low bits. */
static void take_bc7_ends(struct reader *reader, const struct bc7_mode *mode, uint32_t subset,
                          int32_t ends[4][2])
{
    const uint32_t end_count = 2 * mode->subsets;
    const uint32_t low_bits_at = end_count * (3 * mode->color_bits + mode->alpha_bits);
    const uint32_t extra = mode->low_bits != 0;
    for (uint32_t side = 0; side < 2; side++) {
        const uint32_t end = 2 * subset + side;
        const uint32_t low = peek(reader, low_bits_at + end * mode->low_bits / 2, extra);
        for (uint32_t channel = 0; channel < 4; channel++) {
            const uint32_t bits = channel < 3 ? mode->color_bits : mode->alpha_bits;
            const uint32_t high =
                peek(reader, channel * end_count * mode->color_bits + end * bits, bits);
            const uint32_t value = (high << extra | low) << (8 - bits - extra);
            ends[channel][side] = bits ? (int32_t)(value | value >> (bits + extra)) : 255;
        }
    }
    reader->position += low_bits_at + mode->subsets * mode->low_bits;
}

uint32_t tuff_bc7_texel(const uint8_t *block, uint32_t index)
{
    if (block[0] == 0)
        return 0;
    const struct bc7_mode *mode = &bc7_modes[__builtin_ctz(block[0])];
    struct reader reader = {.position = __builtin_ctz(block[0]) + 1};
    memcpy(&reader.block, block, sizeof reader.block);
    const struct partition partition =
        partition_of(mode->subsets, take(&reader, mode->partition_bits));
    const uint32_t rotation = take(&reader, mode->rotation_bits);
    const uint32_t selector = take(&reader, mode->selector_bits);

    int32_t ends[4][2], weights[2];
    take_bc7_ends(&reader, mode, partition.subsets >> 2 * index & 3, ends);
    weights[0] = take_weight(&reader, partition, index, mode->index_bits[0]);
    weights[1] = mode->index_bits[1] ? take_weight(&reader, partition, index, mode->index_bits[1])
                                     : weights[0];

    /* A rotation swaps alpha with red, green or blue. */
    const uint32_t swapped = (rotation + 3) % 4;
    uint32_t texel = 0;
    for (uint32_t channel = 0; channel < 4; channel++) {
        const uint32_t source = channel == 3 ? swapped : channel == swapped ? 3 : channel;
        texel |= (uint32_t)blend(ends[source], weights[selector ^ (source == 3)]) << 8 * channel;
    }
    return texel;
}
