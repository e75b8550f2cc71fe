/* Timelines hold no waiters: all of a device's share its bell. */
#include "runtime/queue/timeline.h"

void tuff_timeline_signal(struct tuff_engine *engine, struct tuff_timeline *timeline,
                          uint64_t value)
{
    uint64_t current = atomic_load(&timeline->value);
    while (current < value && !atomic_compare_exchange_weak(&timeline->value, &current, value))
        continue;
    tuff_bell_ring(&engine->bell);
}

struct point {
    const struct tuff_timeline *timeline;
    uint64_t value;
};

static bool is_reached(const void *context)
{
    const struct point *point = context;
    return tuff_timeline_read(point->timeline) >= point->value;
}

enum tuff_wait_status tuff_timeline_wait(struct tuff_engine *engine,
                                         const struct tuff_timeline *timeline, uint64_t value,
                                         uint64_t timeout_ns)
{
    return tuff_engine_wait(engine, is_reached, &(struct point){timeline, value}, timeline,
                            timeout_ns);
}
