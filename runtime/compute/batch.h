/* Dispatches with no barrier between them, gathered into one job for the workers. A batch belongs
 * to one queue's thread. */
#pragma once

#include "runtime/shader/origin.h"
#include "runtime/work/workers.h"

enum {
    TUFF_BATCH_DISPATCHES = 2048,
    TUFF_BATCH_PUSH_BYTES = 256 << 10,
};

struct tuff_batch_item {
    struct tuff_shader_call call;
    const struct tuff_shader_program *program; /* the kernel's when the dispatch was added */
    uint32_t base_group[3];
    uint32_t granule_ns;
    uint64_t granules; /* each is a few neighbouring workgroups of one row */
    uint64_t granules_per_unit;
    uint64_t end_unit;
};

struct tuff_batch {
    struct tuff_workers *workers;
    uint32_t slot;
    struct tuff_scratch *scratch;
    _Atomic bool out_of_memory; /* some thread got no scratch memory, so work was dropped */
    alignas(TUFF_CACHE_LINE) uint32_t count;
    uint32_t push_bytes;
    uint64_t units;
    uint64_t expected_ns;
    struct tuff_batch_item items[TUFF_BATCH_DISPATCHES];
    alignas(TUFF_CACHE_LINE) uint8_t push_storage[TUFF_BATCH_PUSH_BYTES];
};

/* Touches only the head of `batch`. `slot` and `scratch` are the calling thread's. */
void tuff_batch_init(struct tuff_batch *batch, struct tuff_workers *workers, uint32_t slot,
                     struct tuff_scratch *scratch);

/* Room for the push constants of the dispatch that is added next. May run the batch. */
void *tuff_batch_reserve_push_constants(struct tuff_batch *batch, uint32_t size);

/* What `args` points to must last until the batch has run, which may be at once. */
void tuff_batch_add(struct tuff_batch *batch, struct tuff_kernel *kernel,
                    const struct tuff_shader_args *args, const uint32_t base_group[3],
                    const struct tuff_origin *origin);

/* Runs everything that was added, to its end. */
void tuff_batch_flush(struct tuff_batch *batch);
