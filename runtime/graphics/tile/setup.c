/* In doubles, since the slopes of a sliver are small differences of large numbers. */
#include "runtime/graphics/tile/setup.h"

#include "runtime/graphics/outline.h"

typedef double slopes_t[2][2];

static void weigh_triangle(const int32_t a[2], const int32_t b[2], const int32_t c[2],
                           slopes_t slopes)
{
    const double scale = TUFF_PIXEL / (double)tuff_signed_area(a, b, c);
    slopes[0][0] = (c[1] - a[1]) * scale;
    slopes[0][1] = (a[0] - c[0]) * scale;
    slopes[1][0] = (a[1] - b[1]) * scale;
    slopes[1][1] = (b[0] - a[0]) * scale;
}

/* A wide Bresenham line repeats each fragment along its minor axis. */
static void weigh_line(const struct tuff_plan *plan, const int32_t a[2], const int32_t b[2],
                       slopes_t slopes)
{
    double along[] = {b[0] - a[0], b[1] - a[1]};
    if (plan->is_bresenham && plan->line_width >= 1.5F)
        along[!tuff_major_axis(a, b)] = 0;
    const double scale = TUFF_PIXEL / (along[0] * along[0] + along[1] * along[1]);
    slopes[0][0] = along[0] * scale;
    slopes[0][1] = along[1] * scale;
}

static float find_bias(const struct tuff_primitive *p, const struct tuff_plan *plan)
{
    float deepest = 0;
    for (int i = 0; i < 3; i++)
        deepest = fabsf(p->vertices[i]->depth) > deepest ? fabsf(p->vertices[i]->depth) : deepest;
    const float slopes[] = {fabsf(p->depth_slopes[0]), fabsf(p->depth_slopes[1])};
    return tuff_depth_bias(plan, slopes[slopes[1] > slopes[0]], deepest);
}

void tuff_set_up_primitive(struct tuff_primitive *p, const struct tuff_entry *entry)
{
    const struct tuff_draw *draw = entry->group->draw;
    const struct tuff_plan *plan = draw->plan;
    const struct tuff_vertex *v[3];
    for (uint32_t i = 0; i < 3; i++)
        v[i] = p->vertices[i] =
            tuff_group_vertex(entry->group, entry->corners[i < plan->rasterized ? i : 0]);

    /* A point's weights move nothing, and so can serve as its coordinates. */
    slopes_t slopes = {0};
    if (plan->rasterized == TUFF_TRIANGLE)
        weigh_triangle(v[0]->position, v[1]->position, v[2]->position, slopes);
    else if (plan->rasterized == TUFF_LINE)
        weigh_line(plan, v[0]->position, v[1]->position, slopes);
    else
        slopes[0][0] = slopes[1][1] = TUFF_PIXEL / (2.0 * entry->radius);

    const double rises[] = {(double)v[1]->depth - v[0]->depth, (double)v[2]->depth - v[0]->depth};
    for (int i = 0; i < 2; i++) {
        p->weight_slopes[i][0] = (float)slopes[i][0];
        p->weight_slopes[i][1] = (float)slopes[i][1];
        p->origin[i] = (float)(v[0]->position[i] - TUFF_PIXEL / 2) * (1.0F / TUFF_PIXEL);
        p->w_ratios[i] = v[1 + i]->inverse_w / v[0]->inverse_w;
        p->depth_slopes[i] = (float)(slopes[0][i] * rises[0] + slopes[1][i] * rises[1]);
    }
    p->depth = v[0]->depth;
    p->depth_bias = plan->raster->biases_depth && plan->rasterized == TUFF_TRIANGLE ? find_bias(p, plan) : 0;

    const struct tuff_window *window = &draw->windows[entry->viewport];
    p->depth_low = plan->raster->clamps_depth ? window->depth_low : 0;
    p->depth_high = plan->raster->clamps_depth ? window->depth_high : 1;
    p->viewport = entry->viewport;
    p->faces_front = !entry->faces_back;
    p->draw = draw;
}
