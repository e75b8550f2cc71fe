/* Recorded commands and the state in which a queue's thread runs them. A record never changes
 * after recording, so any number of queues may replay it at once. */
#pragma once

#include "runtime/shader/host.h"
#include "runtime/shader/origin.h"
#include "runtime/work/engine.h"

enum {
    TUFF_MAX_LABEL_DEPTH = 32,
    TUFF_KNOWN_IMPORTS = 8,
};

struct tuff_batch;
struct tuff_batch_item;
struct tuff_pass;
struct tuff_replay;

enum tuff_command_flag {
    /* Earlier dispatches and draws may still be unfinished when the command runs. */
    TUFF_COMMAND_OVERLAPS = 1 << 0,
    /* Conditional rendering can discard the command. */
    TUFF_COMMAND_CONDITIONAL = 1 << 1,
    /* Vulkan lets it change places with dispatches and its like, up to a barrier. */
    TUFF_COMMAND_TRANSFERS = 1 << 2,
};

struct tuff_command_type {
    const char *call;
    void (*run)(struct tuff_replay *replay, const void *record);
    uint32_t flags;
};

/* The first member of every record. */
struct tuff_command {
    const struct tuff_command *next;
    const struct tuff_command_type *type;
};

/* Which execution of a command buffer is running. */
struct tuff_execution {
    const void *owner;
    uint64_t serial;       /* of the step, within its queue */
    uint64_t submitted_at; /* by the engine's clock */
    bool follows_wait;     /* for a semaphore, since the last execution */
    bool is_protected;
};

/* The stages of the pipeline that touch memory, as bits. */
enum tuff_stage {
    TUFF_STAGE_SHADER = 1 << 0,
    TUFF_STAGE_TRANSFER = 1 << 1,
    TUFF_STAGE_INDIRECT = 1 << 2, /* and conditional rendering */
    TUFF_STAGE_PREPROCESS = 1 << 3,
    TUFF_STAGE_COUNT = 4,
    TUFF_ALL_STAGES = (1 << TUFF_STAGE_COUNT) - 1,
};

/* What queries count: the statistics in the order of their bits, and then the rest. */
enum tuff_counter {
    TUFF_COUNT_VERTICES,
    TUFF_COUNT_PRIMITIVES,
    TUFF_COUNT_VERTEX_INVOCATIONS,
    TUFF_COUNT_GEOMETRY_INVOCATIONS,
    TUFF_COUNT_GEOMETRY_PRIMITIVES,
    TUFF_COUNT_CLIPPED_IN,
    TUFF_COUNT_CLIPPED_OUT,
    TUFF_COUNT_FRAGMENT_INVOCATIONS,
    TUFF_COUNT_PATCHES,
    TUFF_COUNT_EVALUATION_INVOCATIONS,
    TUFF_COUNT_COMPUTE_INVOCATIONS,
    TUFF_COUNT_SAMPLES,
    /* Of primitives. Add the vertex stream to each. */
    TUFF_COUNT_CAPTURED,
    TUFF_COUNT_TO_CAPTURE = TUFF_COUNT_CAPTURED + TUFF_MAX_VERTEX_STREAMS,
    TUFF_COUNT_GENERATED = TUFF_COUNT_TO_CAPTURE + TUFF_MAX_VERTEX_STREAMS,
    TUFF_COUNTER_COUNT = TUFF_COUNT_GENERATED + TUFF_MAX_VERTEX_STREAMS,
};

/* A barrier's masks, as sets of stages. */
struct tuff_dependency {
    uint8_t waits_for, flushes, holds_back, shows_to;
};

#define TUFF_FULL_DEPENDENCY \
    ((struct tuff_dependency){TUFF_ALL_STAGES, TUFF_ALL_STAGES, TUFF_ALL_STAGES, TUFF_ALL_STAGES})

