/* The 64-bit counter behind fences, semaphores, events and query availability. Any thread may
 * call. */
#pragma once

#include "runtime/work/engine.h"

struct tuff_timeline {
    _Atomic uint64_t value;
};

static inline uint64_t tuff_timeline_read(const struct tuff_timeline *timeline)
{
    return atomic_load(&timeline->value);
}

/* For the timelines that only count to one. */
static inline void tuff_timeline_reset(struct tuff_timeline *timeline)
{
    atomic_store(&timeline->value, 0);
}

/* Never moves the counter back. A waiter may free the timeline as soon as it has moved. */
void tuff_timeline_signal(struct tuff_engine *engine, struct tuff_timeline *timeline,
                          uint64_t value);

enum tuff_wait_status tuff_timeline_wait(struct tuff_engine *engine,
                                         const struct tuff_timeline *timeline, uint64_t value,
                                         uint64_t timeout_ns);
