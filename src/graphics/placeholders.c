/* Render passes and framebuffers are empty objects, which no queue can use. */
#include "src/graphics/placeholders.h"

#include "src/command/command_buffer.h"

#include <stdio.h>

static const struct tuff_object_class render_pass_class = {
    .type = VK_OBJECT_TYPE_RENDER_PASS,
    .noun = "render pass",
};

static const struct tuff_object_class framebuffer_class = {
    .type = VK_OBJECT_TYPE_FRAMEBUFFER,
    .noun = "framebuffer",
};

void tuff_ignore_graphics_command(VkCommandBuffer handle, const char *call)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_TRANSFER_BIT, call);
    if (!recorder)
        return;
    char vuid[128];
    snprintf(vuid, sizeof vuid, "VUID-%s-commandBuffer-cmdpool", call);
    if (!tuff_tolerate(&recorder->object, call, vuid,
                       "in %s, graphics commands do nothing: Tuff has no graphics queue.",
                       tuff_describe(&recorder->object).text))
        tuff_record_error(recorder, VK_ERROR_VALIDATION_FAILED);
}

static void *create_empty(VkDevice device, const struct tuff_object_class *class,
                          const VkAllocationCallbacks *allocator)
{
    return tuff_object_create(&tuff_device_from_handle(device)->registry, class,
                              sizeof(struct tuff_object), allocator);
}

VkResult tuff_CreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2 *pCreateInfo,
                                const VkAllocationCallbacks *pAllocator, VkRenderPass *pRenderPass)
{
    *pRenderPass = create_empty(device, &render_pass_class, pAllocator);
    return *pRenderPass ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

VkResult tuff_CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo *pCreateInfo,
                               const VkAllocationCallbacks *pAllocator, VkRenderPass *pRenderPass)
{
    return tuff_CreateRenderPass2(device, NULL, pAllocator, pRenderPass);
}

void tuff_DestroyRenderPass(VkDevice device, VkRenderPass renderPass,
                            const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(renderPass, pAllocator);
}

VkResult tuff_CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *pCreateInfo,
                                const VkAllocationCallbacks *pAllocator,
                                VkFramebuffer *pFramebuffer)
{
    *pFramebuffer = create_empty(device, &framebuffer_class, pAllocator);
    return *pFramebuffer ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void tuff_DestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer,
                             const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(framebuffer, pAllocator);
}

void tuff_GetRenderingAreaGranularity(VkDevice device,
                                      const VkRenderingAreaInfo *pRenderingAreaInfo,
                                      VkExtent2D *pGranularity)
{
    *pGranularity = (VkExtent2D){1, 1};
}

void tuff_GetRenderAreaGranularity(VkDevice device, VkRenderPass renderPass,
                                   VkExtent2D *pGranularity)
{
    tuff_GetRenderingAreaGranularity(device, NULL, pGranularity);
}

VkResult tuff_CreateGraphicsPipelines(VkDevice device, VkPipelineCache pipelineCache,
                                      uint32_t createInfoCount,
                                      const VkGraphicsPipelineCreateInfo *pCreateInfos,
                                      const VkAllocationCallbacks *pAllocator,
                                      VkPipeline *pPipelines)
{
    for (uint32_t i = 0; i < createInfoCount; i++)
        pPipelines[i] = VK_NULL_HANDLE;
    return tuff_refuse(&tuff_device_from_handle(device)->object, "vkCreateGraphicsPipelines",
                       "VUID-vkCreateGraphicsPipelines-device-09662",
                       "Tuff has no graphics queue.");
}

void tuff_CmdBeginRenderPass(VkCommandBuffer commandBuffer,
                             const VkRenderPassBeginInfo *pRenderPassBegin,
                             VkSubpassContents contents)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdBeginRenderPass");
}

void tuff_CmdBeginRenderPass2(VkCommandBuffer commandBuffer,
                              const VkRenderPassBeginInfo *pRenderPassBegin,
                              const VkSubpassBeginInfo *pSubpassBeginInfo)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdBeginRenderPass2");
}

void tuff_CmdBeginRendering(VkCommandBuffer commandBuffer, const VkRenderingInfo *pRenderingInfo)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdBeginRendering");
}

void tuff_CmdBindIndexBuffer(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                             VkIndexType indexType)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdBindIndexBuffer");
}

void tuff_CmdBindIndexBuffer2(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                              VkDeviceSize size, VkIndexType indexType)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdBindIndexBuffer2");
}

void tuff_CmdBindVertexBuffers(VkCommandBuffer commandBuffer, uint32_t firstBinding,
                               uint32_t bindingCount, const VkBuffer *pBuffers,
                               const VkDeviceSize *pOffsets)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdBindVertexBuffers");
}

