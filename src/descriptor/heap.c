/* VK_EXT_descriptor_heap. Tuff reserves no part of a heap: embedded samplers go into the code. */
#include "src/descriptor/heap.h"

#include "src/descriptor/contents.h"
#include "src/image/sampler.h"
#include "src/image/texel_view.h"
#include "src/memory/buffer.h"

VkDeviceSize tuff_GetPhysicalDeviceDescriptorSizeEXT(VkPhysicalDevice physicalDevice,
                                                     VkDescriptorType descriptorType)
{
    return tuff_descriptor_stride(descriptorType);
}

static void write_out(const struct tuff_contents *contents, VkDescriptorType type,
                      VkHostAddressRangeEXT range)
{
    memcpy(range.address, contents->bytes, tuff_min(range.size, tuff_descriptor_stride(type)));
}

VkResult tuff_WriteSamplerDescriptorsEXT(VkDevice device, uint32_t samplerCount,
                                         const VkSamplerCreateInfo *pSamplers,
                                         const VkHostAddressRangeEXT *pDescriptors)
{
    for (uint32_t i = 0; i < samplerCount; i++) {
        struct tuff_contents contents = {0};
        contents.sampler = tuff_describe_sampler(&pSamplers[i]);
        write_out(&contents, VK_DESCRIPTOR_TYPE_SAMPLER, pDescriptors[i]);
    }
    return VK_SUCCESS;
}

static VkResult describe_resource(const struct tuff_device *device,
                                  const VkResourceDescriptorInfoEXT *info,
                                  struct tuff_contents *contents)
{
    static const char call[] = "vkWriteResourceDescriptorsEXT";
    const VkResourceDescriptorDataEXT *data = &info->data;
    if (!data->pImage)
        return VK_SUCCESS;
    if (tuff_descriptor_takes_image_info(info->type))
        return tuff_describe_image_view(data->pImage->pView,
                                        info->type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, call,
                                        &contents->combined.image);
    if (tuff_descriptor_takes_buffer_view(info->type))
        return tuff_contents_set_range(contents, device, info->type,
                                       data->pTexelBuffer->addressRange, data->pTexelBuffer->format,
                                       call);
    return tuff_contents_set_range(contents, device, info->type, *data->pAddressRange,
                                   VK_FORMAT_UNDEFINED, call);
}

VkResult tuff_WriteResourceDescriptorsEXT(VkDevice device, uint32_t resourceCount,
                                          const VkResourceDescriptorInfoEXT *pResources,
                                          const VkHostAddressRangeEXT *pDescriptors)
{
    for (uint32_t i = 0; i < resourceCount; i++) {
        struct tuff_contents contents = {0};
        const VkResult result =
            describe_resource(tuff_device_from_handle(device), &pResources[i], &contents);
        if (result != VK_SUCCESS)
            return result;
        write_out(&contents, pResources[i].type, pDescriptors[i]);
    }
    return VK_SUCCESS;
}

/* A replay needs nothing: the address of the image's memory is replayed by itself. */
VkResult tuff_GetImageOpaqueCaptureDataEXT(VkDevice device, uint32_t imageCount,
                                           const VkImage *pImages, VkHostAddressRangeEXT *pDatas)
{
    for (uint32_t i = 0; i < imageCount; i++)
        memset(pDatas[i].address, 0, tuff_min(pDatas[i].size, TUFF_CAPTURE_BYTES));
    return VK_SUCCESS;
}

static void bind_heap(VkCommandBuffer handle, const char *call, uint32_t heap,
                      VkDeviceAddressRangeKHR range)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_COMPUTE_BIT, call);
    if (recorder && (range.size == 0 ||
                     tuff_record_address_range(recorder, range.address, range.size, call, NULL)))
        tuff_bindings_put_range(&recorder->bindings, VK_SHADER_STAGE_ALL, heap, range);
}

void tuff_CmdBindResourceHeapEXT(VkCommandBuffer commandBuffer, const VkBindHeapInfoEXT *pBindInfo)
{
    bind_heap(commandBuffer, "vkCmdBindResourceHeapEXT", TUFF_RESOURCE_HEAP_SET,
              pBindInfo->heapRange);
}

void tuff_CmdBindSamplerHeapEXT(VkCommandBuffer commandBuffer, const VkBindHeapInfoEXT *pBindInfo)
{
    bind_heap(commandBuffer, "vkCmdBindSamplerHeapEXT", TUFF_SAMPLER_HEAP_SET,
              pBindInfo->heapRange);
}

