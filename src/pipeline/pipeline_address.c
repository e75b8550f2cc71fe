/* VkComputePipelineIndirectBufferInfoNV: its rules, and capture and replay. */
#include "src/pipeline/pipeline_address.h"

#include "runtime/dgc/formats.h"
#include "src/memory/memory.h"

#include <inttypes.h>

#define VUID(rule) "VUID-VkComputePipelineIndirectBufferInfoNV-" rule
#define REPLAY_VUID(number) VUID("pipelineDeviceAddressCaptureReplay-" number)

/* A pipeline whose own address was taken by a replayed one is told apart in these unused bits. */
#define ALIAS_STEP ((uint64_t)1 << 56)

static const char CALL[] = "vkCreateComputePipelines";

static VkResult check_metadata_place(struct tuff_device *device,
                                     const VkComputePipelineIndirectBufferInfoNV *info,
                                     VkPipelineCreateFlags2 flags)
{
    const struct tuff_object *subject = &device->object;
    const size_t size = sizeof(struct tuff_pipeline_metadata);
    if (!device->features.deviceGeneratedComputePipelines)
        return tuff_refuse(subject, CALL, VUID("deviceGeneratedComputePipelines-09009"),
                           "pipeline metadata needs the deviceGeneratedComputePipelines feature.");
    if (!(flags & VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_NV))
        return tuff_refuse(subject, CALL, VUID("flags-09010"),
                           "pipeline metadata needs VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV.");
    if (info->deviceAddress % TUFF_METADATA_ALIGNMENT != 0)
        return tuff_refuse(subject, CALL, VUID("deviceAddress-09011"),
                           "the metadata address 0x%" PRIx64 " is not a multiple of %d.",
                           info->deviceAddress, TUFF_METADATA_ALIGNMENT);
    if (info->size < size)
        return tuff_refuse(subject, CALL, VUID("size-09013"),
                           "the metadata needs %zu bytes, but is given %" PRIu64 ".", size,
                           info->size);
    if (!tuff_address_has_usage(&device->addresses, info->deviceAddress, size,
                                VK_BUFFER_USAGE_2_TRANSFER_DST_BIT |
                                    VK_BUFFER_USAGE_2_INDIRECT_BUFFER_BIT))
        return tuff_refuse(subject, CALL, VUID("deviceAddress-09012"),
                           "the metadata at 0x%" PRIx64 " is not within a buffer that has the "
                           "transfer-destination and indirect usages.",
                           info->deviceAddress);
    return VK_SUCCESS;
}

static VkResult check_replay(struct tuff_device *device, uint64_t address)
{
    const struct tuff_object *subject = &device->object;
    if (!device->features.deviceGeneratedComputeCaptureReplay)
        return tuff_refuse(subject, CALL, REPLAY_VUID("09014"),
                           "replaying a pipeline address needs the "
                           "deviceGeneratedComputeCaptureReplay feature.");
    if (address % TUFF_METADATA_ALIGNMENT != 0)
        return tuff_refuse(subject, CALL, REPLAY_VUID("09017"),
                           "the replayed address 0x%" PRIx64 " is not a multiple of %d.", address,
                           TUFF_METADATA_ALIGNMENT);
    if (!tuff_heap_is_replayable(address % ALIAS_STEP))
        return tuff_refuse(subject, CALL, REPLAY_VUID("09015"),
                           "the replayed address 0x%" PRIx64 " did not come from memory allocated "
                           "with VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT.",
                           address);
    if (tuff_address_map_find(&device->engine.pipeline_addresses, address))
        return tuff_refuse(subject, CALL, REPLAY_VUID("09016"),
                           "the replayed address 0x%" PRIx64 " still belongs to a pipeline. "
                           "Destroy that one before recreating it.",
                           address);
    return VK_SUCCESS;
}

VkResult tuff_pipeline_address_claim(struct tuff_device *device,
                                     const VkComputePipelineIndirectBufferInfoNV *info,
                                     VkPipelineCreateFlags2 flags,
                                     struct tuff_pipeline_address *claimed)
{
    if (!info)
        return VK_SUCCESS;
    const uint64_t replayed = info->pipelineDeviceAddressCaptureReplay;
    VkResult result = check_metadata_place(device, info, flags);
    if (result == VK_SUCCESS && replayed)
        result = check_replay(device, replayed);
    if (result != VK_SUCCESS)
        return result;

    for (uint64_t address = replayed ? replayed : info->deviceAddress;; address += ALIAS_STEP) {
        const enum tuff_address_status status =
            tuff_address_map_add(&device->engine.pipeline_addresses, address, info->deviceAddress);
        if (status == TUFF_ADDRESS_OUT_OF_MEMORY)
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        if (status == TUFF_ADDRESS_ADDED) {
            *claimed = (struct tuff_pipeline_address){address, info->deviceAddress};
            return VK_SUCCESS;
        }
        if (replayed || address + ALIAS_STEP < address)
            return VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS;
    }
}

void tuff_pipeline_address_release(struct tuff_device *device,
                                   const struct tuff_pipeline_address *claimed)
{
    if (claimed->address)
        tuff_address_map_remove(&device->engine.pipeline_addresses, claimed->address);
}