void tuff_CmdBindVertexBuffers2(VkCommandBuffer commandBuffer, uint32_t firstBinding,
                                uint32_t bindingCount, const VkBuffer *pBuffers,
                                const VkDeviceSize *pOffsets, const VkDeviceSize *pSizes,
                                const VkDeviceSize *pStrides)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdBindVertexBuffers2");
}

void tuff_CmdClearAttachments(VkCommandBuffer commandBuffer, uint32_t attachmentCount,
                              const VkClearAttachment *pAttachments, uint32_t rectCount,
                              const VkClearRect *pRects)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdClearAttachments");
}

void tuff_CmdDraw(VkCommandBuffer commandBuffer, uint32_t vertexCount, uint32_t instanceCount,
                  uint32_t firstVertex, uint32_t firstInstance)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdDraw");
}

void tuff_CmdDrawIndexed(VkCommandBuffer commandBuffer, uint32_t indexCount, uint32_t instanceCount,
                         uint32_t firstIndex, int32_t vertexOffset, uint32_t firstInstance)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdDrawIndexed");
}

void tuff_CmdDrawIndexedIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer,
                                 VkDeviceSize offset, uint32_t drawCount, uint32_t stride)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdDrawIndexedIndirect");
}

void tuff_CmdDrawIndexedIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer,
                                      VkDeviceSize offset, VkBuffer countBuffer,
                                      VkDeviceSize countBufferOffset, uint32_t maxDrawCount,
                                      uint32_t stride)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdDrawIndexedIndirectCount");
}

void tuff_CmdDrawIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                          uint32_t drawCount, uint32_t stride)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdDrawIndirect");
}

void tuff_CmdDrawIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                               VkBuffer countBuffer, VkDeviceSize countBufferOffset,
                               uint32_t maxDrawCount, uint32_t stride)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdDrawIndirectCount");
}

void tuff_CmdEndRenderPass(VkCommandBuffer commandBuffer)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdEndRenderPass");
}

void tuff_CmdEndRenderPass2(VkCommandBuffer commandBuffer, const VkSubpassEndInfo *pSubpassEndInfo)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdEndRenderPass2");
}

void tuff_CmdEndRendering(VkCommandBuffer commandBuffer)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdEndRendering");
}

void tuff_CmdNextSubpass(VkCommandBuffer commandBuffer, VkSubpassContents contents)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdNextSubpass");
}

void tuff_CmdNextSubpass2(VkCommandBuffer commandBuffer,
                          const VkSubpassBeginInfo *pSubpassBeginInfo,
                          const VkSubpassEndInfo *pSubpassEndInfo)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdNextSubpass2");
}

void tuff_CmdSetAlphaToCoverageEnableEXT(VkCommandBuffer commandBuffer,
                                         VkBool32 alphaToCoverageEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetAlphaToCoverageEnableEXT");
}

void tuff_CmdSetAlphaToOneEnableEXT(VkCommandBuffer commandBuffer, VkBool32 alphaToOneEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetAlphaToOneEnableEXT");
}

void tuff_CmdSetBlendConstants(VkCommandBuffer commandBuffer, const float blendConstants[4])
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetBlendConstants");
}

void tuff_CmdSetColorBlendAdvancedEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                      uint32_t attachmentCount,
                                      const VkColorBlendAdvancedEXT *pColorBlendAdvanced)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetColorBlendAdvancedEXT");
}

void tuff_CmdSetColorBlendEnableEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                    uint32_t attachmentCount, const VkBool32 *pColorBlendEnables)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetColorBlendEnableEXT");
}

void tuff_CmdSetColorBlendEquationEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                      uint32_t attachmentCount,
                                      const VkColorBlendEquationEXT *pColorBlendEquations)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetColorBlendEquationEXT");
}

void tuff_CmdSetColorWriteMaskEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                  uint32_t attachmentCount,
                                  const VkColorComponentFlags *pColorWriteMasks)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetColorWriteMaskEXT");
}

void tuff_CmdSetConservativeRasterizationModeEXT(
    VkCommandBuffer commandBuffer, VkConservativeRasterizationModeEXT conservativeRasterizationMode)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetConservativeRasterizationModeEXT");
}

void tuff_CmdSetCoverageModulationModeNV(VkCommandBuffer commandBuffer,
                                         VkCoverageModulationModeNV coverageModulationMode)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetCoverageModulationModeNV");
}

void tuff_CmdSetCoverageModulationTableEnableNV(VkCommandBuffer commandBuffer,
                                                VkBool32 coverageModulationTableEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetCoverageModulationTableEnableNV");
}

void tuff_CmdSetCoverageModulationTableNV(VkCommandBuffer commandBuffer,
                                          uint32_t coverageModulationTableCount,
                                          const float *pCoverageModulationTable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetCoverageModulationTableNV");
}

