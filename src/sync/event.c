/* Events. Each of their commands finishes all earlier work, so stage masks change nothing. */
#include "runtime/queue/control.h"
#include "src/command/command_buffer.h"
#include "src/sync/wait.h"

struct tuff_event {
    struct tuff_object object;
    struct tuff_timeline timeline;
};
TUFF_DEFINE_HANDLE(tuff_event, VkEvent)

static const struct tuff_object_class event_class = {
    .type = VK_OBJECT_TYPE_EVENT,
    .noun = "event",
    .destroy_call = "vkDestroyEvent",
    .pending_vuid = "VUID-vkDestroyEvent-event-01145",
};

VkResult tuff_CreateEvent(VkDevice device, const VkEventCreateInfo *pCreateInfo,
                          const VkAllocationCallbacks *pAllocator, VkEvent *pEvent)
{
    struct tuff_event *event = tuff_object_create(&tuff_device_from_handle(device)->registry,
                                                  &event_class, sizeof *event, pAllocator);
    if (!event)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    *pEvent = tuff_event_to_handle(event);
    return VK_SUCCESS;
}

void tuff_DestroyEvent(VkDevice device, VkEvent event, const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(event, pAllocator);
}

VkResult tuff_GetEventStatus(VkDevice device, VkEvent event)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    const enum tuff_wait_status status =
        tuff_timeline_wait(&owner->engine, &tuff_event_from_handle(event)->timeline, 1, 0);
    const VkResult result = tuff_conclude_wait(owner, status, VK_EVENT_RESET);
    return result == VK_SUCCESS ? VK_EVENT_SET : result;
}

VkResult tuff_SetEvent(VkDevice device, VkEvent event)
{
    tuff_timeline_signal(&tuff_device_from_handle(device)->engine,
                         &tuff_event_from_handle(event)->timeline, 1);
    return VK_SUCCESS;
}

VkResult tuff_ResetEvent(VkDevice device, VkEvent event)
{
    tuff_timeline_reset(&tuff_event_from_handle(event)->timeline);
    return VK_SUCCESS;
}

static void record_events(VkCommandBuffer handle, const struct tuff_command_type *type,
                          const VkEvent *events, uint32_t count)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_TRANSFER_BIT, type->call);
    for (uint32_t i = 0; recorder && i < count; i++) {
        struct tuff_event *event = tuff_event_from_handle(events[i]);
        tuff_record_reference(recorder, &event->object);
        struct tuff_event_command *command = tuff_record(recorder, type, sizeof *command);
        if (command)
            command->event = &event->timeline;
    }
}

void tuff_CmdSetEvent2(VkCommandBuffer commandBuffer, VkEvent event,
                       const VkDependencyInfo *pDependencyInfo)
{
    record_events(commandBuffer, &tuff_set_event_type, &event, 1);
}

void tuff_CmdSetEvent(VkCommandBuffer commandBuffer, VkEvent event, VkPipelineStageFlags stageMask)
{
    record_events(commandBuffer, &tuff_set_event_type, &event, 1);
}

void tuff_CmdResetEvent2(VkCommandBuffer commandBuffer, VkEvent event,
                         VkPipelineStageFlags2 stageMask)
{
    record_events(commandBuffer, &tuff_reset_event_type, &event, 1);
}

void tuff_CmdResetEvent(VkCommandBuffer commandBuffer, VkEvent event,
                        VkPipelineStageFlags stageMask)
{
    tuff_CmdResetEvent2(commandBuffer, event, stageMask);
}

void tuff_CmdWaitEvents2(VkCommandBuffer commandBuffer, uint32_t eventCount, const VkEvent *pEvents,
                         const VkDependencyInfo *pDependencyInfos)
{
    record_events(commandBuffer, &tuff_wait_event_type, pEvents, eventCount);
}

void tuff_CmdWaitEvents(VkCommandBuffer commandBuffer, uint32_t eventCount, const VkEvent *pEvents,
                        VkPipelineStageFlags srcStageMask, VkPipelineStageFlags dstStageMask,
                        uint32_t memoryBarrierCount, const VkMemoryBarrier *pMemoryBarriers,
                        uint32_t bufferMemoryBarrierCount,
                        const VkBufferMemoryBarrier *pBufferMemoryBarriers,
                        uint32_t imageMemoryBarrierCount,
                        const VkImageMemoryBarrier *pImageMemoryBarriers)
{
    record_events(commandBuffer, &tuff_wait_event_type, pEvents, eventCount);
}
