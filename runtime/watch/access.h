/* What a touch conflicts with, and what it leaves in a cell of the shadow. */
#pragma once

#include "runtime/watch/hazard_state.h"

/* For what runs at each word that a shader touches, so that reads and writes get their own copies.
 */
#define TUFF_HOT __attribute__((always_inline)) static inline

/* One access by a subgroup, or by a command. */
struct tuff_access {
    struct tuff_hazards *hazards;
    struct tuff_shadow *shadow;
    const struct tuff_observation *seen; /* NULL for a command */
    uint32_t stages;
    uint32_t subgroup_bits; /* those of an invocation that number its subgroup */
    /* Times, each in its place in a touch, to be compared with whole touches. */
    uint64_t harmless_before, command_start;
    uint64_t trusted_from; /* before it, this dispatch is in no order with the access */
    uint64_t workgroup_joined, subgroup_joined;
};

/* Whether a barrier orders what an earlier command did. Inlined, it slows the other cases. */
__attribute__((pure)) bool tuff_follows_command(const struct tuff_access *access,
                                                union tuff_touch earlier, bool was_write);

TUFF_HOT bool tuff_is_ordered(const struct tuff_access *access, union tuff_touch earlier,
                              bool was_write, union tuff_touch later)
{
    const uint64_t differences = earlier.word ^ later.word;
    if (earlier.word < access->harmless_before)
        return true;
    if (earlier.word >= access->workgroup_joined)
        return !(differences & (TUFF_FIELD(invocation, TUFF_MAX_WORKGROUP_INVOCATIONS - 1) |
                                TUFF_FIELD(is_shared, true))) ||
               (earlier.word < access->subgroup_joined && !(differences & access->subgroup_bits));
    if (earlier.word >= access->command_start)
        return earlier.word >= access->trusted_from;
    return tuff_follows_command(access, earlier, was_write);
}

TUFF_HOT bool tuff_conflicts(const struct tuff_access *access, union tuff_touch earlier,
                             bool was_write, union tuff_touch later)
{
    const uint64_t both = earlier.word & later.word;
    return !tuff_is_ordered(access, earlier, was_write, later) &&
           both & TUFF_FIELD(bytes, TUFF_WHOLE_WORD) && !(both & TUFF_FIELD(is_atomic, true));
}

/* Of two reads in no order, the earlier stays: a write that follows the later may not follow it. */
TUFF_HOT void tuff_remember(const struct tuff_access *access, struct tuff_cell *cell,
                            union tuff_touch touch, bool is_write)
{
    if (is_write)
        cell->write = touch;
    else if (tuff_is_ordered(access, cell->read, false, touch))
        cell->read = touch;
    else if (!((cell->read.word ^ touch.word) &
               (TUFF_FIELD(bytes, TUFF_WHOLE_WORD) | TUFF_FIELD(is_shared, true))))
        cell->read.word |= TUFF_FIELD(is_shared, true);
}
