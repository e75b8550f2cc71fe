/* Runs commands and dispatches one at a time, in the chosen order, and feeds the checkers. */
#include "runtime/watch/watch.h"

#include "runtime/base/host.h"
#include "runtime/base/poison.h"
#include "runtime/base/trace.h"
#include "runtime/watch/bounds.h"
#include "runtime/watch/hazards.h"
#include "runtime/watch/logs.h"
#include "runtime/watch/order.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    NEEDS_SERIAL = TUFF_DEBUG_BOUNDS | TUFF_DEBUG_SYNC | TUFF_DEBUG_RACES | TUFF_DEBUG_POISON,
    NEEDS_WATCHER = NEEDS_SERIAL | TUFF_DEBUG_DGC | TUFF_DEBUG_TRACE | TUFF_DEBUG_PERF,
    SHARE_OF_MEMORY = 4, /* a queue's shadow takes one part in so many, at most */
};

/* A transfer, or else a dispatch with its own copy of the push constants, that awaits its turn. */
struct work {
    const struct tuff_command *transfer;
    struct tuff_batch_item item;
    uint32_t push_constants[];
};

struct watch {
    struct tuff_watcher watcher;
    const struct tuff_options *options;
    struct tuff_findings findings;
    struct tuff_bounds bounds;
    struct tuff_hazards hazards;
    uint64_t last_submitted_at;
    uint64_t deadline; /* of the dispatch or the draw that is running, if there is a timeout */
    uint64_t rounds;   /* of picking an order */
    struct work **waiting;
    size_t waiting_count, waiting_capacity;
};

static struct watch *watch_of(const struct tuff_replay *replay)
{
    return TUFF_CONTAINER_OF(replay->watcher, struct watch, watcher);
}

static struct tuff_replay *replay_of(const struct tuff_shader_args *args)
{
    return TUFF_CONTAINER_OF(args->host, struct tuff_replay, host);
}

static bool looks_for_hazards(const struct watch *watch)
{
    return watch->hazards.checks_commands || watch->hazards.checks_invocations;
}

uint8_t tuff_watch_sites(const struct tuff_options *options)
{
    return (options->debug & TUFF_DEBUG_BOUNDS ? TUFF_SITES_OUT_OF_RANGE : 0) |
           (options->debug & TUFF_DEBUG_SYNC || options->has_protected_memory
                ? TUFF_SITES_DEVICE_MEMORY
                : 0) |
           (options->debug & TUFF_DEBUG_RACES ? TUFF_SITES_DEVICE_MEMORY | TUFF_SITES_WORKGROUP
                                              : 0);
}

static bool observe(const struct tuff_shader_args *args, const struct tuff_observation *seen)
{
    struct tuff_replay *replay = replay_of(args);
    struct watch *watch = watch_of(replay);
    const bool is_access = seen->site.action < TUFF_SITE_FENCES;
    const bool is_in_range =
        looks_for_hazards(watch) && tuff_hazards_observe(&watch->hazards, seen);
    if (is_access && !is_in_range && watch->options->debug & TUFF_DEBUG_BOUNDS)
        tuff_check_bounds(&watch->bounds, &watch->findings, seen);
    if (is_access && watch->options->has_protected_memory && seen->site.memory < TUFF_SITE_SHARED &&
        seen->site.memory != TUFF_SITE_PUSH_CONSTANTS) {
        const struct tuff_reach reach = tuff_reach_of(seen);
        tuff_for_each_lane(lane, seen)
            if (tuff_is_within(reach, seen->offsets[lane]))
                tuff_check_protection(&watch->bounds, &watch->findings, seen, lane,
                                      reach.base + seen->offsets[lane],
                                      seen->site.action != TUFF_SITE_READS);
    }
    return !tuff_engine_is_lost(replay->engine);
}

static void touch(struct tuff_replay *replay, uint32_t stages, const void *bytes, uint64_t size,
                  bool is_write)
{
    struct watch *watch = watch_of(replay);
    if (watch->options->has_protected_memory && size)
        tuff_check_protection(&watch->bounds, &watch->findings, NULL, 0, (uintptr_t)bytes,
                              is_write);
    tuff_hazards_touch(&watch->hazards, stages, (uintptr_t)bytes, size, is_write);
}

static void depend(struct tuff_replay *replay, struct tuff_dependency dependency)
{
    tuff_history_depend(&watch_of(replay)->hazards.history, dependency);
}

