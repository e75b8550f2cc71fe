/* Which samples a primitive covers: those in a box that lie on the inner side of up to four edges.
 * Binning and rasterizing both start from here. */
#pragma once

#include "runtime/graphics/plan.h"
#include "runtime/graphics/samples.h"
#include "runtime/graphics/wave.h"

#include <math.h>
#include <stdlib.h>

enum {
    TUFF_MAX_EDGES = 4,
};

/* A point in subpixels is inside if slopes[0] * x + slopes[1] * y + constant is not negative. */
struct tuff_edge {
    int32_t slopes[2];
    int64_t constant;
};

struct tuff_outline {
    struct tuff_box box;
    struct tuff_edge edges[TUFF_MAX_EDGES]; /* a triangle leaves the last unset */
};

/* Twice the area. It is positive if the corners go clockwise on the screen. */
static inline int64_t tuff_signed_area(const int32_t a[2], const int32_t b[2], const int32_t c[2])
{
    return (int64_t)(b[0] - a[0]) * (c[1] - a[1]) - (int64_t)(c[0] - a[0]) * (b[1] - a[1]);
}

/* Of an outline that goes clockwise if `sign` is 1. Only top and left edges own their samples. */
static inline struct tuff_edge tuff_edge_between(const int32_t from[2], const int32_t to[2],
                                                 int32_t sign)
{
    const int32_t a = (from[1] - to[1]) * sign, b = (to[0] - from[0]) * sign;
    const bool is_owner = (a > 0) | ((a == 0) & (b > 0));
    return (struct tuff_edge){{a, b}, -(int64_t)a * from[0] - (int64_t)b * from[1] - !is_owner};
}

static inline int64_t tuff_edge_at(const struct tuff_edge *edge, int32_t x, int32_t y)
{
    return edge->constant + (int64_t)edge->slopes[0] * x + (int64_t)edge->slopes[1] * y;
}

static inline void tuff_outline_polygon(struct tuff_outline *outline,
                                        const int32_t *const corners[], int count, int32_t sign,
                                        int32_t margin)
{
    for (int axis = 0; axis < 2; axis++) {
        int32_t low = corners[0][axis], high = low;
        for (int i = 1; i < count; i++) {
            low = corners[i][axis] < low ? corners[i][axis] : low;
            high = corners[i][axis] > high ? corners[i][axis] : high;
        }
        outline->box.low[axis] = (low + margin - 1) >> TUFF_SUBPIXEL_BITS;
        outline->box.high[axis] = (high - margin + TUFF_PIXEL) >> TUFF_SUBPIXEL_BITS;
    }
    for (int i = 0; i < count; i++)
        outline->edges[i] = tuff_edge_between(corners[i], corners[(i + 1) % count], sign);
}

/* The band that reaches by `side` to either side of a line. */
static inline void tuff_outline_band(struct tuff_outline *outline, const int32_t from[2],
                                     const int32_t to[2], const int32_t side[2], int32_t margin)
{
    const int32_t c[4][2] = {{from[0] - side[0], from[1] - side[1]},
                             {to[0] - side[0], to[1] - side[1]},
                             {to[0] + side[0], to[1] + side[1]},
                             {from[0] + side[0], from[1] + side[1]}};
    tuff_outline_polygon(outline, (const int32_t *[]){c[0], c[1], c[2], c[3]}, 4,
                         tuff_signed_area(c[0], c[1], c[2]) > 0 ? 1 : -1, margin);
}

/* By the diamond-exit rule, the border between pixels where a line that passes `point` along its
 * major axis starts or stops. Ties are broken as if the point lay a little up and to the left. */
static inline int32_t tuff_diamond_border(const int32_t point[2], int major, bool rises)
{
    int32_t from_center[2];
    for (int axis = 0; axis < 2; axis++)
        from_center[axis] = ((point[axis] - 1) & (TUFF_PIXEL - 1)) + 1 - TUFF_PIXEL / 2;
    const bool is_in_diamond =
        abs(from_center[0]) + abs(from_center[1]) - (from_center[0] > 0) < TUFF_PIXEL / 2;
    return ((point[major] - 1) >> TUFF_SUBPIXEL_BITS) +
           (is_in_diamond ? !rises : from_center[major] > 0);
}

static inline int tuff_major_axis(const int32_t from[2], const int32_t to[2])
{
    return abs(to[1] - from[1]) > abs(to[0] - from[0]);
}

/* A Bresenham line is a band of pixel centres, which the box cuts to length. */
static inline void tuff_outline_bresenham(struct tuff_outline *outline, const int32_t from[2],
                                          const int32_t to[2], float width)
{
    const int major = tuff_major_axis(from, to);
    const bool rises = to[major] > from[major];
    int32_t side[2] = {0};
    side[!major] = (int32_t)(width + 0.5F) * (TUFF_PIXEL / 2);
    tuff_outline_band(outline, from, to, side, -TUFF_PIXEL / 2);
    outline->edges[1] = outline->edges[3] = (struct tuff_edge){0};
    outline->box.low[major] = tuff_diamond_border(rises ? from : to, major, rises);
    outline->box.high[major] = tuff_diamond_border(rises ? to : from, major, rises);
}

static inline void tuff_outline_rectangle(struct tuff_outline *outline, const int32_t from[2],
                                          const int32_t to[2], float width, int32_t margin)
{
    const float dx = (float)(to[0] - from[0]), dy = (float)(to[1] - from[1]);
    const float scale = width * (TUFF_PIXEL / 2.0F) / sqrtf(dx * dx + dy * dy);
    const int32_t side[] = {(int32_t)rintf(-dy * scale), (int32_t)rintf(dx * scale)};
    tuff_outline_band(outline, from, to, side, margin);
}

/* A triangle must have some area, and a line some length. */
static inline __attribute__((always_inline)) void tuff_find_outline(struct tuff_outline *outline,
                                                                    const struct tuff_entry *entry,
                                                                    enum tuff_shape shape)
{
    const struct tuff_draw *draw = entry->group->draw;
    const struct tuff_window *window = &draw->windows[entry->viewport];
    const int32_t margin = tuff_sample_margin(draw->plan->sample_count);
    const int32_t *c[3];
    for (uint32_t i = 0; i < shape; i++)
        c[i] = tuff_group_vertex(entry->group, entry->corners[i])->position;
    if (shape == TUFF_TRIANGLE)
        tuff_outline_polygon(outline, c, 3, tuff_signed_area(c[0], c[1], c[2]) > 0 ? 1 : -1,
                             margin);
    else if (shape == TUFF_POINT)
        tuff_outline_band(outline, (int32_t[]){c[0][0] - entry->radius, c[0][1]},
                          (int32_t[]){c[0][0] + entry->radius, c[0][1]},
                          (int32_t[]){0, entry->radius}, margin);
    else if (draw->plan->is_bresenham)
        tuff_outline_bresenham(outline, c[0], c[1], draw->plan->line_width);
    else
        tuff_outline_rectangle(outline, c[0], c[1], draw->plan->line_width, margin);
    outline->box =
        tuff_box_intersect(outline->box, shape == TUFF_TRIANGLE ? window->view : window->scissor);
}
