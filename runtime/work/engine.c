/* Device-wide execution state, waiting and device loss. */
#include "runtime/work/engine.h"

#include <sched.h>

enum {
    /* Polls closer together than this leave no time for useful work between them. */
    BUSY_POLL_GAP_NS = 100000,
    POLLING_GRACE_NS = 50000,
    LONGEST_NAP_NS = 2000000,
};

bool tuff_engine_init(struct tuff_engine *engine, const struct tuff_engine_config *config)
{
    struct tuff_thread *threads =
        tuff_alloc(config->allocator, config->thread_count * sizeof *threads,
                   VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!threads)
        return false;
    engine->heap = tuff_heap_open(config->limits.memory_bytes);
    if (engine->heap.size == 0) {
        tuff_free(config->allocator, threads);
        return false;
    }

    engine->salt = tuff_mix(tuff_now(), (uintptr_t)engine);
    engine->may_spin = config->limits.cores > 1 && !config->limits.has_cpu_quota;
    engine->owner = config->owner;
    engine->options = config->options;
    tuff_bell_init(&engine->bell, engine->may_spin);
    tuff_workers_init(&engine->workers, threads, config->thread_count,
                      engine->may_spin && config->thread_count <= config->limits.cores,
                      &engine->lost);
    tuff_kernel_table_init(&engine->kernels, config->allocator, config->unload);
    tuff_address_map_init(&engine->pipeline_addresses, config->allocator);
    return true;
}

void tuff_engine_finish(struct tuff_engine *engine)
{
    tuff_workers_finish(&engine->workers);
    tuff_free(engine->kernels.allocator, engine->workers.threads);
    tuff_address_map_finish(&engine->pipeline_addresses);
    tuff_kernel_table_finish(&engine->kernels);
    tuff_heap_close();
}

void tuff_engine_lose(struct tuff_engine *engine)
{
    atomic_store(&engine->lost, true);
    tuff_bell_ring(&engine->bell);
}

static bool is_lost(const void *engine)
{
    return tuff_engine_is_lost(engine);
}

void tuff_engine_await_loss(struct tuff_engine *engine)
{
    tuff_bell_wait(&engine->bell, is_lost, engine, TUFF_FOREVER);
}

struct wait {
    const struct tuff_engine *engine;
    tuff_condition *condition;
    const void *context;
    uint32_t rings;
};

static bool is_over(const void *context)
{
    const struct wait *wait = context;
    return wait->condition(wait->context) || tuff_engine_is_lost(wait->engine);
}

/* The poller may be watching other things too, so any signal ends its nap. */
static bool is_over_or_rung(const void *context)
{
    const struct wait *wait = context;
    return is_over(wait) || atomic_load(&wait->engine->bell.rings) != wait->rings;
}

static bool poll_and_give_way(struct tuff_engine *engine, struct wait *wait)
{
    wait->rings = atomic_load(&engine->bell.rings);
    if (is_over(wait))
        return true;

    uint64_t now = tuff_now();
    if (now - atomic_load_explicit(&engine->last_poll, memory_order_relaxed) > BUSY_POLL_GAP_NS)
        atomic_store_explicit(&engine->polling_since, now, memory_order_relaxed);
    const uint64_t polled_for =
        now - atomic_load_explicit(&engine->polling_since, memory_order_relaxed);
    if (polled_for > POLLING_GRACE_NS) {
        tuff_bell_sleep(&engine->bell, is_over_or_rung, wait,
                        now + tuff_min(polled_for, LONGEST_NAP_NS));
        now = tuff_now();
    } else if (polled_for > 0) {
        sched_yield();
    }
    const bool over = is_over(wait);
    atomic_store_explicit(&engine->last_poll, over ? 0 : now, memory_order_relaxed);
    return over;
}

enum tuff_wait_status tuff_engine_wait(struct tuff_engine *engine, tuff_condition *condition,
                                       const void *context, uint64_t timeout_ns)
{
    struct wait wait = {.engine = engine, .condition = condition, .context = context};
    bool over;
    if (timeout_ns == 0)
        over = poll_and_give_way(engine, &wait);
    else if (timeout_ns == TUFF_FOREVER)
        over = tuff_bell_wait(&engine->bell, is_over, &wait, TUFF_FOREVER);
    else
        over = tuff_bell_wait(&engine->bell, is_over, &wait,
                              tuff_add_saturating(tuff_now(), timeout_ns));

    /* What is submitted after a wait may rely on it in place of a barrier. */
    if (over && engine->options->debug & TUFF_DEBUG_SYNC)
        atomic_fetch_add(&engine->clock, 1);
    if (tuff_engine_is_lost(engine))
        return TUFF_WAIT_LOST;
    return over ? TUFF_WAIT_DONE : TUFF_WAIT_TIMED_OUT;
}
