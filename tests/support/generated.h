/* Device-generated commands through either extension, behind one interface. A sequence picks a
 * pipeline, replaces the first eight bytes of the push constants and dispatches. */
#pragma once

#include "tests/support/gpu.h"

enum generated_api {
    GENERATED_NV,
    GENERATED_EXT,
};

enum {
    GENERATED_MAX_PIPELINES = 4
};

struct generated_sequence {
    uint64_t pipeline; /* a token */
    uint32_t constants[2];
    VkDispatchIndirectCommand dispatch;
    uint32_t padding;
};

struct generated_options {
    enum generated_api api;
    VkShaderModule module; /* its specialisation constant 0 becomes each pipeline's number */
    uint32_t pipeline_count;
    uint32_t slot_count; /* of EXT's execution set; the pipeline count by default */
    uint32_t sequence_count;
    VkFlags layout_flags; /* the extension's own */
};

/* A pipeline's number is its index here plus one. */
struct generated_pipeline {
    VkPipeline handle;
    uint64_t token;
    struct gpu_buffer metadata; /* NV */
};

/* The infos are ready to execute, and a test may edit them first. */
struct generated {
    struct gpu *gpu;
    struct generated_options options;
    struct generated_pipeline pipelines[GENERATED_MAX_PIPELINES];
    struct gpu_buffer stream, preprocess;
    struct generated_sequence *sequences; /* the stream's memory */
    VkIndirectCommandsStreamNV nv_stream;
    VkGeneratedCommandsInfoNV nv;
    VkGeneratedCommandsInfoEXT ext;
};

void generated_init(struct generated *generated, struct gpu *gpu, struct generated_options options);
/* Saves every pipeline's metadata, where the extension has any, and ends with a barrier. */
void generated_save_pipelines(const struct generated *generated, VkCommandBuffer commands);
/* `state` holds the push constants. Under EXT both bind the first pipeline, as it demands. */
void generated_preprocess(const struct generated *generated, VkCommandBuffer commands,
                          VkCommandBuffer state);
void generated_execute(const struct generated *generated, VkCommandBuffer commands,
                       bool preprocessed);

/* The parts, for tests that need another shape. */
VkMemoryRequirements generated_metadata_requirements(struct gpu *gpu, VkShaderModule module);
VkResult generated_try_pipeline(struct gpu *gpu, VkShaderModule module, uint32_t number,
                                VkPipelineCreateFlags flags, const void *next,
                                VkPipeline *pipeline);
VkDeviceAddress generated_pipeline_address(struct gpu *gpu, VkPipeline pipeline);
struct generated_pipeline generated_pipeline(struct gpu *gpu, enum generated_api api,
                                             VkShaderModule module, uint32_t number);
void generated_write_slot(const struct generated *generated, uint32_t slot, VkPipeline pipeline);
/* These replace the layout in the info, and the preprocess buffer with one that fits it. */
void generated_set_nv_layout(struct generated *generated,
                             const VkIndirectCommandsLayoutCreateInfoNV *info);
void generated_set_ext_layout(struct generated *generated,
                              const VkIndirectCommandsLayoutCreateInfoEXT *info);

VkIndirectCommandsLayoutTokenNV generated_nv_token(struct gpu *gpu,
                                                   VkIndirectCommandsTokenTypeNV type,
                                                   uint32_t stream, uint32_t offset);
VkIndirectCommandsLayoutTokenEXT generated_ext_token(VkIndirectCommandsTokenTypeEXT type,
                                                     uint32_t offset, const void *data);
