/* Creates images, lays them out and binds them to memory. */
#include "src/image/image.h"

#include "runtime/image/astc.h"
#include "src/image/format_support.h"

#include <inttypes.h>

static const char CALL[] = "vkCreateImage";

static void finish_image(struct tuff_object *object)
{
    struct tuff_image *image = (struct tuff_image *)object;
    for (uint32_t i = 1; i < TUFF_MAX_PLANES; i++)
        tuff_object_finish(&image->resources[i].object);
    tuff_resource_finish(object);
}

static const struct tuff_object_class image_class = {
    .type = VK_OBJECT_TYPE_IMAGE,
    .noun = "image",
    .destroy_call = "vkDestroyImage",
    .pending_vuid = "VUID-vkDestroyImage-image-01000",
    .finish = finish_image,
};

static const struct tuff_object_class plane_class = {
    .type = VK_OBJECT_TYPE_UNKNOWN,
    .noun = "image plane",
    .finish = tuff_resource_finish,
};

static const char *find_objection(const VkImageCreateInfo *info)
{
    const VkPhysicalDeviceImageFormatInfo2 query = {
        .pNext = info->pNext,
        .format = info->format,
        .type = info->imageType,
        .tiling = info->tiling,
        .usage = info->usage,
        .flags = info->flags,
    };
    VkImageFormatProperties limits;
    const char *objection = tuff_image_limits(&query, &limits);
    const VkExtent3D extent = info->extent, most = limits.maxExtent;
    if (objection)
        return objection;
    if (extent.width - 1 >= most.width || extent.height - 1 >= most.height ||
        extent.depth - 1 >= most.depth)
        return "a side is zero or above the limit";
    if (info->arrayLayers - 1 >= limits.maxArrayLayers)
        return "the number of layers is zero or above the limit";
    if (info->mipLevels - 1 >= limits.maxMipLevels ||
        !((extent.width | extent.height | extent.depth) >> (info->mipLevels - 1)))
        return "the number of mip levels is zero or too large";
    if (!(info->samples & limits.sampleCounts) || (info->samples & (info->samples - 1)) ||
        (info->samples > 1 && info->mipLevels > 1))
        return "it cannot have that number of samples";
    return NULL;
}

/* The limits keep every product below 2^48. A shape that breaks them is left empty. */
static struct tuff_image_shape lay_out(const VkImageCreateInfo *info)
{
    if (find_objection(info))
        return (struct tuff_image_shape){.format = tuff_format(VK_FORMAT_UNDEFINED)};
    const struct tuff_format *format = tuff_format(info->format);
    struct tuff_image_shape shape = {
        .format = format,
        .is_volume = info->imageType == VK_IMAGE_TYPE_3D,
        .is_protected = info->flags & VK_IMAGE_CREATE_PROTECTED_BIT,
        .is_disjoint =
            (info->flags & VK_IMAGE_CREATE_DISJOINT_BIT) && format->packing == TUFF_PACKING_PLANES,
        .level_count = info->mipLevels,
        .layer_count = info->arrayLayers,
        .sample_count = info->samples,
    };
    for (uint32_t i = 0; i < tuff_format_plane_count(format); i++) {
        struct tuff_plane *plane = &shape.planes[i];
        *plane = (struct tuff_plane){
            .format = tuff_format_plane(format, i),
            .extent = {tuff_plane_side(format, i, 0, info->extent.width),
                       tuff_plane_side(format, i, 1, info->extent.height), info->extent.depth},
            .offset = shape.is_disjoint ? 0 : shape.size,
        };
        plane->layer_pitch =
            tuff_level(plane->format, shape.sample_count, plane->extent, shape.level_count).offset;
        plane->size = tuff_align_up(plane->layer_pitch * shape.layer_count + TUFF_PLANE_SLACK,
                                    TUFF_BUFFER_ALIGNMENT);
        shape.size += plane->size;
    }
    return shape;
}

static uint32_t plane_of(const struct tuff_format *format, VkImageAspectFlags aspect)
{
    if (aspect & VK_IMAGE_ASPECT_PLANE_2_BIT)
        return 2;
    return (aspect & VK_IMAGE_ASPECT_PLANE_1_BIT) ||
           (aspect == VK_IMAGE_ASPECT_STENCIL_BIT && (format->traits & TUFF_FORMAT_DEPTH));
}

