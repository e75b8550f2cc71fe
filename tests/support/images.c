/* Makes, fills and reads back images. */
#include "tests/support/images.h"

#include <string.h>

static uint32_t or_one(uint32_t value)
{
    return value ? value : 1;
}

VkImageAspectFlags gpu_aspects(VkFormat format)
{
    if (format < VK_FORMAT_D16_UNORM || format > VK_FORMAT_D32_SFLOAT_S8_UINT)
        return VK_IMAGE_ASPECT_COLOR_BIT;
    return (format != VK_FORMAT_S8_UINT ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
           (format >= VK_FORMAT_S8_UINT ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
}

/* Of depth and stencil, that is depth. */
static VkImageAspectFlags first_aspect(const struct gpu_image *image)
{
    const VkImageAspectFlags aspects = gpu_aspects(image->info.format);
    return aspects & -aspects;
}

VkImageCreateInfo gpu_image_info(VkImageCreateInfo info)
{
    info.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO;
    info.extent = (VkExtent3D){or_one(info.extent.width), or_one(info.extent.height),
                               or_one(info.extent.depth)};
    info.mipLevels = or_one(info.mipLevels);
    info.arrayLayers = or_one(info.arrayLayers);
    info.samples = or_one(info.samples);
    info.usage = (info.usage ? info.usage : VK_IMAGE_USAGE_SAMPLED_BIT) |
                 VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    return info;
}

static void make_general(struct gpu *gpu, const struct gpu_image *image)
{
    const VkImageMemoryBarrier barrier = {
        VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
        .newLayout = VK_IMAGE_LAYOUT_GENERAL,
        .image = image->handle,
        .subresourceRange = {gpu_aspects(image->info.format), 0, image->info.mipLevels, 0,
                             image->info.arrayLayers},
    };
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, &barrier);
    gpu_finish(gpu, commands);
}

struct gpu_image gpu_image_with(struct gpu *gpu, VkImageCreateInfo info, const void *view_next)
{
    struct gpu_image image = {.info = gpu_image_info(info)};
    assert_success(vkCreateImage(gpu->device, &image.info, gpu->allocator, &image.handle));
    gpu_own(gpu, VK_OBJECT_TYPE_IMAGE, image.handle);

    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(gpu->device, image.handle, &requirements);
    const VkMemoryAllocateInfo memory_info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL,
                                              requirements.size,
                                              __builtin_ctz(requirements.memoryTypeBits)};
    assert_success(vkAllocateMemory(gpu->device, &memory_info, gpu->allocator, &image.memory));
    gpu_own(gpu, VK_OBJECT_TYPE_DEVICE_MEMORY, image.memory);
    assert_success(vkBindImageMemory(gpu->device, image.handle, image.memory, 0));
    make_general(gpu, &image);

    VkImageViewCreateInfo view_info = gpu_view_info(&image);
    view_info.pNext = view_next;
    image.view = gpu_view(gpu, &view_info);
    return image;
}

struct gpu_image gpu_image_2d(struct gpu *gpu, VkFormat format, uint32_t width, uint32_t height,
                              VkImageUsageFlags usage)
{
    const VkImageCreateInfo info = {
        .imageType = VK_IMAGE_TYPE_2D, .format = format, .extent = {width, height}, .usage = usage};
    return gpu_image_with(gpu, info, NULL);
}

VkImageViewCreateInfo gpu_view_info(const struct gpu_image *image)
{
    const VkImageCreateInfo *info = &image->info;
    VkImageViewType type = (VkImageViewType)info->imageType;
    if (info->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT)
        type = info->arrayLayers > 6 ? VK_IMAGE_VIEW_TYPE_CUBE_ARRAY : VK_IMAGE_VIEW_TYPE_CUBE;
    else if (info->arrayLayers > 1)
        type = info->imageType == VK_IMAGE_TYPE_1D ? VK_IMAGE_VIEW_TYPE_1D_ARRAY
                                                   : VK_IMAGE_VIEW_TYPE_2D_ARRAY;
    return (VkImageViewCreateInfo){
        VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = image->handle,
        .viewType = type,
        .format = info->format,
        .subresourceRange = {first_aspect(image), 0, info->mipLevels, 0, info->arrayLayers},
    };
}

VkImageView gpu_view(struct gpu *gpu, const VkImageViewCreateInfo *info)
{
    VkImageView view;
    assert_success(vkCreateImageView(gpu->device, info, gpu->allocator, &view));
    return gpu_own(gpu, VK_OBJECT_TYPE_IMAGE_VIEW, view);
}

VkSampler gpu_sampler(struct gpu *gpu, VkSamplerCreateInfo info)
{
    info.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO;
    VkSampler sampler;
    assert_success(vkCreateSampler(gpu->device, &info, gpu->allocator, &sampler));
    return gpu_own(gpu, VK_OBJECT_TYPE_SAMPLER, sampler);
}

VkBufferImageCopy gpu_whole_level(const struct gpu_image *image, uint32_t level)
{
    const VkExtent3D extent = image->info.extent;
    return (VkBufferImageCopy){
        .imageSubresource = {first_aspect(image), level, 0, image->info.arrayLayers},
        .imageExtent = {or_one(extent.width >> level), or_one(extent.height >> level),
                        or_one(extent.depth >> level)},
    };
}

void gpu_upload(struct gpu *gpu, const struct gpu_image *image, VkBufferImageCopy region,
                const void *data, size_t size)
{
    const size_t lasting_objects = gpu->object_count;
    const struct gpu_buffer staging = gpu_buffer(gpu, size);
    memcpy(staging.data, data, size);
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdCopyBufferToImage(commands, staging.handle, image->handle, VK_IMAGE_LAYOUT_GENERAL, 1,
                           &region);
    gpu_barrier(commands);
    gpu_finish(gpu, commands);
    gpu_destroy_since(gpu, lasting_objects);
}

void gpu_download(struct gpu *gpu, const struct gpu_image *image, VkBufferImageCopy region,
                  void *data, size_t size)
{
    const size_t lasting_objects = gpu->object_count;
    const struct gpu_buffer staging = gpu_buffer(gpu, size);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_barrier(commands);
    vkCmdCopyImageToBuffer(commands, image->handle, VK_IMAGE_LAYOUT_GENERAL, staging.handle, 1,
                           &region);
    gpu_barrier(commands);
    gpu_finish(gpu, commands);
    memcpy(data, staging.data, size);
    gpu_destroy_since(gpu, lasting_objects);
}

struct gpu_binding gpu_image_binding(VkImageView view, VkSampler sampler)
{
    return (struct gpu_binding){sampler ? VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
                                        : VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                                .image = {sampler, view, VK_IMAGE_LAYOUT_GENERAL}};
}