static bool is_in_time(const struct tuff_shader_args *args)
{
    struct tuff_replay *replay = replay_of(args);
    const struct watch *watch = watch_of(replay);
    if (!tuff_engine_is_lost(replay->engine) && tuff_now() > watch->deadline) {
        const struct tuff_shader_call *call = tuff_call_of(args);
        char text[256];
        snprintf(text, sizeof text, "%s ran for more than TUFF_TIMEOUT_MS, %u ms",
                 tuff_describe_work(&replay->engine->kernels, call->kernel, &call->origin).text,
                 watch->options->timeout_ms);
        tuff_replay_report(replay, &call->origin,
                           &(struct tuff_incident){TUFF_INCIDENT_FATAL, .text = text});
    }
    return !tuff_engine_is_lost(replay->engine);
}

static void begin_command(struct watch *watch, const struct tuff_origin *origin,
                          const struct tuff_batch_item *item)
{
    tuff_hazards_tidy(&watch->hazards);
    tuff_history_begin_command(&watch->hazards.history, origin, item);
}

/* Returns false if it gave way to compiled code. */
static bool run_workgroup(struct tuff_replay *replay, const struct tuff_batch_item *item)
{
    struct watch *watch = watch_of(replay);
    const struct tuff_shader_program *program = tuff_kernel_program(item->call.kernel);
    const struct tuff_shader_info *info = &program->info;
    const uint32_t *group = watch->findings.group;
    if (replay->scratch.size < info->scratch_bytes &&
        !tuff_scratch_grow(&replay->scratch, info->scratch_bytes)) {
        tuff_replay_fail(replay, NULL, "there was no memory for a shader's variables");
        return true;
    }
    char *scratch = replay->scratch.memory;
    if (watch->options->debug & TUFF_DEBUG_POISON && scratch) {
        const uint32_t private_offset = (uint32_t)tuff_min(
            tuff_align_up(info->private_offset, sizeof(uint16_t)), info->scratch_bytes);
        tuff_poison(scratch + info->shared_offset, info->shared_bytes);
        tuff_poison(scratch + private_offset, info->scratch_bytes - private_offset);
    }
    tuff_history_begin_workgroup(&watch->hazards.history, info);
    return program->entry(&item->call.args, scratch, group[0], group[0] + 1, group[1], group[2],
                          program) != group[0];
}

static void run_serially(struct tuff_replay *replay, const struct tuff_batch_item *item)
{
    struct watch *watch = watch_of(replay);
    const uint32_t *count = item->call.args.group_count;
    const uint64_t total = (uint64_t)count[0] * count[1] * count[2], round = watch->rounds++;
    begin_command(watch, &item->call.origin, item);
    watch->findings.item = item;
    for (uint64_t turn = 0; turn < total && !tuff_engine_is_lost(replay->engine); turn++) {
        uint64_t index = tuff_order_pick(watch->options->schedule, round, total, turn);
        for (unsigned axis = 0; axis < 3; index /= count[axis++])
            watch->findings.group[axis] = item->base_group[axis] + (uint32_t)(index % count[axis]);
        if (!run_workgroup(replay, item))
            run_workgroup(replay, item);
    }
    watch->findings.item = NULL;
}

static void run_dispatch(struct tuff_replay *replay, const struct tuff_batch_item *item)
{
    struct watch *watch = watch_of(replay);
    const uint32_t debug = watch->options->debug;
    if (debug & TUFF_DEBUG_DGC && item->call.origin.sequence != TUFF_NO_SEQUENCE)
        tuff_log_sequence(replay, item);
    if (debug & TUFF_DEBUG_PERF)
        tuff_list_for_perf(replay, item);

    const bool is_timed = debug & TUFF_DEBUG_TRACE || watch->options->timeout_ms;
    const uint64_t start = is_timed ? tuff_now() : 0;
    watch->deadline = start + watch->options->timeout_ms * UINT64_C(1000000);
    if (watch->watcher.is_serial)
        run_serially(replay, item);
    else
        tuff_batch_add(replay->batch, item->call.kernel, &item->call.args, item->base_group,
                       &item->call.origin);
    if (is_timed)
        replay->finish_work(replay);
    if (debug & TUFF_DEBUG_TRACE)
        tuff_trace_dispatch(replay, item, start);
}

static void run_command(struct tuff_replay *replay, const struct tuff_command *command)
{
    struct watch *watch = watch_of(replay);
    const uint64_t start = watch->options->debug & TUFF_DEBUG_TRACE ? tuff_now() : 0;
    if (watch->options->timeout_ms)
        watch->deadline = tuff_now() + watch->options->timeout_ms * UINT64_C(1000000);
    begin_command(watch, &replay->origin, NULL);
    command->type->run(replay, command);
    if (start)
        tuff_trace_span("command", command->type->call, replay->origin.label, start);
}

