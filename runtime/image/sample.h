/* The whole sampler: coordinates, level of detail, anisotropy and the blend of two mip levels. */
#pragma once

#include "runtime/image/view.h"

/* Samples or gathers, as the view's access says. */
void tuff_sample(const struct tuff_view *view, struct tuff_texels *result);
