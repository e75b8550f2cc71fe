/* The model from indices to fragments: assembly, clipping, coverage and interpolation. */
#include "tests/draw/model.h"

#include <stdio.h>
#include <stdlib.h>

/* Clipping makes new corners, which are rounded to subpixels, so edges may move this far. */
static const double clipping_error = 1.5 / SUBPIXELS;

/* The pieces of a clipped triangle may be slivers, whose slopes that rounding spoils. Values at the
 * centre of a pixel that they only touch have no strict bound, and get this much, in pixels. */
static const double sliver_error = 0.25;

/* A function of the place in the framebuffer. */
struct plane {
    double x, y, constant;
};

struct triangle {
    const struct frame *frame;
    const struct draw *draw;
    const struct vertex *corners[3];
    int32_t tag;
    double x[3], y[3], w[3]; /* in the framebuffer, before the division by w */
    int64_t snapped_x[3], snapped_y[3];
    bool is_clipped, passes_the_eye, is_clockwise, is_front;
    struct plane weights[3]; /* of each corner, over w. All are positive inside */
    struct plane z;          /* in normalized device coordinates */
    struct plane bounds[6];  /* all that clipping keeps positive */
    uint32_t bound_count;
    double error; /* how far the corners may seem to have moved, in pixels */
    struct range bias;
};

enum coverage {
    OUTSIDE,
    ON_A_CLIPPED_EDGE,
    INSIDE,
};

static double value_at(struct plane plane, double x, double y)
{
    return plane.x * x + plane.y * y + plane.constant;
}

static double steepness(struct plane plane)
{
    return fabs(plane.x) + fabs(plane.y);
}

static struct plane weigh(const struct triangle *triangle, double a, double b, double c)
{
    const struct plane *p = triangle->weights;
    return (struct plane){a * p[0].x + b * p[1].x + c * p[2].x,
                          a * p[0].y + b * p[1].y + c * p[2].y,
                          a * p[0].constant + b * p[1].constant + c * p[2].constant};
}

static void place_corners(struct triangle *triangle, const struct instance *instance)
{
    const struct draw *draw = triangle->draw;
    const VkViewport *view = &draw->viewport;
    for (int i = 0; i < 3; i++) {
        const float *position = triangle->corners[i]->position;
        const double w = position[3], x = position[0] + instance->shift[0] * w,
                     y = position[1] + instance->shift[1] * w;
        triangle->x[i] = view->x * w + view->width * (x + w) / 2;
        triangle->y[i] = view->y * w + view->height * (y + w) / 2;
        triangle->w[i] = w;
        triangle->passes_the_eye |= w <= 0;
        if (w > 0) {
            triangle->snapped_x[i] = llround(triangle->x[i] / w * SUBPIXELS);
            triangle->snapped_y[i] = llround(triangle->y[i] / w * SUBPIXELS);
        }
        triangle->is_clipped |=
            greater(fabs(x), fabs(y)) > w * (1 - 1e-6) ||
            (!draw->raster.depthClampEnable && (position[2] < 0 || position[2] > w)) ||
            (draw->shaders.has_distances && triangle->corners[i]->clip_distance < 0);
    }
}

static int64_t edge_function(const struct triangle *triangle, int from, int to, int64_t x,
                             int64_t y)
{
    const int64_t *xs = triangle->snapped_x, *ys = triangle->snapped_y;
    return (xs[to] - xs[from]) * (y - ys[from]) - (ys[to] - ys[from]) * (x - xs[from]);
}

/* Inverts the matrix of the corners, which works behind the eye too. Fails if there is no area. */
static bool find_weights(struct triangle *triangle)
{
    const double *x = triangle->x, *y = triangle->y, *w = triangle->w;
    const double determinant = x[0] * (y[1] * w[2] - y[2] * w[1]) +
                               x[1] * (y[2] * w[0] - y[0] * w[2]) +
                               x[2] * (y[0] * w[1] - y[1] * w[0]);
    const struct vertex *const *corners = triangle->corners;
    if (determinant == 0 || corners[0] == corners[1] || corners[1] == corners[2] ||
        corners[2] == corners[0])
        return false;
    if (!triangle->is_clipped &&
        edge_function(triangle, 0, 1, triangle->snapped_x[2], triangle->snapped_y[2]) == 0)
        return false;
    for (int i = 0; i < 3; i++) {
        const int a = (i + 1) % 3, b = (i + 2) % 3;
        triangle->weights[i] = (struct plane){(y[a] * w[b] - y[b] * w[a]) / determinant,
                                              (w[a] * x[b] - w[b] * x[a]) / determinant,
                                              (x[a] * y[b] - x[b] * y[a]) / determinant};
    }
    triangle->z =
        weigh(triangle, corners[0]->position[2], corners[1]->position[2], corners[2]->position[2]);
    triangle->is_clockwise = determinant > 0;
    triangle->is_front =
        triangle->is_clockwise == (triangle->draw->raster.frontFace == VK_FRONT_FACE_CLOCKWISE);
    return true;
}

