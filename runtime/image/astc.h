/* Decompresses ASTC blocks. Any thread may call. */
#pragma once

#include "runtime/image/astc_parser.h"
#include "runtime/image/format.h"

enum {
    TUFF_ASTC_BLOCK_BYTES = 16,
    TUFF_ASTC_MAX_WORDS = 2 * TUFF_ASTC_MAX_TEXELS,
};

/* Builds the tables for the format's size of block, which last as long as the process. Returns
 * false without memory. */
bool tuff_astc_prepare(const struct tuff_format *format);

/* Gives the texels row by row, packed as the format's channels say. Returns false, and texels of
 * the error colour, if the format cannot be prepared. */
bool tuff_astc_decompress(const struct tuff_format *format, const uint8_t *block, uint32_t *words);
