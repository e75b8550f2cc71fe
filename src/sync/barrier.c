/* Pipeline barriers. Memory is coherent and has one layout, so only a checker reads their masks. */
#include "src/sync/barrier.h"

#include "runtime/queue/control.h"
#include "src/sync/dependency.h"

static void note_resource(struct tuff_command_buffer *recorder, void *handle)
{
    if (handle)
        tuff_record_reference(recorder, handle);
}

/* Returns where the masks go, or NULL if nobody wants them. */
static struct tuff_dependency *record_barrier(struct tuff_command_buffer *recorder)
{
    if (TUFF_LIKELY(!(recorder->object.registry->engine->options->debug & TUFF_DEBUG_SYNC))) {
        tuff_record(recorder, &tuff_barrier_type, sizeof(struct tuff_command));
        return NULL;
    }
    struct tuff_dependency_command *command =
        tuff_record(recorder, &tuff_dependency_type, sizeof *command);
    if (!command)
        return NULL;
    command->dependency = (struct tuff_dependency){0};
    return &command->dependency;
}

void tuff_record_full_barrier(struct tuff_command_buffer *recorder)
{
    struct tuff_dependency *dependency = record_barrier(recorder);
    if (dependency)
        *dependency = TUFF_FULL_DEPENDENCY;
}

/* The three kinds of barrier name their members alike. */
#define ADD_EACH(dependency, barriers, count, source_stages, destination_stages) \
    for (uint32_t i = 0; i < (count); i++)                                       \
    tuff_dependency_add(dependency, source_stages, (barriers)[i].srcAccessMask,  \
                        destination_stages, (barriers)[i].dstAccessMask)
#define ADD_EACH_2(dependency, barriers, count) \
    ADD_EACH(dependency, barriers, count, (barriers)[i].srcStageMask, (barriers)[i].dstStageMask)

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

    const VkDependencyInfo *info = pDependencyInfo;
    struct tuff_dependency *dependency = record_barrier(recorder);
    if (!dependency)
        return;
    ADD_EACH_2(dependency, info->pMemoryBarriers, info->memoryBarrierCount);
    ADD_EACH_2(dependency, info->pBufferMemoryBarriers, info->bufferMemoryBarrierCount);
    ADD_EACH_2(dependency, info->pImageMemoryBarriers, info->imageMemoryBarrierCount);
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

    struct tuff_dependency *dependency = record_barrier(recorder);
    if (!dependency)
        return;
    tuff_dependency_add(dependency, srcStageMask, 0, dstStageMask, 0);
    ADD_EACH(dependency, pMemoryBarriers, memoryBarrierCount, srcStageMask, dstStageMask);
    ADD_EACH(dependency, pBufferMemoryBarriers, bufferMemoryBarrierCount, srcStageMask,
             dstStageMask);
    ADD_EACH(dependency, pImageMemoryBarriers, imageMemoryBarrierCount, srcStageMask, dstStageMask);
}
