/* Recorded commands and the state in which a queue's thread runs them. A record never changes
 * after recording, so any number of queues may replay it at once. */
#pragma once

#include "runtime/batch.h"
#include "runtime/engine.h"
#include "runtime/shader_host.h"

enum {
    TUFF_MAX_LABEL_DEPTH = 32,
    TUFF_KNOWN_IMPORTS = 8,
};

struct tuff_replay;

enum tuff_command_flag {
    /* Earlier dispatches may still be unfinished when the command runs. */
    TUFF_COMMAND_OVERLAPS = 1 << 0,
    /* Conditional rendering can discard the command. */
    TUFF_COMMAND_CONDITIONAL = 1 << 1,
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
};

struct tuff_replay {
    struct tuff_engine *engine;
    uint32_t queue_index;
    struct tuff_execution execution;
    struct tuff_origin origin; /* of the command that is running */
    struct tuff_shader_host host;
    /* Memory that shaders of this execution reached outside the heap: a page, and a count. */
    _Atomic uint64_t known_imports[TUFF_KNOWN_IMPORTS];
    bool discards;       /* conditional rendering is active and its predicate is false */
    bool pinned_kernels; /* until the execution ends */
    uint64_t invocations;
    uint64_t invocations_at_query_begin;
    uint32_t label_depth;
    const char *labels[TUFF_MAX_LABEL_DEPTH];
    struct tuff_batch batch;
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
    tuff_workers_run(&replay->engine->workers, replay->queue_index, &replay->batch.scratch, job);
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
