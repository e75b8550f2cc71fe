/* The commands that dispatch the bound shader, and the conditions that can discard them. */
#include "runtime/compute/dispatch.h"

#include "runtime/queue/control.h"
#include "src/command/snapshot.h"
#include "src/memory/buffer.h"

static inline void *record_dispatch(struct tuff_command_buffer *recorder,
                                    const struct tuff_command_type *type, size_t size)
{
    if (TUFF_UNLIKELY(!recorder->bindings.kernel)) {
        tuff_record_refuse(recorder, type->call, "VUID-vkCmdDispatch-None-08606",
                           "no compute pipeline or shader is bound.");
        return NULL;
    }
    if (!tuff_snapshot_for_kernel(recorder, type->call))
        return NULL;
    struct tuff_dispatch_command *command = tuff_record(recorder, type, size);
    if (command) {
        command->kernel = recorder->bindings.kernel;
        command->push_constants = recorder->bindings.push_snapshot;
        command->sets = tuff_compute_sets(recorder)->snapshot;
    }
    return command;
}

static inline bool check_groups(struct tuff_command_buffer *recorder, const char *call,
                                uint64_t end_x, uint64_t end_y, uint64_t end_z)
{
    static const char *const vuids[] = {
        "VUID-vkCmdDispatch-groupCountX-00386",
        "VUID-vkCmdDispatch-groupCountY-00387",
        "VUID-vkCmdDispatch-groupCountZ-00388",
    };
    const int axis = tuff_find_oversized_axis(end_x, end_y, end_z);
    if (TUFF_UNLIKELY(axis >= 0))
        tuff_record_refuse(recorder, call, vuids[axis],
                           "the groups reach past maxComputeWorkGroupCount[%d].", axis);
    return axis < 0;
}

void tuff_CmdDispatch(VkCommandBuffer commandBuffer, uint32_t groupCountX, uint32_t groupCountY,
                      uint32_t groupCountZ)
{
    static const char call[] = "vkCmdDispatch";
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder || !check_groups(recorder, call, groupCountX, groupCountY, groupCountZ))
        return;
    struct tuff_dispatch_command *command =
        record_dispatch(recorder, &tuff_dispatch_type, sizeof *command);
    if (command) {
        command->group_count[0] = groupCountX;
        command->group_count[1] = groupCountY;
        command->group_count[2] = groupCountZ;
    }
}

void tuff_CmdDispatchBase(VkCommandBuffer commandBuffer, uint32_t baseGroupX, uint32_t baseGroupY,
                          uint32_t baseGroupZ, uint32_t groupCountX, uint32_t groupCountY,
                          uint32_t groupCountZ)
{
    static const char call[] = "vkCmdDispatchBase";
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder ||
        !check_groups(recorder, call, (uint64_t)baseGroupX + groupCountX,
                      (uint64_t)baseGroupY + groupCountY, (uint64_t)baseGroupZ + groupCountZ))
        return;
    struct tuff_dispatch_base_command *command =
        record_dispatch(recorder, &tuff_dispatch_base_type, sizeof *command);
    if (command) {
        memcpy(command->base_group, (uint32_t[]){baseGroupX, baseGroupY, baseGroupZ},
               sizeof command->base_group);
        memcpy(command->dispatch.group_count, (uint32_t[]){groupCountX, groupCountY, groupCountZ},
               sizeof command->dispatch.group_count);
    }
}

void tuff_CmdDispatchIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset)
{
    static const char call[] = "vkCmdDispatchIndirect";
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder ||
        !tuff_record_unprotected(recorder, call, "VUID-vkCmdDispatchIndirect-commandBuffer-02711"))
        return;
    const void *group_count =
        tuff_record_buffer_range(recorder, buffer, offset, sizeof(VkDispatchIndirectCommand), call,
                                 "VUID-vkCmdDispatchIndirect-offset-00407");
    struct tuff_dispatch_command *command =
        group_count ? record_dispatch(recorder, &tuff_dispatch_indirect_type, sizeof *command)
                    : NULL;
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
