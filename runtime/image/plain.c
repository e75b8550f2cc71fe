/* The short way to the taps of a plain view: two dimensions, and no blocks. Only the left texel of
 * each row is worked out, and edges that need care are left to the long way. */
#include "runtime/image/levels.h"

/* Returns false if a lane is at an edge that its address mode treats in another way. */
LANES_INLINE bool place_tap(const struct tuff_view *view, const struct tuff_lookup *lookup,
                            const struct tuff_level_lanes *level, const lanes_float coordinates[2],
                            bool is_guarded, struct tuff_tap *tap)
{
    struct tuff_start starts[2];
    lanes_int is_hard = {0};
    for (int axis = 0; axis < 2; axis++) {
        const lanes_int *offset =
            is_guarded && view->access.has_offsets ? &lookup->offsets[axis] : NULL;
        starts[axis] =
            tuff_find_start(view, level, axis, coordinates[axis], offset, lookup->is_linear);
        tap->weights.fractions[axis] = starts[axis].fraction;
        if (is_guarded && !view->axes[axis].is_simple)
            is_hard |= starts[axis].is_clamped;
    }
    if (is_guarded && lanes_any(is_hard & lookup->is_on))
        return false;

    const lanes_uint down = (lanes_uint)starts[1].texel * level->row_pitch;
    const lanes_uint rows[] = {down, (down + level->row_pitch) &
                                         ~(lanes_uint)(starts[1].texel == level->lasts[1])};
    const lanes_uint left = level->offset + tuff_column_offset(view, starts[0].texel);
    const lanes_int is_last = starts[0].texel == level->lasts[0];
    tap->offsets[0] = left + rows[0];
    tap->offsets[2] = left + rows[1];
    tap->is_paired = true;
    if (TUFF_UNLIKELY(lanes_any(is_guarded && view->filter == TUFF_FILTER_GATHER
                                    ? is_last
                                    : is_last & starts[0].fraction))) {
        const lanes_uint right = LANES_PICK(is_last, level->offset, left + view->block_bytes);
        tap->offsets[1] = right + rows[0];
        tap->offsets[3] = right + rows[1];
        tap->is_paired = false;
    }
    return true;
}

LANES_INLINE struct tuff_level_lanes with_layer(const struct tuff_view *view,
                                                const struct tuff_lookup *lookup, bool is_guarded,
                                                struct tuff_level_lanes level)
{
    if (is_guarded && view->access.is_arrayed)
        level.offset += (lanes_uint)lookup->layer * level.slice_pitch;
    return level;
}

/* Returns the end of the taps, or NULL if they need the long way. */
LANES_INLINE struct tuff_tap *add_levels(const struct tuff_view *view,
                                         const struct tuff_lookup *lookup, bool is_guarded,
                                         struct tuff_tap *tap)
{
    lanes_int shares[2], number = lookup->depth >> TUFF_FRACTION_BITS;
    tuff_share_levels(lookup, shares);
    for (int i = 0; i < 2; i++, number -= shares[1] > 0) {
        const struct tuff_level_lanes level =
            with_layer(view, lookup, is_guarded, tuff_find_level(view, number, false));
        lanes_float coordinates[] = {lookup->coordinates[0], lookup->coordinates[1]};
        lanes_int share = shares[i];
        for (uint32_t probe = 1;; probe++) {
            tap->weights.share = share;
            if (!place_tap(view, lookup, &level, coordinates, is_guarded, tap++))
                return NULL;
            if (!is_guarded || probe == lookup->most_probes)
                break;
            tuff_advance_probe(lookup, probe, 2, coordinates, &share);
        }
        if (!lanes_any(shares[1]))
            break;
    }
    return tap;
}

LANES_INLINE void find_taps_of_levels(const struct tuff_view *view, bool is_guarded,
                                      struct tuff_vectors *vectors)
{
    struct tuff_tap *taps = vectors->taps;
    for (struct tuff_lookup *lookup = vectors->lookups; lookup < vectors->lookups + vectors->count;
         lookup++) {
        struct tuff_tap *end = add_levels(view, lookup, is_guarded, taps);
        lookup->taps_end = taps = end ? end : tuff_find_taps(view, lookup, taps);
    }
}

/* Without a level of detail, the first stage has next to nothing to do. */
LANES_INLINE void find_single_taps(const struct tuff_view *view, struct tuff_operands operands,
                                   bool is_guarded, struct tuff_vectors *vectors)
{
    for (uint32_t i = 0; i < vectors->count; i++, operands.words += TUFF_LANES) {
        struct tuff_lookup *lookup = &vectors->lookups[i], local;
        struct tuff_tap *tap = &vectors->taps[i];
        local.is_on = lookup->is_on;
        local.is_linear = LANES_INT(view->is_linear);
        for (uint32_t axis = 0; axis < 2; axis++) {
            local.coordinates[axis] = *tuff_operand(operands, TUFF_REQUEST_COORDINATES + axis);
            local.offsets[axis] = (lanes_int)*tuff_operand(operands, TUFF_REQUEST_OFFSETS + axis);
        }
        local.layer =
            is_guarded && view->access.is_arrayed
                ? tuff_choose_layer(view, *tuff_operand(operands, TUFF_REQUEST_COORDINATES + 2), 1)
                : (lanes_int){0};
        lookup->reference = *tuff_operand(operands, TUFF_REQUEST_REFERENCE);
        lookup->most_probes = 1;
        lookup->taps_end = tap + 1;
        tap->weights.share = LANES_INT(1 << TUFF_SHARE_BITS);
        const struct tuff_level_lanes level =
            with_layer(view, &local, is_guarded, tuff_first_level(view));
        if (!place_tap(view, &local, &level, local.coordinates, is_guarded, tap)) {
            tuff_look_up(view, operands, 1, lookup);
            tuff_find_taps(view, lookup, tap);
        }
    }
}

static void single_taps(const struct tuff_view *view, struct tuff_operands operands,
                        struct tuff_vectors *vectors)
{
    find_single_taps(view, operands, false, vectors);
}

static void guarded_single_taps(const struct tuff_view *view, struct tuff_operands operands,
                                struct tuff_vectors *vectors)
{
    find_single_taps(view, operands, true, vectors);
}

static void taps_of_levels(const struct tuff_view *view, struct tuff_operands operands,
                           struct tuff_vectors *vectors)
{
    tuff_look_up(view, operands, vectors->count, vectors->lookups);
    find_taps_of_levels(view, false, vectors);
}

static void guarded_taps_of_levels(const struct tuff_view *view, struct tuff_operands operands,
                                   struct tuff_vectors *vectors)
{
    tuff_look_up(view, operands, vectors->count, vectors->lookups);
    find_taps_of_levels(view, true, vectors);
}

static void any_taps(const struct tuff_view *view, struct tuff_operands operands,
                     struct tuff_vectors *vectors)
{
    tuff_look_up(view, operands, vectors->count, vectors->lookups);
    struct tuff_tap *taps = vectors->taps;
    for (uint32_t i = 0; i < vectors->count; i++)
        vectors->lookups[i].taps_end = taps = tuff_find_taps(view, &vectors->lookups[i], taps);
}

tuff_tap_finder *const tuff_tap_finders[] = {
    [TUFF_WAY_SINGLE] = single_taps,    [TUFF_WAY_GUARDED_SINGLE] = guarded_single_taps,
    [TUFF_WAY_LEVELS] = taps_of_levels, [TUFF_WAY_GUARDED_LEVELS] = guarded_taps_of_levels,
    [TUFF_WAY_LONG] = any_taps,
};