static void find_bounds(struct triangle *triangle)
{
    const struct vertex *const *corners = triangle->corners;
    const struct plane z = triangle->z;
    struct plane *bound = triangle->bounds;
    for (int i = 0; i < 3; i++)
        *bound++ = triangle->weights[i];
    if (!triangle->draw->raster.depthClampEnable) {
        *bound++ = z;
        *bound++ = (struct plane){-z.x, -z.y, 1 - z.constant};
    }
    if (triangle->draw->shaders.has_distances)
        *bound++ = weigh(triangle, corners[0]->clip_distance, corners[1]->clip_distance,
                         corners[2]->clip_distance);
    triangle->bound_count = bound - triangle->bounds;
}

/* The smallest step of depth, which for floats follows the largest depth in the triangle. */
static struct range depth_unit(const struct triangle *triangle)
{
    const VkViewport *view = &triangle->draw->viewport;
    const uint32_t bits = triangle->frame->depth.bits;
    if (bits < 32)
        return (struct range){ldexp(1, -(int)bits), ldexp(2, -(int)bits)};
    double most = 0;
    for (int i = 0; i < 3; i++)
        most = greater(most, fabs(view->minDepth + (view->maxDepth - view->minDepth) *
                                                       triangle->corners[i]->position[2] /
                                                       triangle->w[i]));
    if (triangle->is_clipped)
        return (struct range){0, 0x1p-23};
    return (struct range){ldexp(1, ilogb(most * 0.99999) - 23),
                          ldexp(1, ilogb(most * 1.00001) - 23)};
}

static struct range find_bias(const struct triangle *triangle)
{
    const VkPipelineRasterizationStateCreateInfo *raster = &triangle->draw->raster;
    if (!raster->depthBiasEnable)
        return exactly(0);
    const VkViewport *view = &triangle->draw->viewport;
    const struct plane z = triangle->z;
    double thinness = 0;
    for (int i = 0; i < 3; i++)
        thinness += steepness(triangle->weights[i]) * fabs(triangle->w[i]);
    struct range slope = {greater(fabs(z.x), fabs(z.y)), hypot(z.x, z.y)};
    slope = widened(slope, slope.high * (triangle->is_clipped ? 0.25 : 0) +
                               slope.high * 2 * thinness * triangle->error);
    slope = scaled(slope, fabsf(view->maxDepth - view->minDepth));
    const struct range bias = plus(scaled(slope, raster->depthBiasSlopeFactor),
                                   scaled(depth_unit(triangle), raster->depthBiasConstantFactor));
    const struct range limit = exactly(raster->depthBiasClamp);
    return limit.low > 0 ? least(bias, limit) : limit.low < 0 ? greatest(bias, limit) : bias;
}

/* A sample on an edge belongs to the triangle if that is a top edge or a left one. */
static enum coverage cover_exactly(const struct triangle *triangle, int64_t x, int64_t y)
{
    for (int from = 0; from < 3; from++) {
        const int to = (from + (triangle->is_clockwise ? 1 : 2)) % 3;
        const int64_t side = edge_function(triangle, from, to, x, y);
        const int64_t right = triangle->snapped_x[to] - triangle->snapped_x[from];
        const int64_t down = triangle->snapped_y[to] - triangle->snapped_y[from];
        if (side < 0 || (side == 0 && !(down < 0 || (down == 0 && right > 0))))
            return OUTSIDE;
    }
    return INSIDE;
}

static enum coverage cover_clipped(const struct triangle *triangle, double x, double y)
{
    enum coverage coverage = INSIDE;
    for (uint32_t i = 0; i < triangle->bound_count; i++) {
        const double side = value_at(triangle->bounds[i], x, y),
                     margin = clipping_error * steepness(triangle->bounds[i]);
        if (side < -margin)
            return OUTSIDE;
        if (side <= margin)
            coverage = ON_A_CLIPPED_EDGE;
    }
    return coverage;
}

