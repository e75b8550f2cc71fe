/* The commands that set dynamic state. Each writes straight into the runtime's form of it. */
#include "src/graphics/graphics_bindings.h"

/* Returns NULL if nothing can be recorded. */
static inline struct tuff_graphics_state *change(VkCommandBuffer handle, const char *call,
                                                 enum tuff_state_block block)
{
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(handle, call);
    return recorder ? tuff_change_block(recorder->graphics, block) : NULL;
}

#define SET(call, block, member, value)                                                        \
    do {                                                                                       \
        struct tuff_graphics_state *state = change(commandBuffer, call, TUFF_##block##_BLOCK); \
        if (state)                                                                             \
            state->member = (value);                                                           \
    } while (0)

/* The same as change(), for a run of an array that holds `limit` items. */
static struct tuff_graphics_state *change_run(VkCommandBuffer handle, const char *call,
                                              enum tuff_state_block block, uint32_t first,
                                              uint32_t count, uint32_t limit)
{
    struct tuff_graphics_state *state = change(handle, call, block);
    if (!state || tuff_range_fits(first, count, limit))
        return state;
    tuff_record_refuse(tuff_command_buffer_from_handle(handle), call, NULL,
                       "%u items from number %u reach past the limit of %u.", count, first, limit);
    return NULL;
}

/* Vertices. */

void tuff_CmdSetVertexInputEXT(
    VkCommandBuffer commandBuffer, uint32_t vertexBindingDescriptionCount,
    const VkVertexInputBindingDescription2EXT *pVertexBindingDescriptions,
    uint32_t vertexAttributeDescriptionCount,
    const VkVertexInputAttributeDescription2EXT *pVertexAttributeDescriptions)
{
    static const char call[] = "vkCmdSetVertexInputEXT";
    struct tuff_graphics_state *state = change(commandBuffer, call, TUFF_VERTEX_BLOCK);
    if (!state)
        return;
    bool is_valid = true;
    for (uint32_t i = 0; i < vertexBindingDescriptionCount; i++) {
        const VkVertexInputBindingDescription2EXT *binding = &pVertexBindingDescriptions[i];
        is_valid &=
            tuff_vertex_layout_set_binding(&state->vertex, binding->binding, binding->stride,
                                           binding->inputRate, binding->divisor);
    }
    memset(state->vertex.attributes, 0, sizeof state->vertex.attributes);
    for (uint32_t i = 0; i < vertexAttributeDescriptionCount; i++) {
        const VkVertexInputAttributeDescription2EXT *attribute = &pVertexAttributeDescriptions[i];
        is_valid &= tuff_vertex_layout_set_attribute(&state->vertex, attribute->location,
                                                     attribute->binding, attribute->format,
                                                     attribute->offset);
    }
    if (!is_valid)
        tuff_record_refuse(tuff_command_buffer_from_handle(commandBuffer), call, NULL,
                           "a vertex binding or location is beyond the limits, or a format is not "
                           "one for vertex buffers.");
}

void tuff_CmdSetPrimitiveTopology(VkCommandBuffer commandBuffer,
                                  VkPrimitiveTopology primitiveTopology)
{
    SET("vkCmdSetPrimitiveTopology", RASTER, raster.topology, primitiveTopology);
}

void tuff_CmdSetPrimitiveRestartEnable(VkCommandBuffer commandBuffer,
                                       VkBool32 primitiveRestartEnable)
{
    SET("vkCmdSetPrimitiveRestartEnable", RASTER, raster.restarts, primitiveRestartEnable);
}

void tuff_CmdSetProvokingVertexModeEXT(VkCommandBuffer commandBuffer,
                                       VkProvokingVertexModeEXT provokingVertexMode)
{
    SET("vkCmdSetProvokingVertexModeEXT", RASTER, raster.provokes_last,
        provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT);
}

void tuff_CmdSetPatchControlPointsEXT(VkCommandBuffer commandBuffer, uint32_t patchControlPoints)
{
    struct tuff_graphics_state *state =
        change_run(commandBuffer, "vkCmdSetPatchControlPointsEXT", TUFF_RASTER_BLOCK, 0,
                   patchControlPoints, TUFF_MAX_PATCH_SIZE);
    if (state)
        state->raster.patch_size = (uint8_t)patchControlPoints;
}

void tuff_CmdSetTessellationDomainOriginEXT(VkCommandBuffer commandBuffer,
                                            VkTessellationDomainOrigin domainOrigin)
{
    SET("vkCmdSetTessellationDomainOriginEXT", RASTER, raster.domain_starts_low,
        domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT);
}

void tuff_CmdSetRasterizationStreamEXT(VkCommandBuffer commandBuffer, uint32_t rasterizationStream)
{
    SET("vkCmdSetRasterizationStreamEXT", RASTER, raster.vertex_stream, rasterizationStream);
}

/* Viewports. */

static struct tuff_graphics_state *set_viewports(VkCommandBuffer handle, const char *call,
                                                 uint32_t first, uint32_t count,
                                                 const VkViewport *viewports)
{
    struct tuff_graphics_state *state =
        change_run(handle, call, TUFF_VIEWPORT_BLOCK, first, count, TUFF_MAX_VIEWPORTS);
    for (uint32_t i = 0; state && i < count; i++)
        state->viewports.viewports[first + i].viewport = viewports[i];
    if (state)
        tuff_command_buffer_from_handle(handle)->graphics->has_viewport = true;
    return state;
}

void tuff_CmdSetViewport(VkCommandBuffer commandBuffer, uint32_t firstViewport,
                         uint32_t viewportCount, const VkViewport *pViewports)
{
    set_viewports(commandBuffer, "vkCmdSetViewport", firstViewport, viewportCount, pViewports);
}

void tuff_CmdSetViewportWithCount(VkCommandBuffer commandBuffer, uint32_t viewportCount,
                                  const VkViewport *pViewports)
{
    struct tuff_graphics_state *state =
        set_viewports(commandBuffer, "vkCmdSetViewportWithCount", 0, viewportCount, pViewports);
    if (state)
        state->viewports.count = (uint32_t)tuff_max(viewportCount, 1);
}

void tuff_CmdSetScissor(VkCommandBuffer commandBuffer, uint32_t firstScissor, uint32_t scissorCount,
                        const VkRect2D *pScissors)
{
    struct tuff_graphics_state *state =
        change_run(commandBuffer, "vkCmdSetScissor", TUFF_VIEWPORT_BLOCK, firstScissor,
                   scissorCount, TUFF_MAX_VIEWPORTS);
    for (uint32_t i = 0; state && i < scissorCount; i++)
        state->viewports.viewports[firstScissor + i].scissor = pScissors[i];
    if (state)
        tuff_command_buffer_from_handle(commandBuffer)->graphics->has_scissor = true;
}

/* There must be as many scissors as viewports, so the count is theirs. */
void tuff_CmdSetScissorWithCount(VkCommandBuffer commandBuffer, uint32_t scissorCount,
                                 const VkRect2D *pScissors)
{
    tuff_CmdSetScissor(commandBuffer, 0, scissorCount, pScissors);
}

/* Rasterization. */

void tuff_CmdSetRasterizerDiscardEnable(VkCommandBuffer commandBuffer,
                                        VkBool32 rasterizerDiscardEnable)
{
    SET("vkCmdSetRasterizerDiscardEnable", RASTER, raster.discards, rasterizerDiscardEnable);
}

void tuff_CmdSetPolygonModeEXT(VkCommandBuffer commandBuffer, VkPolygonMode polygonMode)
{
    SET("vkCmdSetPolygonModeEXT", RASTER, raster.polygon_mode, polygonMode);
}

void tuff_CmdSetCullMode(VkCommandBuffer commandBuffer, VkCullModeFlags cullMode)
{
    SET("vkCmdSetCullMode", RASTER, raster.cull_mode, cullMode);
}

void tuff_CmdSetFrontFace(VkCommandBuffer commandBuffer, VkFrontFace frontFace)
{
    SET("vkCmdSetFrontFace", RASTER, raster.front_face, frontFace);
}

void tuff_CmdSetDepthBiasEnable(VkCommandBuffer commandBuffer, VkBool32 depthBiasEnable)
{
    SET("vkCmdSetDepthBiasEnable", RASTER, raster.biases_depth, depthBiasEnable);
}

void tuff_CmdSetLineWidth(VkCommandBuffer commandBuffer, float lineWidth)
{
    SET("vkCmdSetLineWidth", RASTER, raster.line_width, lineWidth);
}

void tuff_CmdSetLineRasterizationModeEXT(VkCommandBuffer commandBuffer,
                                         VkLineRasterizationModeEXT lineRasterizationMode)
{
    SET("vkCmdSetLineRasterizationModeEXT", RASTER, raster.line_mode, lineRasterizationMode);
}

void tuff_CmdSetLineStipple(VkCommandBuffer commandBuffer, uint32_t lineStippleFactor,
                            uint16_t lineStipplePattern)
{
    struct tuff_graphics_state *state =
        change(commandBuffer, "vkCmdSetLineStipple", TUFF_RASTER_BLOCK);
    if (state) {
        state->raster.stipple_factor = (uint16_t)lineStippleFactor;
        state->raster.stipple_pattern = lineStipplePattern;
    }
}

void tuff_CmdSetLineStippleEnableEXT(VkCommandBuffer commandBuffer, VkBool32 stippledLineEnable)
{
    SET("vkCmdSetLineStippleEnableEXT", RASTER, raster.stipples, stippledLineEnable);
}

void tuff_CmdSetDepthBias(VkCommandBuffer commandBuffer, float depthBiasConstantFactor,
                          float depthBiasClamp, float depthBiasSlopeFactor)
{
    SET("vkCmdSetDepthBias", RASTER, raster.depth_bias,
        tuff_depth_bias_of(depthBiasConstantFactor, depthBiasClamp, depthBiasSlopeFactor, NULL));
}

void tuff_CmdSetDepthBias2EXT(VkCommandBuffer commandBuffer,
                              const VkDepthBiasInfoEXT *pDepthBiasInfo)
{
    SET("vkCmdSetDepthBias2EXT", RASTER, raster.depth_bias,
        tuff_depth_bias_of(pDepthBiasInfo->depthBiasConstantFactor, pDepthBiasInfo->depthBiasClamp,
                           pDepthBiasInfo->depthBiasSlopeFactor, pDepthBiasInfo->pNext));
}

void tuff_CmdSetDepthClampEnableEXT(VkCommandBuffer commandBuffer, VkBool32 depthClampEnable)
{
    SET("vkCmdSetDepthClampEnableEXT", RASTER, raster.clamps_depth, depthClampEnable);
}

void tuff_CmdSetDepthClipEnableEXT(VkCommandBuffer commandBuffer, VkBool32 depthClipEnable)
{
    SET("vkCmdSetDepthClipEnableEXT", RASTER, raster.depth_clipping,
        depthClipEnable ? TUFF_ALWAYS_CLIPS : TUFF_NEVER_CLIPS);
}

void tuff_CmdSetDepthClipNegativeOneToOneEXT(VkCommandBuffer commandBuffer,
                                             VkBool32 negativeOneToOne)
{
    SET("vkCmdSetDepthClipNegativeOneToOneEXT", RASTER, raster.has_negative_depths,
        negativeOneToOne);
}

/* Samples. */

void tuff_CmdSetSampleLocationsEnableEXT(VkCommandBuffer commandBuffer,
                                         VkBool32 sampleLocationsEnable)
{
    SET("vkCmdSetSampleLocationsEnableEXT", RASTER, raster.moves_samples, sampleLocationsEnable);
}

void tuff_CmdSetSampleLocationsEXT(VkCommandBuffer commandBuffer,
                                   const VkSampleLocationsInfoEXT *pSampleLocationsInfo)
{
    struct tuff_graphics_state *state =
        change(commandBuffer, "vkCmdSetSampleLocationsEXT", TUFF_RASTER_BLOCK);
    if (state)
        tuff_set_sample_positions(&state->raster, pSampleLocationsInfo);
}

void tuff_CmdSetFragmentShadingRateKHR(VkCommandBuffer commandBuffer,
                                       const VkExtent2D *pFragmentSize,
                                       const VkFragmentShadingRateCombinerOpKHR combinerOps[2])
{
    SET("vkCmdSetFragmentShadingRateKHR", RASTER, raster.fragment_size,
        tuff_fragment_size_of(*pFragmentSize, combinerOps));
}

void tuff_CmdSetRasterizationSamplesEXT(VkCommandBuffer commandBuffer,
                                        VkSampleCountFlagBits rasterizationSamples)
{
    static const char call[] = "vkCmdSetRasterizationSamplesEXT";
    struct tuff_graphics_state *state = change(commandBuffer, call, TUFF_RASTER_BLOCK);
    if (state && tuff_is_sample_count(rasterizationSamples))
        state->raster.sample_count = rasterizationSamples;
    else if (state)
        tuff_record_refuse(tuff_command_buffer_from_handle(commandBuffer), call, NULL,
                           "a pixel has 1, 2, 4 or 8 samples, not %u.", rasterizationSamples);
}

void tuff_CmdSetSampleMaskEXT(VkCommandBuffer commandBuffer, VkSampleCountFlagBits samples,
                              const VkSampleMask *pSampleMask)
{
    SET("vkCmdSetSampleMaskEXT", RASTER, raster.sample_mask,
        pSampleMask ? *pSampleMask : UINT32_MAX);
}

void tuff_CmdSetAlphaToCoverageEnableEXT(VkCommandBuffer commandBuffer,
                                         VkBool32 alphaToCoverageEnable)
{
    SET("vkCmdSetAlphaToCoverageEnableEXT", RASTER, raster.alpha_to_coverage,
        alphaToCoverageEnable);
}

void tuff_CmdSetAlphaToOneEnableEXT(VkCommandBuffer commandBuffer, VkBool32 alphaToOneEnable)
{
    SET("vkCmdSetAlphaToOneEnableEXT", RASTER, raster.alpha_to_one, alphaToOneEnable);
}

/* Depth and stencil. */

void tuff_CmdSetDepthTestEnable(VkCommandBuffer commandBuffer, VkBool32 depthTestEnable)
{
    SET("vkCmdSetDepthTestEnable", DEPTH_STENCIL, depth_stencil.tests_depth, depthTestEnable);
}

void tuff_CmdSetDepthWriteEnable(VkCommandBuffer commandBuffer, VkBool32 depthWriteEnable)
{
    SET("vkCmdSetDepthWriteEnable", DEPTH_STENCIL, depth_stencil.writes_depth, depthWriteEnable);
}

void tuff_CmdSetDepthCompareOp(VkCommandBuffer commandBuffer, VkCompareOp depthCompareOp)
{
    SET("vkCmdSetDepthCompareOp", DEPTH_STENCIL, depth_stencil.depth_compare, depthCompareOp);
}

void tuff_CmdSetDepthBoundsTestEnable(VkCommandBuffer commandBuffer, VkBool32 depthBoundsTestEnable)
{
    SET("vkCmdSetDepthBoundsTestEnable", DEPTH_STENCIL, depth_stencil.tests_bounds,
        depthBoundsTestEnable);
}

void tuff_CmdSetStencilTestEnable(VkCommandBuffer commandBuffer, VkBool32 stencilTestEnable)
{
    SET("vkCmdSetStencilTestEnable", DEPTH_STENCIL, depth_stencil.tests_stencil, stencilTestEnable);
}

void tuff_CmdSetDepthBounds(VkCommandBuffer commandBuffer, float minDepthBounds,
                            float maxDepthBounds)
{
    struct tuff_graphics_state *state =
        change(commandBuffer, "vkCmdSetDepthBounds", TUFF_DEPTH_STENCIL_BLOCK);
    if (state) {
        state->depth_stencil.min_bound = minDepthBounds;
        state->depth_stencil.max_bound = maxDepthBounds;
    }
}

void tuff_CmdSetStencilOp(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask,
                          VkStencilOp failOp, VkStencilOp passOp, VkStencilOp depthFailOp,
                          VkCompareOp compareOp)
{
    struct tuff_graphics_state *state =
        change(commandBuffer, "vkCmdSetStencilOp", TUFF_DEPTH_STENCIL_BLOCK);
    for (int face = 0; state && face < 2; face++) {
        if (faceMask >> face & 1) {
            state->depth_stencil.faces[face].failOp = failOp;
            state->depth_stencil.faces[face].passOp = passOp;
            state->depth_stencil.faces[face].depthFailOp = depthFailOp;
            state->depth_stencil.faces[face].compareOp = compareOp;
        }
    }
}

void tuff_CmdSetStencilCompareMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask,
                                   uint32_t compareMask)
{
    struct tuff_graphics_state *state =
        change(commandBuffer, "vkCmdSetStencilCompareMask", TUFF_DEPTH_STENCIL_BLOCK);
    for (int face = 0; state && face < 2; face++) {
        if (faceMask >> face & 1)
            state->depth_stencil.faces[face].compareMask = compareMask;
    }
}

