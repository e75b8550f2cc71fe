/* Sampling through a YCbCr conversion. */
#pragma once

#include "runtime/image/filter.h"

/* `luma` is the first plane, in whose texels the probe is. Chroma is reconstructed implicitly. */
void tuff_ycbcr_sample(const struct tuff_view *view, const struct tuff_surface *luma,
                       const struct tuff_probe *probe, struct tuff_texels *texels);
