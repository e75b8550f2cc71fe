/* What happens before what, on one queue that runs everything in turn. A clock ticks at each
 * command, workgroup and barrier, so the time of a touch tells whose it was, and whether anything
 * has since ordered it. */
#pragma once

#include "runtime/compute/batch.h"
#include "runtime/queue/replay.h"

enum {
    TUFF_REMEMBERED_COMMANDS = 4096,
    TUFF_MAX_SUBGROUPS = TUFF_MAX_WORKGROUP_INVOCATIONS / TUFF_MIN_SUBGROUP_SIZE,
};

struct tuff_past_command {
    uint32_t start;
    uint32_t sequence;
    const char *call;
    tuff_kernel_id kernel; /* 0 unless it is a dispatch */
};

/* All zeros is a start. A time in here is the first that the fact does not hold for. */
struct tuff_history {
    uint32_t now;

    /* By the number of the earlier stage, and then of the later. */
    uint32_t flushed[TUFF_STAGE_COUNT];
    uint32_t finished[TUFF_STAGE_COUNT][TUFF_STAGE_COUNT];
    uint32_t visible[TUFF_STAGE_COUNT][TUFF_STAGE_COUNT];
    uint32_t settled; /* the least of them all */

    uint32_t command_start;
    uint64_t command_count;
    struct tuff_past_command commands[TUFF_REMEMBERED_COMMANDS];

    bool has_fence;  /* in this dispatch, so far */
    bool has_atomic; /* on device memory, in this workgroup */
    uint32_t workgroup_start, workgroup_joined, barriers;
    unsigned subgroup_shift;
    uint32_t subgroup_joined[TUFF_MAX_SUBGROUPS];
    uint32_t barriers_passed[TUFF_MAX_WORKGROUP_INVOCATIONS];
};

/* `item` is NULL unless it is a dispatch. */
void tuff_history_begin_command(struct tuff_history *history, const struct tuff_origin *origin,
                                const struct tuff_batch_item *item);
void tuff_history_begin_workgroup(struct tuff_history *history,
                                  const struct tuff_shader_info *info);
void tuff_history_depend(struct tuff_history *history, struct tuff_dependency dependency);
/* Takes a fence or a barrier. */
void tuff_history_observe(struct tuff_history *history, const struct tuff_observation *seen);

/* NULL if it is forgotten. */
const struct tuff_past_command *tuff_history_find_command(const struct tuff_history *history,
                                                          uint32_t time);

/* Whether one of `stages` may touch what an earlier command did at that time. */
static inline bool tuff_history_orders(const struct tuff_history *history, unsigned earlier_stage,
                                       uint32_t time, bool was_write, uint32_t stages)
{
    const uint32_t *times = (was_write ? history->visible : history->finished)[earlier_stage];
    for (; stages; stages &= stages - 1)
        if (time < times[__builtin_ctz(stages)])
            return true;
    return false;
}
