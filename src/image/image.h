/* An image: where its subresources lie, and the memory that it is bound to. */
#pragma once

#include "runtime/image/layout.h"
#include "src/memory/memory.h"

struct tuff_plane {
    const struct tuff_format *format;
    uint32_t extent[3];
    uint64_t offset; /* 0 if the planes are disjoint */
    uint64_t layer_pitch;
    uint64_t size;
};

/* Follows from the creation parameters alone. Depth and stencil are a plane each. */
struct tuff_image_shape {
    const struct tuff_format *format;
    bool is_volume;
    bool is_disjoint;
    bool is_protected;
    uint32_t level_count, layer_count, sample_count;
    struct tuff_plane planes[TUFF_MAX_PLANES];
    uint64_t size;
};

struct tuff_image {
    /* The first is the image itself. The others are bound only if the planes are disjoint. */
    struct tuff_resource resources[TUFF_MAX_PLANES];
    struct tuff_image_shape shape;
    bool belongs_to_swapchain;
};
TUFF_DEFINE_HANDLE(tuff_image, VkImage)

/* The first member of a swapchain, and all that binding an image to one needs. */
struct tuff_swapchain_memory {
    struct tuff_object object;
    uint32_t image_count;
    const VkDeviceMemory *of_image;
};

/* One mip level of one plane. Its slices are the layers of an array, or the depth of a volume. */
struct tuff_subresource {
    const struct tuff_format *format;
    uint32_t plane;
    uint32_t extent[3];
    uint64_t offset; /* in the plane's resource */
    uint64_t row_pitch, slice_pitch;
    uint64_t slice_bytes;
};

/* Returns false if the image has no such aspect or level. Of several aspects, the first counts. */
bool tuff_subresource_find(const struct tuff_image_shape *shape, VkImageAspectFlags aspect,
                           uint32_t level, struct tuff_subresource *subresource);

static inline struct tuff_resource *tuff_image_resource(struct tuff_image *image, uint32_t plane)
{
    return &image->resources[image->shape.is_disjoint ? plane : 0];
}

/* Resolves VK_REMAINING_MIP_LEVELS, VK_REMAINING_ARRAY_LAYERS and VK_REMAINING_3D_SLICES_EXT. */
static inline uint32_t tuff_count_or_rest(uint32_t first, uint32_t count, uint32_t total)
{
    return count == VK_REMAINING_ARRAY_LAYERS ? total - (uint32_t)tuff_min(first, total) : count;
}
