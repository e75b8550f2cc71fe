/* VK_EXT_descriptor_buffer. A set in a buffer has the layout that it would have in a pool. */
#include "src/descriptor/contents.h"
#include "src/descriptor/pipeline_layout.h"
#include "src/image/sampler.h"
#include "src/image/texel_view.h"
#include "src/memory/buffer.h"

void tuff_GetDescriptorSetLayoutSizeEXT(VkDevice device, VkDescriptorSetLayout layout,
                                        VkDeviceSize *pLayoutSizeInBytes)
{
    *pLayoutSizeInBytes = tuff_set_layout_from_handle(layout)->size;
}

void tuff_GetDescriptorSetLayoutBindingOffsetEXT(VkDevice device, VkDescriptorSetLayout layout,
                                                 uint32_t binding, VkDeviceSize *pOffset)
{
    const struct tuff_set_layout *self = tuff_set_layout_from_handle(layout);
    const struct tuff_set_binding *found = tuff_set_layout_seek(self, binding);
    *pOffset = found < self->bindings + self->binding_count ? found->place.offset : self->size;
}

void tuff_GetDescriptorEXT(VkDevice device, const VkDescriptorGetInfoEXT *pDescriptorInfo,
                           size_t dataSize, void *pDescriptor)
{
    const VkDescriptorType type = pDescriptorInfo->type;
    const VkDescriptorDataEXT *data = &pDescriptorInfo->data;
    const VkDescriptorAddressInfoEXT *range = data->pStorageBuffer;
    struct tuff_contents contents = {0};
    if (type == VK_DESCRIPTOR_TYPE_SAMPLER)
        contents.sampler = tuff_sampler_from_handle(*data->pSampler)->descriptor;
    else if (tuff_descriptor_takes_image_info(type) && data->pSampledImage)
        tuff_contents_set_image(&contents, type, data->pSampledImage, true, NULL);
    else if (range && range->address)
        tuff_contents_set_range(&contents, tuff_device_from_handle(device), type,
                                (VkDeviceAddressRangeKHR){range->address, range->range},
                                range->format, "vkGetDescriptorEXT");
    memcpy(pDescriptor, contents.bytes, tuff_min(dataSize, tuff_descriptor_stride(type)));
}

void tuff_CmdBindDescriptorBuffersEXT(VkCommandBuffer commandBuffer, uint32_t bufferCount,
                                      const VkDescriptorBufferBindingInfoEXT *pBindingInfos)
{
    static const char call[] = "vkCmdBindDescriptorBuffersEXT";
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder)
        return;
    if (bufferCount > TUFF_MAX_DESCRIPTOR_BUFFERS) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdBindDescriptorBuffersEXT-bufferCount-08051",
                           "%u buffers are more than maxDescriptorBufferBindings.", bufferCount);
        return;
    }
    struct tuff_bindings *bindings = &recorder->bindings;
    for (uint32_t i = 0; i < bufferCount; i++) {
        const VkDeviceAddress address = pBindingInfos[i].address;
        const uint64_t size =
            address
                ? tuff_record_memory_at(recorder, address, 0, call,
                                        "VUID-vkCmdBindDescriptorBuffersEXT-pBindingInfos-08053")
                : 0;
        bindings->descriptor_buffers[i] = (VkDeviceAddressRangeKHR){address, size};
    }
    bindings->descriptor_buffer_count =
        (uint32_t)tuff_max(bindings->descriptor_buffer_count, bufferCount);
}