void tuff_CmdSetStencilWriteMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask,
                                 uint32_t writeMask)
{
    struct tuff_graphics_state *state =
        change(commandBuffer, "vkCmdSetStencilWriteMask", TUFF_DEPTH_STENCIL_BLOCK);
    for (int face = 0; state && face < 2; face++) {
        if (faceMask >> face & 1)
            state->depth_stencil.faces[face].writeMask = writeMask;
    }
}

void tuff_CmdSetStencilReference(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask,
                                 uint32_t reference)
{
    struct tuff_graphics_state *state =
        change(commandBuffer, "vkCmdSetStencilReference", TUFF_DEPTH_STENCIL_BLOCK);
    for (int face = 0; state && face < 2; face++) {
        if (faceMask >> face & 1)
            state->depth_stencil.faces[face].reference = reference;
    }
}

/* Blending. */

void tuff_CmdSetLogicOpEnableEXT(VkCommandBuffer commandBuffer, VkBool32 logicOpEnable)
{
    SET("vkCmdSetLogicOpEnableEXT", BLEND, blend.has_logic_op, logicOpEnable);
}

void tuff_CmdSetLogicOpEXT(VkCommandBuffer commandBuffer, VkLogicOp logicOp)
{
    SET("vkCmdSetLogicOpEXT", BLEND, blend.logic_op, logicOp);
}

