/* A view is its descriptor, worked out once. */
#include "src/image/texel_view.h"

#include "src/image/format_support.h"
#include "src/image/image.h"
#include "src/memory/buffer.h"

static void finish_view(struct tuff_object *object)
{
    tuff_tracker_release(((struct tuff_texel_view *)object)->resource, TUFF_TRACKER_HOLD);
}

static const struct tuff_object_class image_view_class = {
    .type = VK_OBJECT_TYPE_IMAGE_VIEW,
    .noun = "image view",
    .destroy_call = "vkDestroyImageView",
    .pending_vuid = "VUID-vkDestroyImageView-imageView-01026",
    .finish = finish_view,
};

static const struct tuff_object_class buffer_view_class = {
    .type = VK_OBJECT_TYPE_BUFFER_VIEW,
    .noun = "buffer view",
    .destroy_call = "vkDestroyBufferView",
    .pending_vuid = "VUID-vkDestroyBufferView-bufferView-00936",
    .finish = finish_view,
};

uint8_t tuff_resolve_swizzle(const VkComponentMapping *mapping, int component)
{
    const VkComponentSwizzle swizzle =
        (VkComponentSwizzle[]){mapping->r, mapping->g, mapping->b, mapping->a}[component];
    switch (swizzle) {
    case VK_COMPONENT_SWIZZLE_IDENTITY:
        return component;
    case VK_COMPONENT_SWIZZLE_ZERO:
        return TUFF_SWIZZLE_ZERO;
    case VK_COMPONENT_SWIZZLE_ONE:
        return TUFF_SWIZZLE_ONE;
    default:
        return (swizzle - VK_COMPONENT_SWIZZLE_R) % 4;
    }
}

static void set_format(struct tuff_image_descriptor *descriptor, const struct tuff_format *format,
                       const VkComponentMapping *mapping)
{
    descriptor->format = descriptor->unswizzled_format = tuff_format_index(format);
    for (int i = 0; i < 4; i++) {
        descriptor->swizzle[i] = tuff_resolve_swizzle(mapping, i);
        if (descriptor->swizzle[i] != i)
            descriptor->unswizzled_format = 0;
    }
}

static void add_chroma_planes(struct tuff_image *image, struct tuff_image_descriptor *descriptor)
{
    for (uint32_t i = 1; i < tuff_format_plane_count(image->shape.format); i++)
        descriptor->chroma_addresses[i - 1] =
            tuff_image_resource(image, i)->address + image->shape.planes[i].offset;
    descriptor->chroma_seal = tuff_chroma_seal(descriptor);
}

/* NULL if a view cannot have that format. */
static const struct tuff_format *format_of_view(const VkImageViewCreateInfo *info,
                                                const struct tuff_format *whole,
                                                const struct tuff_format *plane)
{
    const struct tuff_format *format = tuff_format(info->format);
    if (whole->traits & TUFF_DEPTH_OR_STENCIL)
        return plane;
    if (format->packing == TUFF_PACKING_PLANES)
        return format != whole                                                  ? NULL
               : info->subresourceRange.aspectMask == VK_IMAGE_ASPECT_COLOR_BIT ? whole
                                                                                : plane;
    return format->bytes == plane->bytes ? format : NULL;
}

static bool is_bound(struct tuff_image *image, const struct tuff_format *format,
                     uint32_t first_plane)
{
    for (uint32_t i = 0; i < tuff_format_plane_count(format); i++) {
        if (!tuff_image_resource(image, first_plane + i)->address)
            return false;
    }
    return true;
}

/* The layers of an array, or the slices of a volume. */
struct slices {
    uint32_t first, count;
};

static struct slices slices_of_view(const VkImageViewCreateInfo *info, bool is_for_storage,
                                    uint32_t total)
{
    const VkImageViewSlicedCreateInfoEXT *sliced =
        TUFF_CHAIN_FIND(info, IMAGE_VIEW_SLICED_CREATE_INFO_EXT);
    struct slices slices = {info->subresourceRange.baseArrayLayer,
                            info->subresourceRange.layerCount};
    if (info->viewType == VK_IMAGE_VIEW_TYPE_3D)
        slices = sliced && is_for_storage ? (struct slices){sliced->sliceOffset, sliced->sliceCount}
                                          : (struct slices){0, total};
    slices.count = tuff_count_or_rest(slices.first, slices.count, total);
    return slices;
}

