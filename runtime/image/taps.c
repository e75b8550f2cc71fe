/* Finds the texels that a lookup reads: levels, address modes, the faces of cubes, and offsets in
 * memory. */
#include "runtime/image/cube.h"
#include "runtime/image/levels.h"

enum shape {
    LINE,
    PLANE,
    CUBE,
    FACE, /* of a cube that keeps its seams */
    VOLUME,
};

/* The two texels along one axis. One on the border is very negative. */
struct span {
    lanes_int texels[2];
    lanes_int fraction;
};

/* The quotient in floats may be one off. Where it is more, `x` has no precision left anyway. */
LANES_INLINE lanes_int modulo(lanes_int x, lanes_int period)
{
    lanes_int rest = x - lanes_floor(lanes_to_float(x) / lanes_to_float(period)) * period;
    rest += (rest < 0) & period;
    rest -= (rest >= period) & period;
    return lanes_clamp_int(rest, LANES_INT(0), period - 1);
}

LANES_INLINE lanes_int mirror(lanes_int x)
{
    return x ^ (x >> 31);
}

/* Sets the texels from `first` and the one after it. */
LANES_INLINE void wrap(VkSamplerAddressMode mode, lanes_int first, lanes_int side,
                       lanes_int texels[2])
{
    const bool mirrors = mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
    lanes_int pair[2] = {first, first + 1};
    if (mirrors || mode == VK_SAMPLER_ADDRESS_MODE_REPEAT) {
        const lanes_int period = mirrors ? side + side : side;
        pair[0] = modulo(first, period);
        pair[1] = (pair[0] + 1) & (pair[0] + 1 < period);
        for (int i = 0; i < 2; i++)
            texels[i] = mirrors ? side - 1 - mirror(pair[i] - side) : pair[i];
        return;
    }
    for (int i = 0; i < 2; i++) {
        const lanes_int x =
            mode == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE ? mirror(pair[i]) : pair[i];
        texels[i] = lanes_clamp_int(x, LANES_INT(0), side - 1);
        if (mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER)
            texels[i] |= (texels[i] != x) & INT32_MIN;
    }
}

LANES_INLINE struct span find_span(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                   const struct tuff_level_lanes *level, int axis,
                                   lanes_float coordinate)
{
    const lanes_int *offset = view->access.has_offsets ? &lookup->offsets[axis] : NULL;
    if (view->axes[axis].is_simple) {
        const struct tuff_start start =
            tuff_find_start(view, level, axis, coordinate, offset, lookup->is_linear);
        return (struct span){
            {start.texel, (start.texel + 1) & ~(start.texel == level->lasts[axis])},
            start.fraction};
    }
    const lanes_int fixed =
        lanes_floor(tuff_position(coordinate, level->scales[axis], lookup->is_linear));
    const lanes_int first = (fixed >> TUFF_FRACTION_BITS) - 1;
    struct span span = {.fraction = fixed & (TUFF_FRACTION_ONE - 1) & lookup->is_linear};
    wrap(tuff_view_address_mode(view, axis), offset ? first + *offset : first,
         level->lasts[axis] + 1, span.texels);
    return span;
}

/* Turns a texel's column or row into its block's, and keeps its sign. Returns what it adds to the
 * texel's place in the block. */
LANES_INLINE lanes_uint enter_block(const struct tuff_view *view, int axis, lanes_int *texel)
{
    if (TUFF_LIKELY(view->block_kind != TUFF_BLOCK_ASTC)) {
        const lanes_int within = *texel & (TUFF_BC_SIDE - 1);
        *texel >>= view->block_shifts[axis];
        return (lanes_uint)(axis ? within * TUFF_BC_SIDE : within);
    }
    const uint8_t *sides = view->format->block_sides;
    const lanes_int inside = *texel & INT32_MAX;
    const lanes_int block = inside * view->block_inverses[axis] >> TUFF_BLOCK_INVERSE_BITS;
    const lanes_int within = inside - pairs_dot(block, LANES_INT(sides[axis]));
    *texel = block | (*texel & INT32_MIN);
    return (lanes_uint)(axis ? pairs_dot(within, LANES_INT(sides[0])) : within);
}

