/* Cuts dispatches into units of like cost, runs them, and learns what each kernel costs. */
#include "runtime/compute/batch.h"

#include "runtime/shader/tier_up.h"

#include <string.h>

enum {
    /* A unit should dwarf the cost of claiming it. */
    UNIT_NS = 1000,
    /* A loop's cost can change with its input, so such a dispatch is always cut this finely. */
    UNITS_PER_THREAD_WITH_LOOPS = 32,
    PUSH_ALIGNMENT = 16,
};

/* Keeps the sum of units far from overflow. */
#define MAX_UNITS_PER_DISPATCH ((uint64_t)1 << 32)

void tuff_batch_init(struct tuff_batch *batch, struct tuff_workers *workers, uint32_t slot,
                     struct tuff_scratch *scratch)
{
    memset(batch, 0, offsetof(struct tuff_batch, items));
    batch->workers = workers;
    batch->slot = slot;
    batch->scratch = scratch;
}

static inline void run_row(struct tuff_batch *batch, const struct tuff_batch_item *item,
                           struct tuff_scratch *scratch, uint32_t x, uint32_t end_x, uint32_t y,
                           uint32_t z)
{
    for (const struct tuff_shader_program *program = item->program;;
         program = tuff_kernel_program(item->call.kernel)) {
        const size_t scratch_bytes = program->info.scratch_bytes;
        if (TUFF_UNLIKELY(scratch->size < scratch_bytes) &&
            !tuff_scratch_grow(scratch, scratch_bytes)) {
            atomic_store(&batch->out_of_memory, true);
            return;
        }
        x = program->entry(&item->call.args, scratch->memory, x, end_x, y, z, program);
        if (TUFF_LIKELY(x == end_x))
            return;
    }
}

static void run_granules(struct tuff_batch *batch, const struct tuff_batch_item *item,
                         struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    const uint32_t *count = item->call.args.group_count;
    const uint32_t *base = item->base_group;
    if (item->granules == 1) {
        run_row(batch, item, scratch, base[0], base[0] + count[0], base[1], base[2]);
        return;
    }

    const uint64_t granule = item->program->info.group_granule;
    const uint64_t per_row = tuff_divide_up(count[0], granule);
    uint64_t column = first % per_row;
    uint32_t y = (uint32_t)(first / per_row % count[1]);
    uint32_t z = (uint32_t)(first / per_row / count[1]);
    while (first < end && !atomic_load_explicit(batch->workers->cancelled, memory_order_relaxed)) {
        const uint64_t taken = tuff_min(per_row - column, end - first);
        const uint32_t first_x = (uint32_t)(column * granule);
        const uint32_t end_x = (uint32_t)tuff_min((column + taken) * granule, count[0]);
        run_row(batch, item, scratch, base[0] + first_x, base[0] + end_x, base[1] + y, base[2] + z);
        first += taken;
        column = 0;
        if (++y == count[1]) {
            y = 0;
            z++;
        }
    }
}

static const struct tuff_batch_item *find_item(const struct tuff_batch *batch, uint64_t unit)
{
    uint32_t low = 0;
    uint32_t high = batch->count - 1;
    while (low < high) {
        const uint32_t middle = (low + high) / 2;
        if (batch->items[middle].end_unit <= unit)
            low = middle + 1;
        else
            high = middle;
    }
    return &batch->items[low];
}

static void run_units(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    struct tuff_batch *batch = context;
    const struct tuff_batch_item *item = find_item(batch, first);
    for (uint64_t start = item == batch->items ? 0 : item[-1].end_unit; first < end; item++) {
        const uint64_t stop = tuff_min(end, item->end_unit);
        run_granules(batch, item, scratch, (first - start) * item->granules_per_unit,
                     tuff_min((stop - start) * item->granules_per_unit, item->granules));
        first = stop;
        start = item->end_unit;
    }
}

