/* Rendering through VK_NV_device_generated_commands_compute, where the stream names a pipeline by
 * its device address. */
#include "tools/demo/renderer.h"

static void open_with_extension(struct renderer *renderer)
{
    VkPhysicalDeviceDeviceGeneratedCommandsComputeFeaturesNV compute_features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_COMPUTE_FEATURES_NV,
        .deviceGeneratedCompute = VK_TRUE,
        .deviceGeneratedComputePipelines = VK_TRUE,
    };
    VkPhysicalDeviceDeviceGeneratedCommandsFeaturesNV features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_NV,
        .pNext = &compute_features,
        .deviceGeneratedCommands = VK_TRUE,
    };
    const char *extensions[] = {
        VK_NV_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME,
        VK_NV_DEVICE_GENERATED_COMMANDS_COMPUTE_EXTENSION_NAME,
        NULL,
    };
    renderer_open(renderer, extensions, &features);
}

/* Returns the buffer in which the pipeline's metadata will be saved. */
static struct buffer create_pipeline(struct renderer *renderer, enum tile_kind kind)
{
    const struct device *device = &renderer->device;
    LOAD(device, vkGetPipelineIndirectMemoryRequirementsNV);
    LOAD(device, vkGetPipelineIndirectDeviceAddressNV);

    VkComputePipelineCreateInfo info = renderer_describe_pipeline(renderer, kind);
    info.flags = VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV;
    VkMemoryRequirements2 requirements = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetPipelineIndirectMemoryRequirementsNV(device->handle, &info, &requirements);
    const struct buffer metadata = buffer_create_for(
        device, requirements.memoryRequirements,
        VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, NULL);

    const VkComputePipelineIndirectBufferInfoNV metadata_info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_INDIRECT_BUFFER_INFO_NV,
        .deviceAddress = metadata.address,
        .size = metadata.size,
    };
    info.pNext = &metadata_info;
    renderer->pipelines[kind] = renderer_create_pipeline(renderer, &info);

    const VkPipelineIndirectDeviceAddressInfoNV address_info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INDIRECT_DEVICE_ADDRESS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .pipeline = renderer->pipelines[kind],
    };
    renderer->frame.pipeline_tokens[kind] =
        vkGetPipelineIndirectDeviceAddressNV(device->handle, &address_info);
    return metadata;
}

static VkIndirectCommandsLayoutNV create_stream_layout(const struct renderer *renderer)
{
    LOAD(&renderer->device, vkCreateIndirectCommandsLayoutNV);
    const VkIndirectCommandsLayoutTokenNV tokens[] = {
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV,
            .tokenType = VK_INDIRECT_COMMANDS_TOKEN_TYPE_PIPELINE_NV,
            .offset = offsetof(struct sequence, pipeline),
        },
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV,
            .tokenType = VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_NV,
            .offset = offsetof(struct sequence, tile),
            .pushconstantPipelineLayout = renderer->layout,
            .pushconstantShaderStageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
            .pushconstantOffset = offsetof(struct frame_constants, tile),
            .pushconstantSize = sizeof renderer->frame.tile,
        },
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV,
            .tokenType = VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_NV,
            .offset = offsetof(struct sequence, dispatch),
        },
    };
    const VkIndirectCommandsLayoutCreateInfoNV info = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NV,
        .flags = VK_INDIRECT_COMMANDS_LAYOUT_USAGE_UNORDERED_SEQUENCES_BIT_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .tokenCount = COUNT_OF(tokens),
        .pTokens = tokens,
        .streamCount = 1,
        .pStreamStrides = &(uint32_t){sizeof(struct sequence)},
    };
    VkIndirectCommandsLayoutNV layout;
    CHECK(vkCreateIndirectCommandsLayoutNV(renderer->device.handle, &info, NULL, &layout));
    return layout;
}

static struct buffer create_preprocess_buffer(const struct renderer *renderer,
                                              VkIndirectCommandsLayoutNV layout)
{
    LOAD(&renderer->device, vkGetGeneratedCommandsMemoryRequirementsNV);
    const VkGeneratedCommandsMemoryRequirementsInfoNV info = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .indirectCommandsLayout = layout,
        .maxSequencesCount = renderer->tile_count,
    };
    VkMemoryRequirements2 requirements = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetGeneratedCommandsMemoryRequirementsNV(renderer->device.handle, &info, &requirements);
    return buffer_create_for(&renderer->device, requirements.memoryRequirements,
                             VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, NULL);
}

void render_generated_nv(struct renderer *renderer)
{
    open_with_extension(renderer);
    const struct device *device = &renderer->device;
    LOAD(device, vkCmdUpdatePipelineIndirectBufferNV);
    LOAD(device, vkCmdExecuteGeneratedCommandsNV);
    LOAD(device, vkDestroyIndirectCommandsLayoutNV);

    struct buffer metadata[TILE_KIND_COUNT];
    for (enum tile_kind kind = 0; kind < TILE_KIND_COUNT; kind++)
        metadata[kind] = create_pipeline(renderer, kind);
    VkIndirectCommandsLayoutNV layout = create_stream_layout(renderer);
    struct buffer preprocess = create_preprocess_buffer(renderer, layout);

    VkCommandBuffer commands = renderer_begin_frame(renderer);
    for (enum tile_kind kind = 0; kind < TILE_KIND_COUNT; kind++)
        vkCmdUpdatePipelineIndirectBufferNV(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                                            renderer->pipelines[kind]);
    commands_barrier(
        commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT,
        VK_ACCESS_MEMORY_WRITE_BIT,
        VK_PIPELINE_STAGE_COMMAND_PREPROCESS_BIT_NV | VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT,
        VK_ACCESS_COMMAND_PREPROCESS_READ_BIT_NV | VK_ACCESS_INDIRECT_COMMAND_READ_BIT);
    const VkGeneratedCommandsInfoNV generated = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .indirectCommandsLayout = layout,
        .streamCount = 1,
        .pStreams = &(VkIndirectCommandsStreamNV){.buffer = renderer->stream.handle},
        .sequencesCount = renderer->tile_count,
        .preprocessBuffer = preprocess.handle,
        .preprocessSize = preprocess.size,
    };
    vkCmdExecuteGeneratedCommandsNV(commands, VK_FALSE, &generated);
    renderer_end_frame(renderer, commands);

    buffer_destroy(device, &preprocess);
    vkDestroyIndirectCommandsLayoutNV(device->handle, layout, NULL);
    for (enum tile_kind kind = 0; kind < TILE_KIND_COUNT; kind++)
        buffer_destroy(device, &metadata[kind]);
}
