/* The hazard checkers' quick way: a few times, taken from the history once for all lanes, that
 * settle nearly every touch of a whole word. */
#pragma once

#include "runtime/watch/history.h"
#include "runtime/watch/shadow.h"

struct tuff_span {
    uint32_t start, length;
};

struct tuff_horizon {
    uint32_t harmless_before;
    uint32_t written_before, read_before; /* by earlier dispatches, and since ordered */
    struct tuff_span ordered;             /* in this dispatch, whoever touched it */
    struct tuff_span foreign;             /* other workgroups, in no order with this one */
    uint32_t workgroup_joined, subgroup_joined;
};

static inline bool tuff_span_holds(struct tuff_span span, uint32_t time)
{
    return time - span.start < span.length;
}

/* Without `checks_invocations`, all of the running dispatch counts as ordered. */
static inline struct tuff_horizon tuff_horizon_of(const struct tuff_history *history,
                                                  uint32_t harmless_before, bool checks_invocations,
                                                  uint32_t invocation)
{
    const unsigned shader = __builtin_ctz(TUFF_STAGE_SHADER);
    const uint32_t start = history->command_start;
    const bool trusts_others = !checks_invocations || (history->has_fence && history->has_atomic);
    const uint32_t from = trusts_others ? start : history->workgroup_start;
    const uint32_t joined = checks_invocations ? history->workgroup_joined : history->now + 1;
    return (struct tuff_horizon){
        .harmless_before = harmless_before,
        .written_before = (uint32_t)tuff_min(history->visible[shader][shader], start),
        .read_before = (uint32_t)tuff_min(history->finished[shader][shader], start),
        .ordered = {from, joined - from},
        .foreign = {start, from - start},
        .workgroup_joined = joined,
        .subgroup_joined = history->subgroup_joined[invocation >> history->subgroup_shift],
    };
}

/* It may say no to what is ordered, but never yes to what is not. */
static inline bool tuff_horizon_orders(const struct tuff_horizon *horizon, union tuff_touch earlier,
                                       uint32_t shaders_before, union tuff_touch later)
{
    const uint32_t time = earlier.time;
    return time < horizon->harmless_before || tuff_span_holds(horizon->ordered, time) ||
           (time < shaders_before && earlier.stage == later.stage) ||
           (time >= horizon->workgroup_joined && earlier.invocation == later.invocation &&
            !earlier.is_shared);
}

/* Enters a touch that is plainly no hazard. Otherwise it changes nothing, and returns false. */
__attribute__((always_inline)) static inline bool
tuff_horizon_touch(const struct tuff_horizon *horizon, struct tuff_cell *cell,
                   union tuff_touch touch, bool is_write)
{
    const union tuff_touch write = cell->write, read = cell->read;
    if (!tuff_horizon_orders(horizon, write, horizon->written_before, touch) &&
        !(write.is_atomic && touch.is_atomic))
        return false;
    if (tuff_horizon_orders(horizon, read, horizon->read_before, touch)) {
        *(is_write ? &cell->write : &cell->read) = touch;
        return true;
    }
    const bool is_unordered =
        tuff_span_holds(horizon->foreign, read.time) ||
        (read.time >= horizon->workgroup_joined && read.time >= horizon->subgroup_joined);
    if (is_write || !is_unordered)
        return false;
    if (read.bytes == touch.bytes)
        cell->read.word = read.word | (union tuff_touch){.is_shared = true}.word;
    return true;
}
