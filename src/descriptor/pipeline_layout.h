/* The set layouts and push constants that a pipeline or a shader object is compiled for. */
#pragma once

#include "src/descriptor/set_layout.h"

struct tuff_pipeline_layout {
    struct tuff_object object;
    uint64_t hash;
    uint32_t set_count;
    VkDescriptorSetLayout sets[TUFF_MAX_DESCRIPTOR_SETS]; /* held; some may be null */
};
TUFF_DEFINE_HANDLE(tuff_pipeline_layout, VkPipelineLayout)

/* Equal for compatible layouts, so that they can be compared after they are gone. */
uint64_t tuff_layout_hash(const VkPipelineLayoutCreateInfo *info);
