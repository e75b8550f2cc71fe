/* An image and a sampler, checked and prepared for one kind of access. Every texel that a view's
 * extents allow lies in its memory, whatever the descriptors held, so the vector code only has to
 * keep coordinates within those extents. */
#pragma once

#include "runtime/image/layout.h"
#include "runtime/image/request.h"

enum {
    TUFF_LEVEL_SLOTS = 16,
    /* Filter weights and fractions of a level are in 256ths, the precision that Tuff reports. */
    TUFF_FRACTION_BITS = 8,
    TUFF_FRACTION_ONE = 1 << TUFF_FRACTION_BITS,
    /* Cubes and volumes read more for each probe, so they take fewer. */
    TUFF_MAX_SOLID_PROBES = 4,
    /* With this many, multiplying by the inverse of a block's side divides any texel exactly. */
    TUFF_BLOCK_INVERSE_BITS = 18,
};

/* What turns texels into a result. */
enum tuff_filter {
    TUFF_FILTER_NOTHING, /* the null descriptor */
    TUFF_FILTER_NEAREST,
    TUFF_FILTER_GATHER,
    TUFF_FILTER_ANY,
    /* By the bits of a texel. */
    TUFF_FILTER_UNORM_16,
    TUFF_FILTER_UNORM_32,
    TUFF_FILTER_UNORM_64,
    TUFF_FILTER_COMPARE_D16,
    TUFF_FILTER_COMPARE_D32,
    /* Texels that may be infinite. */
    TUFF_FILTER_R16F,
    TUFF_FILTER_RG16F,
    TUFF_FILTER_RGBA16F,
    TUFF_FILTER_R32F,
    TUFF_FILTER_RG32F,
    TUFF_FILTER_RGBA32F,
    TUFF_FILTER_PACKED_FLOATS,
    /* In integers. */
    TUFF_FILTER_R8,
    TUFF_FILTER_RG8,
    TUFF_FILTER_RGBA8,
    TUFF_FILTER_SRGBA8,
    TUFF_FILTER_COUNT,
};

/* How a view is served. Those before the long way are for plain views; see plain.c. A guarded one
 * has offsets, layers, probes, gathers or an axis that is not simple. */
enum tuff_way {
    TUFF_WAY_OTHER, /* anything but an ordinary sample or a gather */
    TUFF_WAY_SINGLE,
    TUFF_WAY_GUARDED_SINGLE,
    TUFF_WAY_LEVELS,
    TUFF_WAY_GUARDED_LEVELS,
    TUFF_WAY_LONG,
    TUFF_WAY_COUNT,
};

/* What lies at one offset. */
enum tuff_block_kind {
    TUFF_BLOCK_TEXEL,
    TUFF_BLOCK_PAIR,
    TUFF_BLOCK_4X4, /* BC, ETC2 or EAC */
    TUFF_BLOCK_ASTC,
};

/* How positions along an axis become texels; see levels.h. */
struct tuff_axis {
    int32_t last; /* these three are of the first level */
    float scale, high;
    float low, overhang; /* `high` is the length and the overhang */
    int32_t repeats;     /* all ones or zero */
    bool is_simple;      /* it repeats or clamps, and the numbers above say how */
};

struct tuff_view {
    /* What it is prepared from. */
    _Alignas(TUFF_CACHE_LINE) struct tuff_image_descriptor image;
    struct tuff_sampler_descriptor sampler;
    union tuff_image_access access;

    uint8_t *data;
    const struct tuff_format *format; /* of the first plane */
    enum tuff_way way;
    enum tuff_filter filter;
    uint32_t extent[3];   /* the last is the depth, or the number of layers */
    uint32_t block_bytes; /* from a texel or a block to the next, with all its samples */
    uint32_t last_level;
    uint32_t most_probes;
    enum tuff_block_kind block_kind : 8;
    uint8_t block_shifts[2]; /* from a texel to its block, but for ASTC */
    uint8_t sources[4];      /* of each component: a filter's output, or an enum tuff_swizzle */
    bool is_unswizzled;
    bool needs_lod;
    int32_t is_linear; /* all ones or zero, if it needs no level of detail */
    struct tuff_axis axes[3];
    bool has_border;           /* some texels may be outside */
    uint32_t border[4];        /* their words */
    uint32_t one;              /* as a float or an integer */
    int32_t block_inverses[2]; /* of ASTC's sides, in fixed point */
    uint32_t level_offsets[TUFF_LEVEL_SLOTS];
    uint32_t row_pitches[TUFF_LEVEL_SLOTS];
    uint32_t slice_pitches[TUFF_LEVEL_SLOTS];
};

/* Fills in the rest from the first three members. */
void tuff_view_prepare(struct tuff_view *view);

/* The chroma of a YCbCr view: plane 1 or 2, or with plane 0 its pairs as single texels. */
void tuff_view_prepare_chroma(const struct tuff_view *whole, uint32_t plane,
                              struct tuff_view *view);

/* Whether filters reach across a cube's edges, and so ignore the address modes. */
static inline bool tuff_view_joins_faces(const struct tuff_view *view)
{
    return view->access.is_cube && !(view->sampler.modes & TUFF_SAMPLER_KEEPS_SEAMS);
}

static inline VkSamplerAddressMode tuff_view_address_mode(const struct tuff_view *view,
                                                          uint32_t axis)
{
    return view->sampler.modes >> axis * TUFF_SAMPLER_ADDRESS_BITS & 7;
}
