/* In doubles, since the slopes of a sliver are small differences of large numbers. */
#include "runtime/graphics/tile/setup.h"

#include "runtime/graphics/outline.h"

/* These give `weight_slopes`, from the ways to the second and the third vertex along x and y. */

static quad_double weigh_triangle(quad_int ways)
{
    const int64_t area = (int64_t)ways[0] * ways[3] - (int64_t)ways[1] * ways[2];
    return QUAD_DOUBLES(__builtin_shufflevector(ways, -ways, 3, 6, 5, 0)) *
           (TUFF_PIXEL / (double)area);
}

/* A wide Bresenham line repeats each fragment along its minor axis. */
static quad_double weigh_line(const struct tuff_plan *plan, quad_int ways)
{
    if (plan->is_bresenham && plan->line_width >= 1.5F)
        ways &= (quad_int){0, 1} == (abs(ways[1]) > abs(ways[0]));
    const quad_double along = QUAD_DOUBLES(ways);
    return along * (TUFF_PIXEL / (along[0] * along[0] + along[1] * along[1]));
}

/* A point's weights move nothing, and so can serve as its coordinates. */
static quad_double weigh_point(uint32_t radius)
{
    return (quad_double){1, 0, 0, 1} * (TUFF_PIXEL / (2.0 * radius));
}

static float find_bias(const struct tuff_primitive *p, const struct tuff_plan *plan)
{
    float deepest = 0;
    for (int i = 0; i < 3; i++)
        deepest = fabsf(p->vertices[i]->depth) > deepest ? fabsf(p->vertices[i]->depth) : deepest;
    const float slopes[] = {fabsf(p->depth_slopes[0]), fabsf(p->depth_slopes[1])};
    return tuff_depth_bias(plan, slopes[slopes[1] > slopes[0]], deepest);
}

static float storable(const struct tuff_tests *tests, float depth)
{
    return depth > tests->least_depth ? (depth < tests->most_depth ? depth : tests->most_depth)
                                      : tests->least_depth;
}

void tuff_set_up_primitive(struct tuff_primitive *p, const struct tuff_entry *entry)
{
    const struct tuff_draw *draw = entry->group->draw;
    const struct tuff_plan *plan = draw->plan;
    const struct tuff_vertex *v[3];
    for (uint32_t i = 0; i < 3; i++)
        v[i] = p->vertices[i] =
            tuff_group_vertex(entry->group, entry->corners[i < plan->rasterized ? i : 0]);

    const quad_int first = *(const quad_int *)v[0], second = *(const quad_int *)v[1],
                   third = *(const quad_int *)v[2];
    const quad_int ways = __builtin_shufflevector(second - first, third - first, 0, 1, 4, 5);
    const quad_double slopes = plan->rasterized == TUFF_TRIANGLE ? weigh_triangle(ways)
                               : plan->rasterized == TUFF_LINE   ? weigh_line(plan, ways)
                                                                 : weigh_point(entry->radius);
    const double rises[] = {(double)v[1]->depth - v[0]->depth, (double)v[2]->depth - v[0]->depth};
    const quad_double terms = slopes * (quad_double){rises[0], rises[0], rises[1], rises[1]};
    const quad_float origin =
        __builtin_convertvector(first - TUFF_PIXEL / 2, quad_float) * (1.0F / TUFF_PIXEL);
    const quad_float ratios =
        (quad_float)__builtin_shufflevector(second, third, 3, 7, 3, 7) / v[0]->inverse_w;
    *(quad_float *)p->weight_slopes = __builtin_convertvector(slopes, quad_float);
    *(quad_float *)p->origin = __builtin_shufflevector(origin, ratios, 0, 1, 4, 5);
    p->depth = v[0]->depth;
    p->depth_slopes[0] = (float)(terms[0] + terms[2]);
    p->depth_slopes[1] = (float)(terms[1] + terms[3]);
    p->depth_bias =
        plan->raster->biases_depth && plan->rasterized == TUFF_TRIANGLE ? find_bias(p, plan) : 0;

    p->depth_low = plan->tests.least_depth;
    p->depth_high = plan->tests.most_depth;
    if (plan->raster->clamps_depth) {
        p->depth_low = storable(&plan->tests, draw->windows[entry->viewport].depth_low);
        p->depth_high = storable(&plan->tests, draw->windows[entry->viewport].depth_high);
    }
    p->viewport = entry->viewport;
    p->faces_front = !entry->faces_back;
    p->draw = draw;
}
