/* What each format can be used for, and which images can exist. */
#pragma once

#include "runtime/image/format.h"

/* 0 for a colour format. */
static inline VkImageAspectFlags tuff_depth_stencil_aspects(const struct tuff_format *format)
{
    return (format->traits & TUFF_FORMAT_DEPTH ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
           (format->traits & TUFF_FORMAT_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
}

/* Both tilings have the same features. */
VkFormatFeatureFlags2 tuff_image_features(const struct tuff_format *format);
VkFormatFeatureFlags2 tuff_buffer_features(VkFormat name);

/* Formats of 64-bit channels reach a vertex shader as plain words. This is 0 for any other. */
static inline uint32_t tuff_wide_channel_count(VkFormat format)
{
    const bool is_wide = format >= VK_FORMAT_R64_UINT && format <= VK_FORMAT_R64G64B64A64_SFLOAT;
    return is_wide
               ? 1 + (format - VK_FORMAT_R64_UINT) / (VK_FORMAT_R64G64_UINT - VK_FORMAT_R64_UINT)
               : 0;
}

/* Fills `limits` and returns NULL, or says why no such image can exist. `info->pNext` may be that
 * of a VkImageCreateInfo. */
const char *tuff_image_limits(const VkPhysicalDeviceImageFormatInfo2 *info,
                              VkImageFormatProperties *limits);
