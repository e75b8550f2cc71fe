/* The multisampled attachments, and the picture that they resolve to. */
#pragma once

#include "tools/demo/device.h"

#define TARGET_COLOR_FORMAT VK_FORMAT_R8G8B8A8_SRGB
#define TARGET_DEPTH_FORMAT VK_FORMAT_D32_SFLOAT
#define TARGET_SAMPLES VK_SAMPLE_COUNT_4_BIT

struct attachment {
    VkImage image;
    VkDeviceMemory memory;
    VkImageView view;
};

struct target {
    VkExtent2D size;
    struct attachment color, depth, picture;
};

struct target target_create(const struct device *device, VkExtent2D size);
void target_destroy(const struct device *device, const struct target *target);

/* The pass loads nothing, so its first draw must write every sample's colour and depth. */
void target_begin_pass(const struct target *target, VkCommandBuffer commands);
/* Leaves the picture in VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL. */
void target_end_pass(const struct target *target, VkCommandBuffer commands);

/* Waits for all earlier work, and holds back all later work. */
void change_layout(VkCommandBuffer commands, VkImage image, VkImageAspectFlags aspect,
                   VkImageLayout from, VkImageLayout to);