void tuff_CmdSetBlendConstants(VkCommandBuffer commandBuffer, const float blendConstants[4])
{
    struct tuff_graphics_state *state =
        change(commandBuffer, "vkCmdSetBlendConstants", TUFF_BLEND_BLOCK);
    if (state)
        memcpy(state->blend.constants, blendConstants, sizeof state->blend.constants);
}

static VkPipelineColorBlendAttachmentState *
change_attachments(VkCommandBuffer handle, const char *call, uint32_t first, uint32_t count)
{
    struct tuff_graphics_state *state =
        change_run(handle, call, TUFF_BLEND_BLOCK, first, count, TUFF_MAX_COLOR_ATTACHMENTS);
    return state ? state->blend.attachments + first : NULL;
}

void tuff_CmdSetColorBlendEnableEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                    uint32_t attachmentCount, const VkBool32 *pColorBlendEnables)
{
    VkPipelineColorBlendAttachmentState *attachments = change_attachments(
        commandBuffer, "vkCmdSetColorBlendEnableEXT", firstAttachment, attachmentCount);
    for (uint32_t i = 0; attachments && i < attachmentCount; i++)
        attachments[i].blendEnable = pColorBlendEnables[i];
}

void tuff_CmdSetColorBlendEquationEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                      uint32_t attachmentCount,
                                      const VkColorBlendEquationEXT *pColorBlendEquations)
{
    VkPipelineColorBlendAttachmentState *attachments = change_attachments(
        commandBuffer, "vkCmdSetColorBlendEquationEXT", firstAttachment, attachmentCount);
    for (uint32_t i = 0; attachments && i < attachmentCount; i++) {
        const VkColorBlendEquationEXT *equation = &pColorBlendEquations[i];
        attachments[i].srcColorBlendFactor = equation->srcColorBlendFactor;
        attachments[i].dstColorBlendFactor = equation->dstColorBlendFactor;
        attachments[i].colorBlendOp = equation->colorBlendOp;
        attachments[i].srcAlphaBlendFactor = equation->srcAlphaBlendFactor;
        attachments[i].dstAlphaBlendFactor = equation->dstAlphaBlendFactor;
        attachments[i].alphaBlendOp = equation->alphaBlendOp;
    }
}

void tuff_CmdSetColorBlendAdvancedEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                      uint32_t attachmentCount,
                                      const VkColorBlendAdvancedEXT *pColorBlendAdvanced)
{
    struct tuff_graphics_state *state =
        change_run(commandBuffer, "vkCmdSetColorBlendAdvancedEXT", TUFF_BLEND_BLOCK,
                   firstAttachment, attachmentCount, TUFF_MAX_COLOR_ATTACHMENTS);
    for (uint32_t i = 0; state && i < attachmentCount; i++) {
        const VkColorBlendAdvancedEXT *from = &pColorBlendAdvanced[i];
        state->blend.attachments[firstAttachment + i].colorBlendOp = from->advancedBlendOp;
        state->blend.advanced[firstAttachment + i] = (struct tuff_advanced_blend){
            !from->srcPremultiplied, !from->dstPremultiplied, from->blendOverlap};
    }
}

void tuff_CmdSetColorWriteEnableEXT(VkCommandBuffer commandBuffer, uint32_t attachmentCount,
                                    const VkBool32 *pColorWriteEnables)
{
    SET("vkCmdSetColorWriteEnableEXT", BLEND, blend.disabled_mask,
        tuff_disabled_attachments(attachmentCount, pColorWriteEnables));
}

void tuff_CmdSetColorWriteMaskEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                  uint32_t attachmentCount,
                                  const VkColorComponentFlags *pColorWriteMasks)
{
    VkPipelineColorBlendAttachmentState *attachments = change_attachments(
        commandBuffer, "vkCmdSetColorWriteMaskEXT", firstAttachment, attachmentCount);
    for (uint32_t i = 0; attachments && i < attachmentCount; i++)
        attachments[i].colorWriteMask = pColorWriteMasks[i];
}

