/* Memory for draws that are made up while a pass runs, which no command buffer holds. It is
 * bounded: when a part is full, the draws that wait are drawn and that part starts over. So what a
 * function returns lasts for every draw that joins the pass before its next call. Each returns NULL
 * after losing the device. */
#pragma once

#include "runtime/graphics/linkage.h"
#include "runtime/graphics/slabs.h"
#include "runtime/queue/replay.h"

enum {
    TUFF_MAX_STORED_LINKAGES = 4096,
};

/* All zeros is empty. */
struct tuff_draw_store {
    struct tuff_slabs blocks, linkages;
    size_t block_bytes;
    uint32_t linkage_count;
    struct tuff_stored_linkage *linkage_table[2 * TUFF_MAX_STORED_LINKAGES];
};

void tuff_store_finish(struct tuff_draw_store *store);

/* For when no draw waits. */
void tuff_store_forget_blocks(struct tuff_draw_store *store);

/* Aligned to 16 bytes, and not initialised. */
void *tuff_store_take(struct tuff_draw_store *store, struct tuff_replay *replay, size_t size);

/* The same kernels give the same linkage from pass to pass, so their draws share a plan. The table
 * of kernels must be pinned. */
const struct tuff_linkage *tuff_store_link(struct tuff_draw_store *store,
                                           struct tuff_replay *replay,
                                           struct tuff_kernel *const *kernels,
                                           const tuff_kernel_id *ids);
