/* Push constants, and the snapshots that dispatches take of everything bound. */
#include "src/command/snapshot.h"

#include "runtime/base/words.h"

#include <string.h>

/* Bytes that were never pushed read as zero. */
static void extend_push_constants(struct tuff_bindings *bindings, uint32_t size)
{
    if (TUFF_UNLIKELY(size > bindings->push_bytes)) {
        memset(bindings->push_constants + bindings->push_bytes, 0, size - bindings->push_bytes);
        bindings->push_bytes = size;
    }
}

static void push_constants(VkCommandBuffer handle, const char *call, VkShaderStageFlags stages,
                           uint32_t offset, uint32_t size, const void *values)
{
    struct tuff_command_buffer *buffer = tuff_recorder(handle, VK_QUEUE_COMPUTE_BIT, call);
    if (!buffer || !(stages & VK_SHADER_STAGE_COMPUTE_BIT))
        return;
    if (!tuff_range_fits(offset, size, TUFF_MAX_PUSH_CONSTANT_BYTES)) {
        tuff_record_refuse(buffer, call, "VUID-vkCmdPushConstants-size-00371",
                           "%u bytes at offset %u do not fit in maxPushConstantsSize.", size,
                           offset);
        return;
    }

    struct tuff_bindings *bindings = &buffer->bindings;
    extend_push_constants(bindings, (uint32_t)tuff_align_up(offset + size, sizeof(uint32_t)));
    if (TUFF_LIKELY(size % sizeof(uint32_t) == 0))
        tuff_copy_words(bindings->push_constants + offset, values, size);
    else
        memcpy(bindings->push_constants + offset, values, size);
    bindings->push_snapshot = NULL;
}

void tuff_CmdPushConstants2(VkCommandBuffer commandBuffer,
                            const VkPushConstantsInfo *pPushConstantsInfo)
{
    const VkPushConstantsInfo *info = pPushConstantsInfo;
    push_constants(commandBuffer, "vkCmdPushConstants2", info->stageFlags, info->offset, info->size,
                   info->pValues);
}

void tuff_CmdPushConstants(VkCommandBuffer commandBuffer, VkPipelineLayout layout,
                           VkShaderStageFlags stageFlags, uint32_t offset, uint32_t size,
                           const void *pValues)
{
    push_constants(commandBuffer, "vkCmdPushConstants", stageFlags, offset, size, pValues);
}

static bool snapshot_push_constants(struct tuff_command_buffer *buffer, uint32_t size)
{
    struct tuff_bindings *bindings = &buffer->bindings;
    if (size == 0 || (bindings->push_snapshot && bindings->push_snapshot_bytes >= size))
        return true;

    size = (uint32_t)tuff_align_up(size, sizeof(uint32_t));
    void *snapshot = tuff_record_data(buffer, size);
    if (!snapshot)
        return false;
    extend_push_constants(bindings, size);
    tuff_copy_words(snapshot, bindings->push_constants, size);
    bindings->push_snapshot = snapshot;
    bindings->push_snapshot_bytes = size;
    return true;
}

static bool snapshot_sets(struct tuff_command_buffer *buffer, uint32_t mask)
{
    struct tuff_bindings *bindings = &buffer->bindings;
    const uint32_t count = mask ? 32 - (uint32_t)__builtin_clz(mask) : 0;
    if (count == 0 || (bindings->set_snapshot && bindings->set_snapshot_count >= count))
        return true;

    struct tuff_bound_set *snapshot = tuff_record_data(buffer, count * sizeof *snapshot);
    if (!snapshot)
        return false;
    for (uint32_t i = 0; i < count; i++)
        snapshot[i] =
            bindings->bound_set_mask & (1U << i) ? bindings->sets[i] : (struct tuff_bound_set){0};
    bindings->set_snapshot = snapshot;
    bindings->set_snapshot_count = count;
    return true;
}

/* A set may hold stale descriptors, so only those that the shader accesses can invalidate. */
static bool note_accesses(struct tuff_command_buffer *buffer, const char *call)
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

    for (uint32_t mask = shader->set_mask & ~unbound & ~bindings->pushed_set_mask; mask;
         mask &= mask - 1) {
        const int set = __builtin_ctz(mask);
        tuff_references_probe(&buffer->references, bindings->set_sources[set].tracker)
            ->binding_mask |= UINT32_MAX;
    }
    bindings->accesses_noted = true;
    return true;
}

static bool snapshot(struct tuff_command_buffer *buffer, uint32_t set_mask, uint32_t push_bytes,
                     struct tuff_shader_args *args)
{
    if (!snapshot_sets(buffer, set_mask) || !snapshot_push_constants(buffer, push_bytes))
        return false;
    args->push_constants = buffer->bindings.push_snapshot;
    args->sets = buffer->bindings.set_snapshot;
    args->printer = &buffer->object.device->printer;
    return true;
}

bool tuff_snapshot_for_kernel(struct tuff_command_buffer *buffer, const char *call,
                              struct tuff_shader_args *args)
{
    const struct tuff_shader_info *shader = &buffer->bindings.kernel->info;
    return (buffer->bindings.accesses_noted || note_accesses(buffer, call)) &&
           snapshot(buffer, shader->set_mask, shader->push_constant_bytes, args);
}

bool tuff_snapshot_everything(struct tuff_command_buffer *buffer, struct tuff_shader_args *args)
{
    return snapshot(buffer, UINT32_MAX, buffer->bindings.push_bytes, args);
}
