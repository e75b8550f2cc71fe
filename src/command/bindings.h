/* What is bound while recording. A dispatch takes a snapshot of the part that its shader reads,
 * and shares it with the dispatches after it until something changes. */
#pragma once

#include "runtime/shader/kernel.h"
#include "src/device/device_limits.h"
#include "src/object/tracker.h"

#include <string.h>

struct tuff_bindings {
    struct tuff_kernel *kernel; /* NULL until one is bound */

    /* A snapshot that is out of date covers nothing. */
    const struct tuff_bound_set *set_snapshot;
    uint32_t set_snapshot_mask;
    const void *push_snapshot;
    uint32_t push_snapshot_bytes;
    const struct tuff_kernel *noted_kernel; /* whose use of the bound sets has been noted */

    bool wrote_images; /* the kernel that was noted last */
    uint32_t bound_set_mask;
    uint32_t untracked_set_mask; /* of those, the ones that are no VkDescriptorSet */
    uint32_t descriptor_buffer_count;
    uint32_t push_bytes; /* up to the last that was pushed or zeroed */

    /* Only what the masks and the counts cover has meaning. */
    struct tuff_bound_set sets[TUFF_MAX_DESCRIPTOR_SETS];
    union {
        struct tuff_tracker *tracker;
        uint64_t pushed_layout_hash;
    } set_sources[TUFF_MAX_DESCRIPTOR_SETS];
    VkDeviceAddressRangeKHR descriptor_buffers[TUFF_MAX_DESCRIPTOR_BUFFERS];
    uint8_t push_constants[TUFF_MAX_PUSH_CONSTANT_BYTES];
};

static inline void tuff_bindings_clear(struct tuff_bindings *bindings)
{
    memset(bindings, 0, offsetof(struct tuff_bindings, sets));
}

/* The caller fills in `set_sources`. */
static inline void tuff_bindings_put_set(struct tuff_bindings *bindings, uint32_t index,
                                         struct tuff_bound_set set, bool is_untracked)
{
    bindings->sets[index] = set;
    bindings->bound_set_mask |= 1U << index;
    bindings->untracked_set_mask &= ~(1U << index);
    bindings->untracked_set_mask |= (uint32_t)is_untracked << index;
    bindings->set_snapshot_mask = 0;
    bindings->noted_kernel = NULL;
}

/* Binds a part of a descriptor buffer, or a heap. */
static inline void tuff_bindings_put_range(struct tuff_bindings *bindings, uint32_t index,
                                           VkDeviceAddressRangeKHR range)
{
    const struct tuff_bound_set set = {
        tuff_address_to_pointer(range.address),
        .size = (uint32_t)tuff_min(range.size, TUFF_MAX_DESCRIPTOR_RANGE)};
    tuff_bindings_put_set(bindings, index, set, true);
    bindings->set_sources[index].pushed_layout_hash = 0;
}

static inline VkShaderStageFlags tuff_stages_of(VkPipelineBindPoint bind_point)
{
    return bind_point == VK_PIPELINE_BIND_POINT_COMPUTE ? VK_SHADER_STAGE_COMPUTE_BIT : 0;
}

/* Makes at least `size` bytes of push constants defined. Those never pushed read as zero. */
static inline void tuff_bindings_extend_push(struct tuff_bindings *bindings, uint32_t size)
{
    if (TUFF_UNLIKELY(size > bindings->push_bytes)) {
        memset(bindings->push_constants + bindings->push_bytes, 0, size - bindings->push_bytes);
        bindings->push_bytes = size;
    }
}
