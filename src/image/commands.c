/* The commands that copy and clear images. Every layout is the same, so none is read. */
#include "src/image/format_support.h"
#include "src/image/region.h"
#include "src/memory/buffer.h"

static void record_copy(struct tuff_command_buffer *recorder, const struct tuff_region *region,
                        struct tuff_rows other, bool is_source)
{
    struct tuff_box_copy_command *command =
        tuff_record(recorder, &tuff_box_copy_type, sizeof *command);
    if (command && tuff_record_reference(recorder, &region->resource->object))
        command->copy = tuff_region_copy(region, other, is_source);
}

static void copy_images(VkCommandBuffer handle, const char *call, VkImage source,
                        VkImage destination, const VkImageCopy2 *copy)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_TRANSFER_BIT, call);
    VkImageCopy2 parts[2];
    for (uint32_t i = 0, count = tuff_region_split_aspects(copy, parts); recorder && i < count;
         i++) {
        struct tuff_region from, to;
        if (!tuff_region_accept(recorder, call,
                                tuff_region_find_pair(source, destination, &parts[i], &from, &to)))
            return;
        tuff_record_reference(recorder, &to.resource->object);
        record_copy(recorder, &from, to.rows, true);
    }
}

void tuff_CmdCopyImage2(VkCommandBuffer commandBuffer, const VkCopyImageInfo2 *pCopyImageInfo)
{
    const VkCopyImageInfo2 *info = pCopyImageInfo;
    for (uint32_t i = 0; i < info->regionCount; i++)
        copy_images(commandBuffer, "vkCmdCopyImage2", info->srcImage, info->dstImage,
                    &info->pRegions[i]);
}

void tuff_CmdCopyImage(VkCommandBuffer commandBuffer, VkImage srcImage,
                       VkImageLayout srcImageLayout, VkImage dstImage, VkImageLayout dstImageLayout,
                       uint32_t regionCount, const VkImageCopy *pRegions)
{
    for (const VkImageCopy *old = pRegions; old < pRegions + regionCount; old++) {
        const VkImageCopy2 copy = {.srcSubresource = old->srcSubresource,
                                   old->srcOffset,
                                   old->dstSubresource,
                                   old->dstOffset,
                                   old->extent};
        copy_images(commandBuffer, "vkCmdCopyImage", srcImage, dstImage, &copy);
    }
}

static void copy_with_buffer(VkCommandBuffer handle, const char *call, VkImage image,
                             VkBuffer buffer, VkBufferImageCopy copy, bool reads_image)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_TRANSFER_BIT, call);
    struct tuff_region region;
    if (!recorder ||
        !tuff_region_accept(recorder, call,
                            tuff_region_find(tuff_image_from_handle(image), &copy.imageSubresource,
                                             copy.imageOffset, copy.imageExtent, &region)))
        return;
    uint64_t span;
    struct tuff_rows rows =
        tuff_region_unpacked(&region, copy.bufferRowLength, copy.bufferImageHeight, &span);
    rows.data =
        tuff_record_buffer_range(recorder, buffer, copy.bufferOffset, span, call,
                                 reads_image ? "VUID-vkCmdCopyImageToBuffer-pRegions-00183"
                                             : "VUID-vkCmdCopyBufferToImage-pRegions-00171");
    if (rows.data)
        record_copy(recorder, &region, rows, reads_image);
}

static VkBufferImageCopy without_chain(const VkBufferImageCopy2 *copy)
{
    return (VkBufferImageCopy){copy->bufferOffset,      copy->bufferRowLength,
                               copy->bufferImageHeight, copy->imageSubresource,
                               copy->imageOffset,       copy->imageExtent};
}

void tuff_CmdCopyBufferToImage2(VkCommandBuffer commandBuffer,
                                const VkCopyBufferToImageInfo2 *pCopyBufferToImageInfo)
{
    const VkCopyBufferToImageInfo2 *info = pCopyBufferToImageInfo;
    for (uint32_t i = 0; i < info->regionCount; i++)
        copy_with_buffer(commandBuffer, "vkCmdCopyBufferToImage2", info->dstImage, info->srcBuffer,
                         without_chain(&info->pRegions[i]), false);
}

void tuff_CmdCopyImageToBuffer2(VkCommandBuffer commandBuffer,
                                const VkCopyImageToBufferInfo2 *pCopyImageToBufferInfo)
{
    const VkCopyImageToBufferInfo2 *info = pCopyImageToBufferInfo;
    for (uint32_t i = 0; i < info->regionCount; i++)
        copy_with_buffer(commandBuffer, "vkCmdCopyImageToBuffer2", info->srcImage, info->dstBuffer,
                         without_chain(&info->pRegions[i]), true);
}

