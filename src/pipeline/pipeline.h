/* What all pipelines have, and how one call creates several. A compute pipeline has no more. */
#pragma once

#include "src/pipeline/executable.h"
#include "src/pipeline/pipeline_address.h"

struct tuff_pipeline {
    struct tuff_executable executable;
    VkPipelineCreateFlags2 flags;
    struct tuff_pipeline_address indirect;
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
    /* Comes before any compiling, and must refuse more than `max_stages`. May be NULL. */
    VkResult (*check)(const struct tuff_device *device, const void *info);
    /* Fills in the rest of a pipeline that has its kernels. */
    VkResult (*complete)(struct tuff_pipeline *pipeline, const void *info);
};

/* The shaders of all the pipelines compile in parallel. */
VkResult tuff_pipelines_create(const struct tuff_pipeline_kind *kind, VkDevice device,
                               VkPipelineCache cache, uint32_t count, const void *infos,
                               const VkAllocationCallbacks *allocator, VkPipeline *handles);
