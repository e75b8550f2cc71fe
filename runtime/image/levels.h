/* Each lane's mip level, and where a coordinate falls in it. Positions are in 256ths of a texel,
 * and count from one texel before the first so that they are positive. */
#pragma once

#include "runtime/image/pairs.h"
#include "runtime/image/sampler.h"

struct tuff_level_lanes {
    lanes_int lasts[3];    /* each side, less one */
    lanes_float scales[3]; /* from a coordinate to a position */
    lanes_float highs[3];  /* the last position that an address mode leaves as it is */
    lanes_uint offset, row_pitch, slice_pitch;
};

LANES_INLINE struct tuff_level_lanes tuff_first_level(const struct tuff_view *view)
{
    struct tuff_level_lanes level = {
        .row_pitch = (lanes_uint)LANES_INT(view->row_pitches[0]),
        .slice_pitch = (lanes_uint)LANES_INT(view->slice_pitches[0]),
    };
    for (int axis = 0; axis < 3; axis++) {
        level.lasts[axis] = LANES_INT(view->axes[axis].last);
        level.scales[axis] = LANES_FLOAT(view->axes[axis].scale);
        level.highs[axis] = LANES_FLOAT(view->axes[axis].high);
    }
    return level;
}

LANES_INLINE struct tuff_level_lanes tuff_find_level(const struct tuff_view *view, lanes_int number,
                                                     bool is_volume)
{
    struct tuff_level_lanes level = tuff_first_level(view);
    for (int axis = 0; axis < 2 + is_volume; axis++) {
        const lanes_int side = lanes_max_int(LANES_INT(view->extent[axis]) >> number, LANES_INT(1));
        level.lasts[axis] = side - 1;
        level.scales[axis] = lanes_to_float(side << TUFF_FRACTION_BITS);
        level.highs[axis] = level.scales[axis] + view->axes[axis].overhang;
    }
    level.offset = lanes_look_up(view->level_offsets, number);
    level.row_pitch = lanes_look_up(view->row_pitches, number);
    if (is_volume)
        level.slice_pitch = lanes_look_up(view->slice_pitches, number);
    return level;
}

/* A linear filter starts half a texel back, and rounds to the nearest position. */
LANES_INLINE lanes_float tuff_position(lanes_float coordinate, lanes_float scale,
                                       lanes_int is_linear)
{
    return coordinate * scale + LANES_PICK(is_linear, LANES_FLOAT(TUFF_FRACTION_ONE / 2.0F + 0.5F),
                                           LANES_FLOAT(TUFF_FRACTION_ONE));
}

/* The first of two texels along an axis, and the weight of the second. After the last texel comes
 * the first, which has no weight unless the axis repeats. */
struct tuff_start {
    lanes_int texel, fraction;
    lanes_int is_clamped;
};

/* This is all that an axis needs if it is simple, or else where nothing `is_clamped`. `offset` may
 * be NULL. */
LANES_INLINE struct tuff_start tuff_find_start(const struct tuff_view *view,
                                               const struct tuff_level_lanes *level, int axis,
                                               lanes_float coordinate, const lanes_int *offset,
                                               lanes_int is_linear)
{
    const struct tuff_axis *rules = &view->axes[axis];
    coordinate -= (lanes_float)((lanes_int)lanes_round_down(coordinate) & rules->repeats);
    lanes_float position = tuff_position(coordinate, level->scales[axis], is_linear);
    if (offset)
        position = lanes_round_down(position) + lanes_to_float(*offset) * TUFF_FRACTION_ONE;
    const lanes_float clamped =
        lanes_min(lanes_max(position, LANES_FLOAT(rules->low)), level->highs[axis]);
    const lanes_int fixed = lanes_truncate(clamped);
    return (struct tuff_start){
        (lanes_int)lanes_min_uint((lanes_uint)((fixed >> TUFF_FRACTION_BITS) - 1),
                                  (lanes_uint)level->lasts[axis]),
        fixed & (lanes_int)((lanes_uint)is_linear >> (32 - TUFF_FRACTION_BITS)),
        clamped != position,
    };
}

LANES_INLINE lanes_uint tuff_column_offset(const struct tuff_view *view, lanes_int column)
{
    return (lanes_uint)pairs_dot(column, LANES_INT(view->block_bytes));
}

/* The finer level's share, and the coarser one's. */
LANES_INLINE void tuff_share_levels(const struct tuff_lookup *lookup, lanes_int shares[2])
{
    shares[1] = (lookup->depth & (TUFF_FRACTION_ONE - 1) & lookup->is_on)
                << (TUFF_SHARE_BITS - TUFF_FRACTION_BITS);
    shares[0] = (1 << TUFF_SHARE_BITS) - shares[1];
}

/* Moves on to a probe after the first. A lane that has run out stays put, with no share. */
LANES_INLINE void tuff_advance_probe(const struct tuff_lookup *lookup, uint32_t probe,
                                     int dimensions, lanes_float *coordinates, lanes_int *share)
{
    const lanes_int goes_on = lookup->probe_count > (int32_t)probe;
    *share &= goes_on;
    for (int axis = 0; axis < dimensions; axis++)
        coordinates[axis] += (lanes_float)((lanes_int)lookup->probe_step[axis] & goes_on);
}
