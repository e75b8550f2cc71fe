/* The thread behind a queue. It takes steps strictly in order and counts them, and the count is
 * all that tells the submitter what may be freed. */
#pragma once

#include "runtime/queue/replay.h"
#include "runtime/queue/timeline.h"

enum tuff_step_kind {
    TUFF_STEP_WAIT,
    TUFF_STEP_EXECUTE,
    TUFF_STEP_SIGNAL,
};

struct tuff_step {
    enum tuff_step_kind kind;
    union {
        struct {
            struct tuff_timeline *timeline;
            uint64_t value;
        };
        struct {
            const struct tuff_command *commands;
            const void *owner;
            bool is_protected;
        };
    };
};

/* The submitter's memory. The thread lets go of it when it counts the last step. */
struct tuff_step_list {
    struct tuff_step_list *next;
    struct tuff_step *steps;
    uint32_t count; /* at least 1 */
    uint64_t submitted_at;
};

struct tuff_queue_thread {
    struct tuff_engine *engine;
    uint32_t index;
    const struct tuff_replay_part *const *parts;
    bool is_running;
    struct tuff_thread thread;

    alignas(TUFF_CACHE_LINE) struct tuff_replay replay;
    const struct tuff_step *step; /* the last that it began */
    bool has_waited;              /* since the last execution */

    alignas(TUFF_CACHE_LINE) _Atomic(struct tuff_step_list *) inbox; /* newest first */
    _Atomic uint64_t steps_pushed;
    _Atomic bool stopping;
    struct tuff_bell bell;
    alignas(TUFF_CACHE_LINE) _Atomic uint64_t steps_done;
    _Atomic uint64_t steps_begun;
    _Atomic uint32_t progress_waiters;
};

/* `parts` ends with NULL. */
void tuff_queue_thread_init(struct tuff_queue_thread *queue, struct tuff_engine *engine,
                            uint32_t index, const struct tuff_replay_part *const *parts);

/* Takes the remaining steps first, so lose the engine if they might never end. */
void tuff_queue_thread_finish(struct tuff_queue_thread *queue);

/* Does nothing if it is running. Fails if the system has no thread or memory to give. */
bool tuff_queue_thread_start(struct tuff_queue_thread *queue);

/* One thread at a time may push, once the queue's has started. */
void tuff_queue_thread_push(struct tuff_queue_thread *queue, struct tuff_step_list *list);

/* Waits until all steps that have been pushed are done. On a lost device too: they end soon, and
 * only then may the application free what they use. Any thread may call. */
void tuff_queue_thread_wait(struct tuff_queue_thread *queue);

/* In a forked child, after the engine's turn. A new thread starts with the next push. Steps that
 * were left are dropped, and lose the device. */
void tuff_queue_thread_forget(struct tuff_queue_thread *queue);
