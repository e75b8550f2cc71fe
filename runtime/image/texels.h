/* Texels between memory and their four components, for any format in the table. */
#pragma once

#include "runtime/image/format.h"
#include "runtime/image/lanes.h"

/* Floats, or the bits of integers. */
struct tuff_texels {
    lanes_float components[4];
};

/* One plane of an image, with each lane at a mip level of its own. */
struct tuff_surface {
    uint8_t *data;
    uint32_t size; /* no access passes it, whatever the other fields say */
    uint32_t sample_count;
    const struct tuff_format *format;
    lanes_int extent[3];
    lanes_uint offset, row_pitch, slice_pitch;
};

struct tuff_positions {
    lanes_int coordinates[3];
    lanes_int sample;
    lanes_int is_on;
};

/* A texel that is outside, or whose lane is off, reads as if its bits were zeros. */
void tuff_texels_read(const struct tuff_surface *surface, const struct tuff_positions *positions,
                      struct tuff_texels *texels);
void tuff_texels_write(const struct tuff_surface *surface, const struct tuff_positions *positions,
                       const struct tuff_texels *texels);

/* The bytes of one texel of a plain format. */
void tuff_texel_encode(const struct tuff_format *format, const VkClearColorValue *color,
                       uint8_t bytes[TUFF_MAX_TEXEL_BYTES]);

/* What a missing alpha reads as. */
static inline lanes_float tuff_texels_one(const struct tuff_format *format)
{
    return tuff_format_is_integer(format) ? (lanes_float)LANES_INT(1) : LANES_FLOAT(1);
}
