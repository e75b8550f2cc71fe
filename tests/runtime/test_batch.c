/* How dispatches are cut up and spread, with kernels written in C. */
#include "runtime/base/host.h"
#include "runtime/compute/batch.h"
#include "tests/runtime/check.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_THREADS = 5,
};

/* What the kernels get as push constants. */
struct grid {
    uint32_t base[3];
    _Atomic uint32_t *visits;
};

struct rig {
    struct tuff_workers workers;
    struct tuff_batch batch;
    struct tuff_scratch scratch;
    struct tuff_thread threads[MAX_THREADS];
    _Atomic bool cancelled;
};

static struct rig *open_rig(uint32_t thread_count)
{
    static struct rig rig;
    atomic_store(&rig.cancelled, false);
    tuff_workers_init(&rig.workers, rig.threads, thread_count, NULL, thread_count == 2,
                      &rig.cancelled);
    tuff_batch_init(&rig.batch, &rig.workers, 0, &rig.scratch);
    return &rig;
}

static void close_rig(struct rig *rig)
{
    tuff_scratch_finish(&rig->scratch);
    tuff_workers_finish(&rig->workers);
}

static uint32_t count_visits(const struct tuff_shader_args *args, void *scratch, uint32_t first_x,
                             uint32_t end_x, uint32_t y, uint32_t z,
                             const struct tuff_shader_program *program)
{
    const struct grid *grid = args->push_constants;
    ((volatile char *)scratch)[program->info.scratch_bytes - 1] = 1;
    const size_t row = (size_t)(z - grid->base[2]) * args->group_count[1] + (y - grid->base[1]);
    /* A cut within a granule counts as a second visit. */
    const uint32_t weight = (first_x - grid->base[0]) % program->info.group_granule ? 2 : 1;
    for (uint32_t x = first_x; x < end_x; x++)
        atomic_fetch_add(&grid->visits[row * args->group_count[0] + x - grid->base[0]], weight);
    return end_x;
}

static void add(struct rig *rig, struct tuff_kernel *kernel, struct grid grid, uint32_t x,
                uint32_t y, uint32_t z)
{
    void *push = tuff_batch_reserve_push_constants(&rig->batch, TUFF_MAX_PUSH_CONSTANT_BYTES / 16);
    const struct tuff_shader_args args = {memcpy(push, &grid, sizeof grid),
                                          .group_count = {x, y, z}};
    tuff_batch_add(&rig->batch, kernel, &args, grid.base, &(struct tuff_origin){0});
}

static void every_workgroup_runs_exactly_once(void **state)
{
    enum {
        KERNELS = 6,
        DISPATCHES = 3000,
        MOST_GROUPS = 40 * 4 * 3
    };
    struct tuff_shader_program programs[KERNELS];
    struct tuff_kernel kernels[KERNELS];
    _Atomic uint32_t *visits = malloc(sizeof *visits * DISPATCHES * MOST_GROUPS);
    uint64_t seed = 5;
    for (uint32_t threads = 1; threads <= MAX_THREADS; threads++) {
        for (uint32_t i = 0; i < KERNELS; i++) {
            programs[i] = (struct tuff_shader_program){
                count_visits,
                {.group_granule = 1U << i, .scratch_bytes = (i << 20) + 64, .has_loops = i % 2}};
            kernels[i] = (struct tuff_kernel){.program = &programs[i], .granule_ns = 1U << 3 * i};
        }
        memset((void *)visits, 0, sizeof *visits * DISPATCHES * MOST_GROUPS);
        struct rig *rig = open_rig(threads);
        size_t groups = 0;
        for (int i = 0; i < DISPATCHES; i++) {
            const uint32_t x = next_random(&seed, 41);
            const uint32_t y = i % 2 ? 1 : next_random(&seed, 5);
            const uint32_t z = i % 2 ? 1 : next_random(&seed, 4);
            add(rig, &kernels[next_random(&seed, KERNELS)],
                (struct grid){{next_random(&seed, 9), i % 3, i % 5}, visits + groups}, x, y, z);
            groups += (size_t)x * y * z;
            if (i < DISPATCHES / 3 && next_random(&seed, 4) == 0)
                tuff_batch_flush(&rig->batch);
        }
        tuff_batch_flush(&rig->batch);
        close_rig(rig);

        for (size_t i = 0; i < (size_t)DISPATCHES * MOST_GROUPS; i++)
            assert_int_equal(visits[i], i < groups);
    }
    free((void *)visits);
}

