/* Pipeline barriers. Memory is coherent and has one layout, so their masks change nothing. */
#include "runtime/control.h"
#include "src/command/command_buffer.h"

static void note_resource(struct tuff_command_buffer *recorder, void *handle)
{
    if (handle)
        tuff_record_reference(recorder, handle);
}

void tuff_CmdPipelineBarrier2(VkCommandBuffer commandBuffer,
                              const VkDependencyInfo *pDependencyInfo)
{
    struct tuff_command_buffer *recorder =
        tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, "vkCmdPipelineBarrier2");
    if (!recorder)
        return;
    for (uint32_t i = 0; i < pDependencyInfo->bufferMemoryBarrierCount; i++)
        note_resource(recorder, pDependencyInfo->pBufferMemoryBarriers[i].buffer);
    for (uint32_t i = 0; i < pDependencyInfo->imageMemoryBarrierCount; i++)
        note_resource(recorder, pDependencyInfo->pImageMemoryBarriers[i].image);
    tuff_record(recorder, &tuff_barrier_type, sizeof(struct tuff_command));
}

void tuff_CmdPipelineBarrier(VkCommandBuffer commandBuffer, VkPipelineStageFlags srcStageMask,
                             VkPipelineStageFlags dstStageMask, VkDependencyFlags dependencyFlags,
                             uint32_t memoryBarrierCount, const VkMemoryBarrier *pMemoryBarriers,
                             uint32_t bufferMemoryBarrierCount,
                             const VkBufferMemoryBarrier *pBufferMemoryBarriers,
                             uint32_t imageMemoryBarrierCount,
                             const VkImageMemoryBarrier *pImageMemoryBarriers)
{
    struct tuff_command_buffer *recorder =
        tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, "vkCmdPipelineBarrier");
    if (!recorder)
        return;
    for (uint32_t i = 0; i < bufferMemoryBarrierCount; i++)
        note_resource(recorder, pBufferMemoryBarriers[i].buffer);
    for (uint32_t i = 0; i < imageMemoryBarrierCount; i++)
        note_resource(recorder, pImageMemoryBarriers[i].image);
    tuff_record(recorder, &tuff_barrier_type, sizeof(struct tuff_command));
}