bool tuff_subresource_find(const struct tuff_image_shape *shape, VkImageAspectFlags aspect,
                           uint32_t level, struct tuff_subresource *subresource)
{
    const uint32_t index = plane_of(shape->format, aspect);
    const struct tuff_plane *plane = &shape->planes[index];
    if (!plane->format || level >= shape->level_count)
        return false;
    const struct tuff_level found =
        tuff_level(plane->format, shape->sample_count, plane->extent, level);
    *subresource = (struct tuff_subresource){
        .format = plane->format,
        .plane = index,
        .extent = {found.extent[0], found.extent[1],
                   shape->is_volume ? found.extent[2] : shape->layer_count},
        .offset = plane->offset + found.offset,
        .row_pitch = found.row_pitch,
        .slice_pitch = shape->is_volume ? found.slice_pitch : plane->layer_pitch,
        .slice_bytes = found.slice_pitch,
    };
    return true;
}

VkResult tuff_CreateImage(VkDevice device, const VkImageCreateInfo *pCreateInfo,
                          const VkAllocationCallbacks *pAllocator, VkImage *pImage)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    const VkExtent3D extent = pCreateInfo->extent;
    const struct tuff_image_shape shape = lay_out(pCreateInfo);
    if (shape.size == 0)
        return tuff_refuse(&owner->object, CALL,
                           "VUID-VkImageCreateInfo-imageCreateMaxMipLevels-02251",
                           "a %u x %u x %u image of format %d cannot be made: %s. Ask "
                           "vkGetPhysicalDeviceImageFormatProperties what can.",
                           extent.width, extent.height, extent.depth, pCreateInfo->format,
                           find_objection(pCreateInfo));
    if (shape.is_protected && !owner->features.protectedMemory)
        return tuff_refuse(&owner->object, CALL, "VUID-VkImageCreateInfo-flags-01890",
                           "a protected image needs the protectedMemory feature.");
    if (shape.size > TUFF_MAX_IMAGE_BYTES) {
        tuff_refuse(&owner->object, CALL, NULL,
                    "the image would take %" PRIu64 " bytes, and maxResourceSize is %" PRIu64 ".",
                    shape.size, TUFF_MAX_IMAGE_BYTES);
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    if (tuff_format_is_astc(shape.format) && !tuff_astc_prepare(shape.format))
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    struct tuff_image *image =
        tuff_object_create(&owner->registry, &image_class, sizeof *image, pAllocator);
    if (!image)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    image->shape = shape;
    tuff_resource_init(image->resources, shape.is_disjoint ? shape.planes[0].size : shape.size,
                       shape.is_protected);
    for (uint32_t i = 1; i < TUFF_MAX_PLANES; i++) {
        tuff_object_init(&image->resources[i].object, &plane_class, &owner->registry,
                         &image->resources->object.allocator);
        tuff_resource_init(&image->resources[i], shape.planes[i].size, shape.is_protected);
    }
    *pImage = tuff_image_to_handle(image);
    return VK_SUCCESS;
}

void tuff_DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks *pAllocator)
{
    const struct tuff_image *self = tuff_image_from_handle(image);
    if (self && self->belongs_to_swapchain)
        tuff_refuse(&self->resources->object, image_class.destroy_call,
                    "VUID-vkDestroyImage-image-04882",
                    "%s belongs to a swapchain, and is destroyed with that.",
                    tuff_describe(&self->resources->object).text);
    else
        tuff_object_destroy(image, pAllocator);
}

static void fill_requirements(VkDevice device, const struct tuff_image_shape *shape,
                              VkImageAspectFlags aspect, VkMemoryRequirements2 *requirements)
{
    const uint64_t size =
        shape->is_disjoint ? shape->planes[plane_of(shape->format, aspect)].size : shape->size;
    tuff_memory_requirements_fill(device, requirements, size, TUFF_BUFFER_ALIGNMENT,
                                  shape->is_protected);
}

void tuff_GetDeviceImageMemoryRequirements(VkDevice device,
                                           const VkDeviceImageMemoryRequirements *pInfo,
                                           VkMemoryRequirements2 *pMemoryRequirements)
{
    const struct tuff_image_shape shape = lay_out(pInfo->pCreateInfo);
    fill_requirements(device, &shape, pInfo->planeAspect, pMemoryRequirements);
}

void tuff_GetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2 *pInfo,
                                      VkMemoryRequirements2 *pMemoryRequirements)
{
    const VkImagePlaneMemoryRequirementsInfo *plane =
        TUFF_CHAIN_FIND(pInfo, IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO);
    fill_requirements(device, &tuff_image_from_handle(pInfo->image)->shape,
                      plane ? plane->planeAspect : 0, pMemoryRequirements);
}

