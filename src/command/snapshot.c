/* Snapshots of the bound descriptor sets. */
#include "src/command/snapshot.h"

#include "runtime/queue/control.h"

static bool snapshot_sets(struct tuff_command_buffer *buffer, uint32_t mask)
{
    struct tuff_bindings *bindings = &buffer->bindings;
    if (!(mask & ~bindings->set_snapshot_mask))
        return true;

    const uint32_t count = 32 - (uint32_t)__builtin_clz(mask);
    struct tuff_bound_set *snapshot = tuff_record_data(buffer, count * sizeof *snapshot);
    if (!snapshot)
        return false;
    for (uint32_t i = 0; i < count; i++)
        snapshot[i] =
            bindings->bound_set_mask & (1U << i) ? bindings->sets[i] : (struct tuff_bound_set){0};
    bindings->set_snapshot = snapshot;
    bindings->set_snapshot_mask = UINT32_MAX >> (32 - count);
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

/* A set may hold stale descriptors, so only those that the shader accesses can invalidate. */
bool tuff_snapshot_sets_for_kernel(struct tuff_command_buffer *buffer, const char *call)
{
    struct tuff_bindings *bindings = &buffer->bindings;
    const struct tuff_shader_info *shader = &bindings->kernel->info;
    const uint32_t unbound = shader->set_mask & ~bindings->bound_set_mask;
    if (TUFF_UNLIKELY(unbound) &&
        !tuff_tolerate(&buffer->object, call, "VUID-vkCmdDispatch-None-08600",
                       "in %s, the shader uses descriptor set %d, which is not bound.",
                       tuff_describe(&buffer->object).text, __builtin_ctz(unbound))) {
        tuff_record_error(buffer, VK_ERROR_VALIDATION_FAILED);
        return false;
    }

    for (uint32_t mask = shader->set_mask & ~unbound & ~bindings->untracked_set_mask; mask;
         mask &= mask - 1) {
        const int set = __builtin_ctz(mask);
        tuff_references_probe(&buffer->references, bindings->set_sources[set].tracker)
            ->binding_mask |= shader->binding_masks[set];
    }
    bindings->noted_kernel = bindings->kernel;
    return order_image_passes(buffer) && snapshot_sets(buffer, shader->set_mask);
}

bool tuff_snapshot_everything(struct tuff_command_buffer *buffer)
{
    return snapshot_sets(buffer, UINT32_MAX) &&
           tuff_snapshot_push_constants(buffer, buffer->bindings.push_bytes);
}