/* A set ends with its allocation at the latest, so shaders never read past that. */
void tuff_CmdSetDescriptorBufferOffsets2EXT(
    VkCommandBuffer commandBuffer,
    const VkSetDescriptorBufferOffsetsInfoEXT *pSetDescriptorBufferOffsetsInfo)
{
    static const char call[] = "vkCmdSetDescriptorBufferOffsetsEXT";
    const VkSetDescriptorBufferOffsetsInfoEXT *info = pSetDescriptorBufferOffsetsInfo;
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder)
        return;
    struct tuff_bindings *bindings = &recorder->bindings;
    for (uint32_t i = 0; i < info->setCount; i++) {
        if (info->pBufferIndices[i] >= bindings->descriptor_buffer_count ||
            !tuff_range_fits(info->firstSet, info->setCount, TUFF_MAX_DESCRIPTOR_SETS)) {
            tuff_record_refuse(recorder, call,
                               "VUID-vkCmdSetDescriptorBufferOffsetsEXT-pBufferIndices-08065",
                               "set %u does not exist, or no descriptor buffer %u is bound.",
                               info->firstSet + i, info->pBufferIndices[i]);
            return;
        }
        const VkDeviceAddressRangeKHR buffer =
            bindings->descriptor_buffers[info->pBufferIndices[i]];
        const uint64_t offset = tuff_min(info->pOffsets[i], buffer.size);
        tuff_bindings_put_range(
            bindings, info->stageFlags, info->firstSet + i,
            (VkDeviceAddressRangeKHR){buffer.address + offset, buffer.size - offset});
    }
}

void tuff_CmdSetDescriptorBufferOffsetsEXT(VkCommandBuffer commandBuffer,
                                           VkPipelineBindPoint pipelineBindPoint,
                                           VkPipelineLayout layout, uint32_t firstSet,
                                           uint32_t setCount, const uint32_t *pBufferIndices,
                                           const VkDeviceSize *pOffsets)
{
    const VkSetDescriptorBufferOffsetsInfoEXT info = {
        .stageFlags = tuff_stages_of(pipelineBindPoint),
        .layout = layout,
        .firstSet = firstSet,
        .setCount = setCount,
        .pBufferIndices = pBufferIndices,
        .pOffsets = pOffsets,
    };
    tuff_CmdSetDescriptorBufferOffsets2EXT(commandBuffer, &info);
}

/* Embedded samplers are a push of nothing but the layout's immutable samplers. */
void tuff_CmdBindDescriptorBufferEmbeddedSamplers2EXT(
    VkCommandBuffer commandBuffer,
    const VkBindDescriptorBufferEmbeddedSamplersInfoEXT *pBindDescriptorBufferEmbeddedSamplersInfo)
{
    const VkBindDescriptorBufferEmbeddedSamplersInfoEXT *info =
        pBindDescriptorBufferEmbeddedSamplersInfo;
    const VkPushDescriptorSetInfo push = {
        .stageFlags = info->stageFlags, .layout = info->layout, .set = info->set};
    tuff_CmdPushDescriptorSet2(commandBuffer, &push);
}

void tuff_CmdBindDescriptorBufferEmbeddedSamplersEXT(VkCommandBuffer commandBuffer,
                                                     VkPipelineBindPoint pipelineBindPoint,
                                                     VkPipelineLayout layout, uint32_t set)
{
    tuff_CmdPushDescriptorSet(commandBuffer, pipelineBindPoint, layout, set, 0, NULL);
}

/* A replay needs nothing: a descriptor follows from the creation parameters and the address of
 * the memory, which is replayed by itself. */
static VkResult capture_nothing(void *data)
{
    memset(data, 0, TUFF_CAPTURE_BYTES);
    return VK_SUCCESS;
}

VkResult tuff_GetBufferOpaqueCaptureDescriptorDataEXT(
    VkDevice device, const VkBufferCaptureDescriptorDataInfoEXT *pInfo, void *pData)
{
    return capture_nothing(pData);
}

VkResult tuff_GetImageOpaqueCaptureDescriptorDataEXT(
    VkDevice device, const VkImageCaptureDescriptorDataInfoEXT *pInfo, void *pData)
{
    return capture_nothing(pData);
}

VkResult tuff_GetImageViewOpaqueCaptureDescriptorDataEXT(
    VkDevice device, const VkImageViewCaptureDescriptorDataInfoEXT *pInfo, void *pData)
{
    return capture_nothing(pData);
}

VkResult tuff_GetSamplerOpaqueCaptureDescriptorDataEXT(
    VkDevice device, const VkSamplerCaptureDescriptorDataInfoEXT *pInfo, void *pData)
{
    return capture_nothing(pData);
}