/* `start` is the offset of the slice. */
LANES_INLINE void place_tap(const struct tuff_view *view, const struct span spans[2],
                            lanes_uint start, lanes_uint row_pitch, struct tuff_tap *tap)
{
    lanes_int x[2] = {spans[0].texels[0], spans[0].texels[1]},
              y[2] = {spans[1].texels[0], spans[1].texels[1]};
    tap->weights.fractions[0] = spans[0].fraction;
    tap->weights.fractions[1] = spans[1].fraction;
    if (TUFF_UNLIKELY(view->block_kind != TUFF_BLOCK_TEXEL || view->block_bytes % 3 == 0)) {
        const lanes_uint across = enter_block(view, 0, &x[0]) | enter_block(view, 0, &x[1]) << 8;
        const lanes_uint down = enter_block(view, 1, &y[0]) | enter_block(view, 1, &y[1]) << 16;
        tap->is_paired = false;
        tap->places = (across | across << 16) + (down | down << 8);
    } else {
        const lanes_int counts =
            view->filter == TUFF_FILTER_GATHER ? LANES_INT(-1) : spans[0].fraction > 0;
        const lanes_int is_outside = (x[0] | x[1] | y[0] | y[1]) >> 31;
        tap->is_paired = !lanes_any(((x[1] - x[0] - 1) & counts) | is_outside);
    }
    for (int corner = 0; corner < 4; corner++) {
        tap->offsets[corner] = start + (lanes_uint)y[corner >> 1] * row_pitch +
                               tuff_column_offset(view, x[corner & 1]);
        if (view->has_border)
            tap->offsets[corner] |= (lanes_uint)((x[corner & 1] | y[corner >> 1]) >> 31);
    }
}

LANES_INLINE lanes_int keep_share_bits(const struct tuff_view *view, lanes_int share)
{
    return view->filter >= TUFF_FILTER_R8 ? share & -(1 << TUFF_SHARE_SPARE_BITS) : share;
}

/* A tap for each of the two slices. */
LANES_INLINE struct tuff_tap *add_volume_taps(const struct tuff_view *view,
                                              const struct tuff_level_lanes *level,
                                              const struct span spans[3], lanes_int share,
                                              struct tuff_tap *tap)
{
    const lanes_int behind = keep_share_bits(view, share * spans[2].fraction >> TUFF_FRACTION_BITS);
    for (int i = 0; i < 1 + lanes_any(behind); i++, tap++) {
        place_tap(view, spans, level->offset + (lanes_uint)spans[2].texels[i] * level->slice_pitch,
                  level->row_pitch, tap);
        tap->weights.share = i ? behind : share - behind;
        if (!view->has_border || !lanes_any(spans[2].texels[i] >> 31))
            continue;
        tap->is_paired = false;
        for (int corner = 0; corner < 4; corner++)
            tap->offsets[corner] |= (lanes_uint)(spans[2].texels[i] >> 31);
    }
    return tap;
}

/* Past a cube's corner there is no texel. Three taps then put each of the other three there. */
static struct tuff_tap *share_missing_corner(const struct tuff_view *view,
                                             const lanes_int is_missing[4], struct tuff_tap *taps)
{
    const struct tuff_tap whole = *taps;
    const lanes_int lacks_one = is_missing[0] | is_missing[1] | is_missing[2] | is_missing[3];
    if (!lanes_any(lacks_one) || view->filter == TUFF_FILTER_GATHER)
        return taps + 1;
    const lanes_int third = keep_share_bits(
        view, lanes_truncate(lanes_to_float(whole.weights.share) * (1.0F / 3)) & lacks_one);
    for (int i = 0; i < 3; i++) {
        taps[i] = whole;
        taps[i].weights.share = i ? third : whole.weights.share - 2 * third;
        for (int corner = 0; corner < 4; corner++) {
            const int other = corner ^ (i + 1);
            taps[i].offsets[corner] =
                LANES_PICK(is_missing[corner], whole.offsets[other], whole.offsets[corner]);
            taps[i].places = LANES_PICK(is_missing[corner] & (int32_t)(0xffU << 8 * corner),
                                        whole.places >> 8 * other << 8 * corner, taps[i].places);
        }
    }
    return taps + 3;
}

