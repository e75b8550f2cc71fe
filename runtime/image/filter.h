/* Filtering within one mip level: address modes, borders, depth comparison and reduction. */
#pragma once

#include "runtime/image/view.h"

/* Where each lane samples. */
struct tuff_probe {
    lanes_float position[3]; /* in texels, along the image's dimensions */
    lanes_int layer;         /* of a cube array, the layer of the cube's first face */
    lanes_int face;
    lanes_int is_linear;
    lanes_int is_on;
};

/* Adds the texels around the probe to `sum`, by the sampler's reduction. */
void tuff_filter_accumulate(const struct tuff_view *view, const struct tuff_surface *surface,
                            const struct tuff_probe *probe, const lanes_float *weight,
                            struct tuff_texels *sum);

/* What a sum starts as. */
static inline struct tuff_texels tuff_filter_start(const struct tuff_view *view)
{
    const uint32_t modes = view->sampler.modes;
    const lanes_float start = modes & TUFF_SAMPLER_TAKES_MINIMUM   ? LANES_FLOAT(__builtin_inff())
                              : modes & TUFF_SAMPLER_TAKES_MAXIMUM ? LANES_FLOAT(-__builtin_inff())
                                                                   : -LANES_FLOAT(0);
    return (struct tuff_texels){{start, start, start, start}};
}

/* The chosen component of the four texels that a linear filter would blend. */
void tuff_filter_gather(const struct tuff_view *view, const struct tuff_surface *surface,
                        const struct tuff_probe *probe, struct tuff_texels *gathered);
