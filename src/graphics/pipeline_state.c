/* Vulkan lets a pointer to state that a pipeline has no use for be anything at all, so none is
 * followed before that is known. */
#include "src/graphics/pipeline_state.h"

#include "src/command/pass_scope.h"
#include "src/command/subpass.h"

#include <float.h>
#include <math.h>
#include <string.h>

struct reader {
    const struct tuff_object *device;
    const VkGraphicsPipelineCreateInfo *info;
    struct tuff_graphics_state *state;
    VkResult result;
};

#define REFUSE(r, ...) \
    ((r)->result = tuff_refuse((r)->device, "vkCreateGraphicsPipelines", __VA_ARGS__))
#define IS_DYNAMIC(r, part) is_dynamic((r)->info, VK_DYNAMIC_STATE_##part)

static bool is_dynamic(const VkGraphicsPipelineCreateInfo *info, VkDynamicState part)
{
    for (uint32_t i = 0; info->pDynamicState && i < info->pDynamicState->dynamicStateCount; i++) {
        if (info->pDynamicState->pDynamicStates[i] == part)
            return true;
    }
    return false;
}

/* A bit for each index of tuff_rendering's attachments that has a format. */
static uint32_t find_attached(const VkGraphicsPipelineCreateInfo *info)
{
    uint32_t slots = 0;
    const struct tuff_render_pass *pass = tuff_render_pass_from_handle(info->renderPass);
    for (uint32_t slot = 0; pass && slot < TUFF_ATTACHMENT_COUNT; slot++)
        slots |= (pass->subpasses[info->subpass].slots[slot].attachment != VK_ATTACHMENT_UNUSED)
                 << slot;
    const VkPipelineRenderingCreateInfo *rendering =
        TUFF_CHAIN_FIND(info, PIPELINE_RENDERING_CREATE_INFO);
    if (pass || !rendering)
        return slots;
    for (uint32_t i = 0; i < tuff_min(rendering->colorAttachmentCount, TUFF_MAX_COLOR_ATTACHMENTS);
         i++)
        slots |= (rendering->pColorAttachmentFormats[i] != VK_FORMAT_UNDEFINED) << i;
    return slots |
           (rendering->depthAttachmentFormat != VK_FORMAT_UNDEFINED) << TUFF_DEPTH_ATTACHMENT |
           (rendering->stencilAttachmentFormat != VK_FORMAT_UNDEFINED) << TUFF_STENCIL_ATTACHMENT;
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

static void read_input(struct reader *r)
{
    const VkPipelineInputAssemblyStateCreateInfo *assembly = r->info->pInputAssemblyState;
    if (!IS_DYNAMIC(r, VERTEX_INPUT_EXT) && r->info->pVertexInputState &&
        !read_vertex_layout(&r->state->vertex, r->info->pVertexInputState))
        REFUSE(r, NULL,
               "a vertex binding or location is beyond the limits, or a format is not "
               "one for vertex buffers.");
    if (IS_DYNAMIC(r, PRIMITIVE_TOPOLOGY) && IS_DYNAMIC(r, PRIMITIVE_RESTART_ENABLE))
        return;
    if (!assembly) {
        REFUSE(r, "VUID-VkGraphicsPipelineCreateInfo-dynamicPrimitiveTopologyUnrestricted-09031",
               "the input assembly state is missing.");
        return;
    }
    r->state->raster.topology = assembly->topology;
    r->state->raster.restarts = assembly->primitiveRestartEnable;
}

static void read_tessellation(struct reader *r, const VkPipelineTessellationStateCreateInfo *from)
{
    const VkPipelineTessellationDomainOriginStateCreateInfo *origin =
        TUFF_CHAIN_FIND(from, PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO);
    if (from->patchControlPoints > TUFF_MAX_PATCH_SIZE && !IS_DYNAMIC(r, PATCH_CONTROL_POINTS_EXT))
        REFUSE(r, "VUID-VkPipelineTessellationStateCreateInfo-patchControlPoints-01214",
               "%u control points are more than maxTessellationPatchSize.",
               from->patchControlPoints);
    r->state->raster.patch_size = (uint8_t)from->patchControlPoints;
    r->state->raster.domain_starts_low =
        origin && origin->domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
}

static void read_raster(struct tuff_raster_state *raster,
                        const VkPipelineRasterizationStateCreateInfo *from)
{
    raster->discards = from->rasterizerDiscardEnable;
    raster->clamps_depth = from->depthClampEnable;
    raster->polygon_mode = from->polygonMode;
    raster->cull_mode = from->cullMode;
    raster->front_face = from->frontFace;
    raster->biases_depth = from->depthBiasEnable;
    raster->depth_bias = tuff_depth_bias_of(from->depthBiasConstantFactor, from->depthBiasClamp,
                                            from->depthBiasSlopeFactor, from->pNext);
    raster->line_width = from->lineWidth;

    const VkPipelineRasterizationLineStateCreateInfo *line =
        TUFF_CHAIN_FIND(from, PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO);
    if (line) {
        raster->line_mode = line->lineRasterizationMode;
        raster->stipples = line->stippledLineEnable;
        raster->stipple_factor = (uint16_t)line->lineStippleFactor;
        raster->stipple_pattern = line->lineStipplePattern;
    }
    const VkPipelineRasterizationDepthClipStateCreateInfoEXT *clip =
        TUFF_CHAIN_FIND(from, PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT);
    if (clip)
        raster->depth_clipping = clip->depthClipEnable ? TUFF_ALWAYS_CLIPS : TUFF_NEVER_CLIPS;
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT *provoking =
        TUFF_CHAIN_FIND(from, PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT);
    raster->provokes_last =
        provoking && provoking->provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    const VkPipelineRasterizationStateStreamCreateInfoEXT *stream =
        TUFF_CHAIN_FIND(from, PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT);
    raster->vertex_stream = stream ? stream->rasterizationStream : 0;
}

static void read_viewports(struct reader *r, const VkPipelineViewportStateCreateInfo *from)
{
    struct tuff_viewport_array *array = &r->state->viewports;
    const uint32_t viewports = IS_DYNAMIC(r, VIEWPORT_WITH_COUNT) ? 0 : from->viewportCount;
    const uint32_t scissors = IS_DYNAMIC(r, SCISSOR_WITH_COUNT) ? 0 : from->scissorCount;
    if (tuff_max(viewports, scissors) > TUFF_MAX_VIEWPORTS) {
        REFUSE(r, "VUID-VkPipelineViewportStateCreateInfo-viewportCount-01218",
               "there are more viewports or scissors than maxViewports.");
        return;
    }
    array->count = (uint32_t)tuff_max(viewports, 1);
    for (uint32_t i = 0; i < viewports && !IS_DYNAMIC(r, VIEWPORT) && from->pViewports; i++)
        array->viewports[i].viewport = from->pViewports[i];
    for (uint32_t i = 0; i < scissors && !IS_DYNAMIC(r, SCISSOR) && from->pScissors; i++)
        array->viewports[i].scissor = from->pScissors[i];
    const VkPipelineViewportDepthClipControlCreateInfoEXT *volume =
        TUFF_CHAIN_FIND(from, PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT);
    r->state->raster.has_negative_depths = volume && volume->negativeOneToOne;
}

static void read_geometry(struct reader *r, bool tessellates)
{
    const VkGraphicsPipelineCreateInfo *info = r->info;
    if (tessellates && info->pTessellationState)
        read_tessellation(r, info->pTessellationState);
    if (info->pRasterizationState)
        read_raster(&r->state->raster, info->pRasterizationState);
    else if (!IS_DYNAMIC(r, RASTERIZER_DISCARD_ENABLE))
        REFUSE(r, "VUID-VkGraphicsPipelineCreateInfo-pRasterizationState-06601",
               "the rasterization state is missing.");
    if ((!r->state->raster.discards || IS_DYNAMIC(r, RASTERIZER_DISCARD_ENABLE)) &&
        info->pViewportState)
        read_viewports(r, info->pViewportState);
}

static void read_multisample(struct reader *r, const VkPipelineMultisampleStateCreateInfo *from)
{
    struct tuff_raster_state *raster = &r->state->raster;
    if (!tuff_is_sample_count(from->rasterizationSamples) &&
        !IS_DYNAMIC(r, RASTERIZATION_SAMPLES_EXT))
        REFUSE(r, NULL, "a pixel has 1, 2, 4 or 8 samples, not %u.", from->rasterizationSamples);
    raster->sample_count = from->rasterizationSamples;
    if (!IS_DYNAMIC(r, SAMPLE_MASK_EXT) && from->pSampleMask)
        raster->sample_mask = *from->pSampleMask;
    raster->min_sample_shading =
        from->sampleShadingEnable ? fmaxf(from->minSampleShading, FLT_MIN) : 0;
    raster->alpha_to_coverage = from->alphaToCoverageEnable;
    raster->alpha_to_one = from->alphaToOneEnable;
    const VkPipelineSampleLocationsStateCreateInfoEXT *moved =
        TUFF_CHAIN_FIND(from, PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT);
    raster->moves_samples = moved && moved->sampleLocationsEnable;
    if (moved && (raster->moves_samples || IS_DYNAMIC(r, SAMPLE_LOCATIONS_ENABLE_EXT)) &&
        !IS_DYNAMIC(r, SAMPLE_LOCATIONS_EXT))
        tuff_set_sample_positions(raster, &moved->sampleLocationsInfo);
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
    state->is_read_in_order =
        from->flags &
        (VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT |
         VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT);
}

static void read_blend(struct reader *r, const VkPipelineColorBlendStateCreateInfo *from)
{
    struct tuff_blend_state *blend = &r->state->blend;
    const bool ignores_attachments =
        IS_DYNAMIC(r, COLOR_BLEND_ENABLE_EXT) && IS_DYNAMIC(r, COLOR_WRITE_MASK_EXT) &&
        (IS_DYNAMIC(r, COLOR_BLEND_EQUATION_EXT) || IS_DYNAMIC(r, COLOR_BLEND_ADVANCED_EXT));
    const uint32_t count = ignores_attachments || !from->pAttachments ? 0 : from->attachmentCount;
    if (count > TUFF_MAX_COLOR_ATTACHMENTS) {
        REFUSE(r, NULL, "%u blend states are more than maxColorAttachments.", count);
        return;
    }
    blend->has_logic_op = from->logicOpEnable;
    blend->logic_op = from->logicOp;
    blend->is_read_in_order =
        from->flags &
        VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT;
    memcpy(blend->constants, from->blendConstants, sizeof blend->constants);
    for (uint32_t i = 0; i < count; i++)
        blend->attachments[i] = from->pAttachments[i];

    const VkPipelineColorBlendAdvancedStateCreateInfoEXT *advanced =
        TUFF_CHAIN_FIND(from, PIPELINE_COLOR_BLEND_ADVANCED_STATE_CREATE_INFO_EXT);
    for (uint32_t i = 0; advanced && i < TUFF_MAX_COLOR_ATTACHMENTS; i++)
        blend->advanced[i] = (struct tuff_advanced_blend){
            !advanced->srcPremultiplied, !advanced->dstPremultiplied, advanced->blendOverlap};
    const VkPipelineColorWriteCreateInfoEXT *writes =
        TUFF_CHAIN_FIND(from, PIPELINE_COLOR_WRITE_CREATE_INFO_EXT);
    if (writes && !IS_DYNAMIC(r, COLOR_WRITE_ENABLE_EXT))
        blend->disabled_mask =
            tuff_disabled_attachments(writes->attachmentCount, writes->pColorWriteEnables);
}

/* An attachment that the pipeline has no format for is left alone. */
static void read_outputs(struct reader *r, uint32_t attached)
{
    const VkGraphicsPipelineCreateInfo *info = r->info;
    const struct tuff_color_locations locations = tuff_color_locations(
        info->renderPass ? NULL : TUFF_CHAIN_FIND(info, RENDERING_ATTACHMENT_LOCATION_INFO));
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++)
        r->state->blend.locations[i] =
            attached >> i & 1 ? locations.of_attachment[i] : TUFF_MAX_COLOR_ATTACHMENTS;
    if (attached & ((1U << TUFF_MAX_COLOR_ATTACHMENTS) - 1) && info->pColorBlendState)
        read_blend(r, info->pColorBlendState);
}

