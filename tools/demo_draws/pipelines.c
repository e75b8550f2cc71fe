/* Ordinary pipeline creation: nothing here knows of generated commands. */
#include "tools/demo_draws/pipelines.h"

#include "cull.comp.h"
#include "gold.frag.h"
#include "ice.frag.h"
#include "lava.frag.h"
#include "object.vert.h"
#include "rock.frag.h"
#include "sky.frag.h"
#include "sky.vert.h"

#define STAGE(renderer, stage, code) \
    create_stage(renderer, VK_SHADER_STAGE_##stage##_BIT, code, sizeof code)
#define STATE(name) .sType = VK_STRUCTURE_TYPE_PIPELINE_##name##_STATE_CREATE_INFO

const VkPipelineVertexInputStateCreateInfo mesh_input = {
    STATE(VERTEX_INPUT),
    .vertexBindingDescriptionCount = 1,
    .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){.stride = 3 * sizeof(float)},
    .vertexAttributeDescriptionCount = 1,
    .pVertexAttributeDescriptions =
        &(VkVertexInputAttributeDescription){.format = VK_FORMAT_R32G32B32_SFLOAT},
};

static VkPipelineShaderStageCreateInfo create_stage(const struct renderer *renderer,
                                                    VkShaderStageFlagBits stage,
                                                    const uint32_t *code, size_t size)
{
    VkPipelineShaderStageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = stage,
        .pName = "main",
    };
    const VkShaderModuleCreateInfo module_info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = size,
        .pCode = code,
    };
    CHECK(vkCreateShaderModule(renderer->device.handle, &module_info, NULL, &info.module));
    return info;
}

static VkPipelineLayout create_layout(const struct renderer *renderer, VkShaderStageFlags stages)
{
    const VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){stages, 0, sizeof(struct constants)},
    };
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(renderer->device.handle, &info, NULL, &layout));
    return layout;
}

/* `info` gives the stages, the vertex input, the flags and the chain. */
static VkPipeline create_graphics(const struct renderer *renderer,
                                  VkGraphicsPipelineCreateInfo info, VkCullModeFlags cull_mode,
                                  VkCompareOp depth_test)
{
    const VkExtent2D size = renderer->target.size;
    info.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO;
    info.pNext = &(VkPipelineRenderingCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .pNext = info.pNext,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &(VkFormat){TARGET_COLOR_FORMAT},
        .depthAttachmentFormat = TARGET_DEPTH_FORMAT,
    };
    info.stageCount = 2;
    info.pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
        STATE(INPUT_ASSEMBLY), .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    info.pViewportState = &(VkPipelineViewportStateCreateInfo){
        STATE(VIEWPORT),
        .viewportCount = 1,
        .pViewports = &(VkViewport){0, 0, size.width, size.height, 0, 1},
        .scissorCount = 1,
        .pScissors = &(VkRect2D){.extent = size},
    };
    info.pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){
        STATE(RASTERIZATION), .cullMode = cull_mode, .lineWidth = 1};
    info.pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){
        STATE(MULTISAMPLE), .rasterizationSamples = TARGET_SAMPLES};
    info.pDepthStencilState = &(VkPipelineDepthStencilStateCreateInfo){
        STATE(DEPTH_STENCIL), .depthTestEnable = VK_TRUE, .depthWriteEnable = VK_TRUE,
        .depthCompareOp = depth_test};
    info.pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){
        STATE(COLOR_BLEND), .attachmentCount = 1,
        .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}};
    info.layout = renderer->draw_layout;

    VkPipeline pipeline;
    CHECK(vkCreateGraphicsPipelines(renderer->device.handle, VK_NULL_HANDLE, 1, &info, NULL,
                                    &pipeline));
    return pipeline;
}

VkPipeline pipelines_create_material(const struct renderer *renderer, enum material material,
                                     VkPipelineCreateFlags flags, const void *next)
{
    const VkGraphicsPipelineCreateInfo info = {
        .pNext = next,
        .flags = flags,
        .pStages = renderer->material_stages[material],
        .pVertexInputState = &mesh_input,
    };
    return create_graphics(renderer, info, VK_CULL_MODE_BACK_BIT, VK_COMPARE_OP_GREATER);
}

static VkPipeline create_sky(const struct renderer *renderer)
{
    const VkPipelineShaderStageCreateInfo stages[] = {STAGE(renderer, VERTEX, sky_vert),
                                                      STAGE(renderer, FRAGMENT, sky_frag)};
    const VkGraphicsPipelineCreateInfo info = {
        .pStages = stages,
        .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){STATE(VERTEX_INPUT)},
    };
    VkPipeline pipeline = create_graphics(renderer, info, VK_CULL_MODE_NONE, VK_COMPARE_OP_ALWAYS);
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        vkDestroyShaderModule(renderer->device.handle, stages[i].module, NULL);
    return pipeline;
}

static VkPipeline create_cull(const struct renderer *renderer)
{
    const VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = STAGE(renderer, COMPUTE, cull_comp),
        .layout = renderer->cull_layout,
    };
    VkPipeline pipeline;
    CHECK(vkCreateComputePipelines(renderer->device.handle, VK_NULL_HANDLE, 1, &info, NULL,
                                   &pipeline));
    vkDestroyShaderModule(renderer->device.handle, info.stage.module, NULL);
    return pipeline;
}

void pipelines_create(struct renderer *renderer)
{
    renderer->cull_layout = create_layout(renderer, VK_SHADER_STAGE_COMPUTE_BIT);
    renderer->draw_layout = create_layout(renderer, DRAW_STAGES);
    renderer->cull = create_cull(renderer);
    renderer->sky = create_sky(renderer);

    const VkPipelineShaderStageCreateInfo vertex = STAGE(renderer, VERTEX, object_vert);
    const VkPipelineShaderStageCreateInfo fragments[MATERIAL_COUNT] = {
        [MATERIAL_ROCK] = STAGE(renderer, FRAGMENT, rock_frag),
        [MATERIAL_ICE] = STAGE(renderer, FRAGMENT, ice_frag),
        [MATERIAL_GOLD] = STAGE(renderer, FRAGMENT, gold_frag),
        [MATERIAL_LAVA] = STAGE(renderer, FRAGMENT, lava_frag),
    };
    for (enum material material = 0; material < MATERIAL_COUNT; material++) {
        renderer->material_stages[material][0] = vertex;
        renderer->material_stages[material][1] = fragments[material];
    }
}

void pipelines_destroy(const struct renderer *renderer)
{
    VkDevice device = renderer->device.handle;
    vkDestroyShaderModule(device, renderer->material_stages[0][0].module, NULL);
    for (enum material material = 0; material < MATERIAL_COUNT; material++)
        vkDestroyShaderModule(device, renderer->material_stages[material][1].module, NULL);
    vkDestroyPipeline(device, renderer->sky, NULL);
    vkDestroyPipeline(device, renderer->cull, NULL);
    vkDestroyPipelineLayout(device, renderer->draw_layout, NULL);
    vkDestroyPipelineLayout(device, renderer->cull_layout, NULL);
}