/* Outside the triangle, an error in its corners is magnified. */
static double error_at(const struct triangle *triangle, double x, double y)
{
    double leverage = 0;
    for (int i = 0; i < 3; i++)
        leverage += fabs(value_at(triangle->weights[i], x, y) * triangle->w[i]);
    return triangle->error * leverage;
}

/* The values anywhere within `reach` of a place. Fails if that may be beyond the horizon. */
static bool interpolate(const struct triangle *triangle, double x, double y, double reach,
                        struct range values[4])
{
    const bool is_linear = triangle->draw->shaders.interpolation == NO_PERSPECTIVE;
    for (int corner = 0; corner < 4; corner++) {
        double weights[3], sum = 0;
        for (int i = 0; i < 3; i++) {
            weights[i] = value_at(triangle->weights[i], corner & 1 ? x + reach : x - reach,
                                  corner & 2 ? y + reach : y - reach) *
                         (is_linear ? triangle->w[i] : 1);
            sum += weights[i];
        }
        if (sum <= 0)
            return false;
        for (int channel = 0; channel < 4; channel++) {
            double value = 0;
            for (int i = 0; i < 3; i++)
                value += weights[i] * triangle->corners[i]->value[channel];
            const struct range found =
                widened(exactly(value / sum), 1e-5 * (1 + fabs(value / sum)));
            values[channel] = corner ? either(values[channel], found) : found;
        }
    }
    return true;
}

static bool find_values(const struct triangle *triangle, double x, double y,
                        struct fragment *fragment)
{
    const enum interpolation mode = triangle->draw->shaders.interpolation;
    if (mode == FLAT) {
        for (int channel = 0; channel < 4; channel++)
            fragment->value[channel] = exactly(triangle->corners[0]->value[channel]);
        return true;
    }
    if (mode != AT_SAMPLE) {
        x = fragment->x + 0.5;
        y = fragment->y + 0.5;
    }
    double reach = error_at(triangle, x, y);
    if (triangle->frame->samples > 1 && mode != AT_SAMPLE)
        reach += mode == CENTROID ? 0.5 : triangle->is_clipped ? sliver_error : 0;
    return interpolate(triangle, x, y, reach, fragment->value);
}

static struct range find_depth(const struct triangle *triangle, double x, double y)
{
    const VkViewport *view = &triangle->draw->viewport;
    const struct range z = widened(exactly(value_at(triangle->z, x, y)),
                                   steepness(triangle->z) * error_at(triangle, x, y));
    const struct range depth =
        plus(exactly(view->minDepth), scaled(z, view->maxDepth - view->minDepth));
    return widened(plus(depth, triangle->bias), 1e-6);
}

static void print_triangle(const struct triangle *triangle)
{
    fprintf(stderr, "covered by a %s %s triangle, as x, y, z and w:",
            triangle->is_clipped ? "clipped" : "whole", triangle->is_front ? "front" : "back");
    for (int i = 0; i < 3; i++) {
        const double w = triangle->w[i];
        fprintf(stderr, " (%.3f %.3f %.4f %.3g)", triangle->x[i] / w, triangle->y[i] / w,
                triangle->corners[i]->position[2] / w, w);
    }
    fputc('\n', stderr);
}

static void visit_sample(const struct triangle *triangle, struct fragment fragment,
                         struct model_sample *sample)
{
    const VkOffset2D offset = sample_position(triangle->frame->samples, fragment.sample);
    const double x = fragment.x + offset.x / 16., y = fragment.y + offset.y / 16.;
    const enum coverage coverage = triangle->is_clipped
                                       ? cover_clipped(triangle, x, y)
                                       : cover_exactly(triangle, x * SUBPIXELS, y * SUBPIXELS);
    const VkCullModeFlags face =
        triangle->is_front ? VK_CULL_MODE_FRONT_BIT : VK_CULL_MODE_BACK_BIT;
    if (coverage == OUTSIDE || (coverage == INSIDE && triangle->draw->raster.cullMode & face))
        return;
    if (sample->is_watched)
        print_triangle(triangle);
    sample->was_covered = true;
    sample->is_open |= coverage == ON_A_CLIPPED_EDGE;
    if (sample->is_open || (sample->is_open = !find_values(triangle, x, y, &fragment)))
        return;
    fragment.depth = find_depth(triangle, x, y);
    model_fragment(triangle->frame, triangle->draw, &fragment, sample);
}

