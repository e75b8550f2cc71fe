/* The standard sample positions. */
#pragma once

#include "runtime/graphics/state.h"

enum {
    TUFF_PIXEL = 1 << TUFF_SUBPIXEL_BITS, /* in subpixels */
    TUFF_SIXTEENTH = TUFF_PIXEL / 16,
};

/* Along x or y: a hexadecimal digit for each sample, in sixteenths of a pixel. */
static inline uint32_t tuff_sample_positions(uint32_t count, int axis)
{
    static const uint32_t positions[][2] = {
        {0x8, 0x8}, {0x4c, 0x4c}, {0xa2e6, 0xea62}, {0xfb135d79, 0x1f7d39b5}};
    return positions[__builtin_ctz(count)][axis];
}

/* In subpixels. */
static inline int32_t tuff_sample_position(uint32_t count, uint32_t sample, int axis)
{
    return (int32_t)(tuff_sample_positions(count, axis) >> 4 * sample & 15) * TUFF_SIXTEENTH;
}

/* The same from the pixel's centre, in pixels. */
static inline float tuff_sample_offset(uint32_t count, uint32_t sample, int axis)
{
    return (float)tuff_sample_position(count, sample, axis) * (1.0F / TUFF_PIXEL) - 0.5F;
}

/* No sample lies closer to its pixel's border, in subpixels. */
static inline int32_t tuff_sample_margin(uint32_t count)
{
    return count == 1 ? TUFF_PIXEL / 2 : TUFF_SIXTEENTH;
}
