/* Device-wide execution state, waiting and device loss. */
#include "runtime/work/engine.h"

#include <sched.h>

enum {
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
    if (!tuff_heap_open(config->heap_size)) {
        tuff_free(config->allocator, threads);
        return false;
    }

    engine->salt = tuff_mix(tuff_now(), (uintptr_t)engine);
    engine->may_spin = config->limits->cores > 1 && !config->limits->has_cpu_quota;
    engine->limits = config->limits;
    engine->owner = config->owner;
    engine->options = config->options;
    tuff_bell_init(&engine->bell, engine->may_spin);
    tuff_workers_init(&engine->workers, threads, config->thread_count, &config->limits->core_mask,
                      engine->may_spin && config->thread_count <= config->limits->cores,
                      &engine->lost);
    tuff_pollers_init(&engine->pollers);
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

void tuff_engine_forget_threads(struct tuff_engine *engine)
{
    tuff_workers_forget_threads(&engine->workers);
    tuff_bell_init(&engine->bell, engine->may_spin);
    atomic_store(&engine->busy_queues, 0);
    pthread_mutex_init(&engine->kernels.lock, NULL);
    pthread_rwlock_init(&engine->pipeline_addresses.lock, NULL);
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

static bool wants_every_core(const struct tuff_engine *engine)
{
    const uint32_t helpers =
        atomic_load(&engine->workers.open_slots) ? engine->workers.thread_count - 1 : 0;
    return atomic_load(&engine->busy_queues) + helpers >= engine->limits->cores;
}

static bool poll_and_give_way(struct tuff_engine *engine, struct wait *wait, const void *object)
{
    wait->rings = atomic_load(&engine->bell.rings);
    const bool was_over = is_over(wait);
    if (was_over || !object) {
        tuff_poll_break_streak(&engine->pollers);
        return was_over;
    }

    const struct tuff_poll_streak streak = tuff_poll_begin(&engine->pollers, object);
    if (streak.length_ns > POLLING_GRACE_NS && wants_every_core(engine))
        tuff_bell_sleep(&engine->bell, is_over_or_rung, wait,
                        tuff_now() + tuff_min(streak.length_ns, LONGEST_NAP_NS));
    else if (streak.is_tight)
        sched_yield(); /* the queue's thread may be waiting for this very core */
    tuff_poll_end(&engine->pollers);
    return is_over(wait);
}

enum tuff_wait_status tuff_engine_wait(struct tuff_engine *engine, tuff_condition *condition,
                                       const void *context, const void *object, uint64_t timeout_ns)
{
    struct wait wait = {.engine = engine, .condition = condition, .context = context};
    bool over;
    if (timeout_ns == 0)
        over = poll_and_give_way(engine, &wait, object);
    else if (timeout_ns == TUFF_FOREVER)
        over = tuff_bell_wait(&engine->bell, is_over, &wait, TUFF_FOREVER);
    else
        over = tuff_bell_wait(&engine->bell, is_over, &wait,
                              tuff_add_saturating(tuff_now(), timeout_ns));

    if (over)
        tuff_engine_note_wait(engine);
    if (tuff_engine_is_lost(engine))
        return TUFF_WAIT_LOST;
    return over ? TUFF_WAIT_DONE : TUFF_WAIT_TIMED_OUT;
}
