/* Images, texel buffers and samplers in descriptor memory. The application may scribble on that, so
 * they hold no code address, every field may have any value, and an address counts only under its
 * seal. All zeros is the null descriptor. */
#pragma once

#include "runtime/base/util.h"
#include "runtime/shader/abi.h"

enum tuff_swizzle {
    TUFF_SWIZZLE_ZERO = 4, /* after the four channels */
    TUFF_SWIZZLE_ONE,
};

struct tuff_image_descriptor {
    struct tuff_buffer_descriptor memory; /* from the view's first texel to the end of its plane */
    uint32_t extent[3];                   /* the last is the depth, or the number of layers */
    uint32_t row_pitch;
    uint32_t slice_pitch; /* from layer to layer too */
    uint8_t format;
    uint8_t unswizzled_format; /* 0 if the view has a swizzle */
    uint8_t level_count;
    uint8_t sample_count;
    uint8_t swizzle[4];
    uint32_t chroma_seal;
    uint64_t chroma_addresses[2]; /* of the other planes of a YCbCr image */
};

/* The first two are the bits of a VkSamplerAddressMode and a VkCompareOp. */
enum tuff_sampler_mode {
    TUFF_SAMPLER_ADDRESS_BITS = 3, /* for each axis, from bit 0 */
    TUFF_SAMPLER_COMPARE_SHIFT = 9,
    TUFF_SAMPLER_MAGNIFIES_LINEARLY = 1 << 12,
    TUFF_SAMPLER_MINIFIES_LINEARLY = 1 << 13,
    TUFF_SAMPLER_BLENDS_LEVELS = 1 << 14,
    TUFF_SAMPLER_UNNORMALIZED = 1 << 15,
    TUFF_SAMPLER_TAKES_MINIMUM = 1 << 16,
    TUFF_SAMPLER_TAKES_MAXIMUM = 1 << 17,
    TUFF_SAMPLER_WHITE_BORDER = 1 << 18,
    TUFF_SAMPLER_OPAQUE_BORDER = 1 << 19,
    TUFF_SAMPLER_CONVERTS = 1 << 20,
    TUFF_SAMPLER_CUSTOM_BORDER = 1 << 21,
    TUFF_SAMPLER_KEEPS_SEAMS = 1 << 22, /* each face of a cube is an image of its own */
    TUFF_SAMPLER_ANISOTROPY_SHIFT = 24, /* the most probes, less one */
    TUFF_MAX_ANISOTROPY = 16,
    TUFF_MAX_LOD_BIAS = 16,
};

struct tuff_ycbcr_conversion {
    uint32_t swizzle : 12; /* three bits for each component */
    uint32_t model : 3;    /* a VkSamplerYcbcrModelConversion */
    uint32_t is_narrow : 1;
    uint32_t cosited_axes : 2;
    uint32_t filters_chroma : 1;
    uint32_t unused : 13;
};

struct tuff_sampler_descriptor {
    uint32_t modes;
    float lod_bias, min_lod, max_lod;
    /* A sampler that converts always clamps to the edge. */
    union {
        uint32_t custom_border[4]; /* floats or integers, as the image's format has it */
        struct tuff_ycbcr_conversion conversion;
    };
};

struct tuff_combined_descriptor {
    struct tuff_image_descriptor image;
    struct tuff_sampler_descriptor sampler;
};

enum {
    TUFF_SAMPLER_WORDS = sizeof(struct tuff_sampler_descriptor) / sizeof(uint32_t),
    /* The rest count only with a custom border, so other requests do not carry them. */
    TUFF_USUAL_SAMPLER_WORDS = TUFF_SAMPLER_WORDS - 3,

    /* The room that each takes in a set, a descriptor buffer or a heap. */
    TUFF_BUFFER_DESCRIPTOR_BYTES = 16,
    TUFF_SAMPLER_DESCRIPTOR_BYTES = 32,
    TUFF_IMAGE_DESCRIPTOR_BYTES = 64,
    TUFF_COMBINED_DESCRIPTOR_BYTES = TUFF_IMAGE_DESCRIPTOR_BYTES + TUFF_SAMPLER_DESCRIPTOR_BYTES,
};

_Static_assert(sizeof(struct tuff_image_descriptor) == TUFF_IMAGE_DESCRIPTOR_BYTES,
               "a heap allows no more, and a combined descriptor's sampler follows at once");

_Static_assert(sizeof(struct tuff_sampler_descriptor) == TUFF_SAMPLER_DESCRIPTOR_BYTES,
               "programs rely on the size that Tuff reports");

/* Also covers the fields from which the planes' sizes follow. */
static inline uint32_t tuff_chroma_seal(const struct tuff_image_descriptor *image)
{
    const uint64_t shape = (uint64_t)image->extent[0] << 32 ^ image->extent[1] << 8 ^ image->format;
    return (uint32_t)tuff_mix(tuff_mix(tuff_mix(1, shape), image->chroma_addresses[0]),
                              image->chroma_addresses[1]);
}