static void read_fragment_parts(struct reader *r, uint32_t parts)
{
    const VkGraphicsPipelineCreateInfo *info = r->info;
    /* Without a render pass, only the output part says which attachments there are. */
    const uint32_t attached =
        info->renderPass || parts & TUFF_OUTPUT_PART ? find_attached(info) : UINT32_MAX;
    const VkPipelineFragmentShadingRateStateCreateInfoKHR *rate =
        TUFF_CHAIN_FIND(info, PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR);
    if (rate)
        r->state->raster.fragment_size =
            tuff_fragment_size_of(rate->fragmentSize, rate->combinerOps);
    if (info->pMultisampleState)
        read_multisample(r, info->pMultisampleState);
    if (parts & TUFF_FRAGMENT_PART && attached >> TUFF_DEPTH_ATTACHMENT && info->pDepthStencilState)
        read_depth_stencil(&r->state->depth_stencil, info->pDepthStencilState);
    if (parts & TUFF_OUTPUT_PART)
        read_outputs(r, attached);
}

VkResult tuff_read_pipeline_state(const struct tuff_device *device, struct tuff_static_state *state,
                                  const VkGraphicsPipelineCreateInfo *info, uint32_t parts,
                                  bool tessellates)
{
    const uint32_t fragment_parts = parts & (TUFF_FRAGMENT_PART | TUFF_OUTPUT_PART);
    struct tuff_static_state own = {0};
    struct reader r = {&device->object, info, &own.values};
    tuff_graphics_state_init(&own.values);
    for (uint32_t i = 0; parts && info->pDynamicState && i < info->pDynamicState->dynamicStateCount;
         i++)
        tuff_static_state_make_dynamic(&own, info->pDynamicState->pDynamicStates[i]);

    if (parts & TUFF_INPUT_PART)
        read_input(&r);
    if (parts & TUFF_GEOMETRY_PART)
        read_geometry(&r, tessellates);
    if (fragment_parts && !tuff_always_discards(parts & TUFF_GEOMETRY_PART ? &own : state))
        read_fragment_parts(&r, parts);
    tuff_static_state_take(state, &own, parts);
    return r.result;
}
