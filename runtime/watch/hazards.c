/* Works out, from the history, what each access is ordered after. */
#include "runtime/watch/hazards.h"

#include "runtime/watch/sweep.h"

#include <string.h>

enum {
    PAGES_WORTH_FREEING = 128,
    MAX_LINE = (1 << 16) - 1,
};

void tuff_hazards_finish(struct tuff_hazards *hazards)
{
    tuff_shadow_clear(&hazards->device);
    tuff_shadow_clear(&hazards->shared);
}

void tuff_hazards_tidy(struct tuff_hazards *hazards)
{
    struct tuff_history *history = &hazards->history;
    const bool is_settled = !hazards->checks_commands || history->settled == history->now;
    const bool is_late = history->now >> (TUFF_TIME_BITS - 1);
    if (is_late || (is_settled && hazards->device.count > PAGES_WORTH_FREEING))
        tuff_hazards_finish(hazards);
    if (is_late)
        memset(history, 0, sizeof *history);
}

/* It takes all of the running command for ordered. */
static inline struct tuff_access begin_access(struct tuff_hazards *hazards, uint32_t stages)
{
    const struct tuff_history *history = &hazards->history;
    return (struct tuff_access){
        .hazards = hazards,
        .shadow = &hazards->device,
        .stages = stages,
        .harmless_before = TUFF_FIELD(
            time,
            tuff_max(hazards->checks_commands ? history->settled : history->command_start, 1)),
        .command_start = TUFF_FIELD(time, history->command_start),
        .workgroup_joined = UINT64_MAX,
    };
}

void tuff_hazards_touch(struct tuff_hazards *hazards, uint32_t stages, uint64_t address,
                        uint64_t size, bool is_write)
{
    const struct tuff_access access = begin_access(hazards, stages);
    const union tuff_touch touch = {{.time = hazards->history.now, .stage = __builtin_ctz(stages)}};
    if (hazards->checks_commands && size)
        tuff_sweep_range(&access, address, size, touch, is_write);
}

bool tuff_hazards_observe(struct tuff_hazards *hazards, const struct tuff_observation *seen)
{
    struct tuff_history *history = &hazards->history;
    const union tuff_site site = seen->site;
    if (site.action >= TUFF_SITE_FENCES) {
        tuff_history_observe(history, seen);
        return true;
    }
    if (site.memory == TUFF_SITE_PUSH_CONSTANTS || site.memory == TUFF_SITE_PRIVATE ||
        (site.memory == TUFF_SITE_SHARED && !hazards->checks_invocations))
        return false;

    const bool is_atomic = site.action == TUFF_SITE_UPDATES;
    struct tuff_access access = begin_access(hazards, TUFF_STAGE_SHADER);
    access.seen = seen;
    if (site.memory == TUFF_SITE_SHARED) {
        access.shadow = &hazards->shared;
        access.harmless_before = TUFF_FIELD(time, history->workgroup_joined);
    } else {
        history->has_atomic |= is_atomic;
    }
    if (hazards->checks_invocations) {
        /* An atomic may have told this workgroup that another has published its work. */
        access.trusted_from = history->has_fence && history->has_atomic
                                  ? 0
                                  : TUFF_FIELD(time, history->workgroup_start);
        access.workgroup_joined = TUFF_FIELD(time, history->workgroup_joined);
        access.subgroup_joined = TUFF_FIELD(
            time, history->subgroup_joined[seen->first_invocation >> history->subgroup_shift]);
        access.subgroup_bits = TUFF_MAX_WORKGROUP_INVOCATIONS - (1U << history->subgroup_shift);
    }

    const uint64_t touch =
        TUFF_FIELD(invocation, seen->first_invocation) | TUFF_FIELD(is_atomic, is_atomic) |
        TUFF_FIELD(line, site.line <= MAX_LINE ? site.line : 0) |
        TUFF_FIELD(stage, __builtin_ctz(TUFF_STAGE_SHADER)) | TUFF_FIELD(time, history->now);
    bool is_in_range = site.memory != TUFF_SITE_ADDRESS;
    for (size_t half = 0; half < TUFF_COUNT_OF(seen->mask); half++) {
        const union tuff_touch first = {.word = touch + 64 * half};
        if (seen->mask[half])
            is_in_range &= (site.action == TUFF_SITE_READS ? tuff_sweep_reads : tuff_sweep_writes)(
                &access, seen->offsets + 64 * half, seen->mask[half], first);
    }
    return is_in_range;
}
