/* The sampler, which is built for each instruction set. It has three stages:
 *
 *   lookup.c   from a request's operands to coordinates, a level of detail and anisotropic probes
 *   taps.c     from those to taps, which are footprints of 2x2 texels with a weight
 *   filter.c   from the taps' texels to a result
 *
 * The first knows the access, the second the address modes, and only the last knows the format.
 * plain.c is a shorter way to the taps of the usual views. Each stage is one long chain of
 * latencies, so it runs on several vectors in a row, and the CPU overlaps those.
 *
 * Whatever shortcut is taken because of what all lanes hold, each lane gets the bits that the long
 * way gives. Lanes that are off hold any numbers, read some texel of the view and get any result.
 */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/image/lanes.h"
#include "runtime/image/view.h"

enum {
    TUFF_MAX_VECTORS = 4,
    TUFF_MAX_TAPS = 2 * TUFF_MAX_ANISOTROPY,
    /* The shares of one probe's taps add up to exactly this. */
    TUFF_SHARE_BITS = 2 * TUFF_FRACTION_BITS,
    /* The filters in integers drop these low bits, so the shares that they get have none set. */
    TUFF_SHARE_SPARE_BITS = 2,
};

/* The offset of a texel that is outside the image. */
#define TUFF_BORDER UINT32_MAX

/* One vector of a request's lanes, or of the four components of a result. */
struct tuff_operands {
    uint32_t *words;
    size_t stride;
};

static inline lanes_float *tuff_operand(struct tuff_operands operands, uint32_t field)
{
    return (lanes_float *)(operands.words + field * operands.stride);
}

static inline struct tuff_operands tuff_results_in(lanes_float components[4])
{
    return (struct tuff_operands){(uint32_t *)components, TUFF_LANES};
}

/* What does not apply to the view is left unset. */
struct tuff_lookup {
    _Alignas(sizeof(lanes_int)) lanes_int is_on;
    lanes_float coordinates[3]; /* of the first probe; on a cube, within the face */
    lanes_int offsets[3];
    lanes_int layer; /* of a cube array, that of the cube's first face */
    lanes_int face;
    lanes_int depth; /* the level, in fixed point */
    lanes_int is_linear;
    lanes_float reference;
    lanes_int probe_count;
    lanes_float probe_step[3];
    uint32_t most_probes; /* of any lane; if it is 1, the two above are unset */
    const struct tuff_tap *taps_end;
};

struct tuff_weights {
    lanes_int fractions[2]; /* of the second column and row, below 1 */
    lanes_int share;
};

/* Bit 0 of a corner's number picks the second column, and bit 1 the second row. */
struct tuff_tap {
    _Alignas(sizeof(lanes_int)) lanes_uint offsets[4];
    struct tuff_weights weights;
    lanes_uint places; /* a byte for each corner: which texel of its block it is */
    /* Only the left offsets are set: there is no border, and a right texel that counts is next. */
    bool is_paired;
};

/* A tap's texels, by corner. Bits past a texel's end are anything. */
struct tuff_footprint {
    lanes_uint words[4][4];
};

/* Neighbouring vectors of a request that have one view. Their taps follow each other. */
struct tuff_vectors {
    uint32_t count;
    struct tuff_lookup lookups[TUFF_MAX_VECTORS];
    struct tuff_tap taps[TUFF_MAX_VECTORS * TUFF_MAX_TAPS];
};

/* Each lookup's `is_on` is set already. */
void tuff_look_up(const struct tuff_view *view, struct tuff_operands operands, uint32_t count,
                  struct tuff_lookup *lookups) TUFF_PER_ISA(tuff_look_up);

LANES_INLINE lanes_int tuff_choose_layer(const struct tuff_view *view, lanes_float layer,
                                         int32_t faces)
{
    const int32_t last = (int32_t)view->extent[2] / faces - 1;
    return lanes_round(lanes_clamp(layer, 0, (float)last)) * faces;
}

/* Gives the level that a sample would read, and the level of detail before it is clamped. */
void tuff_query_lod(const struct tuff_view *view, struct tuff_operands operands,
                    lanes_float results[2]) TUFF_PER_ISA(tuff_query_lod);

/* The long way. Returns the end of the taps. */
struct tuff_tap *tuff_find_taps(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                struct tuff_tap taps[TUFF_MAX_TAPS]) TUFF_PER_ISA(tuff_find_taps);

/* The first two stages, by a view's way. */
typedef void tuff_tap_finder(const struct tuff_view *view, struct tuff_operands operands,
                             struct tuff_vectors *vectors);
extern tuff_tap_finder *const tuff_tap_finders[TUFF_WAY_COUNT] TUFF_PER_ISA(tuff_tap_finders);

/* The one texel of a read or a write. */
void tuff_find_texel(const struct tuff_view *view, struct tuff_operands operands,
                     struct tuff_tap *tap) TUFF_PER_ISA(tuff_find_texel);

/* The last stage, by a view's filter. */
typedef void tuff_filter_function(const struct tuff_view *view, const struct tuff_lookup *lookups,
                                  uint32_t count, const struct tuff_tap *taps,
                                  struct tuff_operands results);
extern tuff_filter_function *const tuff_filters[TUFF_FILTER_COUNT] TUFF_PER_ISA(tuff_filters);

/* The last two stages, for one vector. */
LANES_INLINE void tuff_sample(const struct tuff_view *view, struct tuff_lookup *lookup,
                              lanes_float results[4])
{
    struct tuff_tap taps[TUFF_MAX_TAPS];
    lookup->taps_end = tuff_find_taps(view, lookup, taps);
    tuff_filters[view->filter](view, lookup, 1, taps, tuff_results_in(results));
}

/* Likewise, with the conversion of the view's sampler. */
void tuff_sample_ycbcr(const struct tuff_view *view, struct tuff_lookup *lookup,
                       lanes_float results[4]) TUFF_PER_ISA(tuff_sample_ycbcr);
