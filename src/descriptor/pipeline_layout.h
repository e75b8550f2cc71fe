/* The set layouts and push constants that a pipeline or a shader object is compiled for. */
#pragma once

#include "src/descriptor/set_layout.h"

/* Enough of a layout to judge compatibility after it is gone. */
struct tuff_layout_signature {
    uint64_t push_constant_hash;
    uint32_t set_count;
    uint64_t set_hashes[TUFF_MAX_DESCRIPTOR_SETS];
};

struct tuff_pipeline_layout {
    struct tuff_object object;
    struct tuff_layout_signature signature;
    VkDescriptorSetLayout sets[TUFF_MAX_DESCRIPTOR_SETS]; /* held; some may be null */
};
TUFF_DEFINE_HANDLE(tuff_pipeline_layout, VkPipelineLayout)

/* `info` has at most TUFF_MAX_DESCRIPTOR_SETS sets. */
struct tuff_layout_signature tuff_layout_signature_make(const VkPipelineLayoutCreateInfo *info);

/* Whether the push constants match, and all the sets that both have. */
bool tuff_layout_signatures_agree(const struct tuff_layout_signature *a,
                                  const struct tuff_layout_signature *b);
