/* VK_EXT_shader_object has a command for the state of many extensions. These are for
 * those that Tuff lacks, so no draw depends on what they set. */
#include "src/command/command_buffer.h"

static void ignore(VkCommandBuffer handle, const char *call)
{
    tuff_recorder(handle, VK_QUEUE_GRAPHICS_BIT, call);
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

void tuff_CmdSetExtraPrimitiveOverestimationSizeEXT(VkCommandBuffer commandBuffer,
                                                    float extraPrimitiveOverestimationSize)
{
    ignore(commandBuffer, "vkCmdSetExtraPrimitiveOverestimationSizeEXT");
}

void tuff_CmdSetRepresentativeFragmentTestEnableNV(VkCommandBuffer commandBuffer,
                                                   VkBool32 representativeFragmentTestEnable)
{
    ignore(commandBuffer, "vkCmdSetRepresentativeFragmentTestEnableNV");
}

void tuff_CmdSetShadingRateImageEnableNV(VkCommandBuffer commandBuffer,
                                         VkBool32 shadingRateImageEnable)
{
    ignore(commandBuffer, "vkCmdSetShadingRateImageEnableNV");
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
