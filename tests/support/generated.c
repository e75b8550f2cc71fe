/* Sets up and records generated commands for NV's and EXT's extension. */
#include "tests/support/generated.h"

#define AT(member) offsetof(struct generated_sequence, member)

enum {
    CONSTANT_BYTES = sizeof((struct generated_sequence){0}.constants)
};

VkMemoryRequirements generated_metadata_requirements(struct gpu *gpu, VkShaderModule module)
{
    VkComputePipelineCreateInfo info = gpu_pipeline_info(module, gpu->push_layout);
    info.flags = VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV;
    VkMemoryRequirements2 requirements = {VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    EXTENSION(gpu, vkGetPipelineIndirectMemoryRequirementsNV)(gpu->device, &info, &requirements);
    return requirements.memoryRequirements;
}

VkResult generated_try_pipeline(struct gpu *gpu, VkShaderModule module, uint32_t number,
                                VkPipelineCreateFlags flags, const void *next, VkPipeline *pipeline)
{
    const VkSpecializationMapEntry entry = {0, 0, sizeof number};
    VkComputePipelineCreateInfo info = gpu_pipeline_info(module, gpu->push_layout);
    info.pNext = next;
    info.flags = flags;
    info.stage.pSpecializationInfo = &(VkSpecializationInfo){1, &entry, sizeof number, &number};
    return gpu_try_pipeline(gpu, &info, pipeline);
}

VkDeviceAddress generated_pipeline_address(struct gpu *gpu, VkPipeline pipeline)
{
    const VkPipelineIndirectDeviceAddressInfoNV info = {
        VK_STRUCTURE_TYPE_PIPELINE_INDIRECT_DEVICE_ADDRESS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .pipeline = pipeline,
    };
    return EXTENSION(gpu, vkGetPipelineIndirectDeviceAddressNV)(gpu->device, &info);
}

struct generated_pipeline generated_pipeline(struct gpu *gpu, enum generated_api api,
                                             VkShaderModule module, uint32_t number)
{
    struct generated_pipeline pipeline = {.token = number - 1};
    if (api == GENERATED_EXT) {
        const VkPipelineCreateFlags2CreateInfo flags = {
            VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO,
            .flags = VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT,
        };
        assert_success(generated_try_pipeline(gpu, module, number, 0, &flags, &pipeline.handle));
        return pipeline;
    }
    pipeline.metadata = gpu_buffer(gpu, generated_metadata_requirements(gpu, module).size);
    const VkComputePipelineIndirectBufferInfoNV place = {
        VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_INDIRECT_BUFFER_INFO_NV,
        .deviceAddress = pipeline.metadata.address,
        .size = pipeline.metadata.size,
    };
    assert_success(generated_try_pipeline(gpu, module, number,
                                          VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV, &place,
                                          &pipeline.handle));
    pipeline.token = generated_pipeline_address(gpu, pipeline.handle);
    return pipeline;
}

VkIndirectCommandsLayoutTokenNV generated_nv_token(struct gpu *gpu,
                                                   VkIndirectCommandsTokenTypeNV type,
                                                   uint32_t stream, uint32_t offset)
{
    return (VkIndirectCommandsLayoutTokenNV){
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV,
        .tokenType = type,
        .stream = stream,
        .offset = offset,
        .pushconstantPipelineLayout = gpu->push_layout,
        .pushconstantShaderStageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
        .pushconstantSize = CONSTANT_BYTES,
    };
}

void generated_set_nv_layout(struct generated *generated,
                             const VkIndirectCommandsLayoutCreateInfoNV *info)
{
    struct gpu *gpu = generated->gpu;
    VkGeneratedCommandsInfoNV *nv = &generated->nv;
    assert_success(EXTENSION(gpu, vkCreateIndirectCommandsLayoutNV)(
        gpu->device, info, gpu->allocator, &nv->indirectCommandsLayout));
    gpu_own(gpu, VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_NV, nv->indirectCommandsLayout);

    const VkGeneratedCommandsMemoryRequirementsInfoNV query = {
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .pipeline = nv->pipeline,
        .indirectCommandsLayout = nv->indirectCommandsLayout,
        .maxSequencesCount = nv->sequencesCount,
    };
    VkMemoryRequirements2 requirements = {VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    EXTENSION(gpu, vkGetGeneratedCommandsMemoryRequirementsNV)(gpu->device, &query, &requirements);
    generated->preprocess = gpu_buffer(gpu, requirements.memoryRequirements.size);
    nv->preprocessBuffer = generated->preprocess.handle;
    nv->preprocessSize = generated->preprocess.size;
}

static void init_nv(struct generated *generated)
{
    struct gpu *gpu = generated->gpu;
    generated->nv_stream.buffer = generated->stream.handle;
    generated->nv = (VkGeneratedCommandsInfoNV){
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .streamCount = 1,
        .pStreams = &generated->nv_stream,
        .sequencesCount = generated->options.sequence_count,
    };
    const VkIndirectCommandsLayoutTokenNV tokens[] = {
        generated_nv_token(gpu, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PIPELINE_NV, 0, AT(pipeline)),
        generated_nv_token(gpu, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_NV, 0, AT(constants)),
        generated_nv_token(gpu, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_NV, 0, AT(dispatch)),
    };
    const VkIndirectCommandsLayoutCreateInfoNV info = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NV,
        .flags = generated->options.layout_flags,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .tokenCount = COUNT_OF(tokens),
        .pTokens = tokens,
        .streamCount = 1,
        .pStreamStrides = &(uint32_t){sizeof(struct generated_sequence)},
    };
    generated_set_nv_layout(generated, &info);
}

VkIndirectCommandsLayoutTokenEXT generated_ext_token(VkIndirectCommandsTokenTypeEXT type,
                                                     uint32_t offset, const void *data)
{
    return (VkIndirectCommandsLayoutTokenEXT){
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT,
        .type = type,
        .data.pPushConstant = data, /* every member is a pointer */
        .offset = offset,
    };
}

void generated_set_ext_layout(struct generated *generated,
                              const VkIndirectCommandsLayoutCreateInfoEXT *info)
{
    struct gpu *gpu = generated->gpu;
    VkGeneratedCommandsInfoEXT *ext = &generated->ext;
    assert_success(EXTENSION(gpu, vkCreateIndirectCommandsLayoutEXT)(
        gpu->device, info, gpu->allocator, &ext->indirectCommandsLayout));
    gpu_own(gpu, VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_EXT, ext->indirectCommandsLayout);

    const VkGeneratedCommandsMemoryRequirementsInfoEXT query = {
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
        .pNext = ext->pNext,
        .indirectExecutionSet = ext->indirectExecutionSet,
        .indirectCommandsLayout = ext->indirectCommandsLayout,
        .maxSequenceCount = ext->maxSequenceCount,
    };
    VkMemoryRequirements2 requirements = {VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    EXTENSION(gpu, vkGetGeneratedCommandsMemoryRequirementsEXT)(gpu->device, &query, &requirements);
    const VkBufferUsageFlags2CreateInfo usage = {
        VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO,
        .usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT |
                 VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT,
    };
    generated->preprocess = gpu_buffer_with(gpu, requirements.memoryRequirements.size, 0, &usage);
    ext->preprocessAddress = generated->preprocess.address;
    ext->preprocessSize = generated->preprocess.size;
}

void generated_write_slot(const struct generated *generated, uint32_t slot, VkPipeline pipeline)
{
    const VkWriteIndirectExecutionSetPipelineEXT write = {
        VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
        .index = slot,
        .pipeline = pipeline,
    };
    const struct gpu *gpu = generated->gpu;
    EXTENSION(gpu, vkUpdateIndirectExecutionSetPipelineEXT)(
        gpu->device, generated->ext.indirectExecutionSet, 1, &write);
}

static void create_execution_set(struct generated *generated)
{
    struct gpu *gpu = generated->gpu;
    const struct generated_options *options = &generated->options;
    const VkIndirectExecutionSetPipelineInfoEXT pipelines = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
        .initialPipeline = generated->pipelines[0].handle,
        .maxPipelineCount = options->slot_count ? options->slot_count : options->pipeline_count,
    };
    const VkIndirectExecutionSetCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
        .type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
        .info.pPipelineInfo = &pipelines,
    };
    VkIndirectExecutionSetEXT *set = &generated->ext.indirectExecutionSet;
    assert_success(
        EXTENSION(gpu, vkCreateIndirectExecutionSetEXT)(gpu->device, &info, gpu->allocator, set));
    gpu_own(gpu, VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT, *set);
    for (uint32_t slot = 1; slot < options->pipeline_count; slot++)
        generated_write_slot(generated, slot, generated->pipelines[slot].handle);
}

