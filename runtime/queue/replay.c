/* The loop that runs recorded commands. */
#include "runtime/queue/replay.h"

#include <stdarg.h>
#include <stdio.h>

void tuff_replay_init(struct tuff_replay *replay, struct tuff_engine *engine, uint32_t queue_index)
{
    *replay = (struct tuff_replay){.engine = engine, .queue_index = queue_index};
}

void tuff_replay_finish(struct tuff_replay *replay)
{
    tuff_scratch_finish(&replay->scratch);
}

void tuff_replay_commands(struct tuff_replay *replay, const struct tuff_command *first)
{
    struct tuff_watcher *const watcher = replay->watcher;
    for (const struct tuff_command *command = first; command; command = command->next) {
        const struct tuff_command_type *type = command->type;
        if (!(type->flags & TUFF_COMMAND_OVERLAPS))
            replay->finish_work(replay);
        if (TUFF_UNLIKELY(tuff_engine_is_lost(replay->engine)))
            return;
        if (replay->discards && (type->flags & TUFF_COMMAND_CONDITIONAL))
            continue;
        replay->origin.call = type->call;
        replay->origin.sequence = TUFF_NO_SEQUENCE;
        if (TUFF_UNLIKELY(watcher))
            watcher->run(replay, command);
        else
            type->run(replay, command);
    }
}

void tuff_replay_execute(struct tuff_replay *replay, const struct tuff_command *first,
                         const struct tuff_execution *execution)
{
    replay->execution = *execution;
    const struct tuff_heap_range heap = tuff_heap_mapped_range();
    replay->host.heap_start = heap.start;
    replay->host.heap_size = heap.size;
    replay->discards = false;
    replay->label_depth = 0;
    replay->origin.label = NULL;
    for (size_t i = 0; i < TUFF_KNOWN_IMPORTS; i++)
        atomic_store_explicit(&replay->known_imports[i], 0, memory_order_relaxed);

    atomic_fetch_add(&replay->engine->busy_queues, 1);
    if (replay->watcher)
        replay->watcher->begin(replay);
    tuff_replay_commands(replay, first);
    replay->finish_work(replay);
    if (replay->watcher)
        replay->watcher->finish_work(replay);
    atomic_fetch_sub(&replay->engine->busy_queues, 1);

    if (replay->pinned_kernels)
        tuff_kernel_table_unpin(&replay->engine->kernels);
    replay->pinned_kernels = false;
}

void tuff_replay_report(struct tuff_replay *replay, const struct tuff_origin *origin,
                        struct tuff_incident *incident)
{
    /* Only the first cause of a loss is worth reading, and whoever has it loses the device. */
    struct tuff_engine *engine = replay->engine;
    if (incident->kind == TUFF_INCIDENT_FATAL && atomic_exchange(&engine->loss_reported, true)) {
        tuff_engine_await_loss(engine);
        return;
    }
    incident->owner = replay->execution.owner;
    incident->label = origin->label;
    incident->call = origin->call;
    if (!engine->owner->report(engine, incident))
        tuff_engine_lose(engine);
}

__attribute__((format(printf, 4, 0))) static void report(struct tuff_replay *replay,
                                                         enum tuff_incident_kind kind,
                                                         const char *vuid, const char *format,
                                                         va_list arguments)
{
    char text[512];
    vsnprintf(text, sizeof text, format, arguments);
    tuff_replay_report(replay, &replay->origin,
                       &(struct tuff_incident){kind, .vuid = vuid, .text = text});
}

void tuff_replay_fail(struct tuff_replay *replay, const char *vuid, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(replay, TUFF_INCIDENT_FATAL, vuid, format, arguments);
    va_end(arguments);
}

void tuff_replay_warn(struct tuff_replay *replay, const char *vuid, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(replay, TUFF_INCIDENT_MISUSE, vuid, format, arguments);
    va_end(arguments);
}
