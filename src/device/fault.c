/* VK_EXT_device_fault, and fault injection. */
#include "src/device/fault.h"

#include "runtime/base/log.h"

#include <stdio.h>

void tuff_device_note_fault(struct tuff_device *device, const struct tuff_incident *incident)
{
    pthread_mutex_lock(&device->registry.lock);
    if (!*device->fault_description) {
        char text[TUFF_MAX_LOG_LINE];
        snprintf(text, sizeof text, "%s: %s", incident->call, incident->text);
        tuff_flatten_text(text);
        tuff_copy_text(device->fault_description, sizeof device->fault_description, text);
        device->fault_address =
            (VkDeviceFaultAddressInfoEXT){incident->address_type, incident->address, 1};
    }
    pthread_mutex_unlock(&device->registry.lock);
}

VkResult tuff_GetDeviceFaultInfoEXT(VkDevice device, VkDeviceFaultCountsEXT *pFaultCounts,
                                    VkDeviceFaultInfoEXT *pFaultInfo)
{
    struct tuff_device *self = tuff_device_from_handle(device);
    pthread_mutex_lock(&self->registry.lock);
    const uint32_t count = self->fault_address.addressType != VK_DEVICE_FAULT_ADDRESS_TYPE_NONE_EXT;
    const bool fits =
        !pFaultInfo || (pFaultInfo->pAddressInfos ? pFaultCounts->addressInfoCount : 0) >= count;
    if (pFaultInfo)
        tuff_copy_text(pFaultInfo->description, sizeof pFaultInfo->description,
                       self->fault_description);
    if (pFaultInfo && fits && count)
        *pFaultInfo->pAddressInfos = self->fault_address;
    pthread_mutex_unlock(&self->registry.lock);

    pFaultCounts->addressInfoCount = fits ? count : 0;
    pFaultCounts->vendorInfoCount = 0;
    pFaultCounts->vendorBinarySize = 0;
    return fits ? VK_SUCCESS : VK_INCOMPLETE;
}

bool tuff_fault_strikes(struct tuff_device *device, enum tuff_fault fault, const char *call)
{
    const uint32_t chosen = device->instance->options.faults[fault];
    if (!chosen || atomic_fetch_add(&device->fault_counts[fault], 1) + 1 != chosen)
        return false;
    const bool loses = fault == TUFF_FAULT_LOST_AT_SUBMIT;
    char text[96];
    snprintf(text, sizeof text, "call number %u %s, as TUFF_FAULT asks", chosen,
             loses ? "loses the device" : "runs out of memory");
    tuff_message_send(&(struct tuff_message){&device->registry,
                                             VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT, call},
                      "%s.", text);
    if (loses) {
        tuff_device_note_fault(device, &(struct tuff_incident){.call = call, .text = text});
        tuff_engine_lose(&device->engine);
    }
    return true;
}
