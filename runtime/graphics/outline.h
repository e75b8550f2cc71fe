/* Which samples a primitive covers: those in a box that lie on the inner side of four edges, each
 * of which has a lane. Binning and rasterizing both start from here. */
#pragma once

#include "runtime/graphics/plan.h"
#include "runtime/graphics/samples.h"
#include "runtime/graphics/vectors.h"
#include "runtime/graphics/wave.h"

#include <math.h>
#include <stdlib.h>

enum {
    TUFF_MAX_EDGES = 4,
    TUFF_STIPPLE_BITS = 16,
    /* An edge function changes by less than this across a tile, so a greater value says no more. */
    TUFF_FAR_FROM_EDGE = 1 << 30,
};

/* An edge's function is its slopes times the way from its start, plus its bias. A point is inside
 * where that is not negative. A triangle's last edge has no length, and holds everywhere. */
struct tuff_outline {
    quad_int starts[2], slopes[2]; /* along x and y, in subpixels */
    quad_int biases;
    struct tuff_box box;
    bool is_cut; /* the box leaves out samples that the edges would not */
};

/* Twice the area. It is positive if the corners go clockwise on the screen. */
static inline int64_t tuff_signed_area(const int32_t a[2], const int32_t b[2], const int32_t c[2])
{
    return (int64_t)(b[0] - a[0]) * (c[1] - a[1]) - (int64_t)(c[0] - a[0]) * (b[1] - a[1]);
}

/* The functions at a point for each edge, scaled so that they change by their slopes from pixel to
 * pixel. Doubles hold them exactly, and rounding down keeps their signs. */
static inline quad_int tuff_outline_at(const struct tuff_outline *outline, quad_int x, quad_int y)
{
    const quad_double values =
        QUAD_DOUBLES(outline->slopes[0]) * QUAD_DOUBLES(x - outline->starts[0]) +
        (QUAD_DOUBLES(outline->slopes[1]) * QUAD_DOUBLES(y - outline->starts[1]) +
         QUAD_DOUBLES(outline->biases));
    return quad_floor_within(values * (1.0 / TUFF_PIXEL), TUFF_FAR_FROM_EDGE);
}

/* `x` and `y` are the corners, clockwise. Only top and left edges own their samples. */
static inline void tuff_outline_polygon(struct tuff_outline *outline, quad_int x, quad_int y,
                                        int32_t margin)
{
    const quad_int a = y - QUAD_SHUFFLE(y, 1, 2, 3, 0), b = QUAD_SHUFFLE(x, 1, 2, 3, 0) - x;
    quad_int pairs[] = {__builtin_shufflevector(x, y, 0, 4, 1, 5),
                        __builtin_shufflevector(x, y, 2, 6, 3, 7)};
    const quad_int lows = quad_min(pairs[0], pairs[1]), highs = quad_max(pairs[0], pairs[1]);
    const quad_int box = __builtin_shufflevector(
        quad_min(lows, QUAD_SHUFFLE(lows, 2, 3, 0, 1)) + (margin - 1),
        quad_max(highs, QUAD_SHUFFLE(highs, 2, 3, 0, 1)) + (TUFF_PIXEL - margin), 0, 1, 6, 7);
    *outline = (struct tuff_outline){{x, y}, {a, b}, (a < 0) | ((a == 0) & (b < 0))};
    *(quad_int *)&outline->box = box >> TUFF_SUBPIXEL_BITS;
}

/* The band that reaches by `side` to either side of a line. It points to the line's right. */
static inline void tuff_outline_band(struct tuff_outline *outline, const int32_t from[2],
                                     const int32_t to[2], const int32_t side[2], int32_t margin)
{
    quad_int corners[2];
    for (int axis = 0; axis < 2; axis++)
        corners[axis] = (quad_int){from[axis] - side[axis], to[axis] - side[axis],
                                   to[axis] + side[axis], from[axis] + side[axis]};
    tuff_outline_polygon(outline, corners[0], corners[1], margin);
}

/* By the diamond-exit rule, the border between pixels where a line that passes `point` along its
 * major axis starts or stops. Ties are broken as if the point lay a little up and to the left. */
static inline int32_t tuff_diamond_border(const int32_t point[2], int major, bool rises)
{
    const int32_t x = ((point[0] - 1) & (TUFF_PIXEL - 1)) + 1 - TUFF_PIXEL / 2,
                  y = ((point[1] - 1) & (TUFF_PIXEL - 1)) + 1 - TUFF_PIXEL / 2;
    const bool is_in_diamond = abs(x) + abs(y) - (x > 0) < TUFF_PIXEL / 2;
    return ((point[major] - 1) >> TUFF_SUBPIXEL_BITS) +
           ((is_in_diamond & !rises) | (!is_in_diamond & ((major ? y : x) > 0)));
}

static inline int tuff_major_axis(const int32_t from[2], const int32_t to[2])
{
    return abs(to[1] - from[1]) > abs(to[0] - from[0]);
}

