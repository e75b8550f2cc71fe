/* A viewport and its scissor, in the form in which the rasterizer uses them. */
#pragma once

#include "runtime/graphics/state.h"

/* Only what reaches past this band of pixels is clipped along x and y. It is as wide as lets an
 * edge function fit 32 bits within a tile. */
enum {
    TUFF_GUARD_LOW = -8000,
    TUFF_GUARD_HIGH = 24000,
};

/* Pixels from `low` up to but not including `high`, along x and y. */
struct tuff_box {
    int32_t low[2], high[2];
};

struct tuff_window {
    float scale[3], offset[3];         /* x and y in subpixels */
    float guard_low[2], guard_high[2]; /* in normalised device coordinates */
    float depth_low, depth_high;
    struct tuff_box scissor; /* within the render area */
    struct tuff_box view;    /* and within the viewport, for triangles */
};

struct tuff_window tuff_derive_window(const struct tuff_viewport *viewport, struct tuff_box area);

struct tuff_box tuff_box_of(VkRect2D rect);

static inline struct tuff_box tuff_box_intersect(struct tuff_box a, struct tuff_box b)
{
    for (int axis = 0; axis < 2; axis++) {
        a.low[axis] = a.low[axis] > b.low[axis] ? a.low[axis] : b.low[axis];
        a.high[axis] = a.high[axis] < b.high[axis] ? a.high[axis] : b.high[axis];
    }
    return a;
}

static inline bool tuff_box_is_empty(struct tuff_box box)
{
    return (box.low[0] >= box.high[0]) | (box.low[1] >= box.high[1]);
}
