/* Spreads a job over threads with one atomic counter and no lock. */
#include "runtime/work/workers.h"

#include "runtime/base/pages.h"

#include <sys/mman.h>

enum {
    GATE_OPEN = 1U << 30,
    /* Less work than this is done before a second thread could have helped. */
    WORTH_SHARING_NS = 10000,
    /* A shorter sample is mostly cache misses and the clock itself. */
    SHORTEST_SAMPLE_NS = 2000,
    /* Each claim takes this fraction of a thread's share of what is left. */
    CLAIMS_PER_SHARE = 4,
};

bool tuff_scratch_grow(struct tuff_scratch *scratch, size_t size)
{
    tuff_scratch_finish(scratch);
    size = tuff_align_up(size, 1U << 20);
    void *memory = tuff_pages_map(size);
    if (!memory)
        return false;
    madvise(memory, size, MADV_NOHUGEPAGE);
    *scratch = (struct tuff_scratch){memory, size};
    return true;
}

void tuff_scratch_finish(struct tuff_scratch *scratch)
{
    if (scratch->memory)
        munmap(scratch->memory, scratch->size);
    *scratch = (struct tuff_scratch){0};
}

/* Claims shrink toward the end, so the threads finish together. Returns the units it ran. */
static uint64_t claim_and_run(struct tuff_workers *workers, struct tuff_job_slot *slot,
                              struct tuff_scratch *scratch)
{
    const struct tuff_job job = slot->job;
    const uint64_t divisor = (uint64_t)CLAIMS_PER_SHARE * workers->thread_count;
    uint64_t done = 0;
    uint64_t first = atomic_load_explicit(&slot->next_unit, memory_order_relaxed);
    while (first < job.units && !atomic_load_explicit(workers->cancelled, memory_order_relaxed)) {
        const uint64_t end = first + tuff_max((job.units - first) / divisor, 1);
        if (!atomic_compare_exchange_weak_explicit(&slot->next_unit, &first, end,
                                                   memory_order_relaxed, memory_order_relaxed))
            continue;
        job.run(job.context, scratch, first, end);
        done += end - first;
        first = atomic_load_explicit(&slot->next_unit, memory_order_relaxed);
    }

    /* The first to run out closes the gate. The slot cannot be reused before it has left. */
    if (atomic_fetch_and(&slot->gate, ~(uint32_t)GATE_OPEN) & GATE_OPEN)
        atomic_fetch_and(&workers->open_slots, ~(1U << (slot - workers->slots)));
    return done;
}

static void help(struct tuff_workers *workers, struct tuff_job_slot *slot,
                 struct tuff_scratch *scratch)
{
    uint32_t gate = atomic_load(&slot->gate);
    do {
        if (!(gate & GATE_OPEN))
            return;
    } while (!atomic_compare_exchange_weak(&slot->gate, &gate, gate + 1));

    claim_and_run(workers, slot, scratch);
    if (atomic_fetch_sub(&slot->gate, 1) == 1)
        tuff_bell_ring(&slot->emptied);
}

static bool is_wanted(const void *context)
{
    const struct tuff_workers *workers = context;
    return atomic_load(&workers->open_slots) || atomic_load(&workers->stopping);
}

static void worker_main(void *argument)
{
    struct tuff_workers *workers = argument;
    struct tuff_scratch scratch = {0};
    while (!atomic_load(&workers->stopping)) {
        for (uint32_t open = atomic_load(&workers->open_slots); open; open &= open - 1)
            help(workers, &workers->slots[__builtin_ctz(open)], &scratch);
        tuff_bell_wait(&workers->bell, is_wanted, workers, TUFF_FOREVER);
    }
    tuff_scratch_finish(&scratch);
}

