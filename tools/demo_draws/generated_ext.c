/* Drawing through VK_EXT_device_generated_commands, where a material is a pipeline in an execution
 * set. */
#include "tools/demo_draws/pipelines.h"

static VkPipeline pipelines[MATERIAL_COUNT];
static VkIndirectExecutionSetEXT execution_set;
static VkIndirectCommandsLayoutEXT stream_layout;
static struct buffer preprocess;

static void create_pipelines(const struct renderer *renderer)
{
    const VkPipelineCreateFlags2CreateInfo flags = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO,
        .flags = VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT,
    };
    for (enum material material = 0; material < MATERIAL_COUNT; material++)
        pipelines[material] = pipelines_create_material(renderer, material, 0, &flags);
}

static void create_execution_set(const struct device *device)
{
    LOAD(device, vkCreateIndirectExecutionSetEXT);
    LOAD(device, vkUpdateIndirectExecutionSetPipelineEXT);
    const VkIndirectExecutionSetPipelineInfoEXT slots = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
        .initialPipeline = pipelines[0], /* fills slot 0 */
        .maxPipelineCount = MATERIAL_COUNT,
    };
    const VkIndirectExecutionSetCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
        .type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
        .info.pPipelineInfo = &slots,
    };
    CHECK(vkCreateIndirectExecutionSetEXT(device->handle, &info, NULL, &execution_set));

    for (enum material material = 1; material < MATERIAL_COUNT; material++) {
        const VkWriteIndirectExecutionSetPipelineEXT write = {
            .sType = VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
            .index = material,
            .pipeline = pipelines[material],
        };
        vkUpdateIndirectExecutionSetPipelineEXT(device->handle, execution_set, 1, &write);
    }
}

static void create_stream_layout(const struct renderer *renderer)
{
    LOAD(&renderer->device, vkCreateIndirectCommandsLayoutEXT);
    const VkIndirectCommandsExecutionSetTokenEXT material = {
        .type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
        .shaderStages = DRAW_STAGES,
    };
    const VkIndirectCommandsPushConstantTokenEXT placement = {
        .updateRange.stageFlags = DRAW_STAGES,
        .updateRange.offset = offsetof(struct constants, placement),
        .updateRange.size = sizeof(struct placement),
    };
    const VkIndirectCommandsLayoutTokenEXT tokens[] = {
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT,
            .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT,
            .data.pExecutionSet = &material,
            .offset = offsetof(struct sequence, material),
        },
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT,
            .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT,
            .data.pPushConstant = &placement,
            .offset = offsetof(struct sequence, placement),
        },
        {
            .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT,
            .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT,
            .offset = offsetof(struct sequence, draw),
        },
    };
    const VkIndirectCommandsLayoutCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
        .flags = VK_INDIRECT_COMMANDS_LAYOUT_USAGE_UNORDERED_SEQUENCES_BIT_EXT,
        .shaderStages = DRAW_STAGES,
        .indirectStride = sizeof(struct sequence),
        .pipelineLayout = renderer->draw_layout,
        .tokenCount = COUNT_OF(tokens),
        .pTokens = tokens,
    };
    CHECK(vkCreateIndirectCommandsLayoutEXT(renderer->device.handle, &info, NULL, &stream_layout));
}

static void create_preprocess_buffer(const struct renderer *renderer)
{
    LOAD(&renderer->device, vkGetGeneratedCommandsMemoryRequirementsEXT);
    const VkGeneratedCommandsMemoryRequirementsInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
        .indirectExecutionSet = execution_set,
        .indirectCommandsLayout = stream_layout,
        .maxSequenceCount = renderer->scene.object_count,
    };
    VkMemoryRequirements2 requirements = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetGeneratedCommandsMemoryRequirementsEXT(renderer->device.handle, &info, &requirements);
    const VkBufferUsageFlags2CreateInfo usage = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO,
        .usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT |
                 VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT,
    };
    preprocess = buffer_create_for(&renderer->device, requirements.memoryRequirements, 0, &usage);
}

static void create(const struct renderer *renderer)
{
    create_pipelines(renderer);
    create_execution_set(&renderer->device);
    create_stream_layout(renderer);
    create_preprocess_buffer(renderer);
}

static void destroy(const struct renderer *renderer)
{
    const struct device *device = &renderer->device;
    LOAD(device, vkDestroyIndirectCommandsLayoutEXT);
    LOAD(device, vkDestroyIndirectExecutionSetEXT);
    buffer_destroy(device, &preprocess);
    vkDestroyIndirectCommandsLayoutEXT(device->handle, stream_layout, NULL);
    vkDestroyIndirectExecutionSetEXT(device->handle, execution_set, NULL);
    for (enum material material = 0; material < MATERIAL_COUNT; material++)
        vkDestroyPipeline(device->handle, pipelines[material], NULL);
}

static VkCommandBuffer await_stream(const struct renderer *renderer, VkCommandBuffer commands)
{
    commands_barrier(commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_WRITE_BIT,
                     VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT, VK_ACCESS_INDIRECT_COMMAND_READ_BIT);
    return commands;
}

static void draw(const struct renderer *renderer, VkCommandBuffer commands)
{
    LOAD(&renderer->device, vkCmdExecuteGeneratedCommandsEXT);
    /* The extension wants the set's initial pipeline bound. */
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelines[0]);
    const VkGeneratedCommandsInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
        .shaderStages = DRAW_STAGES,
        .indirectExecutionSet = execution_set,
        .indirectCommandsLayout = stream_layout,
        .indirectAddress = renderer->stream.address,
        .indirectAddressSize = renderer->stream.size,
        .preprocessAddress = preprocess.address,
        .preprocessSize = preprocess.size,
        .maxSequenceCount = renderer->scene.object_count,
        .sequenceCountAddress = renderer->sequence_count.address,
    };
    vkCmdExecuteGeneratedCommandsEXT(commands, VK_FALSE, &info);
}

static VkPhysicalDeviceMaintenance5Features maintenance5 = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES,
    .maintenance5 = VK_TRUE,
};

static VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT features = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT,
    .pNext = &maintenance5,
    .deviceGeneratedCommands = VK_TRUE,
};

const struct way generated_ext_way = {
    .extensions = {VK_KHR_MAINTENANCE_5_EXTENSION_NAME,
                   VK_EXT_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME},
    .features = &features,
    .create = create,
    .destroy = destroy,
    .await_stream = await_stream,
    .draw = draw,
};
