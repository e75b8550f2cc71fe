/* The lanes of a request that name the same image and sampler, and the texels that they can see. */
#pragma once

#include "runtime/image/layout.h"
#include "runtime/image/request.h"
#include "runtime/image/texels.h"

struct tuff_view {
    union tuff_image_access access;
    struct tuff_image_descriptor image; /* a copy whose seal holds, or else the null descriptor */
    struct tuff_sampler_descriptor sampler;
    lanes_int is_on;
    const lanes_float *fields; /* by enum tuff_request_field */
};

/* Each lane's level is below TUFF_MAX_LEVELS. */
void tuff_view_surface(const struct tuff_view *view, const lanes_int *levels,
                       struct tuff_surface *surface);

/* Plane 1 or 2 of a YCbCr image. */
void tuff_view_chroma_surface(const struct tuff_view *view, uint32_t plane,
                              struct tuff_surface *surface);

static inline const struct tuff_format *tuff_view_format(const struct tuff_view *view)
{
    return &tuff_formats[view->image.format];
}

static inline void tuff_swizzle(const struct tuff_format *format, const uint8_t swizzle[4],
                                struct tuff_texels *texels)
{
    const lanes_float *from = texels->components;
    const lanes_float sources[8] = {from[0], from[1], from[2],
                                    from[3], [TUFF_SWIZZLE_ONE] = tuff_texels_one(format)};
    for (int i = 0; i < 4; i++)
        texels->components[i] = sources[swizzle[i] % TUFF_COUNT_OF(sources)];
}