static __attribute__((noinline)) struct tuff_tap *
cross_cube_edges(const struct tuff_view *view, const struct tuff_lookup *lookup,
                 const struct tuff_level_lanes *level, const struct span spans[2],
                 struct tuff_tap *tap)
{
    const lanes_int side = level->lasts[0] + 1;
    lanes_int is_missing[4];
    tap->weights.fractions[0] = spans[0].fraction;
    tap->weights.fractions[1] = spans[1].fraction;
    tap->is_paired = false;
    tap->places = (lanes_uint){0};
    for (int corner = 0; corner < 4; corner++) {
        lanes_int face = lookup->face,
                  texel[] = {spans[0].texels[corner & 1], spans[1].texels[corner >> 1]};
        is_missing[corner] =
            ((lanes_uint)texel[0] >= (lanes_uint)side) & ((lanes_uint)texel[1] >= (lanes_uint)side);
        tuff_cube_cross_edge(side, &face, texel);
        tap->places |= (enter_block(view, 0, &texel[0]) + enter_block(view, 1, &texel[1]))
                       << 8 * corner;
        tap->offsets[corner] = level->offset + (lanes_uint)face * level->slice_pitch +
                               (lanes_uint)texel[1] * level->row_pitch +
                               tuff_column_offset(view, texel[0]);
    }
    return share_missing_corner(view, is_missing, tap);
}

LANES_INLINE struct tuff_tap *add_cube_taps(const struct tuff_view *view,
                                            const struct tuff_lookup *lookup,
                                            const struct tuff_level_lanes *level,
                                            const lanes_float coordinates[2], lanes_int share,
                                            struct tuff_tap *tap)
{
    const lanes_int side = level->lasts[0] + 1;
    const lanes_float length = lanes_to_float(side << TUFF_FRACTION_BITS);
    struct span spans[2];
    lanes_int is_past = {0};
    for (int axis = 0; axis < 2; axis++) {
        const lanes_float position =
            tuff_position(lanes_clamp(coordinates[axis], 0, 1), length, lookup->is_linear);
        const lanes_int fixed =
            lanes_truncate(lanes_min(position, length + (TUFF_FRACTION_ONE - 1))) -
            TUFF_FRACTION_ONE;
        spans[axis].fraction = fixed & (TUFF_FRACTION_ONE - 1) & lookup->is_linear;
        spans[axis].texels[0] = fixed >> TUFF_FRACTION_BITS;
        spans[axis].texels[1] = spans[axis].texels[0] - lookup->is_linear;
        is_past |= (fixed >> 31) | (spans[axis].texels[1] == side);
    }
    tap->weights.share = share;
    if (lanes_any(is_past))
        return cross_cube_edges(view, lookup, level, spans, tap);
    place_tap(view, spans, level->offset + (lanes_uint)lookup->face * level->slice_pitch,
              level->row_pitch, tap);
    return tap + 1;
}

LANES_INLINE struct tuff_tap *add_probe(const struct tuff_view *view,
                                        const struct tuff_lookup *lookup, enum shape shape,
                                        const struct tuff_level_lanes *level,
                                        const lanes_float coordinates[3], lanes_int share,
                                        struct tuff_tap *tap)
{
    if (shape == CUBE)
        return add_cube_taps(view, lookup, level, coordinates, share, tap);
    struct span spans[3] = {find_span(view, lookup, level, 0, coordinates[0])};
    if (shape != LINE)
        spans[1] = find_span(view, lookup, level, 1, coordinates[1]);
    if (shape == VOLUME) {
        spans[2] = find_span(view, lookup, level, 2, coordinates[2]);
        return add_volume_taps(view, level, spans, share, tap);
    }
    place_tap(view, spans, level->offset, level->row_pitch, tap);
    tap->weights.share = share;
    return tap + 1;
}