static void finish_work(struct tuff_replay *replay)
{
    struct watch *watch = watch_of(replay);
    const struct tuff_origin origin = replay->origin;
    const uint64_t round = watch->rounds++;
    for (size_t turn = 0; turn < watch->waiting_count; turn++) {
        struct work *work = watch->waiting[tuff_order_pick(watch->options->schedule, round,
                                                           watch->waiting_count, turn)];
        replay->origin = work->item.call.origin;
        if (!tuff_engine_is_lost(replay->engine) && work->transfer)
            run_command(replay, work->transfer);
        else if (!tuff_engine_is_lost(replay->engine))
            run_dispatch(replay, &work->item);
        free(work);
    }
    watch->waiting_count = 0;
    replay->origin = origin;
}

/* Returns NULL if the work is to run at once. That is always allowed, so it also answers a lack of
 * memory. */
static struct work *put_off(struct watch *watch, size_t push_bytes)
{
    if (watch->options->schedule.order < TUFF_ORDER_REVERSE)
        return NULL;
    if (watch->waiting_count == watch->waiting_capacity) {
        const size_t capacity = 2 * watch->waiting_capacity + 64;
        void *grown = reallocarray((void *)watch->waiting, capacity, sizeof(struct work *));
        if (!grown)
            return NULL;
        watch->waiting = (struct work **)grown;
        watch->waiting_capacity = capacity;
    }
    struct work *work = calloc(1, sizeof *work + push_bytes);
    if (work)
        watch->waiting[watch->waiting_count++] = work;
    return work;
}

static void take_dispatch(struct tuff_replay *replay, const struct tuff_batch_item *item)
{
    const uint32_t push_bytes = item->program->info.push_constant_bytes;
    struct work *work = put_off(watch_of(replay), push_bytes);
    if (!work) {
        run_dispatch(replay, item);
        return;
    }
    work->item = *item;
    if (push_bytes)
        work->item.call.args.push_constants =
            memcpy(work->push_constants, item->call.args.push_constants, push_bytes);
}

static void take_command(struct tuff_replay *replay, const struct tuff_command *command)
{
    const uint32_t flags = command->type->flags;
    struct work *work = flags & TUFF_COMMAND_TRANSFERS ? put_off(watch_of(replay), 0) : NULL;
    if (work) {
        work->transfer = command;
        work->item.call.origin = replay->origin;
        return;
    }
    if (!(flags & TUFF_COMMAND_OVERLAPS))
        finish_work(replay);
    if (!tuff_engine_is_lost(replay->engine))
        run_command(replay, command);
}

/* A semaphore orders all that came before, and so may any wait by the host between two submissions.
 */
static void begin_execution(struct tuff_replay *replay)
{
    struct watch *watch = watch_of(replay);
    watch->bounds = (struct tuff_bounds){0};
    if (replay->execution.follows_wait ||
        replay->execution.submitted_at != watch->last_submitted_at)
        depend(replay, TUFF_FULL_DEPENDENCY);
    watch->last_submitted_at = replay->execution.submitted_at;
}

static bool start_watching(struct tuff_replay *replay)
{
    const struct tuff_options *options = replay->engine->options;
    const bool is_serial = options->debug & NEEDS_SERIAL ||
                           options->schedule.order != TUFF_ORDER_PARALLEL ||
                           options->has_protected_memory;
    if (!is_serial && !(options->debug & NEEDS_WATCHER) && !options->timeout_ms)
        return true;
    struct watch *watch = calloc(1, sizeof *watch);
    if (!watch)
        return false;
    watch->watcher = (struct tuff_watcher){
        is_serial, begin_execution, take_command, take_dispatch, finish_work, touch, depend};
    watch->options = options;
    watch->findings.replay = replay;
    watch->hazards.findings = &watch->findings;
    watch->hazards.checks_commands = options->debug & TUFF_DEBUG_SYNC;
    watch->hazards.checks_invocations = options->debug & TUFF_DEBUG_RACES;
    watch->hazards.device.most =
        replay->engine->limits->memory_bytes / SHARE_OF_MEMORY / TUFF_HUGE_PAGE;
    replay->watcher = &watch->watcher;
    if (is_serial)
        replay->host.observe = observe;
    if (options->timeout_ms)
        replay->host.goes_on = is_in_time;
    return true;
}

static void stop_watching(struct tuff_replay *replay)
{
    if (!replay->watcher)
        return;
    struct watch *watch = watch_of(replay);
    tuff_findings_finish(&watch->findings);
    tuff_hazards_finish(&watch->hazards);
    free((void *)watch->waiting);
    free(watch);
}

const struct tuff_replay_part tuff_watch_part = {start_watching, stop_watching};
