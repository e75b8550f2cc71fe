/* Makes the attachments, and begins and ends the pass. */
#include "tools/demo_draws/target.h"

static struct attachment create_attachment(const struct device *device, VkExtent2D size,
                                           VkFormat format, VkSampleCountFlagBits samples,
                                           VkImageUsageFlags usage)
{
    struct attachment attachment;
    const VkImageCreateInfo image_info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {size.width, size.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = samples,
        .usage = usage,
    };
    CHECK(vkCreateImage(device->handle, &image_info, NULL, &attachment.image));

    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(device->handle, attachment.image, &requirements);
    const VkMemoryAllocateInfo memory_info = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
        .allocationSize = requirements.size,
        .memoryTypeIndex = __builtin_ctz(requirements.memoryTypeBits),
    };
    CHECK(vkAllocateMemory(device->handle, &memory_info, NULL, &attachment.memory));
    CHECK(vkBindImageMemory(device->handle, attachment.image, attachment.memory, 0));

    const VkImageAspectFlags aspect =
        format == TARGET_DEPTH_FORMAT ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
    const VkImageViewCreateInfo view_info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = attachment.image,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = format,
        .subresourceRange = {aspect, .levelCount = 1, .layerCount = 1},
    };
    CHECK(vkCreateImageView(device->handle, &view_info, NULL, &attachment.view));
    return attachment;
}

struct target target_create(const struct device *device, VkExtent2D size)
{
    return (struct target){
        .size = size,
        .color = create_attachment(device, size, TARGET_COLOR_FORMAT, TARGET_SAMPLES,
                                   VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT),
        .depth = create_attachment(device, size, TARGET_DEPTH_FORMAT, TARGET_SAMPLES,
                                   VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT),
        .picture = create_attachment(device, size, TARGET_COLOR_FORMAT, VK_SAMPLE_COUNT_1_BIT,
                                     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                         VK_IMAGE_USAGE_TRANSFER_SRC_BIT),
    };
}

void target_destroy(const struct device *device, const struct target *target)
{
    const struct attachment attachments[] = {target->color, target->depth, target->picture};
    for (size_t i = 0; i < COUNT_OF(attachments); i++) {
        vkDestroyImageView(device->handle, attachments[i].view, NULL);
        vkDestroyImage(device->handle, attachments[i].image, NULL);
        vkFreeMemory(device->handle, attachments[i].memory, NULL);
    }
}

void change_layout(VkCommandBuffer commands, VkImage image, VkImageAspectFlags aspect,
                   VkImageLayout from, VkImageLayout to)
{
    const VkImageMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .image = image,
        .subresourceRange = {aspect, .levelCount = 1, .layerCount = 1},
    };
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, &barrier);
}

void target_begin_pass(const struct target *target, VkCommandBuffer commands)
{
    const VkImageLayout undefined = VK_IMAGE_LAYOUT_UNDEFINED;
    const VkImageLayout color_layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    const VkImageLayout depth_layout = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
    change_layout(commands, target->color.image, VK_IMAGE_ASPECT_COLOR_BIT, undefined,
                  color_layout);
    change_layout(commands, target->depth.image, VK_IMAGE_ASPECT_DEPTH_BIT, undefined,
                  depth_layout);
    change_layout(commands, target->picture.image, VK_IMAGE_ASPECT_COLOR_BIT, undefined,
                  color_layout);

    const VkRenderingAttachmentInfo color = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = target->color.view,
        .imageLayout = color_layout,
        .resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT,
        .resolveImageView = target->picture.view,
        .resolveImageLayout = color_layout,
        .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
        .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
    };
    const VkRenderingAttachmentInfo depth = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = target->depth.view,
        .imageLayout = depth_layout,
        .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
        .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
    };
    const VkRenderingInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea.extent = target->size,
        .layerCount = 1,
        .colorAttachmentCount = 1,
        .pColorAttachments = &color,
        .pDepthAttachment = &depth,
    };
    vkCmdBeginRendering(commands, &info);
}

void target_end_pass(const struct target *target, VkCommandBuffer commands)
{
    vkCmdEndRendering(commands);
    change_layout(commands, target->picture.image, VK_IMAGE_ASPECT_COLOR_BIT,
                  VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
}