VkResult tuff_describe_image_view(const VkImageViewCreateInfo *info, bool is_for_storage,
                                  const char *call, struct tuff_image_descriptor *descriptor)
{
    struct tuff_image *image = tuff_image_from_handle(info->image);
    const struct tuff_object *object = &image->resources->object;
    const struct tuff_image_shape *shape = &image->shape;
    const VkImageSubresourceRange *range = &info->subresourceRange;
    const uint32_t levels =
        tuff_count_or_rest(range->baseMipLevel, range->levelCount, shape->level_count);
    struct tuff_subresource base;
    if (!tuff_subresource_find(shape, range->aspectMask, range->baseMipLevel, &base) ||
        !tuff_range_fits(range->baseMipLevel, levels, shape->level_count))
        return tuff_refuse(object, call, "VUID-VkImageViewCreateInfo-subresourceRange-01718",
                           "%s lacks the view's aspect or mip levels.", tuff_describe(object).text);

    const struct slices slices = slices_of_view(info, is_for_storage, base.extent[2]);
    const struct tuff_format *format = format_of_view(info, shape->format, base.format);
    const bool is_volume = info->viewType == VK_IMAGE_VIEW_TYPE_3D;
    if (slices.count == 0 || !tuff_range_fits(slices.first, slices.count, base.extent[2]))
        return tuff_refuse(object, call,
                           is_volume ? "VUID-VkImageViewSlicedCreateInfoEXT-sliceCount-07868"
                                     : "VUID-VkImageViewCreateInfo-subresourceRange-06725",
                           "%s lacks the view's %s.", tuff_describe(object).text,
                           is_volume ? "slices" : "layers");
    if (!format)
        return tuff_refuse(object, call, "VUID-VkImageViewCreateInfo-image-01761",
                           "format %d is unsupported, or not compatible with that of %s.",
                           info->format, tuff_describe(object).text);
    if (!is_bound(image, format, base.plane))
        return tuff_refuse(object, call, "VUID-VkImageViewCreateInfo-image-01020",
                           "%s is not bound to memory, or that was freed.",
                           tuff_describe(object).text);

    const struct tuff_plane *plane = &shape->planes[base.plane];
    const uint64_t offset = base.offset + slices.first * base.slice_pitch;
    if (tuff_format_is_compressed(base.format) && !tuff_format_is_compressed(format)) {
        base.extent[0] = tuff_format_columns(base.format, base.extent[0]);
        base.extent[1] = tuff_format_rows(base.format, base.extent[1]);
    }
    *descriptor = (struct tuff_image_descriptor){
        .memory = tuff_buffer_descriptor(tuff_image_resource(image, base.plane)->address + offset,
                                         plane->offset + plane->size - offset),
        .extent = {base.extent[0], base.extent[1], slices.count},
        .row_pitch = base.row_pitch,
        .slice_pitch = base.slice_pitch,
        .level_count = levels,
        .sample_count = shape->sample_count,
    };
    set_format(descriptor, format, &info->components);
    if (format->packing == TUFF_PACKING_PLANES)
        add_chroma_planes(image, descriptor);
    return VK_SUCCESS;
}

VkResult tuff_describe_texel_buffer(const struct tuff_device *device, VkDeviceAddressRangeKHR range,
                                    VkFormat format, const char *call,
                                    struct tuff_image_descriptor *descriptor)
{
    const struct tuff_format *texel = tuff_format(format);
    if (!(tuff_buffer_features(format) & ~VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT))
        return tuff_refuse(&device->object, call, "VUID-VkBufferViewCreateInfo-format-08778",
                           "a texel buffer cannot have format %d.", format);
    const uint32_t count = (uint32_t)tuff_min(range.size / texel->bytes, TUFF_MAX_BUFFER_TEXELS);
    *descriptor = (struct tuff_image_descriptor){
        .memory = tuff_buffer_descriptor(range.address, count * texel->bytes),
        .extent = {count, 1, 1},
        .level_count = 1,
        .sample_count = 1,
    };
    set_format(descriptor, texel, &(VkComponentMapping){0});
    return VK_SUCCESS;
}

static void *create_view(const struct tuff_object_class *class, struct tuff_object *resource,
                         const struct tuff_image_descriptor *descriptor,
                         const VkAllocationCallbacks *allocator)
{
    struct tuff_tracker *tracker = tuff_tracker_of(resource);
    struct tuff_texel_view *view =
        tracker ? tuff_object_create(resource->registry, class, sizeof *view, allocator) : NULL;
    if (view) {
        tuff_tracker_acquire(tracker, TUFF_TRACKER_HOLD);
        view->resource = tracker;
        view->descriptor = view->storage_descriptor = *descriptor;
    }
    return view;
}

