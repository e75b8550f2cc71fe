/* The commands that copy, fill and update buffers. */
#include "src/memory/transfer.h"

#include "src/memory/buffer.h"

#include <string.h>

static void record_copy(struct tuff_command_buffer *recorder, const struct tuff_command_type *type,
                        void *destination, const void *source, uint64_t size)
{
    struct tuff_copy_command *command = tuff_record(recorder, type, sizeof *command);
    if (command) {
        command->destination = destination;
        command->source = source;
        command->size = size;
    }
}

static void copy_region(VkCommandBuffer handle, const char *call, VkBuffer from, VkBuffer to,
                        VkBufferCopy region)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_TRANSFER_BIT, call);
    if (!recorder)
        return;
    const void *source = tuff_record_buffer_range(recorder, from, region.srcOffset, region.size,
                                                  call, "VUID-vkCmdCopyBuffer-size-00115");
    if (!source)
        return;
    void *destination = tuff_record_buffer_range(recorder, to, region.dstOffset, region.size, call,
                                                 "VUID-vkCmdCopyBuffer-size-00116");
    if (destination)
        record_copy(recorder, &tuff_copy_type, destination, source, region.size);
}

void tuff_CmdCopyBuffer2(VkCommandBuffer commandBuffer, const VkCopyBufferInfo2 *pCopyBufferInfo)
{
    for (uint32_t i = 0; i < pCopyBufferInfo->regionCount; i++) {
        const VkBufferCopy2 *region = &pCopyBufferInfo->pRegions[i];
        copy_region(commandBuffer, "vkCmdCopyBuffer2", pCopyBufferInfo->srcBuffer,
                    pCopyBufferInfo->dstBuffer,
                    (VkBufferCopy){region->srcOffset, region->dstOffset, region->size});
    }
}

void tuff_CmdCopyBuffer(VkCommandBuffer commandBuffer, VkBuffer srcBuffer, VkBuffer dstBuffer,
                        uint32_t regionCount, const VkBufferCopy *pRegions)
{
    for (uint32_t i = 0; i < regionCount; i++)
        copy_region(commandBuffer, "vkCmdCopyBuffer", srcBuffer, dstBuffer, pRegions[i]);
}

void tuff_record_write(struct tuff_command_buffer *recorder, const struct tuff_command_type *type,
                       void *destination, const void *data, size_t size)
{
    void *copy = size ? tuff_record_data(recorder, size) : NULL;
    if (copy)
        record_copy(recorder, type, destination, memcpy(copy, data, size), size);
}

void tuff_CmdUpdateBuffer(VkCommandBuffer commandBuffer, VkBuffer dstBuffer, VkDeviceSize dstOffset,
                          VkDeviceSize dataSize, const void *pData)
{
    static const char call[] = "vkCmdUpdateBuffer";
    struct tuff_command_buffer *recorder =
        tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, call);
    if (!recorder)
        return;
    void *destination = tuff_record_buffer_range(recorder, dstBuffer, dstOffset, dataSize, call,
                                                 "VUID-vkCmdUpdateBuffer-dataSize-00033");
    if (destination)
        tuff_record_write(recorder, &tuff_update_type, destination, pData, dataSize);
}

void tuff_CmdFillBuffer(VkCommandBuffer commandBuffer, VkBuffer dstBuffer, VkDeviceSize dstOffset,
                        VkDeviceSize size, uint32_t data)
{
    static const char call[] = "vkCmdFillBuffer";
    struct tuff_command_buffer *recorder =
        tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, call);
    if (!recorder)
        return;
    if (size == VK_WHOLE_SIZE)
        size = tuff_buffer_rest(dstBuffer, dstOffset);
    uint32_t *destination = tuff_record_buffer_range(recorder, dstBuffer, dstOffset, size, call,
                                                     "VUID-vkCmdFillBuffer-size-00027");
    struct tuff_fill_command *command =
        destination ? tuff_record(recorder, &tuff_fill_type, sizeof *command) : NULL;
    if (command) {
        command->destination = destination;
        command->word_count = size / sizeof data;
        command->word = data;
    }
}
