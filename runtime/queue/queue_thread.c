/* Waits, executes and signals, in the order of submission. */
#include "runtime/queue/queue_thread.h"

#include "runtime/base/trace.h"

static void take_step(struct tuff_queue_thread *queue, const struct tuff_step *step,
                      uint64_t serial, uint64_t submitted_at)
{
    static const char *const names[] = {"wait", "execute", "signal"};
    const uint64_t start = tuff_is_tracing() ? tuff_now() : 0;
    switch (step->kind) {
    case TUFF_STEP_WAIT:
        tuff_timeline_wait(queue->engine, step->timeline, step->value, TUFF_FOREVER);
        queue->has_waited = true;
        break;
    case TUFF_STEP_EXECUTE:
        tuff_replay_execute(&queue->replay, step->commands,
                            &(struct tuff_execution){step->owner, serial, submitted_at,
                                                     queue->has_waited, step->is_protected});
        queue->has_waited = false;
        break;
    case TUFF_STEP_SIGNAL:
        tuff_timeline_signal(queue->engine, step->timeline, step->value);
        break;
    }
    if (start)
        tuff_trace_span("queue", names[step->kind],
                        step->kind == TUFF_STEP_EXECUTE
                            ? queue->engine->owner->describe(queue->engine, step->owner).text
                            : NULL,
                        start);
}

/* A lost device still counts its steps, so that everything can be freed. */
static void take_steps(struct tuff_queue_thread *queue, struct tuff_step_list list)
{
    uint64_t serial = atomic_load_explicit(&queue->steps_done, memory_order_relaxed);
    for (uint32_t i = 0; i < list.count; i++) {
        queue->step = &list.steps[i];
        atomic_store_explicit(&queue->steps_begun, ++serial, memory_order_release);
        if (!tuff_engine_is_lost(queue->engine))
            take_step(queue, &list.steps[i], serial, list.submitted_at);
        atomic_store(&queue->steps_done, serial);
    }
    if (atomic_load(&queue->progress_waiters))
        tuff_bell_ring(&queue->engine->bell);
}

static struct tuff_step_list *empty_inbox(struct tuff_queue_thread *queue)
{
    struct tuff_step_list *oldest = NULL;
    for (struct tuff_step_list *list = atomic_exchange(&queue->inbox, NULL), *next; list;
         list = next) {
        next = list->next;
        list->next = oldest;
        oldest = list;
    }
    return oldest;
}

static bool is_wanted(const void *context)
{
    const struct tuff_queue_thread *queue = context;
    return atomic_load(&queue->inbox) || atomic_load(&queue->stopping);
}

static void queue_main(void *argument)
{
    struct tuff_queue_thread *queue = argument;
    for (;;) {
        tuff_bell_wait(&queue->bell, is_wanted, queue, TUFF_FOREVER);
        struct tuff_step_list *list = empty_inbox(queue);
        if (!list)
            return;
        for (struct tuff_step_list *next; list; list = next) {
            next = list->next;
            take_steps(queue, *list);
        }
    }
}

void tuff_queue_thread_init(struct tuff_queue_thread *queue, struct tuff_engine *engine,
                            uint32_t index, const struct tuff_replay_part *const *parts)
{
    *queue = (struct tuff_queue_thread){.engine = engine, .index = index, .parts = parts};
    tuff_bell_init(&queue->bell, engine->may_spin);
}

/* Stops the parts before `end`, the last first. */
static void finish_replay(struct tuff_queue_thread *queue,
                          const struct tuff_replay_part *const *end)
{
    while (end != queue->parts)
        (*--end)->stop(&queue->replay);
    tuff_replay_finish(&queue->replay);
}

bool tuff_queue_thread_start(struct tuff_queue_thread *queue)
{
    if (queue->is_running)
        return true;
    tuff_replay_init(&queue->replay, queue->engine, queue->index);
    const struct tuff_replay_part *const *part = queue->parts;
    while (*part && (*part)->start(&queue->replay))
        part++;
    queue->is_running =
        !*part && tuff_thread_start(&queue->thread, "tuff-queue", &queue->engine->limits->core_mask,
                                    queue_main, queue);
    if (!queue->is_running)
        finish_replay(queue, part);
    return queue->is_running;
}

void tuff_queue_thread_finish(struct tuff_queue_thread *queue)
{
    if (!queue->is_running)
        return;
    atomic_store(&queue->stopping, true);
    tuff_bell_ring(&queue->bell);
    tuff_thread_join(&queue->thread);
    const struct tuff_replay_part *const *end = queue->parts;
    while (*end)
        end++;
    finish_replay(queue, end);
}

void tuff_queue_thread_push(struct tuff_queue_thread *queue, struct tuff_step_list *list)
{
    atomic_fetch_add(&queue->steps_pushed, list->count);
    list->submitted_at = atomic_load(&queue->engine->clock);
    struct tuff_step_list *newest = NULL;
    do
        list->next = newest;
    while (!atomic_compare_exchange_weak(&queue->inbox, &newest, list));
    tuff_bell_ring(&queue->bell);
}

struct progress {
    const struct tuff_queue_thread *queue;
    uint64_t steps;
};

static bool is_made(const void *context)
{
    const struct progress *progress = context;
    return atomic_load(&progress->queue->steps_done) >= progress->steps;
}

void tuff_queue_thread_wait(struct tuff_queue_thread *queue)
{
    atomic_fetch_add(&queue->progress_waiters, 1);
    tuff_bell_wait(&queue->engine->bell, is_made,
                   &(struct progress){queue, atomic_load(&queue->steps_pushed)}, TUFF_FOREVER);
    atomic_fetch_sub(&queue->progress_waiters, 1);
}

/* The old replay is leaked, since its thread may have been changing it. */
void tuff_queue_thread_forget(struct tuff_queue_thread *queue)
{
    const uint64_t pushed = atomic_load(&queue->steps_pushed);
    if (atomic_load(&queue->steps_done) != pushed) {
        /* The application can see a last signal, and fork, before that step is counted. */
        const struct tuff_step *step = queue->step;
        if (atomic_load(&queue->steps_begun) == pushed && step->kind == TUFF_STEP_SIGNAL)
            tuff_timeline_signal(queue->engine, step->timeline, step->value);
        else
            tuff_engine_lose(queue->engine);
    }
    tuff_queue_thread_init(queue, queue->engine, queue->index, queue->parts);
    queue->steps_pushed = queue->steps_begun = queue->steps_done = pushed;
}
