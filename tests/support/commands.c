/* Records and submits command buffers in the commonest ways. */
#include "tests/support/gpu.h"

VkCommandBuffer gpu_allocate_commands(struct gpu *gpu, VkCommandPool pool,
                                      VkCommandBufferLevel level)
{
    const VkCommandBufferAllocateInfo info = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = pool,
        .level = level,
        .commandBufferCount = 1,
    };
    VkCommandBuffer commands;
    assert_success(vkAllocateCommandBuffers(gpu->device, &info, &commands));
    return commands;
}

VkResult gpu_try_begin(VkCommandBuffer commands, VkCommandBufferUsageFlags flags)
{
    const VkCommandBufferInheritanceInfo inheritance = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
    const VkCommandBufferBeginInfo info = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = flags,
        .pInheritanceInfo = &inheritance,
    };
    return vkBeginCommandBuffer(commands, &info);
}

VkCommandBuffer gpu_begin_on(struct gpu *gpu, enum gpu_family family, VkCommandBufferLevel level,
                             VkCommandBufferUsageFlags flags)
{
    VkCommandBuffer commands = gpu_allocate_commands(gpu, gpu->pools[family], level);
    assert_success(gpu_try_begin(commands, flags));
    return commands;
}

VkCommandBuffer gpu_begin(struct gpu *gpu)
{
    return gpu_begin_on(gpu, GPU_COMPUTE, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 0);
}

void gpu_barrier(VkCommandBuffer commands)
{
    const VkMemoryBarrier barrier = {
        VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
    };
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                         &barrier, 0, NULL, 0, NULL);
}

void gpu_bind(VkCommandBuffer commands, VkPipeline pipeline, const struct gpu_set *set)
{
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    if (set)
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, set->layout, 0, 1,
                                &set->handle, 0, NULL);
}

VkResult gpu_submit(struct gpu *gpu, struct gpu_submission submission)
{
    const VkTimelineSemaphoreSubmitInfo values = {
        VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
        .waitSemaphoreValueCount = submission.wait ? 1 : 0,
        .pWaitSemaphoreValues = &submission.wait_value,
        .signalSemaphoreValueCount = submission.signal ? 1 : 0,
        .pSignalSemaphoreValues = &submission.signal_value,
    };
    const VkSubmitInfo info = {
        VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .pNext = &values,
        .waitSemaphoreCount = values.waitSemaphoreValueCount,
        .pWaitSemaphores = &submission.wait,
        .pWaitDstStageMask = &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT},
        .commandBufferCount = submission.commands ? 1 : 0,
        .pCommandBuffers = &submission.commands,
        .signalSemaphoreCount = values.signalSemaphoreValueCount,
        .pSignalSemaphores = &submission.signal,
    };
    return vkQueueSubmit(gpu->queues[submission.family], 1, &info, submission.fence);
}

VkResult gpu_wait(struct gpu *gpu, VkFence fence)
{
    return vkWaitForFences(gpu->device, 1, &fence, VK_TRUE, GPU_TIMEOUT);
}

VkResult gpu_run(struct gpu *gpu, VkCommandBuffer commands)
{
    const VkResult result = gpu_submit(gpu, (struct gpu_submission){.commands = commands});
    return result == VK_SUCCESS ? vkQueueWaitIdle(gpu->queues[GPU_COMPUTE]) : result;
}

VkResult gpu_try_finish(struct gpu *gpu, VkCommandBuffer commands)
{
    gpu_barrier(commands);
    VkResult result = vkEndCommandBuffer(commands);
    if (result == VK_SUCCESS)
        result = gpu_run(gpu, commands);
    vkFreeCommandBuffers(gpu->device, gpu->pools[GPU_COMPUTE], 1, &commands);
    return result;
}

void gpu_finish(struct gpu *gpu, VkCommandBuffer commands)
{
    assert_success(gpu_try_finish(gpu, commands));
}