LANES_INLINE struct tuff_tap *add_level(const struct tuff_view *view,
                                        const struct tuff_lookup *lookup, enum shape shape,
                                        struct tuff_level_lanes level, lanes_int share,
                                        struct tuff_tap *tap)
{
    const int dimensions = shape == LINE ? 1 : shape == VOLUME ? 3 : 2;
    if (view->access.is_arrayed && shape != VOLUME)
        level.offset += (lanes_uint)lookup->layer * level.slice_pitch;
    if (shape == FACE)
        level.offset += (lanes_uint)lookup->face * level.slice_pitch;
    lanes_float coordinates[3];
    for (int axis = 0; axis < dimensions; axis++)
        coordinates[axis] = lookup->coordinates[axis];
    for (uint32_t probe = 1;; probe++) {
        tap = add_probe(view, lookup, shape, &level, coordinates, share, tap);
        if (probe == lookup->most_probes)
            return tap;
        tuff_advance_probe(lookup, probe, dimensions, coordinates, &share);
    }
}

LANES_INLINE struct tuff_tap *find_taps(const struct tuff_view *view,
                                        const struct tuff_lookup *lookup, enum shape shape,
                                        struct tuff_tap *taps)
{
    const bool has_levels = view->needs_lod && view->last_level > 0;
    lanes_int shares[2] = {LANES_INT(1 << TUFF_SHARE_BITS)}, number = {0};
    if (has_levels) {
        tuff_share_levels(lookup, shares);
        number = lookup->depth >> TUFF_FRACTION_BITS;
    }
    struct tuff_tap *end = taps;
    const int level_count = 1 + lanes_any(shares[1]);
#pragma GCC unroll 1
    for (int i = 0; i < level_count; i++, number -= shares[1] > 0)
        end = add_level(view, lookup, shape,
                        has_levels ? tuff_find_level(view, number, shape == VOLUME)
                                   : tuff_first_level(view),
                        shares[i], end);
    return end;
}

static __attribute__((noinline)) struct tuff_tap *find_rarer_taps(const struct tuff_view *view,
                                                                  const struct tuff_lookup *lookup,
                                                                  struct tuff_tap *taps)
{
    if (tuff_view_joins_faces(view))
        return find_taps(view, lookup, CUBE, taps);
    if (view->access.is_cube)
        return find_taps(view, lookup, FACE, taps);
    return view->access.dimensions == 3 ? find_taps(view, lookup, VOLUME, taps)
                                        : find_taps(view, lookup, LINE, taps);
}

struct tuff_tap *tuff_find_taps(const struct tuff_view *view, const struct tuff_lookup *lookup,
                                struct tuff_tap taps[TUFF_MAX_TAPS])
{
    if (view->access.dimensions == 2 && !view->access.is_cube)
        return find_taps(view, lookup, PLANE, taps);
    return find_rarer_taps(view, lookup, taps);
}

void tuff_find_texel(const struct tuff_view *view, struct tuff_operands operands,
                     struct tuff_tap *tap)
{
    const lanes_uint wanted = (lanes_uint)*tuff_operand(operands, TUFF_REQUEST_LOD);
    const lanes_uint number = lanes_min_uint(wanted, (lanes_uint)LANES_INT(view->last_level));
    const struct tuff_level_lanes level =
        view->last_level ? tuff_find_level(view, (lanes_int)number, view->access.dimensions == 3)
                         : tuff_first_level(view);
    lanes_int is_inside = wanted == number;
    lanes_uint at[3];
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = (lanes_uint)*tuff_operand(operands, TUFF_REQUEST_COORDINATES + axis);
        is_inside &= at[axis] <= (lanes_uint)level.lasts[axis];
    }
    if (view->block_kind != TUFF_BLOCK_TEXEL)
        tap->places =
            enter_block(view, 0, (lanes_int *)&at[0]) + enter_block(view, 1, (lanes_int *)&at[1]);
    else
        tap->places = (lanes_uint){0};
    lanes_uint offset = level.offset + at[2] * level.slice_pitch + at[1] * level.row_pitch +
                        at[0] * view->block_bytes;
    if (view->access.has_sample_index) {
        const lanes_uint sample = (lanes_uint)*tuff_operand(operands, TUFF_REQUEST_SAMPLE_INDEX);
        is_inside &= sample < (uint32_t)view->image.sample_count;
        offset += sample * (uint32_t)view->format->bytes;
    }
    tap->is_paired = false;
    tap->offsets[0] = offset | ~(lanes_uint)is_inside;
}