/* The pixels along one axis that are in the scissor, in the viewport and near the triangle. */
static struct range span(const struct triangle *triangle, const int64_t corners[3],
                         int32_t scissor_start, uint32_t scissor_size, double view_start,
                         double view_size)
{
    struct range near = {-INFINITY, INFINITY};
    if (!triangle->passes_the_eye)
        near = widened(
            scaled(either(exactly(corners[0]), either(exactly(corners[1]), exactly(corners[2]))),
                   1. / SUBPIXELS),
            1);
    const struct range view = either(exactly(view_start), exactly(view_start + view_size));
    return clamped(clamped(near, view.low, view.high), scissor_start,
                   scissor_start + (double)scissor_size);
}

static void rasterize(struct triangle *triangle, const struct instance *instance,
                      struct model_sample *samples)
{
    const struct frame *frame = triangle->frame;
    const VkViewport *view = &triangle->draw->viewport;
    const VkRect2D scissor = triangle->draw->scissor;
    const struct vertex *const *corners = triangle->corners;
    if (triangle->draw->shaders.has_distances && corners[0]->cull_distance < 0 &&
        corners[1]->cull_distance < 0 && corners[2]->cull_distance < 0)
        return;
    place_corners(triangle, instance);
    if (!find_weights(triangle))
        return;
    find_bounds(triangle);
    triangle->error =
        triangle->is_clipped ? clipping_error : 0x1p-21 * (256 + view->width + fabsf(view->height));
    triangle->bias = find_bias(triangle);

    const struct range columns = span(triangle, triangle->snapped_x, scissor.offset.x,
                                      scissor.extent.width, view->x, view->width);
    const struct range rows = span(triangle, triangle->snapped_y, scissor.offset.y,
                                   scissor.extent.height, view->y, view->height);
    for (int32_t y = rows.low; y < rows.high; y++)
        for (int32_t x = columns.low; x < columns.high; x++)
            for (uint32_t i = 0; i < frame->samples; i++)
                visit_sample(triangle,
                             (struct fragment){x, y, triangle->tag, i, triangle->is_front},
                             &samples[(y * frame->width + x) * frame->samples + i]);
}

/* The corners of the triangle that a run's newest vertex completes, the provoking one first. */
static bool assemble(VkPrimitiveTopology topology, uint32_t newest, uint32_t corners[3])
{
    if (newest < 2 || (topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST && newest % 3 != 2))
        return false;
    const bool is_fan = topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
    const bool is_turned = topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP && newest % 2;
    corners[0] = is_fan ? newest - 1 : newest - 2;
    corners[1] = is_fan || is_turned ? newest : newest - 1;
    corners[2] = is_fan ? 0 : is_turned ? newest - 1 : newest;
    return true;
}

static void model_instance(const struct frame *frame, const struct draw *draw, uint32_t instance,
                           struct model_sample *samples)
{
    for (uint32_t at = draw->first, run = at; at < draw->first + draw->count; at++) {
        uint32_t corners[3];
        if (draw->index_size && draw->indices[at] == RESTART) {
            run = at + 1;
        } else if (assemble(draw->topology, at - run, corners)) {
            struct triangle triangle = {frame, draw};
            for (int i = 0; i < 3; i++) {
                const uint32_t place = run + corners[i];
                triangle.corners[i] =
                    &draw->vertices[draw->index_size ? draw->indices[place] + draw->vertex_offset
                                                     : place];
            }
            triangle.tag =
                7 * (triangle.corners[0] - draw->vertices) + 13 * (draw->first_instance + instance);
            rasterize(&triangle, &draw->instances[draw->first_instance + instance / draw->divisor],
                      samples);
        }
    }
}

struct model_sample *model_frame(const struct frame *frame, size_t watched)
{
    const size_t pitch = frame->width * frame->samples;
    struct model_sample *samples = calloc(frame->height * pitch, sizeof *samples);
    for (const struct pass *pass = frame->passes; pass < frame->passes + frame->pass_count;
         pass++) {
        const VkRect2D area = pass->area;
        struct model_sample cleared;
        model_clear(frame, pass, &cleared);
        for (uint32_t y = 0; y < area.extent.height && !pass->loads; y++)
            for (uint32_t i = 0; i < area.extent.width * frame->samples; i++)
                samples[(area.offset.y + y) * pitch + area.offset.x * frame->samples + i] = cleared;
        if (watched < frame->height * pitch)
            samples[watched].is_watched = true;
        for (const struct draw *draw = pass->draws; draw < pass->draws + pass->draw_count; draw++)
            for (uint32_t i = 0; i < draw->instance_count && !draw->is_left_out; i++)
                model_instance(frame, draw, i, samples);
    }
    return samples;
}
