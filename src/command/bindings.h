/* What is bound while recording. A dispatch or a draw takes a snapshot of the part that its shaders
 * read, and shares it with those after it until something changes. */
#pragma once

#include "runtime/shader/kernel.h"
#include "src/device/device_limits.h"
#include "src/object/tracker.h"

#include <string.h>

enum {
    TUFF_BIND_POINT_COUNT = VK_PIPELINE_BIND_POINT_COMPUTE + 1,
};

/* The descriptor sets of one bind point. */
struct tuff_set_table {
    const struct tuff_bound_set *snapshot;
    uint32_t snapshot_mask;    /* a snapshot that is out of date covers nothing */
    const void *noted_shaders; /* the kernel or linkage whose use of the sets has been noted */
    uint32_t bound_mask;
    uint32_t untracked_mask; /* of those, the ones that are no VkDescriptorSet */

    /* Only what `bound_mask` covers has meaning. */
    struct tuff_bound_set sets[TUFF_MAX_DESCRIPTOR_SETS];
    union {
        struct tuff_tracker *tracker;
        uint64_t pushed_layout_hash;
    } sources[TUFF_MAX_DESCRIPTOR_SETS];
};

struct tuff_bindings {
    struct tuff_kernel *kernel; /* for dispatches; NULL until one is bound */
    bool wrote_images;          /* the kernel that was noted last */
    const void *push_snapshot;
    uint32_t push_snapshot_bytes; /* 0 if it is out of date */
    uint32_t push_bytes;          /* up to the last that was pushed or zeroed */
    uint32_t descriptor_buffer_count;

    struct tuff_set_table tables[TUFF_BIND_POINT_COUNT]; /* by VkPipelineBindPoint */
    /* Both bind points share these. Only what the counts cover has meaning. */
    VkDeviceAddressRangeKHR descriptor_buffers[TUFF_MAX_DESCRIPTOR_BUFFERS];
    uint8_t push_constants[TUFF_MAX_PUSH_CONSTANT_BYTES];
};

static inline void tuff_bindings_clear(struct tuff_bindings *bindings)
{
    memset(bindings, 0, offsetof(struct tuff_bindings, tables));
    for (int point = 0; point < TUFF_BIND_POINT_COUNT; point++)
        memset(&bindings->tables[point], 0, offsetof(struct tuff_set_table, sets));
}

static inline VkShaderStageFlags tuff_stages_of(VkPipelineBindPoint bind_point)
{
    return bind_point == VK_PIPELINE_BIND_POINT_COMPUTE    ? VK_SHADER_STAGE_COMPUTE_BIT
           : bind_point == VK_PIPELINE_BIND_POINT_GRAPHICS ? VK_SHADER_STAGE_ALL_GRAPHICS
                                                           : 0;
}

/* Visits the table of each bind point that has one of the stages. */
#define tuff_for_each_set_table(table, bindings, stages)              \
    for (struct tuff_set_table *table = (bindings)->tables;           \
         table < (bindings)->tables + TUFF_BIND_POINT_COUNT; table++) \
        if ((stages) & tuff_stages_of(table - (bindings)->tables))

/* The caller fills in `sources`. */
static inline void tuff_set_table_put(struct tuff_set_table *table, uint32_t index,
                                      struct tuff_bound_set set, bool is_untracked)
{
    table->sets[index] = set;
    table->bound_mask |= 1U << index;
    table->untracked_mask &= ~(1U << index);
    table->untracked_mask |= (uint32_t)is_untracked << index;
    table->snapshot_mask = 0;
    table->noted_shaders = NULL;
}

/* Binds a part of a descriptor buffer, or a heap. */
static inline void tuff_bindings_put_range(struct tuff_bindings *bindings,
                                           VkShaderStageFlags stages, uint32_t index,
                                           VkDeviceAddressRangeKHR range)
{
    const struct tuff_bound_set set = {
        tuff_address_to_pointer(range.address),
        .size = (uint32_t)tuff_min(range.size, TUFF_MAX_DESCRIPTOR_RANGE)};
    tuff_for_each_set_table(table, bindings, stages) {
        tuff_set_table_put(table, index, set, true);
        table->sources[index].pushed_layout_hash = 0;
    }
}

/* Makes at least `size` bytes of push constants defined. Those never pushed read as zero. */
static inline void tuff_bindings_extend_push(struct tuff_bindings *bindings, uint32_t size)
{
    if (TUFF_UNLIKELY(size > bindings->push_bytes)) {
        memset(bindings->push_constants + bindings->push_bytes, 0, size - bindings->push_bytes);
        bindings->push_bytes = size;
    }
}
