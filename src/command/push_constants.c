/* Push constants and push data. They are the same bytes in every layout and every stage, so neither
 * is read. */
#include "runtime/base/words.h"
#include "src/command/command_buffer.h"

static inline void push_constants(VkCommandBuffer handle, const char *call, uint32_t offset,
                                  uint32_t size, const void *values)
{
    struct tuff_command_buffer *buffer = tuff_recorder(handle, VK_QUEUE_COMPUTE_BIT, call);
    if (!buffer)
        return;
    if (!tuff_range_fits(offset, size, TUFF_MAX_PUSH_CONSTANT_BYTES)) {
        tuff_record_refuse(buffer, call, "VUID-vkCmdPushConstants-size-00371",
                           "%u bytes at offset %u do not fit in maxPushConstantsSize.", size,
                           offset);
        return;
    }

    struct tuff_bindings *bindings = &buffer->bindings;
    tuff_bindings_extend_push(bindings, (uint32_t)tuff_align_up(offset + size, sizeof(uint32_t)));
    bindings->push_snapshot_bytes = 0;
    if (TUFF_LIKELY(size % sizeof(uint32_t) == 0))
        tuff_copy_words(bindings->push_constants + offset, values, size);
    else
        memcpy(bindings->push_constants + offset, values, size);
}

void tuff_CmdPushConstants2(VkCommandBuffer commandBuffer,
                            const VkPushConstantsInfo *pPushConstantsInfo)
{
    const VkPushConstantsInfo *info = pPushConstantsInfo;
    push_constants(commandBuffer, "vkCmdPushConstants2", info->offset, info->size, info->pValues);
}

void tuff_CmdPushConstants(VkCommandBuffer commandBuffer, VkPipelineLayout layout,
                           VkShaderStageFlags stageFlags, uint32_t offset, uint32_t size,
                           const void *pValues)
{
    push_constants(commandBuffer, "vkCmdPushConstants", offset, size, pValues);
}

void tuff_CmdPushDataEXT(VkCommandBuffer commandBuffer, const VkPushDataInfoEXT *pPushDataInfo)
{
    const VkHostAddressRangeConstEXT *data = &pPushDataInfo->data;
    push_constants(commandBuffer, "vkCmdPushDataEXT", pPushDataInfo->offset,
                   (uint32_t)tuff_min(data->size, UINT32_MAX), data->address);
}