/* If the system refuses a thread, the rest do its share. */
static void start_workers(struct tuff_workers *workers)
{
    if (atomic_load(&workers->started) || atomic_exchange(&workers->started, true))
        return;
    while (workers->started_count + 1 < workers->thread_count &&
           tuff_thread_start(&workers->threads[workers->started_count], "tuff-worker",
                             workers->cores, worker_main, workers))
        workers->started_count++;
}

static bool is_empty(const void *context)
{
    const struct tuff_job_slot *slot = context;
    return atomic_load(&slot->gate) == 0;
}

static uint64_t extrapolate(uint64_t elapsed, uint64_t measured_units, uint64_t units)
{
    return measured_units ? tuff_multiply_saturating(elapsed, units) / measured_units : 0;
}

static uint64_t share(struct tuff_workers *workers, uint32_t slot_index,
                      struct tuff_scratch *scratch, const struct tuff_job *job, uint64_t first)
{
    struct tuff_job_slot *slot = &workers->slots[slot_index];
    slot->job = *job;
    atomic_store_explicit(&slot->next_unit, first, memory_order_relaxed);
    /* The hint goes first, since whoever closes the gate clears it. */
    atomic_fetch_or(&workers->open_slots, 1U << slot_index);
    atomic_store(&slot->gate, GATE_OPEN);

    start_workers(workers);
    const uint64_t useful = tuff_min(job->units - first, job->expected_ns / WORTH_SHARING_NS);
    tuff_bell_wake(&workers->bell, (uint32_t)tuff_min(tuff_max(useful, 1), workers->thread_count));

    const uint64_t start = tuff_now();
    const uint64_t done = claim_and_run(workers, slot, scratch);
    const uint64_t elapsed = tuff_now() - start;
    tuff_bell_wait(&slot->emptied, is_empty, slot, TUFF_FOREVER);
    return extrapolate(elapsed, done, job->units);
}

uint64_t tuff_workers_run(struct tuff_workers *workers, uint32_t slot, struct tuff_scratch *scratch,
                          const struct tuff_job *job)
{
    if (job->units <= 1 || workers->thread_count == 1) {
        job->run(job->context, scratch, 0, job->units);
        return 0;
    }
    if (job->expected_ns >= WORTH_SHARING_NS)
        return share(workers, slot, scratch, job, 0);

    /* A loop may run longer than it did last time, so watch the clock while working alone. */
    const uint64_t start = tuff_now();
    for (uint64_t first = 0, end = 1;; first = end, end = tuff_min(4 * end, job->units)) {
        job->run(job->context, scratch, first, end);
        const uint64_t elapsed = tuff_now() - start;
        if (end == job->units)
            return elapsed;

        struct tuff_job rest = *job;
        rest.expected_ns = extrapolate(elapsed, end, job->units - end);
        if (elapsed >= SHORTEST_SAMPLE_NS && rest.expected_ns >= WORTH_SHARING_NS)
            return tuff_max(share(workers, slot, scratch, &rest, end), elapsed);
    }
}

void tuff_workers_init(struct tuff_workers *workers, struct tuff_thread *threads,
                       uint32_t thread_count, const struct tuff_cores *cores, bool may_spin,
                       const _Atomic bool *cancelled)
{
    *workers = (struct tuff_workers){
        .cancelled = cancelled,
        .thread_count = thread_count,
        .threads = threads,
        .cores = cores,
    };
    tuff_bell_init(&workers->bell, may_spin);
    for (size_t i = 0; i < TUFF_MAX_QUEUES; i++)
        tuff_bell_init(&workers->slots[i].emptied, may_spin);
}

void tuff_workers_finish(struct tuff_workers *workers)
{
    atomic_store(&workers->stopping, true);
    tuff_bell_ring(&workers->bell);
    for (uint32_t i = 0; i < workers->started_count; i++)
        tuff_thread_join(&workers->threads[i]);
}

void tuff_workers_forget_threads(struct tuff_workers *workers)
{
    tuff_workers_init(workers, workers->threads, workers->thread_count, workers->cores,
                      workers->bell.may_spin, workers->cancelled);
}