static struct tuff_view_planes find_planes(const VkImageViewCreateInfo *info,
                                           const struct tuff_image_descriptor *descriptor)
{
    static const uint8_t traits[] = {
        [TUFF_DEPTH_ASPECT] = TUFF_FORMAT_DEPTH, [TUFF_STENCIL_ASPECT] = TUFF_FORMAT_STENCIL};
    struct tuff_image *image = tuff_image_from_handle(info->image);
    const VkImageSubresourceRange *range = &info->subresourceRange;
    const struct tuff_format *format = &tuff_formats[descriptor->format];
    struct tuff_view_planes planes = {.sample_count = descriptor->sample_count};
    memcpy(planes.extent, descriptor->extent, sizeof planes.extent);
    if (tuff_image_features(format) & VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT)
        planes.of_aspect[TUFF_COLOR_ASPECT] =
            (struct tuff_target){tuff_address_to_pointer(descriptor->memory.address),
                                 descriptor->row_pitch, descriptor->slice_pitch, format};

    const uint32_t first = info->viewType == VK_IMAGE_VIEW_TYPE_3D ? 0 : range->baseArrayLayer;
    for (int aspect = TUFF_DEPTH_ASPECT; aspect < TUFF_ASPECT_COUNT; aspect++) {
        struct tuff_subresource base;
        if (!(image->shape.format->traits & traits[aspect]) ||
            !tuff_subresource_find(&image->shape, 1U << aspect, range->baseMipLevel, &base))
            continue;
        const uint64_t address = tuff_image_resource(image, base.plane)->address + base.offset;
        planes.of_aspect[aspect] =
            (struct tuff_target){tuff_address_to_pointer(address + first * base.slice_pitch),
                                 base.row_pitch, base.slice_pitch, base.format};
    }
    return planes;
}

VkResult tuff_CreateImageView(VkDevice device, const VkImageViewCreateInfo *pCreateInfo,
                              const VkAllocationCallbacks *pAllocator, VkImageView *pView)
{
    static const char call[] = "vkCreateImageView";
    struct tuff_image_descriptor descriptor = {0};
    VkResult result = tuff_describe_image_view(pCreateInfo, false, call, &descriptor);
    struct tuff_image_descriptor for_storage = descriptor;
    if (result == VK_SUCCESS && TUFF_CHAIN_FIND(pCreateInfo, IMAGE_VIEW_SLICED_CREATE_INFO_EXT))
        result = tuff_describe_image_view(pCreateInfo, true, call, &for_storage);
    if (result != VK_SUCCESS)
        return result;
    struct tuff_texel_view *view = create_view(
        &image_view_class, (struct tuff_object *)pCreateInfo->image, &descriptor, pAllocator);
    if (!view)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    view->storage_descriptor = for_storage;
    view->planes = find_planes(pCreateInfo, &descriptor);
    *pView = (VkImageView)view;
    return VK_SUCCESS;
}

VkResult tuff_CreateBufferView(VkDevice device, const VkBufferViewCreateInfo *pCreateInfo,
                               const VkAllocationCallbacks *pAllocator, VkBufferView *pView)
{
    struct tuff_resource *buffer = &tuff_buffer_from_handle(pCreateInfo->buffer)->resource;
    const uint64_t rest =
        buffer->address ? tuff_buffer_rest(pCreateInfo->buffer, pCreateInfo->offset) : 0;
    const VkDeviceAddressRangeKHR range = {buffer->address + pCreateInfo->offset,
                                           tuff_min(pCreateInfo->range, rest)};
    struct tuff_image_descriptor descriptor;
    const VkResult result =
        tuff_describe_texel_buffer(tuff_device_of(&buffer->object), range, pCreateInfo->format,
                                   "vkCreateBufferView", &descriptor);
    if (result != VK_SUCCESS)
        return result;
    *pView = create_view(&buffer_view_class, &buffer->object, &descriptor, pAllocator);
    return *pView ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void tuff_DestroyImageView(VkDevice device, VkImageView imageView,
                           const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(imageView, pAllocator);
}

void tuff_DestroyBufferView(VkDevice device, VkBufferView bufferView,
                            const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(bufferView, pAllocator);
}
