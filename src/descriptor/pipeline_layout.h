/* The set layouts and push constants that a pipeline or a shader object is compiled for. */
#pragma once

#include "src/descriptor/set_layout.h"

/* Hashes by which layouts can be compared after they are gone. All zeros is no layout. */
struct tuff_layout_signature {
    uint64_t sets[TUFF_MAX_DESCRIPTOR_SETS]; /* 0 where there is no binding */
    uint64_t push_constants;
};

/* `count` may be anything, and a layout may be null. */
struct tuff_layout_signature tuff_sign_set_layouts(const VkDescriptorSetLayout *layouts,
                                                   uint32_t count);

struct tuff_pipeline_layout {
    struct tuff_object object;
    struct tuff_layout_signature signature;
    uint32_t set_count;
    VkDescriptorSetLayout sets[TUFF_MAX_DESCRIPTOR_SETS]; /* held; some may be null */
};
TUFF_DEFINE_HANDLE(tuff_pipeline_layout, VkPipelineLayout)