/* In sixteenths of a pixel, how far a line advances its stipple. */
static inline uint32_t tuff_stipple_length(const struct tuff_plan *plan, const int32_t from[2],
                                           const int32_t to[2])
{
    const int major = tuff_major_axis(from, to);
    const bool rises = to[major] > from[major];
    const double dx = to[0] - from[0], dy = to[1] - from[1];
    if (plan->is_bresenham)
        return 16 *
               abs(tuff_diamond_border(to, major, rises) - tuff_diamond_border(from, major, rises));
    return (uint32_t)rint(sqrt(dx * dx + dy * dy) / TUFF_SIXTEENTH);
}

/* In pixels, for each bit of the pattern. */
static inline uint32_t tuff_stipple_factor(const struct tuff_plan *plan)
{
    return (uint32_t)tuff_min(tuff_max(plan->raster->stipple_factor, 1), 256);
}

/* A Bresenham line is an endless band of pixel centres, which the box cuts to length. */
static inline void tuff_outline_bresenham(struct tuff_outline *outline, const int32_t from[2],
                                          const int32_t to[2], float width)
{
    const int major = tuff_major_axis(from, to);
    const bool rises = to[major] > from[major];
    const int32_t reach = (int32_t)(width + 0.5F) * (TUFF_PIXEL / 2) * (2 * rises - 1);
    tuff_outline_band(outline, from, to, (int32_t[]){-reach & -major, reach & (major - 1)},
                      -TUFF_PIXEL / 2);
    const quad_int is_side = {-1, 0, -1, 0};
    outline->slopes[0] &= is_side;
    outline->slopes[1] &= is_side;
    outline->biases &= is_side;

    const int32_t low = tuff_diamond_border(rises ? from : to, major, rises),
                  high = tuff_diamond_border(rises ? to : from, major, rises);
    quad_int *box = (quad_int *)&outline->box;
    *box = quad_pick((quad_int){0, 1, 0, 1} == major, (quad_int){low, low, high, high}, *box);
    outline->is_cut = true;
}

static inline void tuff_outline_rectangle(struct tuff_outline *outline, const int32_t from[2],
                                          const int32_t to[2], float width, int32_t margin)
{
    const float dx = (float)(to[0] - from[0]), dy = (float)(to[1] - from[1]);
    const float scale = width * (TUFF_PIXEL / 2.0F) / sqrtf(dx * dx + dy * dy);
    const int32_t side[] = {(int32_t)rintf(-dy * scale), (int32_t)rintf(dx * scale)};
    tuff_outline_band(outline, from, to, side, margin);
}

static inline void tuff_outline_triangle(struct tuff_outline *outline,
                                         const struct tuff_entry *entry, int32_t margin)
{
    const bool is_clockwise = entry->faces_back != (entry->group->draw->plan->raster->front_face ==
                                                    VK_FRONT_FACE_CLOCKWISE);
    const quad_int a = *(const quad_int *)tuff_group_vertex(entry->group, entry->corners[0]),
                   b = *(const quad_int *)tuff_group_vertex(entry->group,
                                                            entry->corners[2 - is_clockwise]),
                   c = *(const quad_int *)tuff_group_vertex(entry->group,
                                                            entry->corners[1 + is_clockwise]);
    const quad_int first = __builtin_shufflevector(a, b, 0, 4, 1, 5),
                   last = __builtin_shufflevector(c, a, 0, 4, 1, 5);
    tuff_outline_polygon(outline, __builtin_shufflevector(first, last, 0, 1, 4, 5),
                         __builtin_shufflevector(first, last, 2, 3, 6, 7), margin);
}

static inline struct tuff_box tuff_box_narrow(struct tuff_box box, const struct tuff_box *bounds)
{
    const quad_int a = *(const quad_int *)&box, b = *(const quad_int *)bounds;
    *(quad_int *)&box = __builtin_shufflevector(quad_max(a, b), quad_min(a, b), 0, 1, 6, 7);
    return box;
}

/* A triangle must have some area, and a line some length. */
TUFF_SPECIALIZED void tuff_find_outline(struct tuff_outline *outline,
                                        const struct tuff_entry *entry, enum tuff_shape shape,
                                        uint32_t sample_count)
{
    const struct tuff_draw *draw = entry->group->draw;
    const struct tuff_window *window = &draw->windows[entry->viewport];
    const int32_t margin = sample_count == 1 ? TUFF_PIXEL / 2 : draw->plan->sample_margin;
    const int32_t *first = tuff_group_vertex(entry->group, entry->corners[0])->position;
    const int32_t *second =
        shape == TUFF_LINE ? tuff_group_vertex(entry->group, entry->corners[1])->position : first;
    if (shape == TUFF_TRIANGLE)
        tuff_outline_triangle(outline, entry, margin);
    else if (shape == TUFF_POINT)
        tuff_outline_band(outline, (int32_t[]){first[0] - entry->radius, first[1]},
                          (int32_t[]){first[0] + entry->radius, first[1]},
                          (int32_t[]){0, entry->radius}, margin);
    else if (draw->plan->is_bresenham)
        tuff_outline_bresenham(outline, first, second, draw->plan->line_width);
    else
        tuff_outline_rectangle(outline, first, second, draw->plan->line_width, margin);

    const struct tuff_box box =
        tuff_box_narrow(outline->box, shape == TUFF_TRIANGLE ? &window->view : &window->scissor);
    outline->is_cut |= quad_signs(*(const quad_int *)&box != *(quad_int *)&outline->box) != 0;
    outline->box = box;
}
