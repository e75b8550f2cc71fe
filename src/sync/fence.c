/* Fences. */
#include "src/sync/fence.h"

#include "src/sync/wait.h"

static const struct tuff_object_class fence_class = {
    .type = VK_OBJECT_TYPE_FENCE,
    .noun = "fence",
    .destroy_call = "vkDestroyFence",
    .pending_vuid = "VUID-vkDestroyFence-fence-01120",
};

VkResult tuff_CreateFence(VkDevice device, const VkFenceCreateInfo *pCreateInfo,
                          const VkAllocationCallbacks *pAllocator, VkFence *pFence)
{
    struct tuff_fence *fence = tuff_object_create(&tuff_device_from_handle(device)->registry,
                                                  &fence_class, sizeof *fence, pAllocator);
    if (!fence)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    atomic_init(&fence->timeline.value, (pCreateInfo->flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0);
    *pFence = tuff_fence_to_handle(fence);
    return VK_SUCCESS;
}

void tuff_DestroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(fence, pAllocator);
}

VkResult tuff_ResetFences(VkDevice device, uint32_t fenceCount, const VkFence *pFences)
{
    for (uint32_t i = 0; i < fenceCount; i++)
        tuff_timeline_reset(&tuff_fence_from_handle(pFences[i])->timeline);
    return VK_SUCCESS;
}

struct fence_wait {
    const VkFence *fences;
    uint32_t count;
    bool needs_all;
};

static bool are_signalled(const void *context)
{
    const struct fence_wait *wait = context;
    for (uint32_t i = 0; i < wait->count; i++) {
        const bool signalled =
            tuff_timeline_read(&tuff_fence_from_handle(wait->fences[i])->timeline);
        if (signalled != wait->needs_all)
            return signalled;
    }
    return wait->needs_all || wait->count == 0;
}

VkResult tuff_WaitForFences(VkDevice device, uint32_t fenceCount, const VkFence *pFences,
                            VkBool32 waitAll, uint64_t timeout)
{
    const struct fence_wait wait = {pFences, fenceCount, waitAll};
    struct tuff_device *owner = tuff_device_from_handle(device);
    const enum tuff_wait_status status = tuff_engine_wait(
        &owner->engine, are_signalled, &wait, fenceCount == 1 ? *pFences : NULL, timeout);
    return tuff_conclude_wait(owner, status, VK_TIMEOUT);
}

VkResult tuff_GetFenceStatus(VkDevice device, VkFence fence)
{
    const VkResult result = tuff_WaitForFences(device, 1, &fence, VK_TRUE, 0);
    return result == VK_TIMEOUT ? VK_NOT_READY : result;
}
