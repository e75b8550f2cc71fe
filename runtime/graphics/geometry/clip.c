/* Sutherland and Hodgman's clipper, in doubles, so that huge positions still land where they
 * should.
 */
#include "runtime/graphics/geometry/clip.h"

#include "runtime/graphics/geometry/bin.h"
#include "runtime/graphics/geometry/project.h"
#include "runtime/graphics/outline.h"

#include <float.h>
#include <string.h>

/* Where a corner's numbers are. All are linear in clip space. */
enum {
    W = 3,
    WEIGHTS, /* of the primitive's own corners */
    DISTANCES = WEIGHTS + 3,
    NUMBER_COUNT = DISTANCES + TUFF_MAX_DISTANCES
};

struct corner {
    double numbers[NUMBER_COUNT];
};

struct polygon {
    struct tuff_geometry *geometry;
    uint32_t primitive, lanes[3];
    uint32_t viewport, layer;
    uint32_t first_vertex; /* in the group */
    uint32_t count;
    struct corner corners[TUFF_MAX_POLYGON_CORNERS];
};

/* Keeps the points at which factor * number + w_factor * w is not negative. */
struct plane {
    int number;
    double factor, w_factor;
};

static double distance_from(struct plane plane, const struct corner *corner)
{
    return plane.factor * corner->numbers[plane.number] + plane.w_factor * corner->numbers[W];
}

/* Always from the inner corner, so that two triangles cut their shared edge at the same point. */
static struct corner intersect(struct plane plane, const struct corner *inner,
                               const struct corner *outer)
{
    const double inside = distance_from(plane, inner), outside = distance_from(plane, outer);
    const double shares[] = {outside / (outside - inside), inside / (inside - outside)};
    struct corner result;
    for (int i = 0; i < NUMBER_COUNT; i++)
        result.numbers[i] = inner->numbers[i] * shares[0] + outer->numbers[i] * shares[1];
    result.numbers[plane.number] = -plane.w_factor * result.numbers[W] / plane.factor;
    return result;
}

static void cut(struct polygon *p, struct plane plane)
{
    const bool is_closed = p->geometry->plan->assembled == TUFF_TRIANGLE;
    bool is_outside[TUFF_MAX_POLYGON_CORNERS], is_cut = false;
    for (uint32_t i = 0; i < p->count; i++)
        is_cut |= is_outside[i] = distance_from(plane, &p->corners[i]) < 0;
    if (!is_cut)
        return;

    struct corner kept[2 * TUFF_MAX_POLYGON_CORNERS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < p->count; i++) {
        const uint32_t next = i + 1 < p->count ? i + 1 : is_closed ? 0 : i;
        if (!is_outside[i])
            kept[count++] = p->corners[i];
        if (is_outside[i] != is_outside[next])
            kept[count++] = intersect(plane, &p->corners[is_outside[i] ? next : i],
                                      &p->corners[is_outside[i] ? i : next]);
    }
    /* Only rounding in a polygon of no area can make more. */
    p->count = count <= TUFF_MAX_POLYGON_CORNERS ? count : 0;
    memcpy(p->corners, kept, p->count * sizeof *kept);
}

static void cut_to_volume(struct polygon *p, uint32_t outcodes)
{
    const struct tuff_geometry *g = p->geometry;
    const struct tuff_window *window = &g->draw->windows[p->viewport];
    /* Nothing cuts lines and points to the viewport later. */
    const double reach = g->plan->rasterized == TUFF_TRIANGLE ? INFINITY : 1;
    if (outcodes & TUFF_PAST_NEAR)
        cut(p, (struct plane){2, 1, 0});
    if (outcodes & TUFF_PAST_FAR)
        cut(p, (struct plane){2, -1, 1});
    for (int i = 0; i < TUFF_MAX_DISTANCES; i++)
        if (outcodes & TUFF_PAST_FIRST_DISTANCE << i)
            cut(p, (struct plane){DISTANCES + i, 1, 0});
    for (int axis = 0; axis < 2; axis++) {
        cut(p, (struct plane){axis, 1, -fmax(window->guard_low[axis], -reach)});
        cut(p, (struct plane){axis, -1, fmin(window->guard_high[axis], reach)});
    }
}

