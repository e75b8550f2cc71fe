/* What each format can be used for, and which images can exist. */
#pragma once

#include "runtime/image/format.h"

/* Both tilings have the same features. */
VkFormatFeatureFlags2 tuff_image_features(const struct tuff_format *format);
VkFormatFeatureFlags2 tuff_buffer_features(const struct tuff_format *format);

/* Fills `limits` and returns NULL, or says why no such image can exist. `info->pNext` may be that
 * of a VkImageCreateInfo. */
const char *tuff_image_limits(const VkPhysicalDeviceImageFormatInfo2 *info,
                              VkImageFormatProperties *limits);
