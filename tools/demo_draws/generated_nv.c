/* Drawing through VK_NV_device_generated_commands, where a material is a shader group of one
 * pipeline. */
#include "tools/demo_draws/pipelines.h"

static VkPipeline pipeline;
static VkIndirectCommandsLayoutNV stream_layout;
static struct buffer preprocess;

static void create_pipeline(const struct renderer *renderer)
{
    VkGraphicsShaderGroupCreateInfoNV groups[MATERIAL_COUNT];
    for (enum material material = 0; material < MATERIAL_COUNT; material++)
        groups[material] = (VkGraphicsShaderGroupCreateInfoNV){
            .sType = VK_STRUCTURE_TYPE_GRAPHICS_SHADER_GROUP_CREATE_INFO_NV,
            .stageCount = COUNT_OF(renderer->material_stages[material]),
            .pStages = renderer->material_stages[material],
            .pVertexInputState = &mesh_input,
        };
    const VkGraphicsPipelineShaderGroupsCreateInfoNV info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_SHADER_GROUPS_CREATE_INFO_NV,
        .groupCount = MATERIAL_COUNT,
        .pGroups = groups,
    };
    /* The pipeline's own shaders must be those of its first group. */
    pipeline =
        pipelines_create_material(renderer, 0, VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV, &info);
}

static void create_stream_layout(const struct renderer *renderer)
{
    LOAD(&renderer->device, vkCreateIndirectCommandsLayoutNV);
    const VkIndirectCommandsLayoutTokenNV tokens[] = {
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV,
            .tokenType = VK_INDIRECT_COMMANDS_TOKEN_TYPE_SHADER_GROUP_NV,
            .offset = offsetof(struct sequence, material),
        },
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV,
            .tokenType = VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_NV,
            .offset = offsetof(struct sequence, placement),
            .pushconstantPipelineLayout = renderer->draw_layout,
            .pushconstantShaderStageFlags = DRAW_STAGES,
            .pushconstantOffset = offsetof(struct constants, placement),
            .pushconstantSize = sizeof(struct placement),
        },
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV,
            .tokenType = VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_NV,
            .offset = offsetof(struct sequence, draw),
        },
    };
    const VkIndirectCommandsLayoutCreateInfoNV info = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NV,
        .flags = VK_INDIRECT_COMMANDS_LAYOUT_USAGE_UNORDERED_SEQUENCES_BIT_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
        .tokenCount = COUNT_OF(tokens),
        .pTokens = tokens,
        .streamCount = 1,
        .pStreamStrides = &(uint32_t){sizeof(struct sequence)},
    };
    CHECK(vkCreateIndirectCommandsLayoutNV(renderer->device.handle, &info, NULL, &stream_layout));
}

static void create_preprocess_buffer(const struct renderer *renderer)
{
    LOAD(&renderer->device, vkGetGeneratedCommandsMemoryRequirementsNV);
    const VkGeneratedCommandsMemoryRequirementsInfoNV info = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
        .pipeline = pipeline,
        .indirectCommandsLayout = stream_layout,
        .maxSequencesCount = renderer->scene.object_count,
    };
    VkMemoryRequirements2 requirements = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetGeneratedCommandsMemoryRequirementsNV(renderer->device.handle, &info, &requirements);
    preprocess = buffer_create_for(&renderer->device, requirements.memoryRequirements,
                                   VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, NULL);
}

static void create(const struct renderer *renderer)
{
    create_pipeline(renderer);
    create_stream_layout(renderer);
    create_preprocess_buffer(renderer);
}

static void destroy(const struct renderer *renderer)
{
    const struct device *device = &renderer->device;
    LOAD(device, vkDestroyIndirectCommandsLayoutNV);
    buffer_destroy(device, &preprocess);
    vkDestroyIndirectCommandsLayoutNV(device->handle, stream_layout, NULL);
    vkDestroyPipeline(device->handle, pipeline, NULL);
}

static VkCommandBuffer await_stream(const struct renderer *renderer, VkCommandBuffer commands)
{
    commands_barrier(commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_WRITE_BIT,
                     VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT, VK_ACCESS_INDIRECT_COMMAND_READ_BIT);
    return commands;
}

static void draw(const struct renderer *renderer, VkCommandBuffer commands)
{
    LOAD(&renderer->device, vkCmdExecuteGeneratedCommandsNV);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    const VkGeneratedCommandsInfoNV info = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
        .pipeline = pipeline,
        .indirectCommandsLayout = stream_layout,
        .streamCount = 1,
        .pStreams = &(VkIndirectCommandsStreamNV){.buffer = renderer->stream.handle},
        .sequencesCount = renderer->scene.object_count,
        .preprocessBuffer = preprocess.handle,
        .preprocessSize = preprocess.size,
        .sequencesCountBuffer = renderer->sequence_count.handle,
    };
    vkCmdExecuteGeneratedCommandsNV(commands, VK_FALSE, &info);
}

static VkPhysicalDeviceDeviceGeneratedCommandsFeaturesNV features = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_NV,
    .deviceGeneratedCommands = VK_TRUE,
};

/* Nothing here uses it. Version 1.4.363 of the validation layer mistakes it for the feature above,
 * and without it objects to the pipeline's flag. */
static VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT namesake_feature = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT,
    .deviceGeneratedCommands = VK_TRUE,
};

const struct way generated_nv_way = {
    .extensions = {VK_NV_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME},
    .features = &features,
    .extras.extensions = {VK_KHR_MAINTENANCE_5_EXTENSION_NAME,
                          VK_EXT_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME},
    .extras.features = &namesake_feature,
    .create = create,
    .destroy = destroy,
    .await_stream = await_stream,
    .draw = draw,
};
