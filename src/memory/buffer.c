/* A buffer is a size and, once bound, an address. */
#include "src/memory/buffer.h"

#include <inttypes.h>

static const struct tuff_object_class buffer_class = {
    .type = VK_OBJECT_TYPE_BUFFER,
    .noun = "buffer",
    .destroy_call = "vkDestroyBuffer",
    .pending_vuid = "VUID-vkDestroyBuffer-buffer-00922",
    .finish = tuff_resource_finish,
};

VkResult tuff_CreateBuffer(VkDevice device, const VkBufferCreateInfo *pCreateInfo,
                           const VkAllocationCallbacks *pAllocator, VkBuffer *pBuffer)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    if (pCreateInfo->size > owner->instance->physical.properties.maxBufferSize)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    if (pCreateInfo->flags & VK_BUFFER_CREATE_PROTECTED_BIT && !owner->features.protectedMemory)
        return tuff_refuse(&owner->object, "vkCreateBuffer", "VUID-VkBufferCreateInfo-flags-01887",
                           "a protected buffer needs the protectedMemory feature.");
    struct tuff_buffer *buffer =
        tuff_object_create(&owner->registry, &buffer_class, sizeof *buffer, pAllocator);
    if (!buffer)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    const VkBufferUsageFlags2CreateInfo *usage =
        TUFF_CHAIN_FIND(pCreateInfo, BUFFER_USAGE_FLAGS_2_CREATE_INFO);
    tuff_resource_init(&buffer->resource, pCreateInfo->size,
                       pCreateInfo->flags & VK_BUFFER_CREATE_PROTECTED_BIT);
    buffer->resource.buffer_usage = usage ? usage->usage : pCreateInfo->usage;
    *pBuffer = tuff_buffer_to_handle(buffer);
    return VK_SUCCESS;
}

void tuff_DestroyBuffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(buffer, pAllocator);
}

/* Shaders read a byte through the word that holds it. */
static void fill_requirements(VkDevice device, VkMemoryRequirements2 *requirements, uint64_t size,
                              bool is_protected)
{
    tuff_memory_requirements_fill(device, requirements,
                                  tuff_max(size, tuff_align_up(size, TUFF_MIN_BUFFER_ALIGNMENT)),
                                  TUFF_BUFFER_ALIGNMENT, is_protected);
}

void tuff_GetDeviceBufferMemoryRequirements(VkDevice device,
                                            const VkDeviceBufferMemoryRequirements *pInfo,
                                            VkMemoryRequirements2 *pMemoryRequirements)
{
    fill_requirements(device, pMemoryRequirements, pInfo->pCreateInfo->size,
                      pInfo->pCreateInfo->flags & VK_BUFFER_CREATE_PROTECTED_BIT);
}

void tuff_GetBufferMemoryRequirements2(VkDevice device,
                                       const VkBufferMemoryRequirementsInfo2 *pInfo,
                                       VkMemoryRequirements2 *pMemoryRequirements)
{
    const struct tuff_resource *resource = &tuff_buffer_from_handle(pInfo->buffer)->resource;
    fill_requirements(device, pMemoryRequirements, resource->size, resource->is_protected);
}

void tuff_GetBufferMemoryRequirements(VkDevice device, VkBuffer buffer,
                                      VkMemoryRequirements *pMemoryRequirements)
{
    VkMemoryRequirements2 requirements = {0};
    tuff_GetBufferMemoryRequirements2(device, &(VkBufferMemoryRequirementsInfo2){.buffer = buffer},
                                      &requirements);
    *pMemoryRequirements = requirements.memoryRequirements;
}

VkResult tuff_BindBufferMemory2(VkDevice device, uint32_t bindInfoCount,
                                const VkBindBufferMemoryInfo *pBindInfos)
{
    VkResult overall = VK_SUCCESS;
    for (const VkBindBufferMemoryInfo *info = pBindInfos; info < pBindInfos + bindInfoCount;
         info++) {
        const VkResult result = tuff_resource_bind(
            &tuff_buffer_from_handle(info->buffer)->resource, info->memory, info->memoryOffset,
            "vkBindBufferMemory", "VUID-vkBindBufferMemory-None-10741");
        const VkBindMemoryStatus *status = TUFF_CHAIN_FIND(info, BIND_MEMORY_STATUS);
        if (status)
            *status->pResult = result;
        if (result != VK_SUCCESS)
            overall = result;
    }
    return overall;
}

VkResult tuff_BindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory,
                               VkDeviceSize memoryOffset)
{
    const VkBindBufferMemoryInfo info = {
        .buffer = buffer,
        .memory = memory,
        .memoryOffset = memoryOffset,
    };
    return tuff_BindBufferMemory2(device, 1, &info);
}

VkDeviceAddress tuff_GetBufferDeviceAddress(VkDevice device, const VkBufferDeviceAddressInfo *pInfo)
{
    return tuff_buffer_from_handle(pInfo->buffer)->resource.address;
}

/* A replay needs nothing from this: the memory's address and the offset decide the buffer's. */
uint64_t tuff_GetBufferOpaqueCaptureAddress(VkDevice device, const VkBufferDeviceAddressInfo *pInfo)
{
    return tuff_GetBufferDeviceAddress(device, pInfo);
}

void *tuff_record_buffer_range(struct tuff_command_buffer *recorder, VkBuffer buffer,
                               uint64_t offset, uint64_t size, const char *call, const char *vuid)
{
    struct tuff_resource *resource = (struct tuff_resource *)buffer;
    if (!resource)
        tuff_record_refuse(recorder, call, vuid, "a buffer is VK_NULL_HANDLE.");
    else if (!resource->address)
        tuff_record_refuse(recorder, call, NULL, "%s is not bound to memory, or that was freed.",
                           tuff_describe(&resource->object).text);
    else if (!tuff_range_fits(offset, size, resource->size))
        tuff_record_refuse(recorder, call, vuid,
                           "%" PRIu64 " bytes at offset %" PRIu64 " do not fit in the %" PRIu64
                           " of %s.",
                           size, offset, resource->size, tuff_describe(&resource->object).text);
    else if (tuff_record_reference(recorder, &resource->object))
        return tuff_address_to_pointer(resource->address + offset);
    return NULL;
}

uint64_t tuff_record_memory_at(struct tuff_command_buffer *recorder, VkDeviceAddress address,
                               uint64_t size, const char *call, const char *vuid)
{
    const struct tuff_owners owners =
        tuff_address_find_owners(&tuff_device_of(&recorder->object)->addresses, address, size);
    struct tuff_memory *memory = owners.farthest;
    if (!memory) {
        tuff_record_refuse(recorder, call, vuid,
                           "the %" PRIu64 " bytes at address 0x%" PRIx64
                           " do not lie in one allocation of device memory.",
                           size, address);
        return 0;
    }
    const bool is_noted =
        owners.count == 1
            ? tuff_record_reference(recorder, &memory->object) != NULL
            : tuff_record_shared_range(recorder, address, size, tuff_tracker_of(&memory->object));
    return is_noted ? memory->address + memory->size - address : 0;
}

void *tuff_record_address_range(struct tuff_command_buffer *recorder, VkDeviceAddress address,
                                uint64_t size, const char *call, const char *vuid)
{
    return tuff_record_memory_at(recorder, address, size, call, vuid)
               ? tuff_address_to_pointer(address)
               : NULL;
}