/* Returns the embedded sampler, if there is one. */
static const VkSamplerCreateInfo *
translate_source(const VkDescriptorSetAndBindingMappingEXT *source,
                 struct tuff_heap_mapping *mapping)
{
    const VkDescriptorMappingSourceDataEXT *data = &source->sourceData;
    switch (source->source) {
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT: {
        const VkDescriptorMappingSourceConstantOffsetEXT *from = &data->constantOffset;
        mapping->source = TUFF_MAPPING_CONSTANT;
        mapping->place =
            (struct tuff_heap_place){from->heapOffset, .array_stride = from->heapArrayStride};
        mapping->sampler_place = (struct tuff_heap_place){
            from->samplerHeapOffset, .array_stride = from->samplerHeapArrayStride};
        return from->pEmbeddedSampler;
    }
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT: {
        const VkDescriptorMappingSourcePushIndexEXT *from = &data->pushIndex;
        mapping->source = TUFF_MAPPING_PUSH_INDEX;
        mapping->place = (struct tuff_heap_place){from->heapOffset, from->pushOffset, 0,
                                                  from->heapIndexStride, from->heapArrayStride};
        mapping->sampler_place =
            (struct tuff_heap_place){from->samplerHeapOffset, from->samplerPushOffset, 0,
                                     from->samplerHeapIndexStride, from->samplerHeapArrayStride};
        mapping->packs_indices = from->useCombinedImageSamplerIndex;
        return from->pEmbeddedSampler;
    }
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT: {
        const VkDescriptorMappingSourceIndirectIndexEXT *from = &data->indirectIndex;
        mapping->source = TUFF_MAPPING_INDIRECT_INDEX;
        mapping->place =
            (struct tuff_heap_place){from->heapOffset, from->pushOffset, from->addressOffset,
                                     from->heapIndexStride, from->heapArrayStride};
        mapping->sampler_place = (struct tuff_heap_place){
            from->samplerHeapOffset, from->samplerPushOffset, from->samplerAddressOffset,
            from->samplerHeapIndexStride, from->samplerHeapArrayStride};
        mapping->packs_indices = from->useCombinedImageSamplerIndex;
        return from->pEmbeddedSampler;
    }
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT: {
        const VkDescriptorMappingSourceIndirectIndexArrayEXT *from = &data->indirectIndexArray;
        mapping->source = TUFF_MAPPING_INDIRECT_INDEX_ARRAY;
        mapping->place = (struct tuff_heap_place){from->heapOffset, from->pushOffset,
                                                  from->addressOffset, from->heapIndexStride};
        mapping->sampler_place =
            (struct tuff_heap_place){from->samplerHeapOffset, from->samplerPushOffset,
                                     from->samplerAddressOffset, from->samplerHeapIndexStride};
        mapping->packs_indices = from->useCombinedImageSamplerIndex;
        return from->pEmbeddedSampler;
    }
    case VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT:
        mapping->source = TUFF_MAPPING_HEAP_DATA;
        mapping->place =
            (struct tuff_heap_place){data->heapData.heapOffset, data->heapData.pushOffset};
        return NULL;
    case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT:
        mapping->source = TUFF_MAPPING_PUSH_DATA;
        mapping->place.push_offset = data->pushDataOffset;
        return NULL;
    case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT:
        mapping->source = TUFF_MAPPING_PUSH_ADDRESS;
        mapping->place.push_offset = data->pushAddressOffset;
        return NULL;
    case VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT:
        mapping->source = TUFF_MAPPING_INDIRECT_ADDRESS;
        mapping->place = (struct tuff_heap_place){0, data->indirectAddress.pushOffset,
                                                  data->indirectAddress.addressOffset};
        return NULL;
    default:
        mapping->resource_kinds = 0;
        return NULL;
    }
}

struct tuff_heap_mapping
tuff_heap_mapping_translate(const VkDescriptorSetAndBindingMappingEXT *source)
{
    struct tuff_heap_mapping mapping = {source->descriptorSet, source->firstBinding,
                                        source->bindingCount, source->resourceMask};
    const VkSamplerCreateInfo *embedded = translate_source(source, &mapping);
    if (embedded) {
        mapping.has_embedded_sampler = true;
        mapping.embedded_sampler = tuff_describe_sampler(embedded);
    }
    return mapping;
}
