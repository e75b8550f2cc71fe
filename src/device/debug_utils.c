/* VK_EXT_debug_utils: messengers and object names. */
#include "src/device/device.h"

static const struct tuff_object_class messenger_class = {
    .type = VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT,
    .noun = "messenger",
};

VkResult tuff_CreateDebugUtilsMessengerEXT(VkInstance instance,
                                           const VkDebugUtilsMessengerCreateInfoEXT *pCreateInfo,
                                           const VkAllocationCallbacks *pAllocator,
                                           VkDebugUtilsMessengerEXT *pMessenger)
{
    struct tuff_instance *owner = tuff_instance_from_handle(instance);
    struct tuff_messenger *messenger =
        tuff_object_create(NULL, &messenger_class, sizeof *messenger,
                           pAllocator ? pAllocator : &owner->object.allocator);
    if (!messenger)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    messenger->info = *pCreateInfo;
    tuff_messengers_add(&owner->messengers, messenger);
    *pMessenger = tuff_messenger_to_handle(messenger);
    return VK_SUCCESS;
}

void tuff_DestroyDebugUtilsMessengerEXT(VkInstance instance, VkDebugUtilsMessengerEXT messenger,
                                        const VkAllocationCallbacks *pAllocator)
{
    if (!messenger)
        return;
    tuff_messengers_remove(&tuff_instance_from_handle(instance)->messengers,
                           tuff_messenger_from_handle(messenger));
    tuff_object_destroy(messenger, pAllocator);
}

void tuff_SubmitDebugUtilsMessageEXT(VkInstance instance,
                                     VkDebugUtilsMessageSeverityFlagBitsEXT messageSeverity,
                                     VkDebugUtilsMessageTypeFlagsEXT messageTypes,
                                     const VkDebugUtilsMessengerCallbackDataEXT *pCallbackData)
{
    tuff_messengers_call(&tuff_instance_from_handle(instance)->messengers, messageSeverity,
                         messageTypes, pCallbackData);
}

/* The handles of an instance's children may be the loader's own. */
static bool belongs_to_device(VkObjectType type)
{
    switch (type) {
    case VK_OBJECT_TYPE_UNKNOWN:
    case VK_OBJECT_TYPE_INSTANCE:
    case VK_OBJECT_TYPE_PHYSICAL_DEVICE:
    case VK_OBJECT_TYPE_SURFACE_KHR:
    case VK_OBJECT_TYPE_DISPLAY_KHR:
    case VK_OBJECT_TYPE_DISPLAY_MODE_KHR:
    case VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT:
    case VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT:
        return false;
    default:
        return true;
    }
}

VkResult tuff_SetDebugUtilsObjectNameEXT(VkDevice device,
                                         const VkDebugUtilsObjectNameInfoEXT *pNameInfo)
{
    if (!belongs_to_device(pNameInfo->objectType) || !pNameInfo->objectHandle)
        return VK_SUCCESS;
    struct tuff_object *object =
        tuff_device_object(device, pNameInfo->objectType, pNameInfo->objectHandle);
    return tuff_object_set_name(object, pNameInfo->pObjectName ? pNameInfo->pObjectName : "")
               ? VK_SUCCESS
               : VK_ERROR_OUT_OF_HOST_MEMORY;
}

/* Tags are for layers to read; Vulkan gives a driver nothing to do with them. */
VkResult tuff_SetDebugUtilsObjectTagEXT(VkDevice device,
                                        const VkDebugUtilsObjectTagInfoEXT *pTagInfo)
{
    return VK_SUCCESS;
}
