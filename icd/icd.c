/* The loader's door: the three exports, and finding entry points by name. */
#include "icd/entry_points.h"
#include "src/device/device.h"

#include <string.h>

#define EXPORT __attribute__((visibility("default")))

enum {
    /* From this version on, the loader checks the application's API version itself. */
    OLDEST_LOADER_INTERFACE = 5,
    NEWEST_LOADER_INTERFACE = 7,
};

static size_t find_first_row(const char *name)
{
    size_t low = 0;
    size_t high = tuff_entry_point_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (strcmp(tuff_entry_points[middle].name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Without a device, everything that a device could enable counts. */
static bool is_enabled(const struct tuff_entry_point *entry, const struct tuff_instance *instance,
                       const struct tuff_device *device)
{
    if (entry->extension == TUFF_EXTENSION_COUNT)
        return !device || entry->version <= instance->api_version;
    if (tuff_extensions[entry->extension].is_instance)
        return instance->extensions[entry->extension];
    return !device || device->extensions[entry->extension];
}

static PFN_vkVoidFunction find(const char *name, uint32_t levels,
                               const struct tuff_instance *instance,
                               const struct tuff_device *device)
{
    if (!name)
        return NULL;
    for (size_t i = find_first_row(name);
         i < tuff_entry_point_count && strcmp(tuff_entry_points[i].name, name) == 0; i++) {
        const struct tuff_entry_point *entry = &tuff_entry_points[i];
        if ((entry->level & levels) && is_enabled(entry, instance, device))
            return entry->function;
    }
    return NULL;
}

PFN_vkVoidFunction tuff_GetInstanceProcAddr(VkInstance instance, const char *pName)
{
    if (pName && strcmp(pName, "vkGetInstanceProcAddr") == 0)
        return (PFN_vkVoidFunction)tuff_GetInstanceProcAddr;
    const uint32_t levels = instance ? ~(uint32_t)TUFF_LEVEL_GLOBAL : TUFF_LEVEL_GLOBAL;
    return find(pName, levels, tuff_instance_from_handle(instance), NULL);
}

PFN_vkVoidFunction tuff_GetDeviceProcAddr(VkDevice device, const char *pName)
{
    const struct tuff_device *self = tuff_device_from_handle(device);
    return self ? find(pName, TUFF_LEVEL_DEVICE, self->instance, self) : NULL;
}

EXPORT VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *pVersion)
{
    if (*pVersion < OLDEST_LOADER_INTERFACE)
        return VK_ERROR_INCOMPATIBLE_DRIVER;
    *pVersion = (uint32_t)tuff_min(*pVersion, NEWEST_LOADER_INTERFACE);
    return VK_SUCCESS;
}

EXPORT PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *pName)
{
    if (!instance)
        return NULL;
    return find(pName, TUFF_LEVEL_PHYSICAL_DEVICE, tuff_instance_from_handle(instance), NULL);
}

EXPORT PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *pName)
{
    if (pName && strcmp(pName, "vk_icdNegotiateLoaderICDInterfaceVersion") == 0)
        return (PFN_vkVoidFunction)vk_icdNegotiateLoaderICDInterfaceVersion;
    if (pName && strcmp(pName, "vk_icdGetPhysicalDeviceProcAddr") == 0)
        return (PFN_vkVoidFunction)vk_icdGetPhysicalDeviceProcAddr;
    return tuff_GetInstanceProcAddr(instance, pName);
}
