/* Remembers each thread's last poll. */
#include "runtime/work/pollers.h"

#include "runtime/base/bell.h"
#include "runtime/base/host.h"

#include <pthread.h>

enum {
    TIGHT_GAP_NS = 1000,
    /* Spin loops put up to a thousand PAUSE instructions between polls. What one costs differs
     * fifty-fold between CPUs. */
    PAUSES_IN_LONGEST_GAP = 1400,
    TIMED_PAUSES = 100,
    TIMINGS = 3,
};

void tuff_pollers_init(struct tuff_pollers *pollers)
{
    uint64_t quickest = UINT64_MAX;
    for (int timing = 0; timing < TIMINGS; timing++) {
        const uint64_t start = tuff_now();
        for (int i = 0; i < TIMED_PAUSES; i++)
            tuff_pause();
        quickest = tuff_min(quickest, tuff_now() - start);
    }
    pollers->longest_gap_ns = TIGHT_GAP_NS + quickest * PAUSES_IN_LONGEST_GAP / TIMED_PAUSES;
}

static uint64_t hash_thread(void)
{
    return tuff_mix(1, (uintptr_t)pthread_self());
}

static struct tuff_poller *find_poller(struct tuff_pollers *pollers)
{
    return &pollers->threads[hash_thread() % TUFF_COUNT_OF(pollers->threads)];
}

struct tuff_poll_streak tuff_poll_begin(struct tuff_pollers *pollers, const void *object)
{
    struct tuff_poller *poller = find_poller(pollers);
    const uint64_t key = tuff_mix(hash_thread(), (uintptr_t)object), now = tuff_now();
    const uint64_t gap = now - atomic_load_explicit(&poller->last_poll, memory_order_relaxed);
    if (gap <= pollers->longest_gap_ns &&
        atomic_load_explicit(&poller->key, memory_order_relaxed) == key)
        return (struct tuff_poll_streak){
            now - atomic_load_explicit(&poller->streak_start, memory_order_relaxed),
            gap <= TIGHT_GAP_NS};
    atomic_store_explicit(&poller->key, key, memory_order_relaxed);
    atomic_store_explicit(&poller->streak_start, now, memory_order_relaxed);
    return (struct tuff_poll_streak){0};
}

void tuff_poll_end(struct tuff_pollers *pollers)
{
    atomic_store_explicit(&find_poller(pollers)->last_poll, tuff_now(), memory_order_relaxed);
}

void tuff_poll_break_streak(struct tuff_pollers *pollers)
{
    atomic_store_explicit(&find_poller(pollers)->last_poll, 0, memory_order_relaxed);
}
