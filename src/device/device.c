/* The calls on a device as a whole. */
#include "src/device/device.h"

struct tuff_object *tuff_device_object(VkDevice device, VkObjectType type, uint64_t handle)
{
    /* Layers can make the application's VkDevice differ from ours. */
    return type == VK_OBJECT_TYPE_DEVICE ? &tuff_device_from_handle(device)->object
                                         : tuff_address_to_pointer(handle);
}

void tuff_GetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2 *pQueueInfo, VkQueue *pQueue)
{
    struct tuff_device *self = tuff_device_from_handle(device);
    *pQueue = VK_NULL_HANDLE;
    for (uint32_t i = 0; i < self->queue_count; i++) {
        struct tuff_queue *queue = &self->queues[i];
        if (queue->family == pQueueInfo->queueFamilyIndex &&
            queue->index == pQueueInfo->queueIndex && queue->flags == pQueueInfo->flags)
            *pQueue = tuff_queue_to_handle(queue);
    }
}

void tuff_GetDeviceQueue(VkDevice device, uint32_t queueFamilyIndex, uint32_t queueIndex,
                         VkQueue *pQueue)
{
    const VkDeviceQueueInfo2 info = {.queueFamilyIndex = queueFamilyIndex,
                                     .queueIndex = queueIndex};
    tuff_GetDeviceQueue2(device, &info, pQueue);
}

void tuff_GetDeviceGroupPeerMemoryFeatures(VkDevice device, uint32_t heapIndex,
                                           uint32_t localDeviceIndex, uint32_t remoteDeviceIndex,
                                           VkPeerMemoryFeatureFlags *pPeerMemoryFeatures)
{
    *pPeerMemoryFeatures =
        VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
        VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}
