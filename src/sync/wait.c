/* The end of a wait, and the waits for idle queues. */
#include "src/sync/wait.h"

VkResult tuff_device_status(struct tuff_device *device)
{
    const bool is_lost = tuff_engine_is_lost(&device->engine);
    for (uint32_t i = 0; is_lost && i < device->queue_count; i++)
        tuff_queue_thread_wait(&device->queues[i].thread);
    tuff_messengers_catch_up(device->registry.messengers);
    return is_lost ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult tuff_conclude_wait(struct tuff_device *device, enum tuff_wait_status status,
                            VkResult timed_out)
{
    const VkResult result = tuff_device_status(device);
    return result != VK_SUCCESS || status == TUFF_WAIT_DONE ? result : timed_out;
}

static VkResult wait_idle(struct tuff_device *device, struct tuff_queue *queues, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        tuff_queue_thread_wait(&queues[i].thread);
        tuff_queue_retire(&queues[i]);
    }
    tuff_engine_note_wait(&device->engine);
    tuff_registry_release_remains(&device->registry);
    return tuff_device_status(device);
}

VkResult tuff_QueueWaitIdle(VkQueue queue)
{
    struct tuff_queue *self = tuff_queue_from_handle(queue);
    return wait_idle(tuff_device_of(&self->object), self, 1);
}

VkResult tuff_DeviceWaitIdle(VkDevice device)
{
    struct tuff_device *self = tuff_device_from_handle(device);
    return wait_idle(self, self->queues, self->queue_count);
}