void tuff_CmdCopyBufferToImage(VkCommandBuffer commandBuffer, VkBuffer srcBuffer, VkImage dstImage,
                               VkImageLayout dstImageLayout, uint32_t regionCount,
                               const VkBufferImageCopy *pRegions)
{
    for (uint32_t i = 0; i < regionCount; i++)
        copy_with_buffer(commandBuffer, "vkCmdCopyBufferToImage", dstImage, srcBuffer, pRegions[i],
                         false);
}

void tuff_CmdCopyImageToBuffer(VkCommandBuffer commandBuffer, VkImage srcImage,
                               VkImageLayout srcImageLayout, VkBuffer dstBuffer,
                               uint32_t regionCount, const VkBufferImageCopy *pRegions)
{
    for (uint32_t i = 0; i < regionCount; i++)
        copy_with_buffer(commandBuffer, "vkCmdCopyImageToBuffer", srcImage, dstBuffer, pRegions[i],
                         true);
}

static const char *find_whole_level(struct tuff_image *image, const VkImageSubresourceRange *range,
                                    uint32_t level, struct tuff_region *region)
{
    struct tuff_subresource whole = {0};
    tuff_subresource_find(&image->shape, range->aspectMask, level, &whole);
    const VkImageSubresourceLayers layers = {range->aspectMask, level, range->baseArrayLayer,
                                             range->layerCount};
    return tuff_region_find(image, &layers, (VkOffset3D){0},
                            (VkExtent3D){whole.extent[0], whole.extent[1], whole.extent[2]},
                            region);
}

/* The range has one aspect. */
static void clear_range(struct tuff_command_buffer *recorder, const struct tuff_command_type *type,
                        struct tuff_image *image, const VkImageSubresourceRange *range,
                        VkClearColorValue color)
{
    const uint32_t count =
        tuff_count_or_rest(range->baseMipLevel, range->levelCount, image->shape.level_count);
    for (uint32_t i = 0; i < count; i++) {
        struct tuff_region region;
        if (!tuff_region_accept(recorder, type->call,
                                find_whole_level(image, range, range->baseMipLevel + i, &region)))
            return;
        struct tuff_clear_command *command = tuff_record(recorder, type, sizeof *command);
        if (!command || !tuff_record_reference(recorder, &region.resource->object))
            return;
        *command = (struct tuff_clear_command){
            command->command, region.rows, region.row_bytes, region.blocks[1], region.blocks[2],
            region.format,    color};
    }
}

void tuff_CmdClearColorImage(VkCommandBuffer commandBuffer, VkImage image,
                             VkImageLayout imageLayout, const VkClearColorValue *pColor,
                             uint32_t rangeCount, const VkImageSubresourceRange *pRanges)
{
    const char *call = tuff_clear_type.call;
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    struct tuff_image *target = tuff_image_from_handle(image);
    if (!recorder || !tuff_region_accept(recorder, call,
                                         target->shape.format->packing == TUFF_PACKING_PLAIN
                                             ? NULL
                                             : "a compressed or YCbCr image cannot be cleared"))
        return;
    for (uint32_t i = 0; i < rangeCount; i++)
        clear_range(recorder, &tuff_clear_type, target, &pRanges[i], *pColor);
}

void tuff_CmdClearDepthStencilImage(VkCommandBuffer commandBuffer, VkImage image,
                                    VkImageLayout imageLayout,
                                    const VkClearDepthStencilValue *pDepthStencil,
                                    uint32_t rangeCount, const VkImageSubresourceRange *pRanges)
{
    const struct tuff_command_type *type = &tuff_clear_depth_type;
    struct tuff_command_buffer *recorder =
        tuff_recorder(commandBuffer, VK_QUEUE_GRAPHICS_BIT, type->call);
    struct tuff_image *target = tuff_image_from_handle(image);
    for (uint32_t i = 0; recorder && i < rangeCount; i++) {
        const VkImageAspectFlags present = tuff_depth_stencil_aspects(target->shape.format);
        VkImageSubresourceRange range = pRanges[i];
        if (!tuff_region_accept(recorder, type->call,
                                range.aspectMask & ~present ? "the image lacks its aspect" : NULL))
            return;
        if ((range.aspectMask = pRanges[i].aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT))
            clear_range(recorder, type, target, &range,
                        (VkClearColorValue){.float32 = {pDepthStencil->depth}});
        if ((range.aspectMask = pRanges[i].aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT))
            clear_range(recorder, type, target, &range,
                        (VkClearColorValue){.uint32 = {(uint8_t)pDepthStencil->stencil}});
    }
}
