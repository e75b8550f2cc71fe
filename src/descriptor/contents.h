/* The bytes of one descriptor, which are the same in a set, a descriptor buffer and a heap. */
#pragma once

#include "runtime/image/descriptors.h"
#include "src/device/device.h"

enum {
    /* Every descriptor's size and place is a multiple of this. */
    TUFF_DESCRIPTOR_GRAIN = TUFF_BUFFER_DESCRIPTOR_BYTES,
    TUFF_MAX_DESCRIPTOR_GRAINS = TUFF_COMBINED_DESCRIPTOR_BYTES / TUFF_DESCRIPTOR_GRAIN,
};

/* Starts as zeros, which is the null descriptor of every type. */
struct tuff_contents {
    union {
        uint8_t bytes[TUFF_COMBINED_DESCRIPTOR_BYTES];
        struct tuff_buffer_descriptor buffer;
        struct tuff_sampler_descriptor sampler;
        struct tuff_combined_descriptor combined;
    };
};

static inline bool tuff_descriptor_takes_image_info(VkDescriptorType type)
{
    return type <= VK_DESCRIPTOR_TYPE_STORAGE_IMAGE || type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
}

static inline bool tuff_descriptor_takes_buffer_view(VkDescriptorType type)
{
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER ||
           type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}

/* 1 for an inline block. A mutable descriptor is as large as the largest of its types. */
uint32_t tuff_descriptor_stride(VkDescriptorType type);

/* These take null handles. If there are `trackers`, each grain's is set to an object that it
 * depends on. Without memory for one the descriptor still works; only its misuse goes unnoticed. */
void tuff_contents_set_buffer(struct tuff_contents *contents, const VkDescriptorBufferInfo *info,
                              struct tuff_tracker **trackers);
void tuff_contents_set_view(struct tuff_contents *contents, void *image_or_buffer_view,
                            struct tuff_tracker **trackers);
/* Reads only the members that the type uses, since the others may hold anything. */
void tuff_contents_set_image(struct tuff_contents *contents, VkDescriptorType type,
                             const VkDescriptorImageInfo *info, bool takes_sampler,
                             struct tuff_tracker **trackers);

/* A buffer or a texel buffer by its address. Reports a bad format in the name of `call`. */
VkResult tuff_contents_set_range(struct tuff_contents *contents, const struct tuff_device *device,
                                 VkDescriptorType type, VkDeviceAddressRangeKHR range,
                                 VkFormat format, const char *call);
