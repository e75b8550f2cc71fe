/* Snapshots of the bound descriptor sets. */
#include "src/command/snapshot.h"

#include "runtime/queue/control.h"

static inline bool snapshot_sets(struct tuff_command_buffer *buffer, struct tuff_set_table *table,
                                 uint32_t mask)
{
    if (!(mask & ~table->snapshot_mask))
        return true;

    const uint32_t count = 32 - (uint32_t)__builtin_clz(mask);
    struct tuff_bound_set *snapshot = tuff_record_data(buffer, count * sizeof *snapshot);
    if (!snapshot)
        return false;
    for (uint32_t i = 0; i < count; i++)
        snapshot[i] = table->bound_mask & (1U << i) ? table->sets[i] : (struct tuff_bound_set){0};
    table->snapshot = snapshot;
    table->snapshot_mask = UINT32_MAX >> (32 - count);
    return true;
}

/* A set may hold stale descriptors, so only those that the shader accesses can invalidate. */
static inline bool note_use(struct tuff_command_buffer *buffer, const struct tuff_set_table *table,
                            const struct tuff_shader_info *shader, const char *call,
                            const char *unbound_vuid)
{
    const uint32_t unbound = shader->set_mask & ~table->bound_mask;
    if (TUFF_UNLIKELY(unbound) &&
        !tuff_tolerate(&buffer->object, call, unbound_vuid,
                       "in %s, the shader uses descriptor set %d, which is not bound.",
                       tuff_describe(&buffer->object).text, __builtin_ctz(unbound))) {
        tuff_record_error(buffer, VK_ERROR_VALIDATION_FAILED);
        return false;
    }

    for (uint32_t mask = shader->set_mask & ~unbound & ~table->untracked_mask; mask;
         mask &= mask - 1) {
        const int set = __builtin_ctz(mask);
        tuff_references_probe(&buffer->references, table->sources[set].tracker)->binding_mask |=
            shader->binding_masks[set];
    }
    return true;
}

/* Programs such as FFmpeg leave out the barrier between a pass that writes an image and the next,
 * and GPUs get away with it. So such a pass ends before one with another shader or other sets. */
static bool order_image_passes(struct tuff_command_buffer *buffer)
{
    struct tuff_bindings *bindings = &buffer->bindings;
    const bool must_wait = bindings->wrote_images;
    bindings->wrote_images = bindings->kernel->info.writes_images;
    return !must_wait || tuff_record(buffer, &tuff_barrier_type, sizeof(struct tuff_command));
}

bool tuff_snapshot_sets_for_kernel(struct tuff_command_buffer *buffer, const char *call)
{
    struct tuff_set_table *table = tuff_compute_sets(buffer);
    const struct tuff_kernel *kernel = buffer->bindings.kernel;
    table->noted_shaders = kernel;
    return note_use(buffer, table, &kernel->info, call, "VUID-vkCmdDispatch-None-08600") &&
           order_image_passes(buffer) && snapshot_sets(buffer, table, kernel->info.set_mask);
}

struct tuff_draw_shaders tuff_draw_shaders(const struct tuff_linkage *linkage)
{
    struct tuff_draw_shaders shaders = {linkage};
    for (int stage = TUFF_VERTEX_SHADER, count = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        if (!linkage->kernels[stage])
            continue;
        const struct tuff_shader_info *info = tuff_stage_info(linkage, stage);
        shaders.kernels[count++] = linkage->kernels[stage];
        shaders.set_mask |= info->set_mask;
        shaders.push_constant_bytes =
            (uint32_t)tuff_max(shaders.push_constant_bytes, info->push_constant_bytes);
    }
    return shaders;
}

bool tuff_snapshot_sets_for_draw(struct tuff_command_buffer *buffer,
                                 const struct tuff_draw_shaders *shaders, const char *call)
{
    struct tuff_set_table *table = tuff_graphics_sets(buffer);
    table->noted_shaders = shaders->linkage;
    for (size_t i = 0; i < TUFF_COUNT_OF(shaders->kernels) && shaders->kernels[i]; i++) {
        if (!note_use(buffer, table, &shaders->kernels[i]->info, call, "VUID-vkCmdDraw-None-08600"))
            return false;
    }
    return snapshot_sets(buffer, table, shaders->set_mask);
}

bool tuff_snapshot_everything(struct tuff_command_buffer *buffer, struct tuff_set_table *table)
{
    return snapshot_sets(buffer, table, UINT32_MAX) &&
           tuff_snapshot_push_constants(buffer, buffer->bindings.push_bytes);
}
