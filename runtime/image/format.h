/* The one table of texel formats. Queries, transfers, the sampler and the compiler all read it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

enum {
    TUFF_MAX_PLANES = 3,
    TUFF_MAX_TEXEL_BYTES = 16,
    TUFF_BC_SIDE = 4, /* ETC2 and EAC have it too */
};

enum tuff_encoding {
    TUFF_UNORM,
    TUFF_SNORM,
    TUFF_SRGB, /* but alpha is linear; the last that is normalised */
    TUFF_UINT,
    TUFF_SINT,
    TUFF_SFLOAT,
    TUFF_UFLOAT,
    TUFF_SHARED_EXPONENT,
    TUFF_USCALED, /* this and the next are only for vertices */
    TUFF_SSCALED,
};

enum tuff_packing {
    TUFF_PACKING_PLAIN,
    TUFF_PACKING_PAIRS,  /* two texels share red and blue; the second green takes alpha's place */
    TUFF_PACKING_PLANES, /* YCbCr, or depth and stencil */
    TUFF_PACKING_BC1,
    TUFF_PACKING_BC2,
    TUFF_PACKING_BC3,
    TUFF_PACKING_BC4,
    TUFF_PACKING_BC5,
    TUFF_PACKING_BC6H,
    TUFF_PACKING_BC7,
    TUFF_PACKING_ETC2_RGB,
    TUFF_PACKING_ETC2_PUNCH_THROUGH,
    TUFF_PACKING_ETC2_RGBA,
    TUFF_PACKING_EAC_R11,
    TUFF_PACKING_EAC_RG11,
    TUFF_PACKING_ASTC_LDR,
    TUFF_PACKING_ASTC_HDR,
};

enum tuff_format_trait {
    TUFF_FORMAT_DEPTH = 1 << 0,
    TUFF_FORMAT_STENCIL = 1 << 1,
    TUFF_FORMAT_YCBCR = 1 << 2,
    TUFF_FORMAT_ATOMIC = 1 << 3,
    TUFF_FORMAT_WIDE = 1 << 4, /* red and green are the halves of one 64-bit channel */
};

#define TUFF_DEPTH_OR_STENCIL (TUFF_FORMAT_DEPTH | TUFF_FORMAT_STENCIL)

/* Bits of the little-endian texel. No channel crosses a 32-bit word, and an absent one has none. */
struct tuff_channel {
    uint8_t offset, bits;
};

/* The encoding and channels of a compressed format describe a texel after decompression. */
struct tuff_format {
    const char *name; /* NULL if Tuff lacks the format */
    VkFormat vulkan;
    uint8_t bytes; /* of a block; 0 if the format has planes */
    enum tuff_encoding encoding : 8;
    enum tuff_packing packing : 8;
    uint8_t traits;
    struct tuff_channel channels[4];
    uint8_t planes[TUFF_MAX_PLANES];
    uint8_t chroma_shifts[2]; /* 1 along an axis on which chroma has half the samples */
    uint8_t block_sides[2];   /* if it is compressed */
};

/* Descriptors name a format by its index, and any byte is a valid one. */
extern const struct tuff_format tuff_formats[UINT8_MAX + 1];

/* A constant expression. Extensions number their formats far apart, so those are moved together. */
#define TUFF_FORMAT_INDEX(format)                                          \
    ((format) <= VK_FORMAT_ASTC_12x12_SRGB_BLOCK                           \
         ? (format) % 256                                                  \
         : TUFF_FORMAT_RUN(format, G8B8G8R8_422_UNORM, 34, 185) +          \
               TUFF_FORMAT_RUN(format, G8_B8R8_2PLANE_444_UNORM, 4, 219) + \
               TUFF_FORMAT_RUN(format, A4R4G4B4_UNORM_PACK16, 2, 223) +    \
               TUFF_FORMAT_RUN(format, A1B5G5R5_UNORM_PACK16, 2, 225) +    \
               TUFF_FORMAT_RUN(format, ASTC_4x4_SFLOAT_BLOCK, 14, 227))
#define TUFF_FORMAT_RUN(format, first, count, index) \
    ((uint32_t)(format) - VK_FORMAT_##first < (count) ? (format) - VK_FORMAT_##first + (index) : 0)

/* Never NULL. */
static inline const struct tuff_format *tuff_format(VkFormat format)
{
    return &tuff_formats[(uint8_t)TUFF_FORMAT_INDEX((uint32_t)format)];
}

static inline uint8_t tuff_format_index(const struct tuff_format *format)
{
    return (uint8_t)(format - tuff_formats);
}

static inline bool tuff_format_is_compressed(const struct tuff_format *format)
{
    return format->packing >= TUFF_PACKING_BC1;
}

static inline bool tuff_format_is_astc(const struct tuff_format *format)
{
    return format->packing >= TUFF_PACKING_ASTC_LDR;
}

static inline bool tuff_format_is_integer(const struct tuff_format *format)
{
    return format->encoding == TUFF_UINT || format->encoding == TUFF_SINT;
}

static inline uint32_t tuff_format_block_height(const struct tuff_format *format)
{
    return tuff_format_is_compressed(format) ? format->block_sides[1] : 1;
}

static inline uint32_t tuff_format_block_width(const struct tuff_format *format)
{
    if (format->packing == TUFF_PACKING_PAIRS)
        return 2;
    return tuff_format_is_compressed(format) ? format->block_sides[0] : 1;
}

static inline uint32_t tuff_format_block_texels(const struct tuff_format *format)
{
    return tuff_format_block_width(format) * tuff_format_block_height(format);
}

/* Of one texel of a compressed format. */
static inline uint32_t tuff_format_decoded_words(const struct tuff_format *format)
{
    return format->channels[2].bits == 16 ? 2 : 1;
}

static inline uint32_t tuff_blocks_over(uint32_t texels, uint32_t block_side)
{
    return block_side == 1 ? texels : texels / block_side + (texels % block_side != 0);
}

/* How many blocks cover a width, and a height. */
static inline uint32_t tuff_format_columns(const struct tuff_format *format, uint32_t width)
{
    return tuff_blocks_over(width, tuff_format_block_width(format));
}

static inline uint32_t tuff_format_rows(const struct tuff_format *format, uint32_t height)
{
    return tuff_blocks_over(height, tuff_format_block_height(format));
}

static inline uint32_t tuff_format_plane_count(const struct tuff_format *format)
{
    return format->packing != TUFF_PACKING_PLANES ? 1 : format->planes[2] ? 3 : 2;
}

static inline const struct tuff_format *tuff_format_plane(const struct tuff_format *format,
                                                          uint32_t plane)
{
    return format->packing == TUFF_PACKING_PLANES ? &tuff_formats[format->planes[plane]] : format;
}
