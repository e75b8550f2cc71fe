/* Where samples lie in a pixel. */
#pragma once

#include "runtime/graphics/state.h"

enum {
    TUFF_PIXEL = 1 << TUFF_SUBPIXEL_BITS, /* in subpixels */
    TUFF_SIXTEENTH = TUFF_PIXEL / 16,
};

/* Along x or y: a hexadecimal digit for each sample, in sixteenths of a pixel. */
static inline uint32_t tuff_standard_positions(uint32_t count, int axis)
{
    static const uint32_t positions[][2] = {
        {0x8, 0x8}, {0x4c, 0x4c}, {0xa2e6, 0xea62}, {0xfb135d79, 0x1f7d39b5}};
    return positions[__builtin_ctz(count)][axis];
}

/* In subpixels, from such digits. */
static inline int32_t tuff_sample_position(uint32_t positions, uint32_t sample)
{
    return (int32_t)(positions >> 4 * sample & 15) * TUFF_SIXTEENTH;
}