void tuff_CmdSetCoverageReductionModeNV(VkCommandBuffer commandBuffer,
                                        VkCoverageReductionModeNV coverageReductionMode)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetCoverageReductionModeNV");
}

void tuff_CmdSetCoverageToColorEnableNV(VkCommandBuffer commandBuffer,
                                        VkBool32 coverageToColorEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetCoverageToColorEnableNV");
}

void tuff_CmdSetCoverageToColorLocationNV(VkCommandBuffer commandBuffer,
                                          uint32_t coverageToColorLocation)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetCoverageToColorLocationNV");
}

void tuff_CmdSetCullMode(VkCommandBuffer commandBuffer, VkCullModeFlags cullMode)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetCullMode");
}

void tuff_CmdSetDepthBias(VkCommandBuffer commandBuffer, float depthBiasConstantFactor,
                          float depthBiasClamp, float depthBiasSlopeFactor)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthBias");
}

void tuff_CmdSetDepthBiasEnable(VkCommandBuffer commandBuffer, VkBool32 depthBiasEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthBiasEnable");
}

void tuff_CmdSetDepthBounds(VkCommandBuffer commandBuffer, float minDepthBounds,
                            float maxDepthBounds)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthBounds");
}

void tuff_CmdSetDepthBoundsTestEnable(VkCommandBuffer commandBuffer, VkBool32 depthBoundsTestEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthBoundsTestEnable");
}

void tuff_CmdSetDepthClampEnableEXT(VkCommandBuffer commandBuffer, VkBool32 depthClampEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthClampEnableEXT");
}

void tuff_CmdSetDepthClampRangeEXT(VkCommandBuffer commandBuffer,
                                   VkDepthClampModeEXT depthClampMode,
                                   const VkDepthClampRangeEXT *pDepthClampRange)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthClampRangeEXT");
}

void tuff_CmdSetDepthClipEnableEXT(VkCommandBuffer commandBuffer, VkBool32 depthClipEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthClipEnableEXT");
}

void tuff_CmdSetDepthClipNegativeOneToOneEXT(VkCommandBuffer commandBuffer,
                                             VkBool32 negativeOneToOne)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthClipNegativeOneToOneEXT");
}

void tuff_CmdSetDepthCompareOp(VkCommandBuffer commandBuffer, VkCompareOp depthCompareOp)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthCompareOp");
}

void tuff_CmdSetDepthTestEnable(VkCommandBuffer commandBuffer, VkBool32 depthTestEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthTestEnable");
}

void tuff_CmdSetDepthWriteEnable(VkCommandBuffer commandBuffer, VkBool32 depthWriteEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetDepthWriteEnable");
}

void tuff_CmdSetExtraPrimitiveOverestimationSizeEXT(VkCommandBuffer commandBuffer,
                                                    float extraPrimitiveOverestimationSize)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetExtraPrimitiveOverestimationSizeEXT");
}

void tuff_CmdSetFrontFace(VkCommandBuffer commandBuffer, VkFrontFace frontFace)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetFrontFace");
}

void tuff_CmdSetLineRasterizationModeEXT(VkCommandBuffer commandBuffer,
                                         VkLineRasterizationModeEXT lineRasterizationMode)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetLineRasterizationModeEXT");
}

void tuff_CmdSetLineStipple(VkCommandBuffer commandBuffer, uint32_t lineStippleFactor,
                            uint16_t lineStipplePattern)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetLineStipple");
}

void tuff_CmdSetLineStippleEnableEXT(VkCommandBuffer commandBuffer, VkBool32 stippledLineEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetLineStippleEnableEXT");
}

void tuff_CmdSetLineWidth(VkCommandBuffer commandBuffer, float lineWidth)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetLineWidth");
}

void tuff_CmdSetLogicOpEXT(VkCommandBuffer commandBuffer, VkLogicOp logicOp)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetLogicOpEXT");
}

void tuff_CmdSetLogicOpEnableEXT(VkCommandBuffer commandBuffer, VkBool32 logicOpEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetLogicOpEnableEXT");
}

void tuff_CmdSetPatchControlPointsEXT(VkCommandBuffer commandBuffer, uint32_t patchControlPoints)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetPatchControlPointsEXT");
}

void tuff_CmdSetPolygonModeEXT(VkCommandBuffer commandBuffer, VkPolygonMode polygonMode)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetPolygonModeEXT");
}

void tuff_CmdSetPrimitiveRestartEnable(VkCommandBuffer commandBuffer,
                                       VkBool32 primitiveRestartEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetPrimitiveRestartEnable");
}

void tuff_CmdSetPrimitiveTopology(VkCommandBuffer commandBuffer,
                                  VkPrimitiveTopology primitiveTopology)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetPrimitiveTopology");
}

