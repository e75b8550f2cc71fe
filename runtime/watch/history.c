/* Keeps the clock, and applies barriers to it. */
#include "runtime/watch/history.h"

#include <string.h>

void tuff_history_begin_command(struct tuff_history *history, const struct tuff_origin *origin,
                                const struct tuff_batch_item *item)
{
    history->command_start = ++history->now;
    history->has_fence = false;
    history->commands[history->command_count++ % TUFF_REMEMBERED_COMMANDS] =
        (struct tuff_past_command){history->now, origin->sequence, origin->call,
                                   item ? atomic_load(&item->call.kernel->id) : 0};
}

void tuff_history_begin_workgroup(struct tuff_history *history, const struct tuff_shader_info *info)
{
    history->workgroup_start = history->workgroup_joined = ++history->now;
    history->subgroup_shift = __builtin_ctz(info->subgroup_size);
    history->has_atomic = false;
    if (history->barriers)
        memset(history->barriers_passed, 0, sizeof history->barriers_passed);
    history->barriers = 0;
}

/* Work is waited for directly, or through an earlier barrier that held back a stage named here. */
static uint32_t waited_for(const struct tuff_history *history, unsigned stage, uint32_t waits_for)
{
    uint32_t time = waits_for >> stage & 1 ? history->now : 0;
    for (unsigned link = 0; link < TUFF_STAGE_COUNT; link++)
        if (waits_for >> link & 1)
            time = (uint32_t)tuff_max(time, history->finished[stage][link]);
    return time;
}

void tuff_history_depend(struct tuff_history *history, struct tuff_dependency dependency)
{
    history->settled = ++history->now;
    for (unsigned stage = 0; stage < TUFF_STAGE_COUNT; stage++) {
        const uint32_t time = waited_for(history, stage, dependency.waits_for);
        if (dependency.flushes >> stage & 1)
            history->flushed[stage] = history->now;
        for (unsigned later = 0; later < TUFF_STAGE_COUNT; later++) {
            uint32_t *finished = &history->finished[stage][later],
                     *visible = &history->visible[stage][later];
            if (dependency.holds_back >> later & 1)
                *finished = (uint32_t)tuff_max(*finished, time);
            if (dependency.shows_to >> later & 1)
                *visible = (uint32_t)tuff_max(*visible, tuff_min(time, history->flushed[stage]));
            history->settled = (uint32_t)tuff_min(history->settled, tuff_min(*finished, *visible));
        }
    }
}

/* All of a workgroup reaches a barrier before the first subgroup gets past it. */
void tuff_history_observe(struct tuff_history *history, const struct tuff_observation *seen)
{
    const uint32_t first = seen->first_invocation;
    if (seen->site.action == TUFF_SITE_FENCES) {
        history->has_fence = true;
    } else if (seen->site.action == TUFF_SITE_JOINS_SUBGROUP) {
        history->subgroup_joined[first >> history->subgroup_shift] = ++history->now;
    } else if (++history->barriers_passed[first] > history->barriers) {
        history->barriers++;
        history->workgroup_joined = ++history->now;
    }
}

const struct tuff_past_command *tuff_history_find_command(const struct tuff_history *history,
                                                          uint32_t time)
{
    for (uint64_t age = 1; age <= tuff_min(history->command_count, TUFF_REMEMBERED_COMMANDS);
         age++) {
        const struct tuff_past_command *command =
            &history->commands[(history->command_count - age) % TUFF_REMEMBERED_COMMANDS];
        if (command->start <= time)
            return command;
    }
    return NULL;
}
