/* Private data slots. Each has a number that its device never gives out again. */
#include "src/device/device.h"
#include "src/object/private_data.h"

struct tuff_private_slot {
    struct tuff_object object;
    uint64_t number;
};
TUFF_DEFINE_HANDLE(tuff_private_slot, VkPrivateDataSlot)

static const struct tuff_object_class slot_class = {
    .type = VK_OBJECT_TYPE_PRIVATE_DATA_SLOT,
    .noun = "private data slot",
};

VkResult tuff_CreatePrivateDataSlot(VkDevice device, const VkPrivateDataSlotCreateInfo *pCreateInfo,
                                    const VkAllocationCallbacks *pAllocator,
                                    VkPrivateDataSlot *pPrivateDataSlot)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    struct tuff_private_slot *slot =
        tuff_object_create(&owner->registry, &slot_class, sizeof *slot, pAllocator);
    if (!slot)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    slot->number = atomic_fetch_add(&owner->private_slot_count, 1);
    *pPrivateDataSlot = tuff_private_slot_to_handle(slot);
    return VK_SUCCESS;
}

void tuff_DestroyPrivateDataSlot(VkDevice device, VkPrivateDataSlot privateDataSlot,
                                 const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(privateDataSlot, pAllocator);
}

VkResult tuff_SetPrivateData(VkDevice device, VkObjectType objectType, uint64_t objectHandle,
                             VkPrivateDataSlot privateDataSlot, uint64_t data)
{
    return tuff_private_value_set(tuff_device_object(device, objectType, objectHandle),
                                  tuff_private_slot_from_handle(privateDataSlot)->number, data)
               ? VK_SUCCESS
               : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void tuff_GetPrivateData(VkDevice device, VkObjectType objectType, uint64_t objectHandle,
                         VkPrivateDataSlot privateDataSlot, uint64_t *pData)
{
    *pData = tuff_private_value_get(tuff_device_object(device, objectType, objectHandle),
                                    tuff_private_slot_from_handle(privateDataSlot)->number);
}
