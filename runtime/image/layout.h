/* Where texels lie. Both tilings are the same: a plane holds layers, a layer holds its mip levels
 * in order, a level holds slices of rows, and a texel holds its samples. The levels after any one
 * depend only on that one's extent, so a view needs to know nothing of the levels before it. */
#pragma once

#include "runtime/base/util.h"
#include "runtime/image/format.h"

enum {
    TUFF_MAX_LEVELS = 15,
    TUFF_ROW_ALIGNMENT = 16,
    /* After each plane, so that shaders may read a row's last texels as part of a wider word. */
    TUFF_PLANE_SLACK = 16,
};

/* Shaders use 32-bit offsets, and the last few stand for "outside". */
#define TUFF_MAX_IMAGE_BYTES UINT64_C(0xffff0000)

struct tuff_level {
    uint32_t extent[3]; /* in texels */
    uint64_t offset;    /* from level 0 of the same layer */
    uint64_t row_pitch, slice_pitch;
};

/* `format` is that of one plane. Nothing overflows while each side is below 2^16. */
static inline void tuff_level_find_pitches(const struct tuff_format *format, uint32_t samples,
                                           struct tuff_level *level)
{
    const uint64_t columns = tuff_format_columns(format, level->extent[0]);
    level->row_pitch = tuff_align_up(columns * format->bytes * samples, TUFF_ROW_ALIGNMENT);
    level->slice_pitch = level->row_pitch * tuff_format_rows(format, level->extent[1]);
}

static inline void tuff_level_advance(const struct tuff_format *format, uint32_t samples,
                                      struct tuff_level *level)
{
    level->offset += level->slice_pitch * level->extent[2];
    for (int axis = 0; axis < 3; axis++)
        level->extent[axis] = (uint32_t)tuff_max(level->extent[axis] >> 1, 1);
    tuff_level_find_pitches(format, samples, level);
}

static inline struct tuff_level tuff_level(const struct tuff_format *format, uint32_t samples,
                                           const uint32_t extent[3], uint32_t number)
{
    struct tuff_level level = {{extent[0], extent[1], extent[2]}};
    tuff_level_find_pitches(format, samples, &level);
    for (uint32_t i = 0; i < number; i++)
        tuff_level_advance(format, samples, &level);
    return level;
}

/* The width or height of a plane, given that of the image. */
static inline uint32_t tuff_plane_side(const struct tuff_format *format, uint32_t plane, int axis,
                                       uint32_t side)
{
    return (uint32_t)tuff_divide_up(side, plane ? 1U << format->chroma_shifts[axis] : 1);
}
