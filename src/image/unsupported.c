/* Images, samplers and texel buffers while no format is supported: the queries say so, and
 * creating one is an error. No handle of theirs can exist, so the other calls have nothing to do.
 */
#include "src/device/device.h"

static VkResult refuse(VkDevice device, const char *call)
{
    tuff_refuse(&tuff_device_from_handle(device)->object, call, NULL,
                "Tuff supports no image or texel format.");
    return VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult tuff_BindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory,
                              VkDeviceSize memoryOffset)
{
    return refuse(device, "vkBindImageMemory");
}

VkResult tuff_BindImageMemory2(VkDevice device, uint32_t bindInfoCount,
                               const VkBindImageMemoryInfo *pBindInfos)
{
    return refuse(device, "vkBindImageMemory2");
}

void tuff_CmdClearColorImage(VkCommandBuffer commandBuffer, VkImage image,
                             VkImageLayout imageLayout, const VkClearColorValue *pColor,
                             uint32_t rangeCount, const VkImageSubresourceRange *pRanges)
{
}

void tuff_CmdCopyBufferToImage(VkCommandBuffer commandBuffer, VkBuffer srcBuffer, VkImage dstImage,
                               VkImageLayout dstImageLayout, uint32_t regionCount,
                               const VkBufferImageCopy *pRegions)
{
}

void tuff_CmdCopyBufferToImage2(VkCommandBuffer commandBuffer,
                                const VkCopyBufferToImageInfo2 *pCopyBufferToImageInfo)
{
}

void tuff_CmdCopyImage(VkCommandBuffer commandBuffer, VkImage srcImage,
                       VkImageLayout srcImageLayout, VkImage dstImage, VkImageLayout dstImageLayout,
                       uint32_t regionCount, const VkImageCopy *pRegions)
{
}

void tuff_CmdCopyImage2(VkCommandBuffer commandBuffer, const VkCopyImageInfo2 *pCopyImageInfo)
{
}

void tuff_CmdCopyImageToBuffer(VkCommandBuffer commandBuffer, VkImage srcImage,
                               VkImageLayout srcImageLayout, VkBuffer dstBuffer,
                               uint32_t regionCount, const VkBufferImageCopy *pRegions)
{
}

void tuff_CmdCopyImageToBuffer2(VkCommandBuffer commandBuffer,
                                const VkCopyImageToBufferInfo2 *pCopyImageToBufferInfo)
{
}

VkResult tuff_CreateBufferView(VkDevice device, const VkBufferViewCreateInfo *pCreateInfo,
                               const VkAllocationCallbacks *pAllocator, VkBufferView *pView)
{
    return refuse(device, "vkCreateBufferView");
}

VkResult tuff_CreateImage(VkDevice device, const VkImageCreateInfo *pCreateInfo,
                          const VkAllocationCallbacks *pAllocator, VkImage *pImage)
{
    return refuse(device, "vkCreateImage");
}

VkResult tuff_CreateImageView(VkDevice device, const VkImageViewCreateInfo *pCreateInfo,
                              const VkAllocationCallbacks *pAllocator, VkImageView *pView)
{
    return refuse(device, "vkCreateImageView");
}

VkResult tuff_CreateSampler(VkDevice device, const VkSamplerCreateInfo *pCreateInfo,
                            const VkAllocationCallbacks *pAllocator, VkSampler *pSampler)
{
    return refuse(device, "vkCreateSampler");
}

VkResult tuff_CreateSamplerYcbcrConversion(VkDevice device,
                                           const VkSamplerYcbcrConversionCreateInfo *pCreateInfo,
                                           const VkAllocationCallbacks *pAllocator,
                                           VkSamplerYcbcrConversion *pYcbcrConversion)
{
    return refuse(device, "vkCreateSamplerYcbcrConversion");
}

void tuff_DestroyBufferView(VkDevice device, VkBufferView bufferView,
                            const VkAllocationCallbacks *pAllocator)
{
}

void tuff_DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks *pAllocator)
{
}

void tuff_DestroyImageView(VkDevice device, VkImageView imageView,
                           const VkAllocationCallbacks *pAllocator)
{
}

void tuff_DestroySampler(VkDevice device, VkSampler sampler,
                         const VkAllocationCallbacks *pAllocator)
{
}

void tuff_DestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion ycbcrConversion,
                                        const VkAllocationCallbacks *pAllocator)
{
}

