/* What is bound while recording. A dispatch takes a snapshot of the part that its shader reads,
 * and shares it with the dispatches after it until something changes. */
#pragma once

#include "runtime/kernel.h"
#include "src/device/tracker.h"

#include <string.h>

struct tuff_bindings {
    struct tuff_kernel *kernel; /* NULL until one is bound */

    /* A snapshot that is out of date covers nothing. */
    const struct tuff_bound_set *set_snapshot;
    uint32_t set_snapshot_mask;
    const void *push_snapshot;
    uint32_t push_snapshot_bytes;
    const struct tuff_kernel *noted_kernel; /* whose use of the bound sets has been noted */

    uint32_t bound_set_mask;
    uint32_t pushed_set_mask; /* of those, the sets of push descriptors */
    uint32_t push_bytes;      /* up to the last that was pushed or zeroed */

    /* Only what the masks and `push_bytes` cover has meaning. */
    struct tuff_bound_set sets[TUFF_MAX_DESCRIPTOR_SETS];
    union {
        struct tuff_tracker *tracker;
        uint64_t pushed_layout_hash;
    } set_sources[TUFF_MAX_DESCRIPTOR_SETS];
    uint8_t push_constants[TUFF_MAX_PUSH_CONSTANT_BYTES];
};

static inline void tuff_bindings_clear(struct tuff_bindings *bindings)
{
    memset(bindings, 0, offsetof(struct tuff_bindings, sets));
}

/* The caller fills in `set_sources`. */
static inline void tuff_bindings_put_set(struct tuff_bindings *bindings, uint32_t index,
                                         struct tuff_bound_set set, bool is_pushed)
{
    bindings->sets[index] = set;
    bindings->bound_set_mask |= 1U << index;
    bindings->pushed_set_mask &= ~(1U << index);
    bindings->pushed_set_mask |= (uint32_t)is_pushed << index;
    bindings->set_snapshot_mask = 0;
    bindings->noted_kernel = NULL;
}

/* Makes at least `size` bytes of push constants defined. Those never pushed read as zero. */
static inline void tuff_bindings_extend_push(struct tuff_bindings *bindings, uint32_t size)
{
    if (TUFF_UNLIKELY(size > bindings->push_bytes)) {
        memset(bindings->push_constants + bindings->push_bytes, 0, size - bindings->push_bytes);
        bindings->push_bytes = size;
    }
}
