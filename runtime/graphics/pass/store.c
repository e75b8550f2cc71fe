/* Two bump allocators, and a hash table of the linkages in one of them. */
#include "runtime/graphics/pass/store.h"

#include "runtime/graphics/pass/pass.h"

#include <string.h>

enum {
    /* Enough that a pass mostly fills up first. */
    MOST_BLOCK_BYTES = 8 << 20,
};

/* An id is never given out again, so the entry of a destroyed kernel is just never found. */
struct tuff_stored_linkage {
    tuff_kernel_id ids[TUFF_SHADER_STAGE_COUNT];
    struct tuff_linkage linkage;
};

void tuff_store_finish(struct tuff_draw_store *store)
{
    tuff_slabs_finish(&store->blocks);
    tuff_slabs_finish(&store->linkages);
}

void tuff_store_forget_blocks(struct tuff_draw_store *store)
{
    tuff_slabs_reset(&store->blocks);
    store->block_bytes = 0;
}

void *tuff_store_take(struct tuff_draw_store *store, struct tuff_replay *replay, size_t size)
{
    if (store->block_bytes > MOST_BLOCK_BYTES) {
        replay->finish_work(replay);
        tuff_store_forget_blocks(store);
    }
    store->block_bytes += size;
    return tuff_take_or_fail(&store->blocks, replay, size);
}

static void forget_linkages(struct tuff_draw_store *store)
{
    tuff_slabs_reset(&store->linkages);
    memset((void *)store->linkage_table, 0, sizeof store->linkage_table);
    store->linkage_count = 0;
}

/* Their entry, or else the empty one where they belong. */
static struct tuff_stored_linkage **probe(struct tuff_draw_store *store, const tuff_kernel_id *ids)
{
    uint64_t hash = 1;
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++)
        hash = tuff_mix(hash, ids[stage]);
    for (;; hash++) {
        struct tuff_stored_linkage **entry =
            &store->linkage_table[hash % TUFF_COUNT_OF(store->linkage_table)];
        if (!*entry || memcmp((*entry)->ids, ids, sizeof(*entry)->ids) == 0)
            return entry;
    }
}

const struct tuff_linkage *tuff_store_link(struct tuff_draw_store *store,
                                           struct tuff_replay *replay,
                                           struct tuff_kernel *const *kernels,
                                           const tuff_kernel_id *ids)
{
    struct tuff_stored_linkage **entry = probe(store, ids);
    if (*entry)
        return &(*entry)->linkage;
    if (store->linkage_count == TUFF_MAX_STORED_LINKAGES) {
        replay->finish_work(replay);
        forget_linkages(store);
        entry = probe(store, ids);
    }
    if (!(*entry = tuff_take_or_fail(&store->linkages, replay, sizeof **entry)))
        return NULL;
    store->linkage_count++;
    memcpy((*entry)->ids, ids, sizeof(*entry)->ids);
    tuff_link_shaders(&(*entry)->linkage, kernels);
    return &(*entry)->linkage;
}