void tuff_GetImageMemoryRequirements(VkDevice device, VkImage image,
                                     VkMemoryRequirements *pMemoryRequirements)
{
    VkMemoryRequirements2 requirements = {0};
    fill_requirements(device, &tuff_image_from_handle(image)->shape, 0, &requirements);
    *pMemoryRequirements = requirements.memoryRequirements;
}

static VkResult bind_image(const VkBindImageMemoryInfo *info)
{
    static const char call[] = "vkBindImageMemory";
    struct tuff_image *image = tuff_image_from_handle(info->image);
    const VkBindImagePlaneMemoryInfo *plane = TUFF_CHAIN_FIND(info, BIND_IMAGE_PLANE_MEMORY_INFO);
    struct tuff_resource *resource =
        tuff_image_resource(image, plane ? plane_of(image->shape.format, plane->planeAspect) : 0);
    const VkBindImageMemorySwapchainInfoKHR *alias =
        TUFF_CHAIN_FIND(info, BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
    if (!alias || !alias->swapchain)
        return tuff_resource_bind(resource, info->memory, info->memoryOffset, call,
                                  "VUID-vkBindImageMemory-None-10737");

    const struct tuff_swapchain_memory *memory = (const void *)alias->swapchain;
    if (alias->imageIndex >= memory->image_count)
        return tuff_refuse(
            &memory->object, call, "VUID-VkBindImageMemorySwapchainInfoKHR-imageIndex-01644",
            "%s has no image %u.", tuff_describe(&memory->object).text, alias->imageIndex);
    return tuff_resource_bind(resource, memory->of_image[alias->imageIndex], 0, call,
                              "VUID-VkImageSwapchainCreateInfoKHR-swapchain-00995");
}

VkResult tuff_BindImageMemory2(VkDevice device, uint32_t bindInfoCount,
                               const VkBindImageMemoryInfo *pBindInfos)
{
    VkResult overall = VK_SUCCESS;
    for (const VkBindImageMemoryInfo *info = pBindInfos; info < pBindInfos + bindInfoCount;
         info++) {
        const VkResult result = bind_image(info);
        const VkBindMemoryStatus *status = TUFF_CHAIN_FIND(info, BIND_MEMORY_STATUS);
        if (status)
            *status->pResult = result;
        if (result != VK_SUCCESS)
            overall = result;
    }
    return overall;
}

VkResult tuff_BindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory,
                              VkDeviceSize memoryOffset)
{
    const VkBindImageMemoryInfo info = {
        .image = image, .memory = memory, .memoryOffset = memoryOffset};
    return tuff_BindImageMemory2(device, 1, &info);
}

static void fill_layout(const struct tuff_image_shape *shape, const VkImageSubresource *wanted,
                        VkSubresourceLayout2 *layout)
{
    struct tuff_subresource found = {0};
    tuff_subresource_find(shape, wanted->aspectMask, wanted->mipLevel, &found);
    layout->subresourceLayout = (VkSubresourceLayout){
        .offset = found.offset + wanted->arrayLayer * found.slice_pitch,
        .size = found.slice_bytes * (shape->is_volume ? found.extent[2] : 1),
        .rowPitch = found.row_pitch,
        .arrayPitch = shape->planes[found.plane].layer_pitch,
        .depthPitch = found.slice_bytes,
    };
    VkSubresourceHostMemcpySize *copy = TUFF_CHAIN_FIND(layout, SUBRESOURCE_HOST_MEMCPY_SIZE);
    if (copy)
        copy->size = layout->subresourceLayout.size;
}

void tuff_GetDeviceImageSubresourceLayout(VkDevice device,
                                          const VkDeviceImageSubresourceInfo *pInfo,
                                          VkSubresourceLayout2 *pLayout)
{
    const struct tuff_image_shape shape = lay_out(pInfo->pCreateInfo);
    fill_layout(&shape, &pInfo->pSubresource->imageSubresource, pLayout);
}

void tuff_GetImageSubresourceLayout2(VkDevice device, VkImage image,
                                     const VkImageSubresource2 *pSubresource,
                                     VkSubresourceLayout2 *pLayout)
{
    fill_layout(&tuff_image_from_handle(image)->shape, &pSubresource->imageSubresource, pLayout);
}

void tuff_GetImageSubresourceLayout(VkDevice device, VkImage image,
                                    const VkImageSubresource *pSubresource,
                                    VkSubresourceLayout *pLayout)
{
    VkSubresourceLayout2 layout = {0};
    fill_layout(&tuff_image_from_handle(image)->shape, pSubresource, &layout);
    *pLayout = layout.subresourceLayout;
}