/* Estimates rise at once but only halve, as sharing short work costs less than hoarding long. */
static void learn_costs(const struct tuff_batch *batch, uint64_t measured_ns)
{
    const double ratio = (double)measured_ns / (double)batch->expected_ns;
    if (ratio > 0.75 && ratio < 1.5)
        return;
    for (uint32_t i = 0; i < batch->count; i++) {
        const struct tuff_batch_item *item = &batch->items[i];
        const double estimate = item->granule_ns * (ratio < 0.5 ? 0.5 : ratio) + 1;
        atomic_store_explicit(&item->call.kernel->granule_ns,
                              estimate < UINT32_MAX ? (uint32_t)estimate : UINT32_MAX,
                              memory_order_relaxed);
    }
}

void tuff_batch_flush(struct tuff_batch *batch)
{
    if (batch->units == 1) {
        run_units(batch, batch->scratch, 0, 1);
    } else if (batch->units > 1) {
        const struct tuff_job job = {run_units, batch, batch->units, batch->expected_ns};
        const uint64_t measured_ns =
            tuff_workers_run(batch->workers, batch->slot, batch->scratch, &job);
        if (measured_ns)
            learn_costs(batch, measured_ns);
    }
    batch->count = 0;
    batch->push_bytes = 0;
    batch->units = 0;
    batch->expected_ns = 0;
}

void *tuff_batch_reserve_push_constants(struct tuff_batch *batch, uint32_t size)
{
    size = (uint32_t)tuff_align_up(size, PUSH_ALIGNMENT);
    if (size > TUFF_BATCH_PUSH_BYTES - batch->push_bytes)
        tuff_batch_flush(batch);
    batch->push_bytes += size;
    return &batch->push_storage[batch->push_bytes - size];
}

static uint64_t choose_granules_per_unit(const struct tuff_batch *batch,
                                         const struct tuff_batch_item *item)
{
    uint64_t granules = UNIT_NS / item->granule_ns;
    if (item->program->info.has_loops) {
        const uint64_t units = (uint64_t)UNITS_PER_THREAD_WITH_LOOPS * batch->workers->thread_count;
        granules = tuff_min(granules, item->granules / units);
    }
    return tuff_max(granules, 1 + item->granules / MAX_UNITS_PER_DISPATCH);
}

void tuff_batch_add(struct tuff_batch *batch, struct tuff_kernel *kernel,
                    const struct tuff_shader_args *args, const uint32_t base_group[3],
                    const struct tuff_origin *origin)
{
    const uint32_t *count = args->group_count;
    const uint64_t rows = (uint64_t)count[1] * count[2];
    if (count[0] == 0 || rows == 0)
        return;

    struct tuff_batch_item *item = &batch->items[batch->count++];
    item->call.args = *args;
    item->call.origin = *origin;
    item->call.kernel = kernel;
    item->program = tuff_kernel_program(kernel);
    memcpy(item->base_group, base_group, sizeof item->base_group);
    item->granule_ns = atomic_load_explicit(&kernel->granule_ns, memory_order_relaxed);

    const uint32_t granule = item->program->info.group_granule;
    if (rows == 1 && count[0] <= granule) {
        item->granules = 1;
        item->granules_per_unit = 1;
        batch->units++;
    } else {
        item->granules = rows * tuff_divide_up(count[0], granule);
        item->granules_per_unit = choose_granules_per_unit(batch, item);
        batch->units += tuff_divide_up(item->granules, item->granules_per_unit);
    }
    item->end_unit = batch->units;
    const uint64_t expected_ns = tuff_multiply_saturating(item->granules, item->granule_ns);
    batch->expected_ns = tuff_add_saturating(batch->expected_ns, expected_ns);
    if (TUFF_UNLIKELY(item->program->tier_up))
        tuff_tier_up_expect(item->program->tier_up, expected_ns);

    if (batch->count == TUFF_BATCH_DISPATCHES)
        tuff_batch_flush(batch);
}
