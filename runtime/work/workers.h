/* The worker pool. A queue's thread runs each job itself, and the workers join in when the job is
 * long enough to repay the hand-over. */
#pragma once

#include "runtime/base/bell.h"
#include "runtime/base/thread.h"
#include "runtime/base/util.h"

#include <stdalign.h>

enum {
    TUFF_MAX_QUEUES = 12,
};

/* One thread's memory for shaders. All zeros is empty. */
struct tuff_scratch {
    void *memory;
    size_t size;
};

/* Threads claim ascending ranges of units, so a unit may wait for an earlier one. */
struct tuff_job {
    void (*run)(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end);
    void *context;
    uint64_t units;
    uint64_t expected_ns; /* on one thread */
};

/* Where one queue offers its job. */
struct tuff_job_slot {
    alignas(TUFF_CACHE_LINE) _Atomic uint32_t gate; /* an open bit, and the workers inside */
    struct tuff_job job;
    struct tuff_bell emptied;
    alignas(TUFF_CACHE_LINE) _Atomic uint64_t next_unit;
};

struct tuff_workers {
    struct tuff_job_slot slots[TUFF_MAX_QUEUES];
    alignas(TUFF_CACHE_LINE) _Atomic uint32_t open_slots; /* a hint for idle workers */
    _Atomic bool stopping;
    struct tuff_bell bell;
    alignas(TUFF_CACHE_LINE) const _Atomic bool *cancelled;
    uint32_t thread_count; /* with the queue's thread */
    _Atomic bool started;
    uint32_t started_count;
    struct tuff_thread *threads;
    const struct tuff_cores *cores;
};

/* `threads` has room for `thread_count` entries. They start with the first job that is shared.
 * Once `*cancelled` is set, jobs end early. */
void tuff_workers_init(struct tuff_workers *workers, struct tuff_thread *threads,
                       uint32_t thread_count, const struct tuff_cores *cores, bool may_spin,
                       const _Atomic bool *cancelled);
void tuff_workers_finish(struct tuff_workers *workers);

/* In a forked child. New threads start with the next job that is shared. */
void tuff_workers_forget_threads(struct tuff_workers *workers);

/* Runs the job to its end. Each calling thread has its own `slot`. Returns the time that one
 * thread would have needed, or 0 if that was not measured. */
uint64_t tuff_workers_run(struct tuff_workers *workers, uint32_t slot, struct tuff_scratch *scratch,
                          const struct tuff_job *job);

bool tuff_scratch_grow(struct tuff_scratch *scratch, size_t size);
void tuff_scratch_finish(struct tuff_scratch *scratch);
