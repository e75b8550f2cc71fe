/* Decompresses single texels of the BC formats. A sampler wants one texel of a block, and the
 * libraries that Debian has decode whole blocks or images, through C++, and not all the formats. */
#pragma once

#include "runtime/image/format.h"

/* Texel `index` of the block, row by row, packed as the format's channels say. */
uint64_t tuff_decompress_texel(const struct tuff_format *format, const uint8_t *block,
                               uint32_t index);
