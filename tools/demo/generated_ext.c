/* Rendering through VK_EXT_device_generated_commands, where the stream names a pipeline by its
 * index in an execution set. */
#include "tools/demo/renderer.h"

static void open_with_extension(struct renderer *renderer)
{
    VkPhysicalDeviceMaintenance5Features maintenance5 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES,
        .maintenance5 = VK_TRUE,
    };
    VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT,
        .pNext = &maintenance5,
        .deviceGeneratedCommands = VK_TRUE,
    };
    const char *extensions[] = {
        VK_KHR_MAINTENANCE_5_EXTENSION_NAME,
        VK_EXT_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME,
        NULL,
    };
    renderer_open(renderer, extensions, &features);
}

static void create_pipeline(struct renderer *renderer, enum tile_kind kind)
{
    const VkPipelineCreateFlags2CreateInfo flags = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO,
        .flags = VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT,
    };
    VkComputePipelineCreateInfo info = renderer_describe_pipeline(renderer, kind);
    info.pNext = &flags;
    renderer->pipelines[kind] = renderer_create_pipeline(renderer, &info);
    renderer->frame.pipeline_tokens[kind] = kind;
}

static VkIndirectExecutionSetEXT create_execution_set(const struct renderer *renderer)
{
    LOAD(&renderer->device, vkCreateIndirectExecutionSetEXT);
    LOAD(&renderer->device, vkUpdateIndirectExecutionSetPipelineEXT);
    const VkIndirectExecutionSetPipelineInfoEXT pipelines = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
        .initialPipeline = renderer->pipelines[TILE_CHEAP], /* fills slot 0 */
        .maxPipelineCount = TILE_KIND_COUNT,
    };
    const VkIndirectExecutionSetCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
        .type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
        .info.pPipelineInfo = &pipelines,
    };
    VkIndirectExecutionSetEXT set;
    CHECK(vkCreateIndirectExecutionSetEXT(renderer->device.handle, &info, NULL, &set));

    const VkWriteIndirectExecutionSetPipelineEXT write = {
        .sType = VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
        .index = TILE_COSTLY,
        .pipeline = renderer->pipelines[TILE_COSTLY],
    };
    vkUpdateIndirectExecutionSetPipelineEXT(renderer->device.handle, set, 1, &write);
    return set;
}

static VkIndirectCommandsLayoutEXT create_stream_layout(const struct renderer *renderer)
{
    LOAD(&renderer->device, vkCreateIndirectCommandsLayoutEXT);
    const VkIndirectCommandsExecutionSetTokenEXT pipeline = {
        .type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
        .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
    };
    const VkIndirectCommandsPushConstantTokenEXT tile = {
        .updateRange.stageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
        .updateRange.offset = offsetof(struct frame_constants, tile),
        .updateRange.size = sizeof renderer->frame.tile,
    };
    const VkIndirectCommandsLayoutTokenEXT tokens[] = {
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT,
            .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT,
            .data.pExecutionSet = &pipeline,
            .offset = offsetof(struct sequence, pipeline),
        },
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT,
            .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT,
            .data.pPushConstant = &tile,
            .offset = offsetof(struct sequence, tile),
        },
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT,
            .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT,
            .offset = offsetof(struct sequence, dispatch),
        },
    };
    const VkIndirectCommandsLayoutCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
        .flags = VK_INDIRECT_COMMANDS_LAYOUT_USAGE_UNORDERED_SEQUENCES_BIT_EXT,
        .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
        .indirectStride = sizeof(struct sequence),
        .pipelineLayout = renderer->layout,
        .tokenCount = COUNT_OF(tokens),
        .pTokens = tokens,
    };
    VkIndirectCommandsLayoutEXT layout;
    CHECK(vkCreateIndirectCommandsLayoutEXT(renderer->device.handle, &info, NULL, &layout));
    return layout;
}

static struct buffer create_preprocess_buffer(const struct renderer *renderer,
                                              VkIndirectExecutionSetEXT set,
                                              VkIndirectCommandsLayoutEXT layout)
{
    LOAD(&renderer->device, vkGetGeneratedCommandsMemoryRequirementsEXT);
    const VkGeneratedCommandsMemoryRequirementsInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
        .indirectExecutionSet = set,
        .indirectCommandsLayout = layout,
        .maxSequenceCount = renderer->tile_count,
    };
    VkMemoryRequirements2 requirements = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetGeneratedCommandsMemoryRequirementsEXT(renderer->device.handle, &info, &requirements);
    const VkBufferUsageFlags2CreateInfo usage = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO,
        .usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT |
                 VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT,
    };
    return buffer_create_for(&renderer->device, requirements.memoryRequirements, 0, &usage);
}

void render_generated_ext(struct renderer *renderer)
{
    open_with_extension(renderer);
    const struct device *device = &renderer->device;
    LOAD(device, vkCmdExecuteGeneratedCommandsEXT);
    LOAD(device, vkDestroyIndirectCommandsLayoutEXT);
    LOAD(device, vkDestroyIndirectExecutionSetEXT);

    for (enum tile_kind kind = 0; kind < TILE_KIND_COUNT; kind++)
        create_pipeline(renderer, kind);
    VkIndirectExecutionSetEXT set = create_execution_set(renderer);
    VkIndirectCommandsLayoutEXT layout = create_stream_layout(renderer);
    struct buffer preprocess = create_preprocess_buffer(renderer, set, layout);

    VkCommandBuffer commands = renderer_begin_frame(renderer);
    commands_barrier(commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_WRITE_BIT,
                     VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT, VK_ACCESS_INDIRECT_COMMAND_READ_BIT);
    /* The extension wants the set's initial pipeline bound. */
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, renderer->pipelines[TILE_CHEAP]);
    const VkGeneratedCommandsInfoEXT generated = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
        .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
        .indirectExecutionSet = set,
        .indirectCommandsLayout = layout,
        .indirectAddress = renderer->stream.address,
        .indirectAddressSize = renderer->stream.size,
        .preprocessAddress = preprocess.address,
        .preprocessSize = preprocess.size,
        .maxSequenceCount = renderer->tile_count,
    };
    vkCmdExecuteGeneratedCommandsEXT(commands, VK_FALSE, &generated);
    renderer_end_frame(renderer, commands);

    buffer_destroy(device, &preprocess);
    vkDestroyIndirectCommandsLayoutEXT(device->handle, layout, NULL);
    vkDestroyIndirectExecutionSetEXT(device->handle, set, NULL);
}
