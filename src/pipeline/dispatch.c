/* The commands that dispatch the bound shader, and the conditions that can discard them. */
#include "runtime/dispatch.h"

#include "runtime/control.h"
#include "src/command/snapshot.h"
#include "src/memory/buffer.h"

static struct tuff_dispatch_command *record_dispatch(struct tuff_command_buffer *recorder,
                                                     const char *call,
                                                     const struct tuff_command_type *type)
{
    if (TUFF_UNLIKELY(!recorder->bindings.kernel)) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdDispatch-None-08606",
                           "no compute pipeline or shader is bound.");
        return NULL;
    }
    struct tuff_dispatch_command *command = tuff_record(recorder, type, sizeof *command);
    if (!command || !tuff_snapshot_for_kernel(recorder, call, &command->args))
        return NULL;
    command->kernel = recorder->bindings.kernel;
    return command;
}

static inline void dispatch(VkCommandBuffer handle, const char *call, const uint32_t base[3],
                            const uint32_t count[3])
{
    static const char *const vuids[] = {
        "VUID-vkCmdDispatch-groupCountX-00386",
        "VUID-vkCmdDispatch-groupCountY-00387",
        "VUID-vkCmdDispatch-groupCountZ-00388",
    };
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder)
        return;
    uint32_t end[3];
    for (int axis = 0; axis < 3; axis++)
        end[axis] = (uint32_t)tuff_min((uint64_t)base[axis] + count[axis], UINT32_MAX);
    const int oversized = tuff_find_oversized_axis(end);
    if (TUFF_UNLIKELY(oversized >= 0)) {
        tuff_record_refuse(recorder, call, vuids[oversized],
                           "the groups reach (%u, %u, %u), above maxComputeWorkGroupCount.", end[0],
                           end[1], end[2]);
        return;
    }

    struct tuff_dispatch_command *command = record_dispatch(recorder, call, &tuff_dispatch_type);
    for (int axis = 0; command && axis < 3; axis++) {
        command->base_group[axis] = base[axis];
        command->args.group_count[axis] = count[axis];
    }
}

void tuff_CmdDispatchBase(VkCommandBuffer commandBuffer, uint32_t baseGroupX, uint32_t baseGroupY,
                          uint32_t baseGroupZ, uint32_t groupCountX, uint32_t groupCountY,
                          uint32_t groupCountZ)
{
    dispatch(commandBuffer, "vkCmdDispatchBase", (uint32_t[]){baseGroupX, baseGroupY, baseGroupZ},
             (uint32_t[]){groupCountX, groupCountY, groupCountZ});
}

void tuff_CmdDispatch(VkCommandBuffer commandBuffer, uint32_t groupCountX, uint32_t groupCountY,
                      uint32_t groupCountZ)
{
    dispatch(commandBuffer, "vkCmdDispatch", (uint32_t[]){0, 0, 0},
             (uint32_t[]){groupCountX, groupCountY, groupCountZ});
}

void tuff_CmdDispatchIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset)
{
    static const char call[] = "vkCmdDispatchIndirect";
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder)
        return;
    const void *group_count =
        tuff_record_buffer_range(recorder, buffer, offset, sizeof(VkDispatchIndirectCommand), call,
                                 "VUID-vkCmdDispatchIndirect-offset-00407");
    struct tuff_dispatch_command *command =
        group_count ? record_dispatch(recorder, call, &tuff_dispatch_indirect_type) : NULL;
    if (command)
        command->indirect_group_count = group_count;
}

static void record_condition(struct tuff_command_buffer *recorder, const void *predicate,
                             bool inverted)
{
    struct tuff_condition_command *command =
        tuff_record(recorder, &tuff_condition_type, sizeof *command);
    if (command) {
        command->predicate = predicate;
        command->inverted = inverted;
    }
    recorder->is_conditional = predicate != NULL;
}

void tuff_CmdBeginConditionalRenderingEXT(
    VkCommandBuffer commandBuffer,
    const VkConditionalRenderingBeginInfoEXT *pConditionalRenderingBegin)
{
    static const char call[] = "vkCmdBeginConditionalRenderingEXT";
    const VkConditionalRenderingBeginInfoEXT *info = pConditionalRenderingBegin;
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder)
        return;
    if (recorder->is_conditional) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdBeginConditionalRenderingEXT-None-01980",
                           "conditional rendering is already active.");
        return;
    }
    const void *predicate =
        tuff_record_buffer_range(recorder, info->buffer, info->offset, sizeof(uint32_t), call,
                                 "VUID-VkConditionalRenderingBeginInfoEXT-offset-01983");
    if (predicate)
        record_condition(recorder, predicate,
                         info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT);
}

void tuff_CmdEndConditionalRenderingEXT(VkCommandBuffer commandBuffer)
{
    static const char call[] = "vkCmdEndConditionalRenderingEXT";
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (recorder && recorder->is_conditional)
        record_condition(recorder, NULL, false);
    else if (recorder)
        tuff_record_refuse(recorder, call, "VUID-vkCmdEndConditionalRenderingEXT-None-01985",
                           "conditional rendering is not active.");
}
