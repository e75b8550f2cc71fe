/* Instances. Creating one starts no thread and reserves no memory. */
#include "src/device/instance.h"

#include "runtime/base/log.h"
#include "runtime/base/trace.h"
#include "runtime/base/typed_text.h"

static const struct tuff_object_class instance_class = {
    .type = VK_OBJECT_TYPE_INSTANCE,
    .noun = "instance",
};

VkResult tuff_EnumerateInstanceVersion(uint32_t *pApiVersion)
{
    *pApiVersion = TUFF_API_VERSION;
    return VK_SUCCESS;
}

VkResult tuff_EnumerateInstanceExtensionProperties(const char *pLayerName, uint32_t *pPropertyCount,
                                                   VkExtensionProperties *pProperties)
{
    if (pLayerName)
        return VK_ERROR_LAYER_NOT_PRESENT;
    bool offered[TUFF_EXTENSION_COUNT];
    tuff_extensions_offer(offered, true);
    return tuff_extensions_enumerate(offered, pPropertyCount, pProperties);
}

VkResult tuff_EnumerateInstanceLayerProperties(uint32_t *pPropertyCount,
                                               VkLayerProperties *pProperties)
{
    return tuff_enumerate(pPropertyCount, pProperties, 0);
}

static void check_skipped_passes(const char *list)
{
    const char *name;
    for (size_t length; (length = tuff_next_name(&list, &name));) {
        if (!tuff_compiler_can_skip(name, length))
            tuff_log("TUFF_SKIP_PASSES: ignoring \"%.*s\", which is not an optional pass.",
                     (int)length, name);
    }
}

VkResult tuff_CreateInstance(const VkInstanceCreateInfo *pCreateInfo,
                             const VkAllocationCallbacks *pAllocator, VkInstance *pInstance)
{
    const VkAllocationCallbacks *allocator = pAllocator ? pAllocator : &tuff_default_allocator;
    struct tuff_instance *instance =
        tuff_zalloc(allocator, sizeof *instance, VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE);
    if (!instance)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    bool offered[TUFF_EXTENSION_COUNT];
    tuff_extensions_offer(offered, true);
    if (tuff_extensions_enable(instance->extensions, offered, pCreateInfo->ppEnabledExtensionNames,
                               pCreateInfo->enabledExtensionCount)) {
        tuff_free(allocator, instance);
        return VK_ERROR_EXTENSION_NOT_PRESENT;
    }

    const VkApplicationInfo *application = pCreateInfo->pApplicationInfo;
    tuff_object_init(&instance->object, &instance_class, NULL, allocator);
    instance->api_version =
        (uint32_t)tuff_max(application ? application->apiVersion : 0, VK_API_VERSION_1_0);
    tuff_options_read(&instance->options);
    check_skipped_passes(instance->options.skipped_passes);
    tuff_physical_device_init(&instance->physical, instance, &instance->options);
    tuff_messengers_init(&instance->messengers);
    if (instance->options.debug & TUFF_DEBUG_TRACE &&
        !tuff_trace_open(instance->options.trace_file))
        instance->options.debug &= ~TUFF_DEBUG_TRACE;
    *pInstance = tuff_instance_to_handle(instance);
    return VK_SUCCESS;
}

void tuff_DestroyInstance(VkInstance instance, const VkAllocationCallbacks *pAllocator)
{
    struct tuff_instance *self = tuff_instance_from_handle(instance);
    if (!self)
        return;
    if (self->options.debug & TUFF_DEBUG_TRACE)
        tuff_trace_close();
    tuff_messengers_finish(&self->messengers);
    tuff_object_destroy(instance, pAllocator);
}

VkResult tuff_EnumeratePhysicalDevices(VkInstance instance, uint32_t *pPhysicalDeviceCount,
                                       VkPhysicalDevice *pPhysicalDevices)
{
    const VkResult result = tuff_enumerate(pPhysicalDeviceCount, pPhysicalDevices, 1);
    if (pPhysicalDevices && result == VK_SUCCESS)
        *pPhysicalDevices =
            tuff_physical_device_to_handle(&tuff_instance_from_handle(instance)->physical);
    return result;
}

VkResult
tuff_EnumeratePhysicalDeviceGroups(VkInstance instance, uint32_t *pPhysicalDeviceGroupCount,
                                   VkPhysicalDeviceGroupProperties *pPhysicalDeviceGroupProperties)
{
    VkPhysicalDeviceGroupProperties *group = pPhysicalDeviceGroupProperties;
    const VkResult result = tuff_enumerate(pPhysicalDeviceGroupCount, group, 1);
    if (!group || result != VK_SUCCESS)
        return result;
    *group =
        (VkPhysicalDeviceGroupProperties){group->sType, group->pNext, .physicalDeviceCount = 1};
    return tuff_EnumeratePhysicalDevices(instance, &group->physicalDeviceCount,
                                         group->physicalDevices);
}
