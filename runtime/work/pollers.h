/* Tells a thread that spins on one object from one that scans many, or works between its polls. Any
 * thread may call. */
#pragma once

#include "runtime/base/util.h"

#include <stdalign.h>
#include <stdatomic.h>

/* Threads that share one of these only end each other's streaks. */
struct tuff_poller {
    alignas(TUFF_CACHE_LINE) _Atomic uint64_t key; /* of the thread and the object */
    _Atomic uint64_t streak_start, last_poll;
};

struct tuff_pollers {
    uint64_t longest_gap_ns;
    struct tuff_poller threads[8];
};

/* `pollers` is zeroed. */
void tuff_pollers_init(struct tuff_pollers *pollers);

/* The caller's polls of one object, with no time for work between them. */
struct tuff_poll_streak {
    uint64_t length_ns; /* 0 at the first poll */
    bool is_tight;      /* it did not even pause */
};

/* These go around a poll that has failed. */
struct tuff_poll_streak tuff_poll_begin(struct tuff_pollers *pollers, const void *object);
void tuff_poll_end(struct tuff_pollers *pollers);

/* After any other poll, which shows that the caller is looking at more than one object. */
void tuff_poll_break_streak(struct tuff_pollers *pollers);
