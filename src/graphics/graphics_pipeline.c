/* Creates graphics pipelines. Vulkan lets a pointer to state that a pipeline has no use for be
 * anything at all, so none is followed before that is known. */
#include "src/graphics/graphics_pipeline.h"

#include "src/command/subpass.h"

#define VUID(rule) "VUID-VkGraphicsPipelineCreateInfo-" rule

static const char CALL[] = "vkCreateGraphicsPipelines";

enum {
    MAX_STAGES = 2,
};

/* The structures that count. The others are NULL. */
struct parts {
    const VkPipelineViewportStateCreateInfo *viewport;
    const VkPipelineMultisampleStateCreateInfo *multisample;
    const VkPipelineDepthStencilStateCreateInfo *depth_stencil;
    const VkPipelineColorBlendStateCreateInfo *blend;
};

static bool is_dynamic(const VkGraphicsPipelineCreateInfo *info, VkDynamicState part)
{
    for (uint32_t i = 0; info->pDynamicState && i < info->pDynamicState->dynamicStateCount; i++) {
        if (info->pDynamicState->pDynamicStates[i] == part)
            return true;
    }
    return false;
}

static bool always_discards(const VkGraphicsPipelineCreateInfo *info)
{
    return info->pRasterizationState->rasterizerDiscardEnable &&
           !is_dynamic(info, VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
}

static VkImageAspectFlags attached_aspects(const VkGraphicsPipelineCreateInfo *info)
{
    VkImageAspectFlags aspects = 0;
    const struct tuff_render_pass *pass = tuff_render_pass_from_handle(info->renderPass);
    for (uint32_t slot = 0; pass && slot < TUFF_ATTACHMENT_COUNT; slot++) {
        if (pass->subpasses[info->subpass].slots[slot].attachment != VK_ATTACHMENT_UNUSED)
            aspects |= 1U << tuff_aspect_of_slot(slot);
    }
    const VkPipelineRenderingCreateInfo *rendering =
        TUFF_CHAIN_FIND(info, PIPELINE_RENDERING_CREATE_INFO);
    if (pass || !rendering)
        return aspects;
    for (uint32_t i = 0; i < rendering->colorAttachmentCount; i++)
        aspects |= rendering->pColorAttachmentFormats[i] ? VK_IMAGE_ASPECT_COLOR_BIT : 0;
    return aspects | (rendering->depthAttachmentFormat ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
           (rendering->stencilAttachmentFormat ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
}

static struct parts find_parts(const VkGraphicsPipelineCreateInfo *info)
{
    if (always_discards(info))
        return (struct parts){0};
    const VkImageAspectFlags aspects = attached_aspects(info);
    return (struct parts){
        .viewport = info->pViewportState,
        .multisample = info->pMultisampleState,
        .depth_stencil = aspects & ~VK_IMAGE_ASPECT_COLOR_BIT ? info->pDepthStencilState : NULL,
        .blend = aspects & VK_IMAGE_ASPECT_COLOR_BIT ? info->pColorBlendState : NULL,
    };
}

static VkResult check_stages(const struct tuff_object *device,
                             const VkGraphicsPipelineCreateInfo *info)
{
    const VkShaderStageFlags known = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
    VkShaderStageFlags stages = 0;
    for (uint32_t i = 0; i < info->stageCount; i++) {
        const VkShaderStageFlagBits stage = info->pStages[i].stage;
        if (!(stage & known) || (stage & (stage - 1)))
            return tuff_refuse(device, CALL, NULL,
                               "stage 0x%x is neither vertex nor fragment, and Tuff draws with no "
                               "other.",
                               stage);
        if (stages & stage)
            return tuff_refuse(device, CALL, VUID("stage-06897"), "stage 0x%x is given twice.",
                               stage);
        stages |= stage;
    }
    if (!(stages & VK_SHADER_STAGE_VERTEX_BIT))
        return tuff_refuse(device, CALL, VUID("stage-02096"), "the pipeline has no vertex shader.");
    return VK_SUCCESS;
}

static VkResult check_limits(const struct tuff_object *device, struct parts parts)
{
    if (parts.viewport &&
        tuff_max(parts.viewport->viewportCount, parts.viewport->scissorCount) > TUFF_MAX_VIEWPORTS)
        return tuff_refuse(device, CALL,
                           "VUID-VkPipelineViewportStateCreateInfo-viewportCount-01218",
                           "there are more viewports or scissors than maxViewports.");
    if (parts.multisample && !tuff_is_sample_count(parts.multisample->rasterizationSamples))
        return tuff_refuse(device, CALL, NULL, "a pixel has 1, 2, 4 or 8 samples, not %u.",
                           parts.multisample->rasterizationSamples);
    if (parts.blend && parts.blend->attachmentCount > TUFF_MAX_COLOR_ATTACHMENTS)
        return tuff_refuse(device, CALL, NULL, "%u blend states are more than maxColorAttachments.",
                           parts.blend->attachmentCount);
    return VK_SUCCESS;
}

static VkResult check(const struct tuff_device *owner, const void *create_info)
{
    const VkGraphicsPipelineCreateInfo *info = create_info;
    const struct tuff_object *device = &owner->object;
    const struct tuff_render_pass *pass = tuff_render_pass_from_handle(info->renderPass);
    const VkPipelineLibraryCreateInfoKHR *libraries =
        TUFF_CHAIN_FIND(info, PIPELINE_LIBRARY_CREATE_INFO_KHR);
    if (libraries && libraries->libraryCount)
        return tuff_refuse(device, CALL, NULL,
                           "Tuff has no pipeline libraries. Create the pipeline whole.");
    if (TUFF_CHAIN_FIND(info, GRAPHICS_PIPELINE_SHADER_GROUPS_CREATE_INFO_NV))
        return tuff_refuse(device, CALL, NULL,
                           "Tuff has no shader groups. Create a pipeline for each.");
    if (pass && info->subpass >= pass->subpass_count)
        return tuff_refuse(device, CALL, VUID("renderPass-06046"), "%s has no subpass %u.",
                           tuff_describe(&pass->object).text, info->subpass);
    if (!info->pRasterizationState || !info->pInputAssemblyState)
        return tuff_refuse(device, CALL, VUID("pRasterizationState-06601"),
                           "the rasterization or the input assembly state is missing.");
    const VkResult result = check_stages(device, info);
    return result == VK_SUCCESS ? check_limits(device, find_parts(info)) : result;
}

static bool read_vertex_layout(struct tuff_vertex_layout *layout,
                               const VkPipelineVertexInputStateCreateInfo *info)
{
    bool is_valid = true;
    for (uint32_t i = 0; i < info->vertexBindingDescriptionCount; i++) {
        const VkVertexInputBindingDescription *binding = &info->pVertexBindingDescriptions[i];
        is_valid &= tuff_vertex_layout_set_binding(layout, binding->binding, binding->stride,
                                                   binding->inputRate, 1);
    }
    for (uint32_t i = 0; i < info->vertexAttributeDescriptionCount; i++) {
        const VkVertexInputAttributeDescription *attribute = &info->pVertexAttributeDescriptions[i];
        is_valid &= tuff_vertex_layout_set_attribute(
            layout, attribute->location, attribute->binding, attribute->format, attribute->offset);
    }
    const VkPipelineVertexInputDivisorStateCreateInfo *divisors =
        TUFF_CHAIN_FIND(info, PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO);
    for (uint32_t i = 0; divisors && i < divisors->vertexBindingDivisorCount; i++) {
        const VkVertexInputBindingDivisorDescription *each = &divisors->pVertexBindingDivisors[i];
        if (each->binding >= TUFF_MAX_VERTEX_BINDINGS)
            return false;
        layout->rates[each->binding].divisor = each->divisor;
    }
    return is_valid;
}

static void read_raster(struct tuff_raster_state *raster, const VkGraphicsPipelineCreateInfo *info)
{
    const VkPipelineRasterizationStateCreateInfo *from = info->pRasterizationState;
    raster->topology = info->pInputAssemblyState->topology;
    raster->restarts = info->pInputAssemblyState->primitiveRestartEnable;
    raster->discards = from->rasterizerDiscardEnable;
    raster->clamps_depth = from->depthClampEnable;
    raster->clips_depth = !from->depthClampEnable;
    raster->polygon_mode = from->polygonMode;
    raster->cull_mode = from->cullMode;
    raster->front_face = from->frontFace;
    raster->biases_depth = from->depthBiasEnable;
    raster->depth_bias_constant = from->depthBiasConstantFactor;
    raster->depth_bias_clamp = from->depthBiasClamp;
    raster->depth_bias_slope = from->depthBiasSlopeFactor;
    raster->line_width = from->lineWidth;
    const VkPipelineRasterizationLineStateCreateInfo *line =
        TUFF_CHAIN_FIND(from, PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO);
    if (line)
        raster->line_mode = line->lineRasterizationMode;
}

static void read_multisample(struct tuff_raster_state *raster,
                             const VkPipelineMultisampleStateCreateInfo *from)
{
    raster->sample_count = from->rasterizationSamples;
    raster->sample_mask = from->pSampleMask ? *from->pSampleMask : UINT32_MAX;
    raster->min_sample_shading = from->sampleShadingEnable ? from->minSampleShading : 0;
    raster->alpha_to_coverage = from->alphaToCoverageEnable;
    raster->alpha_to_one = from->alphaToOneEnable;
}

static void read_viewports(struct tuff_viewport_array *array,
                           const VkGraphicsPipelineCreateInfo *info,
                           const VkPipelineViewportStateCreateInfo *from)
{
    const bool has_viewports = from->pViewports && !is_dynamic(info, VK_DYNAMIC_STATE_VIEWPORT);
    const bool has_scissors = from->pScissors && !is_dynamic(info, VK_DYNAMIC_STATE_SCISSOR);
    array->count = (uint32_t)tuff_max(from->viewportCount, 1);
    for (uint32_t i = 0; has_viewports && i < from->viewportCount; i++)
        array->viewports[i].viewport = from->pViewports[i];
    for (uint32_t i = 0; has_scissors && i < from->scissorCount; i++)
        array->viewports[i].scissor = from->pScissors[i];
}

static void read_depth_stencil(struct tuff_depth_stencil_state *state,
                               const VkPipelineDepthStencilStateCreateInfo *from)
{
    state->tests_depth = from->depthTestEnable;
    state->writes_depth = from->depthWriteEnable;
    state->depth_compare = from->depthCompareOp;
    state->tests_bounds = from->depthBoundsTestEnable;
    state->min_bound = from->minDepthBounds;
    state->max_bound = from->maxDepthBounds;
    state->tests_stencil = from->stencilTestEnable;
    state->faces[0] = from->front;
    state->faces[1] = from->back;
}

static void read_blend(struct tuff_blend_state *blend, const VkGraphicsPipelineCreateInfo *info,
                       const VkPipelineColorBlendStateCreateInfo *from)
{
    blend->has_logic_op = from->logicOpEnable;
    blend->logic_op = from->logicOp;
    memcpy(blend->constants, from->blendConstants, sizeof blend->constants);
    for (uint32_t i = 0; from->pAttachments && i < from->attachmentCount; i++)
        blend->attachments[i] = from->pAttachments[i];
    const struct tuff_color_locations locations = tuff_color_locations(
        info->renderPass ? NULL : TUFF_CHAIN_FIND(info, RENDERING_ATTACHMENT_LOCATION_INFO));
    memcpy(blend->locations, &locations, sizeof blend->locations);
}

static VkResult complete(struct tuff_pipeline *pipeline, const void *create_info)
{
    const VkGraphicsPipelineCreateInfo *info = create_info;
    struct tuff_graphics_pipeline *self = (struct tuff_graphics_pipeline *)pipeline;
    struct tuff_static_state *state = &self->state;
    struct tuff_kernel *const *kernels = pipeline->executable.kernels;
    tuff_link_shaders(&self->linkage, kernels[TUFF_VERTEX_SHADER],
                      always_discards(info) ? NULL : kernels[TUFF_FRAGMENT_SHADER]);
    self->shaders = tuff_draw_shaders(&self->linkage);

    tuff_graphics_state_init(&state->values);
    for (uint32_t i = 0; info->pDynamicState && i < info->pDynamicState->dynamicStateCount; i++)
        tuff_static_state_make_dynamic(state, info->pDynamicState->pDynamicStates[i]);
    if (info->pVertexInputState &&
        !read_vertex_layout(&state->values.vertex, info->pVertexInputState))
        return tuff_refuse(&tuff_device_of(&pipeline->executable.object)->object, CALL, NULL,
                           "a vertex binding or location is beyond the limits, or a format is not "
                           "one for vertex buffers.");

    const struct parts parts = find_parts(info);
    read_raster(&state->values.raster, info);
    if (parts.multisample)
        read_multisample(&state->values.raster, parts.multisample);
    if (parts.viewport)
        read_viewports(&state->values.viewports, info, parts.viewport);
    if (parts.depth_stencil)
        read_depth_stencil(&state->values.depth_stencil, parts.depth_stencil);
    if (parts.blend)
        read_blend(&state->values.blend, info, parts.blend);
    tuff_static_state_seal(state, self->linkage.attribute_mask);
    return VK_SUCCESS;
}

static struct tuff_pipeline_outline outline(const void *create_info)
{
    const VkGraphicsPipelineCreateInfo *info = create_info;
    return (struct tuff_pipeline_outline){info->pNext, info->flags, info->layout, info->stageCount,
                                          info->pStages};
}

VkResult tuff_CreateGraphicsPipelines(VkDevice device, VkPipelineCache pipelineCache,
                                      uint32_t createInfoCount,
                                      const VkGraphicsPipelineCreateInfo *pCreateInfos,
                                      const VkAllocationCallbacks *pAllocator,
                                      VkPipeline *pPipelines)
{
    static const struct tuff_pipeline_kind kind = {
        .call = CALL,
        .layout_vuid = VUID("layout-06602"),
        .info_size = sizeof *pCreateInfos,
        .pipeline_size = sizeof(struct tuff_graphics_pipeline),
        .max_stages = MAX_STAGES,
        .outline = outline,
        .check = check,
        .complete = complete,
    };
    return tuff_pipelines_create(&kind, device, pipelineCache, createInfoCount, pCreateInfos,
                                 pAllocator, pPipelines);
}
