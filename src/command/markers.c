/* Commands that only mark the ones after them: debug labels and the device mask. */
#include "runtime/queue/control.h"
#include "src/command/command_buffer.h"

#include <string.h>

void tuff_CmdBeginDebugUtilsLabelEXT(VkCommandBuffer commandBuffer,
                                     const VkDebugUtilsLabelEXT *pLabelInfo)
{
    struct tuff_command_buffer *buffer =
        tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, "vkCmdBeginDebugUtilsLabelEXT");
    if (!buffer)
        return;
    const char *name = pLabelInfo->pLabelName ? pLabelInfo->pLabelName : "";
    const size_t size = strlen(name) + 1;
    struct tuff_begin_label_command *command =
        tuff_record(buffer, &tuff_begin_label_type, sizeof *command + size);
    if (command)
        memcpy(command->name, name, size);
}

void tuff_CmdEndDebugUtilsLabelEXT(VkCommandBuffer commandBuffer)
{
    struct tuff_command_buffer *buffer =
        tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, "vkCmdEndDebugUtilsLabelEXT");
    if (buffer)
        tuff_record(buffer, &tuff_end_label_type, sizeof(struct tuff_command));
}

/* Messages name the region that they come from, and a single point is not one. */
void tuff_CmdInsertDebugUtilsLabelEXT(VkCommandBuffer commandBuffer,
                                      const VkDebugUtilsLabelEXT *pLabelInfo)
{
    tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, "vkCmdInsertDebugUtilsLabelEXT");
}

/* In a group of one device, 1 is the only valid mask. */
void tuff_CmdSetDeviceMask(VkCommandBuffer commandBuffer, uint32_t deviceMask)
{
    static const char call[] = "vkCmdSetDeviceMask";
    struct tuff_command_buffer *buffer = tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, call);
    if (buffer && deviceMask != 1)
        tuff_record_refuse(buffer, call,
                           deviceMask ? "VUID-vkCmdSetDeviceMask-deviceMask-00108"
                                      : "VUID-vkCmdSetDeviceMask-deviceMask-00109",
                           "the mask is 0x%x, but the group has one device.", deviceMask);
}
