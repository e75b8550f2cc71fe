/* Image views and buffer views. Shaders see a buffer view as an image of one row. */
#pragma once

#include "runtime/image/descriptors.h"
#include "src/command/subpass.h"
#include "src/device/device.h"

/* An image view as an attachment: its first level, with depth and stencil whatever its aspect. */
struct tuff_view_planes {
    struct tuff_target of_aspect[TUFF_ASPECT_COUNT]; /* without data if it cannot be drawn to */
    uint32_t extent[3];
    uint32_t sample_count;
};

/* What both kinds of handle point to. */
struct tuff_texel_view {
    struct tuff_object object;
    struct tuff_tracker *resource; /* held */
    struct tuff_image_descriptor descriptor;
    struct tuff_image_descriptor storage_descriptor; /* differs for some slices of a volume */
    struct tuff_view_planes planes;
};

/* Both report what is wrong, in the name of `call`. */
VkResult tuff_describe_image_view(const VkImageViewCreateInfo *info, bool is_for_storage,
                                  const char *call, struct tuff_image_descriptor *descriptor);
VkResult tuff_describe_texel_buffer(const struct tuff_device *device, VkDeviceAddressRangeKHR range,
                                    VkFormat format, const char *call,
                                    struct tuff_image_descriptor *descriptor);

/* Gives a channel's number, or an enum tuff_swizzle. */
uint8_t tuff_resolve_swizzle(const VkComponentMapping *mapping, int component);
