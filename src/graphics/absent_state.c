/* VK_EXT_shader_object has a command for the state of every stage and extension. These are for
 * those that Tuff lacks, so no draw depends on what they set. */
#include "src/command/command_buffer.h"

static void ignore(VkCommandBuffer handle, const char *call)
{
    tuff_recorder(handle, VK_QUEUE_GRAPHICS_BIT, call);
}

void tuff_CmdSetColorBlendAdvancedEXT(VkCommandBuffer commandBuffer, uint32_t firstAttachment,
                                      uint32_t attachmentCount,
                                      const VkColorBlendAdvancedEXT *pColorBlendAdvanced)
{
    ignore(commandBuffer, "vkCmdSetColorBlendAdvancedEXT");
}

void tuff_CmdSetConservativeRasterizationModeEXT(
    VkCommandBuffer commandBuffer, VkConservativeRasterizationModeEXT conservativeRasterizationMode)
{
    ignore(commandBuffer, "vkCmdSetConservativeRasterizationModeEXT");
}

void tuff_CmdSetCoverageModulationModeNV(VkCommandBuffer commandBuffer,
                                         VkCoverageModulationModeNV coverageModulationMode)
{
    ignore(commandBuffer, "vkCmdSetCoverageModulationModeNV");
}

void tuff_CmdSetCoverageModulationTableEnableNV(VkCommandBuffer commandBuffer,
                                                VkBool32 coverageModulationTableEnable)
{
    ignore(commandBuffer, "vkCmdSetCoverageModulationTableEnableNV");
}

void tuff_CmdSetCoverageModulationTableNV(VkCommandBuffer commandBuffer,
                                          uint32_t coverageModulationTableCount,
                                          const float *pCoverageModulationTable)
{
    ignore(commandBuffer, "vkCmdSetCoverageModulationTableNV");
}

void tuff_CmdSetCoverageReductionModeNV(VkCommandBuffer commandBuffer,
                                        VkCoverageReductionModeNV coverageReductionMode)
{
    ignore(commandBuffer, "vkCmdSetCoverageReductionModeNV");
}

void tuff_CmdSetCoverageToColorEnableNV(VkCommandBuffer commandBuffer,
                                        VkBool32 coverageToColorEnable)
{
    ignore(commandBuffer, "vkCmdSetCoverageToColorEnableNV");
}

void tuff_CmdSetCoverageToColorLocationNV(VkCommandBuffer commandBuffer,
                                          uint32_t coverageToColorLocation)
{
    ignore(commandBuffer, "vkCmdSetCoverageToColorLocationNV");
}

void tuff_CmdSetDepthClampRangeEXT(VkCommandBuffer commandBuffer,
                                   VkDepthClampModeEXT depthClampMode,
                                   const VkDepthClampRangeEXT *pDepthClampRange)
{
    ignore(commandBuffer, "vkCmdSetDepthClampRangeEXT");
}

void tuff_CmdSetDepthClipEnableEXT(VkCommandBuffer commandBuffer, VkBool32 depthClipEnable)
{
    ignore(commandBuffer, "vkCmdSetDepthClipEnableEXT");
}

void tuff_CmdSetDepthClipNegativeOneToOneEXT(VkCommandBuffer commandBuffer,
                                             VkBool32 negativeOneToOne)
{
    ignore(commandBuffer, "vkCmdSetDepthClipNegativeOneToOneEXT");
}

void tuff_CmdSetExtraPrimitiveOverestimationSizeEXT(VkCommandBuffer commandBuffer,
                                                    float extraPrimitiveOverestimationSize)
{
    ignore(commandBuffer, "vkCmdSetExtraPrimitiveOverestimationSizeEXT");
}

void tuff_CmdSetLineStippleEnableEXT(VkCommandBuffer commandBuffer, VkBool32 stippledLineEnable)
{
    ignore(commandBuffer, "vkCmdSetLineStippleEnableEXT");
}

void tuff_CmdSetPatchControlPointsEXT(VkCommandBuffer commandBuffer, uint32_t patchControlPoints)
{
    ignore(commandBuffer, "vkCmdSetPatchControlPointsEXT");
}

void tuff_CmdSetProvokingVertexModeEXT(VkCommandBuffer commandBuffer,
                                       VkProvokingVertexModeEXT provokingVertexMode)
{
    ignore(commandBuffer, "vkCmdSetProvokingVertexModeEXT");
}

void tuff_CmdSetRasterizationStreamEXT(VkCommandBuffer commandBuffer, uint32_t rasterizationStream)
{
    ignore(commandBuffer, "vkCmdSetRasterizationStreamEXT");
}

void tuff_CmdSetRepresentativeFragmentTestEnableNV(VkCommandBuffer commandBuffer,
                                                   VkBool32 representativeFragmentTestEnable)
{
    ignore(commandBuffer, "vkCmdSetRepresentativeFragmentTestEnableNV");
}

void tuff_CmdSetSampleLocationsEnableEXT(VkCommandBuffer commandBuffer,
                                         VkBool32 sampleLocationsEnable)
{
    ignore(commandBuffer, "vkCmdSetSampleLocationsEnableEXT");
}

void tuff_CmdSetShadingRateImageEnableNV(VkCommandBuffer commandBuffer,
                                         VkBool32 shadingRateImageEnable)
{
    ignore(commandBuffer, "vkCmdSetShadingRateImageEnableNV");
}

void tuff_CmdSetTessellationDomainOriginEXT(VkCommandBuffer commandBuffer,
                                            VkTessellationDomainOrigin domainOrigin)
{
    ignore(commandBuffer, "vkCmdSetTessellationDomainOriginEXT");
}

void tuff_CmdSetViewportSwizzleNV(VkCommandBuffer commandBuffer, uint32_t firstViewport,
                                  uint32_t viewportCount,
                                  const VkViewportSwizzleNV *pViewportSwizzles)
{
    ignore(commandBuffer, "vkCmdSetViewportSwizzleNV");
}

void tuff_CmdSetViewportWScalingEnableNV(VkCommandBuffer commandBuffer,
                                         VkBool32 viewportWScalingEnable)
{
    ignore(commandBuffer, "vkCmdSetViewportWScalingEnableNV");
}