void tuff_GetDeviceImageMemoryRequirements(VkDevice device,
                                           const VkDeviceImageMemoryRequirements *pInfo,
                                           VkMemoryRequirements2 *pMemoryRequirements)
{
    pMemoryRequirements->memoryRequirements = (VkMemoryRequirements){0};
}

void tuff_GetDeviceImageSparseMemoryRequirements(
    VkDevice device, const VkDeviceImageMemoryRequirements *pInfo,
    uint32_t *pSparseMemoryRequirementCount,
    VkSparseImageMemoryRequirements2 *pSparseMemoryRequirements)
{
    *pSparseMemoryRequirementCount = 0;
}

void tuff_GetDeviceImageSubresourceLayout(VkDevice device,
                                          const VkDeviceImageSubresourceInfo *pInfo,
                                          VkSubresourceLayout2 *pLayout)
{
    pLayout->subresourceLayout = (VkSubresourceLayout){0};
}

void tuff_GetImageMemoryRequirements(VkDevice device, VkImage image,
                                     VkMemoryRequirements *pMemoryRequirements)
{
}

void tuff_GetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2 *pInfo,
                                      VkMemoryRequirements2 *pMemoryRequirements)
{
}

void tuff_GetImageSparseMemoryRequirements(
    VkDevice device, VkImage image, uint32_t *pSparseMemoryRequirementCount,
    VkSparseImageMemoryRequirements *pSparseMemoryRequirements)
{
    *pSparseMemoryRequirementCount = 0;
}

void tuff_GetImageSparseMemoryRequirements2(
    VkDevice device, const VkImageSparseMemoryRequirementsInfo2 *pInfo,
    uint32_t *pSparseMemoryRequirementCount,
    VkSparseImageMemoryRequirements2 *pSparseMemoryRequirements)
{
    *pSparseMemoryRequirementCount = 0;
}

void tuff_GetImageSubresourceLayout(VkDevice device, VkImage image,
                                    const VkImageSubresource *pSubresource,
                                    VkSubresourceLayout *pLayout)
{
}

void tuff_GetImageSubresourceLayout2(VkDevice device, VkImage image,
                                     const VkImageSubresource2 *pSubresource,
                                     VkSubresourceLayout2 *pLayout)
{
}

void tuff_GetPhysicalDeviceFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format,
                                            VkFormatProperties *pFormatProperties)
{
    *pFormatProperties = (VkFormatProperties){0};
}

void tuff_GetPhysicalDeviceFormatProperties2(VkPhysicalDevice physicalDevice, VkFormat format,
                                             VkFormatProperties2 *pFormatProperties)
{
    pFormatProperties->formatProperties = (VkFormatProperties){0};
    VkFormatProperties3 *wide = TUFF_CHAIN_FIND(pFormatProperties, FORMAT_PROPERTIES_3);
    if (wide)
        *wide = (VkFormatProperties3){wide->sType, wide->pNext};
}

VkResult
tuff_GetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format,
                                            VkImageType type, VkImageTiling tiling,
                                            VkImageUsageFlags usage, VkImageCreateFlags flags,
                                            VkImageFormatProperties *pImageFormatProperties)
{
    *pImageFormatProperties = (VkImageFormatProperties){0};
    return VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult tuff_GetPhysicalDeviceImageFormatProperties2(
    VkPhysicalDevice physicalDevice, const VkPhysicalDeviceImageFormatInfo2 *pImageFormatInfo,
    VkImageFormatProperties2 *pImageFormatProperties)
{
    pImageFormatProperties->imageFormatProperties = (VkImageFormatProperties){0};
    return VK_ERROR_FORMAT_NOT_SUPPORTED;
}

void tuff_GetPhysicalDeviceSparseImageFormatProperties(
    VkPhysicalDevice physicalDevice, VkFormat format, VkImageType type,
    VkSampleCountFlagBits samples, VkImageUsageFlags usage, VkImageTiling tiling,
    uint32_t *pPropertyCount, VkSparseImageFormatProperties *pProperties)
{
    *pPropertyCount = 0;
}

void tuff_GetPhysicalDeviceSparseImageFormatProperties2(
    VkPhysicalDevice physicalDevice, const VkPhysicalDeviceSparseImageFormatInfo2 *pFormatInfo,
    uint32_t *pPropertyCount, VkSparseImageFormatProperties2 *pProperties)
{
    *pPropertyCount = 0;
}
