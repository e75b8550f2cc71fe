/* From handles and addresses to descriptors. */
#include "src/descriptor/contents.h"

#include "src/image/sampler.h"
#include "src/image/texel_view.h"
#include "src/memory/buffer.h"

uint32_t tuff_descriptor_stride(VkDescriptorType type)
{
    switch (type) {
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
        return 1;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
        return TUFF_BUFFER_DESCRIPTOR_BYTES;
    case VK_DESCRIPTOR_TYPE_SAMPLER:
        return TUFF_SAMPLER_DESCRIPTOR_BYTES;
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
        return TUFF_COMBINED_DESCRIPTOR_BYTES;
    default:
        return TUFF_IMAGE_DESCRIPTOR_BYTES;
    }
}

/* The range is cut to the buffer, so that a shader's bounds checks keep it inside. */
void tuff_contents_set_buffer(struct tuff_contents *contents, const VkDescriptorBufferInfo *info,
                              struct tuff_tracker **trackers)
{
    struct tuff_resource *resource = (struct tuff_resource *)info->buffer;
    if (!resource || !resource->address)
        return;
    const uint64_t size = tuff_min(info->range, tuff_buffer_rest(info->buffer, info->offset));
    contents->buffer =
        tuff_buffer_descriptor(resource->address + tuff_min(info->offset, resource->size),
                               (uint32_t)tuff_min(size, UINT32_MAX));
    if (trackers)
        trackers[0] = tuff_tracker_of(&resource->object);
}

void tuff_contents_set_view(struct tuff_contents *contents, void *image_or_buffer_view,
                            struct tuff_tracker **trackers)
{
    struct tuff_texel_view *view = image_or_buffer_view;
    if (!view)
        return;
    contents->combined.image = view->descriptor;
    if (trackers) {
        trackers[0] = tuff_tracker_of(&view->object);
        trackers[1] = view->resource;
    }
}

void tuff_contents_set_image(struct tuff_contents *contents, VkDescriptorType type,
                             const VkDescriptorImageInfo *info, bool takes_sampler,
                             struct tuff_tracker **trackers)
{
    const bool is_combined = type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    if (type != VK_DESCRIPTOR_TYPE_SAMPLER)
        tuff_contents_set_view(contents, info->imageView, trackers);
    if (type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE && info->imageView)
        contents->combined.image = ((struct tuff_texel_view *)info->imageView)->storage_descriptor;
    if (!takes_sampler || (type != VK_DESCRIPTOR_TYPE_SAMPLER && !is_combined) || !info->sampler)
        return;
    struct tuff_sampler *sampler = tuff_sampler_from_handle(info->sampler);
    *(is_combined ? &contents->combined.sampler : &contents->sampler) = sampler->descriptor;
    if (trackers)
        trackers[is_combined ? TUFF_IMAGE_DESCRIPTOR_BYTES / TUFF_DESCRIPTOR_GRAIN : 0] =
            tuff_tracker_of(&sampler->object);
}

VkResult tuff_contents_set_range(struct tuff_contents *contents, const struct tuff_device *device,
                                 VkDescriptorType type, VkDeviceAddressRangeKHR range,
                                 VkFormat format, const char *call)
{
    if (range.address && tuff_descriptor_takes_buffer_view(type))
        return tuff_describe_texel_buffer(device, range, format, call, &contents->combined.image);
    if (range.address)
        contents->buffer =
            tuff_buffer_descriptor(range.address, (uint32_t)tuff_min(range.size, UINT32_MAX));
    return VK_SUCCESS;
}