/* Takes over from the replay for TUFF_DEBUG and its kin; see watch/watch.h. */
struct tuff_watcher {
    bool is_serial; /* it needs everything to happen on the queue's thread */
    void (*begin)(struct tuff_replay *replay);
    void (*run)(struct tuff_replay *replay, const struct tuff_command *command);
    void (*dispatch)(struct tuff_replay *replay, const struct tuff_batch_item *item);
    void (*finish_work)(struct tuff_replay *replay);
    void (*touch)(struct tuff_replay *replay, uint32_t stages, const void *bytes, uint64_t size,
                  bool is_write);
    void (*depend)(struct tuff_replay *replay, struct tuff_dependency dependency);
};

struct tuff_replay {
    struct tuff_engine *engine;
    uint32_t queue_index;
    struct tuff_execution execution;
    struct tuff_origin origin; /* of the command that is running */
    struct tuff_shader_host host;
    struct tuff_watcher *watcher; /* usually NULL */
    /* Memory that shaders of this execution reached outside the heap: a page, and a count. */
    _Atomic uint64_t known_imports[TUFF_KNOWN_IMPORTS];
    bool discards;       /* conditional rendering is active and its predicate is false */
    bool pinned_kernels; /* until the execution ends */
    uint64_t counters[TUFF_COUNTER_COUNT]; /* of all work that has finished */
    uint64_t counters_at_query_begin[TUFF_COUNTER_COUNT];
    uint32_t active_queries; /* without any, draws need not count */
    uint32_t label_depth;
    const char *labels[TUFF_MAX_LABEL_DEPTH];
    struct tuff_scratch scratch; /* of the queue's thread */

    /* Dispatches and draws wait in these until a command needs them done. */
    struct tuff_batch *batch;
    struct tuff_pass *pass; /* NULL until the first begins */
    void (*finish_work)(struct tuff_replay *replay);
};

/* What a higher layer adds to each queue's replay. `start` fails for lack of memory. */
struct tuff_replay_part {
    bool (*start)(struct tuff_replay *replay);
    void (*stop)(struct tuff_replay *replay);
};

void tuff_replay_init(struct tuff_replay *replay, struct tuff_engine *engine, uint32_t queue_index);
void tuff_replay_finish(struct tuff_replay *replay);

/* Runs a primary command buffer to its end, or until the device is lost. */
void tuff_replay_execute(struct tuff_replay *replay, const struct tuff_command *first,
                         const struct tuff_execution *execution);

/* The rest is for the commands themselves. */

void tuff_replay_commands(struct tuff_replay *replay, const struct tuff_command *first);

static inline void tuff_replay_run_job(struct tuff_replay *replay, const struct tuff_job *job)
{
    if (!replay->watcher || !replay->watcher->is_serial)
        tuff_workers_run(&replay->engine->workers, replay->queue_index, &replay->scratch, job);
    else if (!tuff_engine_is_lost(replay->engine)) /* as a checker may just have had it */
        job->run(job->context, &replay->scratch, 0, job->units);
}

/* Tells the checkers of memory that the command itself uses. A barrier for any of `stages` will
 * do. Does nothing without a watcher that is serial, so a job may call it. */
static inline void tuff_replay_touch(struct tuff_replay *replay, uint32_t stages, const void *bytes,
                                     uint64_t size, bool is_write)
{
    if (TUFF_UNLIKELY(replay->watcher) && replay->watcher->is_serial)
        replay->watcher->touch(replay, stages, bytes, size, is_write);
}

/* Reports why the current command cannot run, and loses the device. */
void tuff_replay_fail(struct tuff_replay *replay, const char *vuid, const char *format, ...)
    TUFF_PRINTF(3);

/* Reports misuse that does no harm. It loses the device only if the application is strict. */
void tuff_replay_warn(struct tuff_replay *replay, const char *vuid, const char *format, ...)
    TUFF_PRINTF(3);

/* For any thread, about work of this replay that has not finished. Fills in the rest of it. */
void tuff_replay_report(struct tuff_replay *replay, const struct tuff_origin *origin,
                        struct tuff_incident *incident);
