/* Command pools, and allocating and freeing their buffers. */
#include "src/command/command_buffer.h"

#include <string.h>

static const struct tuff_object_class pool_class = {
    .type = VK_OBJECT_TYPE_COMMAND_POOL,
    .noun = "command pool",
};

VkResult tuff_CreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo *pCreateInfo,
                                const VkAllocationCallbacks *pAllocator,
                                VkCommandPool *pCommandPool)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    if (pCreateInfo->queueFamilyIndex >= TUFF_QUEUE_FAMILY_COUNT)
        return tuff_refuse(&owner->object, "vkCreateCommandPool",
                           "VUID-vkCreateCommandPool-queueFamilyIndex-01937",
                           "there is no queue family %u.", pCreateInfo->queueFamilyIndex);

    if (pCreateInfo->flags & VK_COMMAND_POOL_CREATE_PROTECTED_BIT &&
        !owner->features.protectedMemory)
        return tuff_refuse(
            &owner->object, "vkCreateCommandPool", "VUID-VkCommandPoolCreateInfo-flags-02860",
            "a protected pool needs the protectedMemory feature, which TUFF_PROTECTED=1 offers.");

    struct tuff_command_pool *pool =
        tuff_object_create(&owner->registry, &pool_class, sizeof *pool, pAllocator);
    if (!pool)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pool->flags = pCreateInfo->flags;
    pool->family = pCreateInfo->queueFamilyIndex;
    pool->blocks.allocator = &pool->object.allocator;
    tuff_list_init(&pool->buffers);
    *pCommandPool = tuff_command_pool_to_handle(pool);
    return VK_SUCCESS;
}

void tuff_DestroyCommandPool(VkDevice device, VkCommandPool commandPool,
                             const VkAllocationCallbacks *pAllocator)
{
    struct tuff_command_pool *pool = tuff_command_pool_from_handle(commandPool);
    if (!pool)
        return;
    tuff_list_for_each(struct tuff_command_buffer, buffer, &pool->buffers)
        tuff_command_buffer_destroy(buffer, "vkDestroyCommandPool",
                                    "VUID-vkDestroyCommandPool-commandPool-00041");
    tuff_block_pool_trim(&pool->blocks);
    tuff_object_destroy(pool, pAllocator);
}

VkResult tuff_ResetCommandPool(VkDevice device, VkCommandPool commandPool,
                               VkCommandPoolResetFlags flags)
{
    struct tuff_command_pool *pool = tuff_command_pool_from_handle(commandPool);
    VkResult result = VK_SUCCESS;
    tuff_list_for_each(struct tuff_command_buffer, buffer, &pool->buffers) {
        if (tuff_command_buffer_reset(buffer, "vkResetCommandPool",
                                      "VUID-vkResetCommandPool-commandPool-00040") != VK_SUCCESS)
            result = VK_ERROR_VALIDATION_FAILED;
    }
    if (flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT)
        tuff_block_pool_trim(&pool->blocks);
    return result;
}

void tuff_TrimCommandPool(VkDevice device, VkCommandPool commandPool, VkCommandPoolTrimFlags flags)
{
    tuff_block_pool_trim(&tuff_command_pool_from_handle(commandPool)->blocks);
}

VkResult tuff_AllocateCommandBuffers(VkDevice device,
                                     const VkCommandBufferAllocateInfo *pAllocateInfo,
                                     VkCommandBuffer *pCommandBuffers)
{
    struct tuff_command_pool *pool = tuff_command_pool_from_handle(pAllocateInfo->commandPool);
    for (uint32_t i = 0; i < pAllocateInfo->commandBufferCount; i++) {
        pCommandBuffers[i] =
            tuff_command_buffer_to_handle(tuff_command_buffer_create(pool, pAllocateInfo->level));
        if (!pCommandBuffers[i]) {
            tuff_FreeCommandBuffers(device, pAllocateInfo->commandPool, i, pCommandBuffers);
            memset(pCommandBuffers, 0, pAllocateInfo->commandBufferCount * sizeof *pCommandBuffers);
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        }
    }
    return VK_SUCCESS;
}

void tuff_FreeCommandBuffers(VkDevice device, VkCommandPool commandPool,
                             uint32_t commandBufferCount, const VkCommandBuffer *pCommandBuffers)
{
    for (uint32_t i = 0; i < commandBufferCount; i++) {
        if (pCommandBuffers[i])
            tuff_command_buffer_destroy(tuff_command_buffer_from_handle(pCommandBuffers[i]),
                                        "vkFreeCommandBuffers",
                                        "VUID-vkFreeCommandBuffers-pCommandBuffers-00047");
    }
}