static uint32_t wait_for_predecessor(const struct tuff_shader_args *args, void *scratch,
                                     uint32_t first_x, uint32_t end_x, uint32_t y, uint32_t z,
                                     const struct tuff_shader_program *program)
{
    const struct grid *grid = args->push_constants;
    for (uint32_t x = first_x; x < end_x; x++) {
        while (atomic_load(grid->visits) != x)
            sched_yield();
        atomic_store(grid->visits, x + 1);
    }
    return end_x;
}

static void a_workgroup_may_wait_for_an_earlier_one(void **state)
{
    struct tuff_shader_program program = {wait_for_predecessor, {.group_granule = 1}};
    struct tuff_kernel kernel = {.program = &program, .granule_ns = 100000};
    _Atomic uint32_t finished = 0;
    struct rig *rig = open_rig(4);
    add(rig, &kernel, (struct grid){.visits = &finished}, 500, 1, 1);
    tuff_batch_flush(&rig->batch);
    close_rig(rig);
    assert_int_equal(finished, 500);
}

/* Group 0 is slow. The next two meet, which they can only do on two threads. */
static uint32_t meet_after_slow_start(const struct tuff_shader_args *args, void *scratch,
                                      uint32_t first_x, uint32_t end_x, uint32_t y, uint32_t z,
                                      const struct tuff_shader_program *program)
{
    const struct grid *grid = args->push_constants;
    const uint64_t deadline = tuff_now() + (first_x == 0 ? 100000 : 60000000000);
    if (first_x > 0)
        atomic_fetch_add(&grid->visits[0], 1);
    while (tuff_now() < deadline && (first_x == 0 || atomic_load(&grid->visits[0]) < 2))
        sched_yield();
    if (first_x > 0 && atomic_load(&grid->visits[0]) == 2)
        atomic_fetch_add(&grid->visits[1], 1);
    return end_x;
}

static void a_loop_that_turns_out_long_is_shared(void **state)
{
    struct tuff_shader_program program = {meet_after_slow_start,
                                          {.group_granule = 1, .has_loops = true}};
    struct tuff_kernel kernel = {.program = &program, .granule_ns = 1};
    _Atomic uint32_t arrived_and_met[2] = {0};
    struct rig *rig = open_rig(2);
    add(rig, &kernel, (struct grid){.visits = arrived_and_met}, 3, 1, 1);
    tuff_batch_flush(&rig->batch);
    close_rig(rig);
    assert_int_equal(arrived_and_met[1], 2);
    assert_true(kernel.granule_ns > 10000);
}

static void one_workgroup_starts_no_worker(void **state)
{
    struct tuff_shader_program program = {count_visits, {.group_granule = 1, .scratch_bytes = 1}};
    struct tuff_kernel kernel = {.program = &program, .granule_ns = 1000000};
    _Atomic uint32_t visits = 0;
    struct rig *rig = open_rig(4);
    for (int i = 0; i < 100; i++) {
        add(rig, &kernel, (struct grid){.visits = &visits}, 1, 1, 1);
        tuff_batch_flush(&rig->batch);
    }
    assert_int_equal(rig->workers.started_count, 0);
    close_rig(rig);
    assert_int_equal(visits, 100);
}

static void add_up_units(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    for (uint64_t unit = first; unit < end; unit++)
        atomic_fetch_add((_Atomic uint64_t *)context, unit + 1);
}

struct caller {
    struct rig *rig;
    uint32_t slot;
    uint32_t wrong_sums;
};

static void run_many_jobs(void *argument)
{
    struct caller *caller = argument;
    struct tuff_scratch scratch = {0};
    for (uint64_t units = 2; units < 1500; units++) {
        _Atomic uint64_t sum = 0;
        tuff_workers_run(&caller->rig->workers, caller->slot, &scratch,
                         &(struct tuff_job){add_up_units, (void *)&sum, units, 1000000});
        caller->wrong_sums += sum != units * (units + 1) / 2;
    }
}

static void several_queues_share_the_workers(void **state)
{
    struct rig *rig = open_rig(3);
    struct caller callers[3];
    struct tuff_thread threads[3];
    for (uint32_t i = 0; i < 3; i++) {
        callers[i] = (struct caller){rig, TUFF_MAX_QUEUES - 1 - i};
        assert_true(tuff_thread_start(&threads[i], "caller", NULL, run_many_jobs, &callers[i]));
    }
    for (uint32_t i = 0; i < 3; i++) {
        tuff_thread_join(&threads[i]);
        assert_int_equal(callers[i].wrong_sums, 0);
    }
    close_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_workgroup_runs_exactly_once),
        cmocka_unit_test(a_workgroup_may_wait_for_an_earlier_one),
        cmocka_unit_test(a_loop_that_turns_out_long_is_shared),
        cmocka_unit_test(one_workgroup_starts_no_worker),
        cmocka_unit_test(several_queues_share_the_workers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