static void init_ext(struct generated *generated)
{
    generated->ext = (VkGeneratedCommandsInfoEXT){
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
        .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
        .indirectAddress = generated->stream.address,
        .indirectAddressSize = generated->stream.size,
        .maxSequenceCount = generated->options.sequence_count,
    };
    create_execution_set(generated);

    const VkIndirectCommandsExecutionSetTokenEXT pipelines = {
        VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT, VK_SHADER_STAGE_COMPUTE_BIT};
    const VkIndirectCommandsPushConstantTokenEXT constants = {
        {VK_SHADER_STAGE_COMPUTE_BIT, 0, CONSTANT_BYTES}};
    const VkIndirectCommandsLayoutTokenEXT tokens[] = {
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, AT(pipeline),
                            &pipelines),
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, AT(constants),
                            &constants),
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, AT(dispatch), NULL),
    };
    const VkIndirectCommandsLayoutCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
        .flags = generated->options.layout_flags,
        .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
        .indirectStride = sizeof(struct generated_sequence),
        .pipelineLayout = generated->gpu->push_layout,
        .tokenCount = COUNT_OF(tokens),
        .pTokens = tokens,
    };
    generated_set_ext_layout(generated, &info);
}

void generated_init(struct generated *generated, struct gpu *gpu, struct generated_options options)
{
    *generated = (struct generated){
        .gpu = gpu,
        .options = options,
        .stream = gpu_buffer(gpu, options.sequence_count * sizeof(struct generated_sequence)),
    };
    generated->sequences = generated->stream.data;
    assert_in_range(options.pipeline_count, 1, GENERATED_MAX_PIPELINES);
    for (uint32_t i = 0; i < options.pipeline_count; i++)
        generated->pipelines[i] = generated_pipeline(gpu, options.api, options.module, i + 1);
    if (options.api == GENERATED_NV)
        init_nv(generated);
    else
        init_ext(generated);
}

