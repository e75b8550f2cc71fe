/* Takes any floats: a viewport that makes no sense shows nothing. */
#include "runtime/graphics/window.h"

#include "runtime/graphics/samples.h"

#include <math.h>

static int32_t within_guard(double pixels)
{
    return (int32_t)fmin(fmax(pixels, TUFF_GUARD_LOW), TUFF_GUARD_HIGH);
}

struct tuff_box tuff_box_of(VkRect2D rect)
{
    return (struct tuff_box){{within_guard(rect.offset.x), within_guard(rect.offset.y)},
                             {within_guard((double)rect.offset.x + rect.extent.width),
                              within_guard((double)rect.offset.y + rect.extent.height)}};
}

/* A box of pixels cannot stand in for an edge that runs through them, so that one really clips. */
static void derive_axis(struct tuff_window *window, int axis, double start, double length)
{
    const double half = length / 2, center = start + half;
    const double ends[] = {(TUFF_GUARD_LOW - center) / half, (TUFF_GUARD_HIGH - center) / half};
    const double reach = start == floor(start) && length == floor(length) ? INFINITY : 1;
    window->scale[axis] = (float)(half * TUFF_PIXEL);
    window->offset[axis] = (float)(center * TUFF_PIXEL);
    window->guard_low[axis] = (float)fmax(fmin(ends[0], ends[1]), -reach);
    window->guard_high[axis] = (float)fmin(fmax(ends[0], ends[1]), reach);
    window->view.low[axis] = within_guard(floor(center - fabs(half)));
    window->view.high[axis] = within_guard(ceil(center + fabs(half)));
    if (!isfinite(window->guard_low[axis] - window->guard_high[axis]) || !isfinite(center))
        window->scissor = (struct tuff_box){0};
}

struct tuff_window tuff_derive_window(const struct tuff_viewport *viewport, struct tuff_box area)
{
    const VkViewport *v = &viewport->viewport;
    struct tuff_window window = {
        .scale[2] = v->maxDepth - v->minDepth,
        .offset[2] = v->minDepth,
        .depth_low = fminf(v->minDepth, v->maxDepth),
        .depth_high = fmaxf(v->minDepth, v->maxDepth),
        .scissor = tuff_box_intersect(tuff_box_of(viewport->scissor), area),
    };
    derive_axis(&window, 0, v->x, v->width);
    derive_axis(&window, 1, v->y, v->height);
    window.view = tuff_box_intersect(window.view, window.scissor);
    return window;
}
