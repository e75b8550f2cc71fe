/* What the three ways of rendering share: the buffers, the shaders and the classifier's pass. */
#include "tools/demo/renderer.h"

#include "tools/demo/program.h"

#include "cheap.spv.h"
#include "classify.spv.h"
#include "costly.spv.h"

enum {
    CLASSIFIER_GROUP_SIZE = 8
};

static uint32_t divide_up(uint32_t value, uint32_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static VkComputePipelineCreateInfo describe_pipeline(const struct renderer *renderer,
                                                     const uint32_t *code, size_t size)
{
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage.stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .stage.pName = "main",
        .layout = renderer->layout,
    };
    const VkShaderModuleCreateInfo module_info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = size,
        .pCode = code,
    };
    CHECK(vkCreateShaderModule(renderer->device.handle, &module_info, NULL, &info.stage.module));
    return info;
}

VkComputePipelineCreateInfo renderer_describe_pipeline(const struct renderer *renderer,
                                                       enum tile_kind kind)
{
    return kind == TILE_CHEAP ? describe_pipeline(renderer, cheap_spirv, sizeof cheap_spirv)
                              : describe_pipeline(renderer, costly_spirv, sizeof costly_spirv);
}

VkPipeline renderer_create_pipeline(const struct renderer *renderer,
                                    const VkComputePipelineCreateInfo *info)
{
    VkPipeline pipeline;
    CHECK(vkCreateComputePipelines(renderer->device.handle, VK_NULL_HANDLE, 1, info, NULL,
                                   &pipeline));
    vkDestroyShaderModule(renderer->device.handle, info->stage.module, NULL);
    return pipeline;
}

void renderer_open(struct renderer *renderer, const char *const *extensions, void *features)
{
    struct device *device = &renderer->device;
    const struct device_needs needs = {
        .application = "Adaptive tiles",
        .queue_flags = VK_QUEUE_COMPUTE_BIT,
        .extensions = extensions,
        .features = features,
    };
    device_open(device, &needs);

    const uint32_t *size = renderer->frame.size;
    renderer->tile_count = divide_up(size[0], TILE_SIZE) * divide_up(size[1], TILE_SIZE);
    renderer->image = buffer_create(device, sizeof(uint32_t) * size[0] * size[1], 0);
    renderer->stream = buffer_create(device, sizeof(struct sequence) * renderer->tile_count,
                                     VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
    renderer->frame.image = renderer->image.address;
    renderer->frame.stream = renderer->stream.address;

    const VkPushConstantRange range = {VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof renderer->frame};
    const VkPipelineLayoutCreateInfo layout_info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &range,
    };
    CHECK(vkCreatePipelineLayout(device->handle, &layout_info, NULL, &renderer->layout));

    const VkComputePipelineCreateInfo info =
        describe_pipeline(renderer, classify_spirv, sizeof classify_spirv);
    renderer->classifier = renderer_create_pipeline(renderer, &info);
}

void renderer_close(struct renderer *renderer)
{
    struct device *device = &renderer->device;
    for (enum tile_kind kind = 0; kind < TILE_KIND_COUNT; kind++)
        vkDestroyPipeline(device->handle, renderer->pipelines[kind], NULL);
    vkDestroyPipeline(device->handle, renderer->classifier, NULL);
    vkDestroyPipelineLayout(device->handle, renderer->layout, NULL);
    buffer_destroy(device, &renderer->stream);
    buffer_destroy(device, &renderer->image);
    device_close(device);
}

void renderer_push_frame(const struct renderer *renderer, VkCommandBuffer commands)
{
    vkCmdPushConstants(commands, renderer->layout, VK_SHADER_STAGE_COMPUTE_BIT, 0,
                       sizeof renderer->frame, &renderer->frame);
}

VkCommandBuffer renderer_begin_frame(struct renderer *renderer)
{
    renderer->start_time = seconds_now();
    VkCommandBuffer commands = commands_begin(&renderer->device);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, renderer->classifier);
    renderer_push_frame(renderer, commands);
    const uint32_t *size = renderer->frame.size, group_pixels = TILE_SIZE * CLASSIFIER_GROUP_SIZE;
    vkCmdDispatch(commands, divide_up(size[0], group_pixels), divide_up(size[1], group_pixels), 1);
    return commands;
}

void renderer_end_frame(struct renderer *renderer, VkCommandBuffer commands)
{
    commands_finish(&renderer->device, commands);
    renderer->frame_seconds = seconds_now() - renderer->start_time;
}
