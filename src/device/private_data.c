/* Private data: each object has a short list of values, keyed by slot numbers that never repeat. */
#include "src/device/private_data.h"

#include "src/device/device.h"

struct tuff_private_slot {
    struct tuff_object object;
    uint64_t number;
};
TUFF_DEFINE_HANDLE(tuff_private_slot, VkPrivateDataSlot)

struct tuff_private_value {
    struct tuff_private_value *next;
    uint64_t slot_number;
    uint64_t value;
};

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
        tuff_object_create(owner, &slot_class, sizeof *slot, pAllocator);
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

/* Returns the link that holds the slot's value, or the empty one at the end. */
static struct tuff_private_value **find_link(struct tuff_device *device, VkObjectType type,
                                             uint64_t handle, VkPrivateDataSlot slot)
{
    struct tuff_object *object =
        type == VK_OBJECT_TYPE_DEVICE ? &device->object : tuff_address_to_pointer(handle);
    struct tuff_private_value **link = &object->private_values;
    while (*link && (*link)->slot_number != tuff_private_slot_from_handle(slot)->number)
        link = &(*link)->next;
    return link;
}

VkResult tuff_SetPrivateData(VkDevice device, VkObjectType objectType, uint64_t objectHandle,
                             VkPrivateDataSlot privateDataSlot, uint64_t data)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    pthread_mutex_lock(&owner->lock);
    struct tuff_private_value **link = find_link(owner, objectType, objectHandle, privateDataSlot);
    if (!*link)
        *link =
            tuff_zalloc(&owner->object.allocator, sizeof **link, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    struct tuff_private_value *entry = *link;
    if (entry) {
        entry->slot_number = tuff_private_slot_from_handle(privateDataSlot)->number;
        entry->value = data;
    }
    pthread_mutex_unlock(&owner->lock);
    return entry ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void tuff_GetPrivateData(VkDevice device, VkObjectType objectType, uint64_t objectHandle,
                         VkPrivateDataSlot privateDataSlot, uint64_t *pData)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    pthread_mutex_lock(&owner->lock);
    const struct tuff_private_value *entry =
        *find_link(owner, objectType, objectHandle, privateDataSlot);
    *pData = entry ? entry->value : 0;
    pthread_mutex_unlock(&owner->lock);
}

void tuff_private_values_free(struct tuff_object *object)
{
    while (object->private_values) {
        struct tuff_private_value *entry = object->private_values;
        object->private_values = entry->next;
        tuff_free(&object->device->object.allocator, entry);
    }
}
