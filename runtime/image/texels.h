/* One texel at a time, for clear values and border colours. */
#pragma once

#include "runtime/image/format.h"

/* The bytes of one texel, laid out as the format's channels say. */
void tuff_texel_encode(const struct tuff_format *format, const VkClearColorValue *color,
                       uint8_t bytes[TUFF_MAX_TEXEL_BYTES]);