static void gather_corners(struct polygon *p)
{
    const struct tuff_geometry *g = p->geometry;
    p->count = g->plan->assembled;
    for (uint32_t i = 0; i < 3; i++) {
        const uint32_t lane = p->lanes[i] = g->corners[p->primitive][i < p->count ? i : 0];
        double *numbers = p->corners[i].numbers;
        for (uint32_t k = 0; k < 4; k++)
            numbers[k] = tuff_vertex_output(g, TUFF_OUT_POSITION + k, lane);
        if (g->plan->raster->has_negative_depths)
            numbers[2] = ((float)numbers[2] + (float)numbers[W]) * 0.5F;
        for (uint32_t k = 0; k < 3; k++)
            numbers[WEIGHTS + k] = k == i;
        for (uint32_t k = 0; k < TUFF_MAX_DISTANCES; k++)
            numbers[DISTANCES + k] =
                tuff_vertex_output(g, TUFF_OUT_VARYINGS + TUFF_VARYING_CLIP_DISTANCE + k, lane);
    }
}

static struct tuff_vertex *vertex_of(const struct polygon *p, uint32_t corner)
{
    return (struct tuff_vertex *)tuff_group_vertex(p->geometry->group, p->first_vertex + corner);
}

/* A flat varying comes from the provoking vertex, and one without perspective stays linear on the
 * screen. */
static void blend_slots(const struct polygon *p, uint32_t corner)
{
    const struct tuff_geometry *g = p->geometry;
    const double *numbers = p->corners[corner].numbers;
    for (uint32_t i = 0; g->plan->shades && i < g->plan->shaders->slot_count; i++) {
        const uint32_t interpolation = g->plan->shaders->slots[i].interpolation;
        struct tuff_vertex *slot = &vertex_of(p, corner)[1 + i];
        if (interpolation == TUFF_FLAT) {
            memcpy(slot, &tuff_group_vertex(g->group, p->lanes[g->plan->provoking_corner])[1 + i],
                   sizeof *slot);
            continue;
        }
        double sums[TUFF_SLOT_WORDS] = {0};
        for (uint32_t k = 0; k < g->plan->assembled; k++) {
            const float *values = (const float *)&tuff_group_vertex(g->group, p->lanes[k])[1 + i];
            double weight = numbers[WEIGHTS + k];
            if (interpolation >= TUFF_LINEAR)
                weight *= tuff_vertex_output(g, TUFF_OUT_POSITION + W, p->lanes[k]) / numbers[W];
            for (int word = 0; word < TUFF_SLOT_WORDS; word++)
                sums[word] += weight * values[word];
        }
        for (int word = 0; word < TUFF_SLOT_WORDS; word++)
            ((float *)slot)[word] = (float)sums[word];
    }
    const int id_word = g->plan->shaders->primitive_id_word;
    if (id_word >= 0)
        ((uint32_t *)&vertex_of(p, corner)[1])[id_word] = g->primitive_ids[p->primitive];
}

/* Fails if the polygon passes through the eye, where it has no area. */
static bool make_vertices(struct polygon *p)
{
    for (uint32_t i = 0; i < p->count; i++) {
        lanes_float position[4];
        lanes_int words[4];
        for (int k = 0; k < 4; k++)
            position[k] = LANES_FLOAT((float)p->corners[i].numbers[k]);
        if (!(position[W][0] >= FLT_MIN))
            return false;
        tuff_project(&p->geometry->draw->windows[p->viewport], position, words);
        *(quad_int *)vertex_of(p, i) =
            (quad_int){words[0][0], words[1][0], words[2][0], words[3][0]};
        blend_slots(p, i);
    }
    p->geometry->group_size += p->count;
    return true;
}

static int64_t fan_area(const struct polygon *p, uint32_t corner)
{
    return tuff_signed_area(vertex_of(p, 0)->position, vertex_of(p, corner)->position,
                            vertex_of(p, corner + 1)->position);
}

