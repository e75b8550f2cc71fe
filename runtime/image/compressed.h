/* Decompresses blocks of the BC, ETC2 and EAC formats. The libraries that Debian has work through
 * C++, on whole images, or lack some of the formats. */
#pragma once

#include "runtime/image/format.h"

enum {
    TUFF_BC_TEXELS = TUFF_BC_SIDE * TUFF_BC_SIDE,
};

/* Gives the first word of each texel, row by row, packed as the format's channels say. The second
 * words follow, for BC6H alone. */
void tuff_decompress_block(const struct tuff_format *format, const uint8_t *block,
                           uint32_t words[2 * TUFF_BC_TEXELS]);
