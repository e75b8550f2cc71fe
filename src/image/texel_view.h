/* Image views and buffer views. Shaders see a buffer view as an image of one row. */
#pragma once

#include "runtime/image/descriptors.h"
#include "src/device/device.h"

/* What both kinds of handle point to. */
struct tuff_texel_view {
    struct tuff_object object;
    struct tuff_tracker *resource; /* held */
    struct tuff_image_descriptor descriptor;
};

/* Both report what is wrong, in the name of `call`. */
VkResult tuff_describe_image_view(const VkImageViewCreateInfo *info, const char *call,
                                  struct tuff_image_descriptor *descriptor);
VkResult tuff_describe_texel_buffer(const struct tuff_device *device, VkDeviceAddressRangeKHR range,
                                    VkFormat format, const char *call,
                                    struct tuff_image_descriptor *descriptor);

/* Gives a channel's number, or an enum tuff_swizzle. */
uint8_t tuff_resolve_swizzle(const VkComponentMapping *mapping, int component);