/* Lines and points have no slope of their own, so they take their triangle's bias with them. */
static void bias_corners(const struct polygon *p, int64_t area)
{
    double rises[2] = {0};
    float deepest = 0;
    for (uint32_t i = 0; i < p->count; i++) {
        const struct tuff_vertex *a = vertex_of(p, i), *b = vertex_of(p, (i + 1) % p->count);
        for (int axis = 0; axis < 2; axis++)
            rises[axis] += ((double)a->depth + b->depth) * (b->position[axis] - a->position[axis]);
        deepest = fmaxf(deepest, fabsf(a->depth));
    }
    const double slope =
        area ? fmax(fabs(rises[0]), fabs(rises[1])) * TUFF_PIXEL / fabs((double)area) : 0;
    const float bias = tuff_depth_bias(p->geometry->plan, (float)slope, deepest);
    for (uint32_t i = 0; i < p->count; i++)
        vertex_of(p, i)->depth += bias;
}

static void bin_corners(const struct polygon *p, bool faces_back, uint32_t a, uint32_t b,
                        uint32_t c)
{
    struct tuff_geometry *g = p->geometry;
    const uint32_t first = p->first_vertex;
    struct tuff_entry entry = {
        g->group, {{first + a, first + b, first + c}}, p->viewport, faces_back};
    if (g->plan->rasterized == TUFF_POINT)
        entry.radius =
            g->plan->assembled == TUFF_POINT ? tuff_point_radius(g, p->lanes[0]) : TUFF_PIXEL / 2;
    if (g->plan->is_stippled) {
        entry.phase = (uint16_t)g->stipple_phase;
        g->stipple_phase +=
            tuff_stipple_length(g->plan, vertex_of(p, a)->position, vertex_of(p, b)->position);
        g->stipple_phase %= 16 * TUFF_STIPPLE_BITS * tuff_stipple_factor(g->plan);
    }
    tuff_bin_primitive(g, entry, p->layer);
}

/* The whole decides which way it faces. Snapping may turn a sliver of it over, which is dropped. */
static void bin_polygon(const struct polygon *p)
{
    const struct tuff_plan *plan = p->geometry->plan;
    int64_t area = 0;
    for (uint32_t i = 1; i + 1 < p->count; i++)
        area += fan_area(p, i);
    const bool faces_back =
        plan->raster->front_face == VK_FRONT_FACE_CLOCKWISE ? area <= 0 : area >= 0;
    if (plan->raster->cull_mode & (faces_back ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_FRONT_BIT))
        return;
    if (plan->rasterized == TUFF_TRIANGLE) {
        for (uint32_t i = 1; area && i + 1 < p->count; i++)
            if (area > 0 ? fan_area(p, i) > 0 : fan_area(p, i) < 0)
                bin_corners(p, faces_back, 0, i, i + 1);
        return;
    }
    if (plan->raster->biases_depth)
        bias_corners(p, area);
    for (uint32_t i = 0; i < p->count; i++)
        bin_corners(p, faces_back, i, (i + 1) % p->count, 0);
}

void tuff_clip_and_bin(struct tuff_geometry *geometry, uint32_t primitive, uint32_t outcodes,
                       uint32_t layer)
{
    struct polygon p;
    p.geometry = geometry;
    p.layer = layer;
    p.first_vertex = geometry->group_size;
    p.primitive = primitive;
    gather_corners(&p);
    p.viewport = tuff_vertex_stream(
        geometry, TUFF_OUT_VIEWPORT_INDEX)[p.lanes[geometry->plan->provoking_corner]];
    if (p.viewport >= geometry->draw->command->state.viewports->count)
        p.viewport = 0;
    cut_to_volume(&p, outcodes);
    if (p.count < geometry->plan->assembled || !make_vertices(&p))
        return;
    if (geometry->plan->assembled == TUFF_TRIANGLE)
        bin_polygon(&p);
    else
        bin_corners(&p, false, 0, 1, 0);
}
