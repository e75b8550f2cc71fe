/* VK_EXT_debug_utils: messengers and object names. */
#include "src/device/messenger.h"

#include "runtime/base/log.h"
#include "src/device/device.h"

#include <string.h>

struct tuff_messenger {
    struct tuff_object object;
    struct tuff_list link;
    VkDebugUtilsMessengerCreateInfoEXT info;
};
TUFF_DEFINE_HANDLE(tuff_messenger, VkDebugUtilsMessengerEXT)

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

    pthread_mutex_lock(&owner->messenger_lock);
    tuff_list_push_front(&owner->messengers, &messenger->link);
    pthread_mutex_unlock(&owner->messenger_lock);
    *pMessenger = tuff_messenger_to_handle(messenger);
    return VK_SUCCESS;
}

void tuff_DestroyDebugUtilsMessengerEXT(VkInstance instance, VkDebugUtilsMessengerEXT messenger,
                                        const VkAllocationCallbacks *pAllocator)
{
    if (!messenger)
        return;
    struct tuff_instance *owner = tuff_instance_from_handle(instance);
    pthread_mutex_lock(&owner->messenger_lock);
    tuff_list_remove(&tuff_messenger_from_handle(messenger)->link);
    pthread_mutex_unlock(&owner->messenger_lock);
    tuff_object_destroy(messenger, pAllocator);
}

void tuff_messengers_call(struct tuff_instance *instance,
                          VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                          VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT *data)
{
    pthread_mutex_lock(&instance->messenger_lock);
    tuff_list_for_each(struct tuff_messenger, messenger, &instance->messengers) {
        const VkDebugUtilsMessengerCreateInfoEXT *info = &messenger->info;
        if ((info->messageSeverity & severity) && (info->messageType & types))
            info->pfnUserCallback(severity, types, data, info->pUserData);
    }
    pthread_mutex_unlock(&instance->messenger_lock);
}

void tuff_SubmitDebugUtilsMessageEXT(VkInstance instance,
                                     VkDebugUtilsMessageSeverityFlagBitsEXT messageSeverity,
                                     VkDebugUtilsMessageTypeFlagsEXT messageTypes,
                                     const VkDebugUtilsMessengerCallbackDataEXT *pCallbackData)
{
    tuff_messengers_call(tuff_instance_from_handle(instance), messageSeverity, messageTypes,
                         pCallbackData);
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
    struct tuff_device *owner = tuff_device_from_handle(device);
    if (!belongs_to_device(pNameInfo->objectType) || !pNameInfo->objectHandle)
        return VK_SUCCESS;
    /* Layers can make the application's VkDevice differ from ours. */
    struct tuff_object *object = pNameInfo->objectType == VK_OBJECT_TYPE_DEVICE
                                     ? &owner->object
                                     : tuff_address_to_pointer(pNameInfo->objectHandle);

    const char *text = pNameInfo->pObjectName ? pNameInfo->pObjectName : "";
    char *name =
        tuff_alloc(&owner->object.allocator, strlen(text) + 1, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!name)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    memcpy(name, text, strlen(text) + 1);
    /* A queue's thread may be naming the object in a message. */
    char *old_name = object->name;
    pthread_mutex_lock(&owner->lock);
    object->name = name;
    pthread_mutex_unlock(&owner->lock);
    tuff_free(&owner->object.allocator, old_name);

    struct tuff_tracker *tracker = atomic_load(&object->tracker);
    if (tracker) {
        pthread_mutex_lock(&owner->lock);
        tuff_copy_text(tracker->name, sizeof tracker->name, name);
        pthread_mutex_unlock(&owner->lock);
    }
    if (object->class->renamed)
        object->class->renamed(object);
    return VK_SUCCESS;
}

/* Tags are for layers to read; Vulkan gives a driver nothing to do with them. */
VkResult tuff_SetDebugUtilsObjectTagEXT(VkDevice device,
                                        const VkDebugUtilsObjectTagInfoEXT *pTagInfo)
{
    return VK_SUCCESS;
}
