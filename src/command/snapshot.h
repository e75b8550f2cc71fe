/* Brings the snapshots of the bound sets and push constants up to date. Each function returns false
 * after recording an error. */
#pragma once

#include "runtime/base/words.h"
#include "runtime/graphics/linkage.h"
#include "src/command/command_buffer.h"

static inline struct tuff_set_table *tuff_compute_sets(struct tuff_command_buffer *buffer)
{
    return &buffer->bindings.tables[VK_PIPELINE_BIND_POINT_COMPUTE];
}

static inline struct tuff_set_table *tuff_graphics_sets(struct tuff_command_buffer *buffer)
{
    return &buffer->bindings.tables[VK_PIPELINE_BIND_POINT_GRAPHICS];
}

/* What recording a draw needs to know of its shaders. The linkage may go with its pipeline, so it
 * is only compared and passed on. Kernels stay readable. */
struct tuff_draw_shaders {
    const struct tuff_linkage *linkage;
    const struct tuff_kernel *kernels[TUFF_SHADER_STAGE_COUNT]; /* up to the first NULL */
    uint32_t set_mask, push_constant_bytes;
};

struct tuff_draw_shaders tuff_draw_shaders(const struct tuff_linkage *linkage);

bool tuff_snapshot_sets_for_kernel(struct tuff_command_buffer *buffer, const char *call);
bool tuff_snapshot_sets_for_draw(struct tuff_command_buffer *buffer,
                                 const struct tuff_draw_shaders *shaders, const char *call);

static inline bool tuff_snapshot_push_constants(struct tuff_command_buffer *buffer, uint32_t size)
{
    struct tuff_bindings *bindings = &buffer->bindings;
    if (size <= bindings->push_snapshot_bytes)
        return true;
    size = (uint32_t)tuff_align_up(size, sizeof(uint32_t));
    tuff_bindings_extend_push(bindings, size);
    void *snapshot = tuff_record_data(buffer, size);
    if (!snapshot)
        return false;
    bindings->push_snapshot = snapshot;
    bindings->push_snapshot_bytes = size;
    tuff_copy_words(snapshot, bindings->push_constants, size);
    return true;
}

/* For the bound kernel, which there must be. */
static inline bool tuff_snapshot_for_kernel(struct tuff_command_buffer *buffer, const char *call)
{
    const struct tuff_kernel *kernel = buffer->bindings.kernel;
    return (kernel == tuff_compute_sets(buffer)->noted_shaders || kernel->info.set_mask == 0 ||
            tuff_snapshot_sets_for_kernel(buffer, call)) &&
           tuff_snapshot_push_constants(buffer, kernel->info.push_constant_bytes);
}

__attribute__((always_inline)) static inline bool
tuff_snapshot_for_draw(struct tuff_command_buffer *buffer, const struct tuff_draw_shaders *shaders,
                       const char *call)
{
    return (shaders->linkage == tuff_graphics_sets(buffer)->noted_shaders ||
            shaders->set_mask == 0 || tuff_snapshot_sets_for_draw(buffer, shaders, call)) &&
           tuff_snapshot_push_constants(buffer, shaders->push_constant_bytes);
}

/* For kernels that are chosen later: every set of the table, and `bindings.push_bytes` of push
 * constants. */
bool tuff_snapshot_everything(struct tuff_command_buffer *buffer, struct tuff_set_table *table);