void tuff_CmdSetProvokingVertexModeEXT(VkCommandBuffer commandBuffer,
                                       VkProvokingVertexModeEXT provokingVertexMode)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetProvokingVertexModeEXT");
}

void tuff_CmdSetRasterizationSamplesEXT(VkCommandBuffer commandBuffer,
                                        VkSampleCountFlagBits rasterizationSamples)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetRasterizationSamplesEXT");
}

void tuff_CmdSetRasterizationStreamEXT(VkCommandBuffer commandBuffer, uint32_t rasterizationStream)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetRasterizationStreamEXT");
}

void tuff_CmdSetRasterizerDiscardEnable(VkCommandBuffer commandBuffer,
                                        VkBool32 rasterizerDiscardEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetRasterizerDiscardEnable");
}

void tuff_CmdSetRenderingAttachmentLocations(VkCommandBuffer commandBuffer,
                                             const VkRenderingAttachmentLocationInfo *pLocationInfo)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetRenderingAttachmentLocations");
}

void tuff_CmdSetRenderingInputAttachmentIndices(
    VkCommandBuffer commandBuffer,
    const VkRenderingInputAttachmentIndexInfo *pInputAttachmentIndexInfo)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetRenderingInputAttachmentIndices");
}

void tuff_CmdSetRepresentativeFragmentTestEnableNV(VkCommandBuffer commandBuffer,
                                                   VkBool32 representativeFragmentTestEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetRepresentativeFragmentTestEnableNV");
}

void tuff_CmdSetSampleLocationsEnableEXT(VkCommandBuffer commandBuffer,
                                         VkBool32 sampleLocationsEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetSampleLocationsEnableEXT");
}

void tuff_CmdSetSampleMaskEXT(VkCommandBuffer commandBuffer, VkSampleCountFlagBits samples,
                              const VkSampleMask *pSampleMask)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetSampleMaskEXT");
}

void tuff_CmdSetScissor(VkCommandBuffer commandBuffer, uint32_t firstScissor, uint32_t scissorCount,
                        const VkRect2D *pScissors)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetScissor");
}

void tuff_CmdSetScissorWithCount(VkCommandBuffer commandBuffer, uint32_t scissorCount,
                                 const VkRect2D *pScissors)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetScissorWithCount");
}

void tuff_CmdSetShadingRateImageEnableNV(VkCommandBuffer commandBuffer,
                                         VkBool32 shadingRateImageEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetShadingRateImageEnableNV");
}

void tuff_CmdSetStencilCompareMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask,
                                   uint32_t compareMask)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetStencilCompareMask");
}

void tuff_CmdSetStencilOp(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask,
                          VkStencilOp failOp, VkStencilOp passOp, VkStencilOp depthFailOp,
                          VkCompareOp compareOp)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetStencilOp");
}

void tuff_CmdSetStencilReference(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask,
                                 uint32_t reference)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetStencilReference");
}

void tuff_CmdSetStencilTestEnable(VkCommandBuffer commandBuffer, VkBool32 stencilTestEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetStencilTestEnable");
}

void tuff_CmdSetStencilWriteMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faceMask,
                                 uint32_t writeMask)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetStencilWriteMask");
}

void tuff_CmdSetTessellationDomainOriginEXT(VkCommandBuffer commandBuffer,
                                            VkTessellationDomainOrigin domainOrigin)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetTessellationDomainOriginEXT");
}

void tuff_CmdSetVertexInputEXT(
    VkCommandBuffer commandBuffer, uint32_t vertexBindingDescriptionCount,
    const VkVertexInputBindingDescription2EXT *pVertexBindingDescriptions,
    uint32_t vertexAttributeDescriptionCount,
    const VkVertexInputAttributeDescription2EXT *pVertexAttributeDescriptions)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetVertexInputEXT");
}

void tuff_CmdSetViewport(VkCommandBuffer commandBuffer, uint32_t firstViewport,
                         uint32_t viewportCount, const VkViewport *pViewports)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetViewport");
}

void tuff_CmdSetViewportSwizzleNV(VkCommandBuffer commandBuffer, uint32_t firstViewport,
                                  uint32_t viewportCount,
                                  const VkViewportSwizzleNV *pViewportSwizzles)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetViewportSwizzleNV");
}

void tuff_CmdSetViewportWScalingEnableNV(VkCommandBuffer commandBuffer,
                                         VkBool32 viewportWScalingEnable)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetViewportWScalingEnableNV");
}

void tuff_CmdSetViewportWithCount(VkCommandBuffer commandBuffer, uint32_t viewportCount,
                                  const VkViewport *pViewports)
{
    tuff_ignore_graphics_command(commandBuffer, "vkCmdSetViewportWithCount");
}