void generated_save_pipelines(const struct generated *generated, VkCommandBuffer commands)
{
    for (uint32_t i = 0; i < generated->options.pipeline_count; i++)
        if (generated->options.api == GENERATED_NV)
            EXTENSION(generated->gpu, vkCmdUpdatePipelineIndirectBufferNV)(
                commands, VK_PIPELINE_BIND_POINT_COMPUTE, generated->pipelines[i].handle);
    gpu_barrier(commands);
}

void generated_preprocess(const struct generated *generated, VkCommandBuffer commands,
                          VkCommandBuffer state)
{
    if (generated->options.api == GENERATED_NV) {
        EXTENSION(generated->gpu, vkCmdPreprocessGeneratedCommandsNV)(commands, &generated->nv);
    } else {
        gpu_bind(state, generated->pipelines[0].handle, NULL);
        EXTENSION(generated->gpu, vkCmdPreprocessGeneratedCommandsEXT)(commands, &generated->ext,
                                                                       state);
    }
}

void generated_execute(const struct generated *generated, VkCommandBuffer commands,
                       bool preprocessed)
{
    if (generated->options.api == GENERATED_NV) {
        EXTENSION(generated->gpu, vkCmdExecuteGeneratedCommandsNV)(commands, preprocessed,
                                                                   &generated->nv);
    } else {
        gpu_bind(commands, generated->pipelines[0].handle, NULL);
        EXTENSION(generated->gpu, vkCmdExecuteGeneratedCommandsEXT)(commands, preprocessed,
                                                                    &generated->ext);
    }
}
