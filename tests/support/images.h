/* Images and samplers that the device owns. Every image stays in the general layout. */
#pragma once

#include "tests/support/gpu.h"

struct gpu_image {
    VkImage handle;
    VkImageView view; /* of the whole image */
    VkDeviceMemory memory;
    VkImageCreateInfo info;
};

VkImageAspectFlags gpu_aspects(VkFormat format);

/* What `info` leaves at zero becomes one level, layer and sample, a side of 1, and sampling. */
VkImageCreateInfo gpu_image_info(VkImageCreateInfo info);
/* `view_next` is the view's chain. */
struct gpu_image gpu_image_with(struct gpu *gpu, VkImageCreateInfo info, const void *view_next);
struct gpu_image gpu_image_2d(struct gpu *gpu, VkFormat format, uint32_t width, uint32_t height,
                              VkImageUsageFlags usage);

VkImageViewCreateInfo gpu_view_info(const struct gpu_image *image);
VkImageView gpu_view(struct gpu *gpu, const VkImageViewCreateInfo *info);
VkSampler gpu_sampler(struct gpu *gpu, VkSamplerCreateInfo info);

/* All layers of a level, tightly packed. */
VkBufferImageCopy gpu_whole_level(const struct gpu_image *image, uint32_t level);
void gpu_upload(struct gpu *gpu, const struct gpu_image *image, VkBufferImageCopy region,
                const void *data, size_t size);
void gpu_download(struct gpu *gpu, const struct gpu_image *image, VkBufferImageCopy region,
                  void *data, size_t size);

/* A storage image, or with a sampler a combined one. */
struct gpu_binding gpu_image_binding(VkImageView view, VkSampler sampler);