/* A pipeline has the same locations built in, so only shader objects use these. */
void tuff_CmdSetRenderingAttachmentLocations(VkCommandBuffer commandBuffer,
                                             const VkRenderingAttachmentLocationInfo *pLocationInfo)
{
    struct tuff_command_buffer *recorder =
        tuff_graphics_recorder(commandBuffer, "vkCmdSetRenderingAttachmentLocations");
    if (recorder)
        tuff_set_color_locations(recorder->graphics, tuff_color_locations(pLocationInfo));
}

/* An input attachment is read through its descriptor, whatever its index. */
void tuff_CmdSetRenderingInputAttachmentIndices(
    VkCommandBuffer commandBuffer,
    const VkRenderingInputAttachmentIndexInfo *pInputAttachmentIndexInfo)
{
    tuff_recorder(commandBuffer, VK_QUEUE_GRAPHICS_BIT, "vkCmdSetRenderingInputAttachmentIndices");
}

/* Tiles reach memory at every barrier, whether or not a shader will read them there. */
void tuff_CmdSetAttachmentFeedbackLoopEnableEXT(VkCommandBuffer commandBuffer,
                                                VkImageAspectFlags aspectMask)
{
    tuff_recorder(commandBuffer, VK_QUEUE_GRAPHICS_BIT, "vkCmdSetAttachmentFeedbackLoopEnableEXT");
}
