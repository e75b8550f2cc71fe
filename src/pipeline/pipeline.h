/* What all pipelines have, and how one call creates several. A compute pipeline has no more. */
#pragma once

#include "src/pipeline/executable.h"
#include "src/pipeline/pipeline_address.h"

struct tuff_pipeline {
    struct tuff_executable executable;
    VkPipelineCreateFlags2 flags;
    struct tuff_pipeline_address indirect;
    const struct tuff_pipeline_kind *kind;
};
TUFF_DEFINE_HANDLE(tuff_pipeline, VkPipeline)

/* What every kind of create info says. */
struct tuff_pipeline_outline {
    const void *chain;
    VkPipelineCreateFlags flags;
    VkPipelineLayout layout;
    uint32_t stage_count;
    const VkPipelineShaderStageCreateInfo *stages;
};

struct tuff_pipeline_kind {
    const char *call;
    const char *layout_vuid;
    size_t info_size;
    size_t pipeline_size; /* which starts with a struct tuff_pipeline */
    uint32_t max_stages;
    struct tuff_pipeline_outline (*outline)(const void *info);
    /* Comes before any compiling, and must refuse more than `max_stages`. */
    VkResult (*check)(const struct tuff_device *device, const void *info);
    /* Fills in the rest of a pipeline that has its kernels. */
    VkResult (*complete)(struct tuff_pipeline *pipeline, const void *info);
    /* Undoes that, even if it failed or never ran. */
    void (*finish)(struct tuff_pipeline *pipeline);
};

/* Those of the chain replace the create info's own. */
static inline VkPipelineCreateFlags2 tuff_pipeline_flags(const void *chain,
                                                         VkPipelineCreateFlags own)
{
    const VkPipelineCreateFlags2CreateInfo *flags =
        tuff_chain_search(chain, VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO);
    return flags ? flags->flags : own;
}

/* The shaders of all the pipelines compile in parallel. */
VkResult tuff_pipelines_create(const struct tuff_pipeline_kind *kind, VkDevice device,
                               VkPipelineCache cache, uint32_t count, const void *infos,
                               const VkAllocationCallbacks *allocator, VkPipeline *handles);
