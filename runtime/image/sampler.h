/* The sampler's three stages, which are built for each instruction set:
 *
 *   lookup.c   from a request's operands to coordinates, a level of detail and anisotropic probes
 *   taps.c     from those to taps, which are footprints of 2x2 texels with a weight
 *   filter*.c  from the taps' texels to a result
 *
 * The first knows the access, the second the address modes, and only the last knows the format.
 * Where a stage takes a shortcut because of what all lanes hold, it gives each lane the bits that
 * the long way would. Lanes that are off hold any numbers, and read some texel of the view. */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/image/lanes.h"
#include "runtime/image/view.h"

enum {
    TUFF_MAX_TAPS = 2 * TUFF_MAX_ANISOTROPY,
    /* The shares of one probe's taps add up to exactly this. */
    TUFF_SHARE_BITS = 2 * TUFF_FRACTION_BITS,
    /* The filters in integers drop these low bits, so the shares that they get have none set. */
    TUFF_SHARE_SPARE_BITS = 2,
};

/* The offset of a texel that is outside the image. */
#define TUFF_BORDER UINT32_MAX

/* One vector of a request's lanes. */
struct tuff_operands {
    uint32_t *words;
    size_t stride;
};

static inline lanes_float *tuff_operand(struct tuff_operands operands, uint32_t field)
{
    return (lanes_float *)(operands.words + field * operands.stride);
}

/* What does not apply to the view is left unset. */
struct tuff_lookup {
    lanes_int is_on;
    lanes_float coordinates[3]; /* of the first probe; on a cube, within the face */
    lanes_int offsets[3];
    lanes_int layer; /* of a cube array, that of the cube's first face */
    lanes_int face;
    lanes_int depth; /* the level, in fixed point */
    lanes_int is_linear;
    lanes_float reference;
    lanes_float probe_count;
    lanes_float probe_step[3];
    uint32_t most_probes; /* of any lane; if it is 1, the two above are unset */
};

/* Bit 0 of a corner's number picks the second column, and bit 1 the second row. */
struct tuff_tap {
    lanes_uint offsets[4];
    lanes_int fractions[2]; /* the weights of the second column and row, below 1 */
    lanes_int share;
    lanes_uint places; /* a byte for each corner: which texel of its block it is */
    bool is_paired;    /* each right texel follows its left one in memory, or has no weight */
};

/* A filter sets the outputs that the view's sources name. */
struct tuff_outputs {
    lanes_float sources[TUFF_SWIZZLE_ONE + 1];
};

/* `lookup->is_on` is set already. */
void tuff_look_up(const struct tuff_view *view, struct tuff_operands operands,
                  struct tuff_lookup *lookup) TUFF_PER_ISA(tuff_look_up);

/* Gives the level that a sample would read, and the level of detail before it is clamped. */
void tuff_query_lod(const struct tuff_view *view, struct tuff_operands operands,
                    lanes_float results[2]) TUFF_PER_ISA(tuff_query_lod);

/* Returns how many there are. The nearest filter gets only the first corner of one. */
uint32_t tuff_find_taps(const struct tuff_view *view, const struct tuff_lookup *lookup,
                        struct tuff_tap taps[TUFF_MAX_TAPS]) TUFF_PER_ISA(tuff_find_taps);

/* The one texel of a read or a write. */
void tuff_find_texel(const struct tuff_view *view, struct tuff_operands operands,
                     struct tuff_tap *tap) TUFF_PER_ISA(tuff_find_texel);

typedef void tuff_filter_function(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                  const struct tuff_tap *taps, uint32_t count,
                                  struct tuff_outputs *outputs);
extern tuff_filter_function *const tuff_filters[TUFF_FILTER_COUNT] TUFF_PER_ISA(tuff_filters);
tuff_filter_function tuff_filter_r8 TUFF_PER_ISA(tuff_filter_r8);
tuff_filter_function tuff_filter_rg8 TUFF_PER_ISA(tuff_filter_rg8);
tuff_filter_function tuff_filter_rgba8 TUFF_PER_ISA(tuff_filter_rgba8);
tuff_filter_function tuff_filter_srgba8 TUFF_PER_ISA(tuff_filter_srgba8);

/* A gather applies the swizzle itself, and its outputs are its result. */
LANES_INLINE void tuff_filter_taps(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                   const struct tuff_tap *taps, uint32_t count,
                                   lanes_float results[4])
{
    struct tuff_outputs outputs;
    outputs.sources[TUFF_SWIZZLE_ZERO] = LANES_FLOAT(0);
    outputs.sources[TUFF_SWIZZLE_ONE] = (lanes_float)LANES_INT(view->one);
    tuff_filters[view->filter](view, lookup, taps, count, &outputs);
    for (int i = 0; i < 4; i++)
        results[i] = outputs.sources[view->filter == TUFF_FILTER_GATHER ? i : view->sources[i]];
}

/* The last two stages. */
LANES_INLINE void tuff_sample(const struct tuff_view *view, const struct tuff_lookup *lookup,
                              lanes_float results[4])
{
    struct tuff_tap taps[TUFF_MAX_TAPS];
    tuff_filter_taps(view, lookup, taps, tuff_find_taps(view, lookup, taps), results);
}

/* Likewise, with the conversion of the view's sampler. */
void tuff_sample_ycbcr(const struct tuff_view *view, const struct tuff_lookup *lookup,
                       lanes_float results[4]) TUFF_PER_ISA(tuff_sample_ycbcr);
