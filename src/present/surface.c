/* Surfaces, and all that can be asked about them. */
#include "src/present/surface.h"

#include "src/device/instance.h"
#include "src/object/object.h"

/* A window gets only those that its server reads as they are. */
static const struct {
    VkFormat format;
    enum tuff_pixel_layout layout;
} formats[] = {
    {VK_FORMAT_B8G8R8A8_SRGB, TUFF_PIXEL_ARGB8},
    {VK_FORMAT_B8G8R8A8_UNORM, TUFF_PIXEL_ARGB8},
    {VK_FORMAT_R8G8B8A8_SRGB, TUFF_PIXEL_ABGR8},
    {VK_FORMAT_R8G8B8A8_UNORM, TUFF_PIXEL_ABGR8},
    {VK_FORMAT_A2R10G10B10_UNORM_PACK32, TUFF_PIXEL_A2RGB10},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, TUFF_PIXEL_A2BGR10},
    {VK_FORMAT_R5G6B5_UNORM_PACK16, TUFF_PIXEL_RGB565},
};

static const VkPresentModeKHR modes[] = {
    VK_PRESENT_MODE_IMMEDIATE_KHR,
    VK_PRESENT_MODE_MAILBOX_KHR,
    VK_PRESENT_MODE_FIFO_KHR,
};

static const struct tuff_object_class surface_class = {
    .type = VK_OBJECT_TYPE_SURFACE_KHR,
    .noun = "surface",
};

/* The loader's begin with a 32-bit platform number. */
struct tuff_surface *tuff_surface_from_handle(VkSurfaceKHR handle)
{
    const bool is_ours = handle && *(const uint32_t *)handle == ICD_LOADER_MAGIC;
    return is_ours ? (struct tuff_surface *)handle : NULL;
}

VkResult tuff_surface_create(VkInstance instance, struct tuff_native_window window,
                             const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    struct tuff_surface *surface = tuff_object_create(
        NULL, &surface_class, sizeof *surface,
        allocator ? allocator : &tuff_instance_from_handle(instance)->object.allocator);
    if (!surface)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    surface->window = window;
    *handle = (VkSurfaceKHR)surface;
    return VK_SUCCESS;
}

void tuff_DestroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface,
                            const VkAllocationCallbacks *pAllocator)
{
    struct tuff_surface *self = tuff_surface_from_handle(surface);
    if (self && self->claim) {
        struct tuff_registry of_instance = {.messengers =
                                                &tuff_instance_from_handle(instance)->messengers};
        const struct tuff_message message = {
            .registry = &of_instance,
            .severity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
            .call = "vkDestroySurfaceKHR",
            .vuid = "VUID-vkDestroySurfaceKHR-surface-01266",
        };
        tuff_message_send(&message, "the surface still has a swapchain. Destroy that first.");
        *self->claim = NULL;
    }
    tuff_object_destroy(self, pAllocator);
}

static VkSurfaceCapabilitiesKHR capabilities_of(const struct tuff_window_system *system,
                                                const struct tuff_window_traits *traits)
{
    const bool is_free = traits->extent.width == TUFF_ANY_EXTENT;
    return (VkSurfaceCapabilitiesKHR){
        .minImageCount = system->min_image_count,
        .maxImageCount = TUFF_MAX_SWAPCHAIN_IMAGES,
        .currentExtent = traits->extent,
        .minImageExtent = is_free ? (VkExtent2D){1, 1} : traits->extent,
        .maxImageExtent =
            is_free ? (VkExtent2D){TUFF_MAX_IMAGE_SIDE, TUFF_MAX_IMAGE_SIDE} : traits->extent,
        .maxImageArrayLayers = 1,
        .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .supportedCompositeAlpha = traits->composite_alpha,
        .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                               VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                               VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                               VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
    };
}

VkResult tuff_surface_make_offer(VkSurfaceKHR handle, struct tuff_surface_offer *offer)
{
    *offer = (struct tuff_surface_offer){0};
    const struct tuff_surface *surface = tuff_surface_from_handle(handle);
    struct tuff_window_traits traits;
    const VkResult result = surface ? surface->window.system->describe(&surface->window, &traits)
                                    : VK_ERROR_SURFACE_LOST_KHR;
    if (result != VK_SUCCESS)
        return result;

    offer->capabilities = capabilities_of(surface->window.system, &traits);
    for (size_t i = 0; i < TUFF_COUNT_OF(formats); i++) {
        if (traits.layouts >> formats[i].layout & 1) {
            offer->layouts[offer->format_count] = formats[i].layout;
            offer->formats[offer->format_count++] =
                (VkSurfaceFormatKHR){formats[i].format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
        }
    }
    return VK_SUCCESS;
}

bool tuff_is_present_mode(VkPresentModeKHR mode)
{
    bool is_found = false;
    for (size_t i = 0; i < TUFF_COUNT_OF(modes); i++)
        is_found |= modes[i] == mode;
    return is_found;
}

/* A surface that Tuff could never reach is not lost: another driver may well present to it. */
VkResult tuff_GetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice physicalDevice,
                                                 uint32_t queueFamilyIndex, VkSurfaceKHR surface,
                                                 VkBool32 *pSupported)
{
    const struct tuff_surface *self = tuff_surface_from_handle(surface);
    struct tuff_surface_offer offer;
    const VkResult result = tuff_surface_make_offer(surface, &offer);
    *pSupported = offer.format_count > 0;
    return self && self->window.connection ? result : VK_SUCCESS;
}

VkResult
tuff_GetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice physicalDevice, VkSurfaceKHR surface,
                                             VkSurfaceCapabilitiesKHR *pSurfaceCapabilities)
{
    struct tuff_surface_offer offer;
    const VkResult result = tuff_surface_make_offer(surface, &offer);
    *pSurfaceCapabilities = offer.capabilities;
    return result;
}

VkResult
tuff_GetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice physicalDevice,
                                              const VkPhysicalDeviceSurfaceInfo2KHR *pSurfaceInfo,
                                              VkSurfaceCapabilities2KHR *pSurfaceCapabilities)
{
    return tuff_GetPhysicalDeviceSurfaceCapabilitiesKHR(physicalDevice, pSurfaceInfo->surface,
                                                        &pSurfaceCapabilities->surfaceCapabilities);
}

VkResult tuff_GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice physicalDevice,
                                                 VkSurfaceKHR surface,
                                                 uint32_t *pSurfaceFormatCount,
                                                 VkSurfaceFormatKHR *pSurfaceFormats)
{
    struct tuff_surface_offer offer;
    const VkResult asked = tuff_surface_make_offer(surface, &offer);
    const VkResult listed =
        tuff_enumerate(pSurfaceFormatCount, pSurfaceFormats, offer.format_count);
    for (uint32_t i = 0; pSurfaceFormats && i < *pSurfaceFormatCount; i++)
        pSurfaceFormats[i] = offer.formats[i];
    return asked == VK_SUCCESS ? listed : asked;
}

VkResult tuff_GetPhysicalDeviceSurfaceFormats2KHR(
    VkPhysicalDevice physicalDevice, const VkPhysicalDeviceSurfaceInfo2KHR *pSurfaceInfo,
    uint32_t *pSurfaceFormatCount, VkSurfaceFormat2KHR *pSurfaceFormats)
{
    VkSurfaceFormatKHR plain[TUFF_COUNT_OF(formats)];
    const VkResult result = tuff_GetPhysicalDeviceSurfaceFormatsKHR(
        physicalDevice, pSurfaceInfo->surface, pSurfaceFormatCount, pSurfaceFormats ? plain : NULL);
    for (uint32_t i = 0; pSurfaceFormats && i < *pSurfaceFormatCount; i++)
        pSurfaceFormats[i].surfaceFormat = plain[i];
    return result;
}

VkResult tuff_GetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice physicalDevice,
                                                      VkSurfaceKHR surface,
                                                      uint32_t *pPresentModeCount,
                                                      VkPresentModeKHR *pPresentModes)
{
    const VkResult result = tuff_enumerate(pPresentModeCount, pPresentModes, TUFF_COUNT_OF(modes));
    for (uint32_t i = 0; pPresentModes && i < *pPresentModeCount; i++)
        pPresentModes[i] = modes[i];
    return result;
}

VkResult tuff_GetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice physicalDevice,
                                                    VkSurfaceKHR surface, uint32_t *pRectCount,
                                                    VkRect2D *pRects)
{
    struct tuff_surface_offer offer;
    const bool exists = tuff_surface_make_offer(surface, &offer) == VK_SUCCESS;
    const VkResult result = tuff_enumerate(pRectCount, pRects, exists);
    if (pRects && *pRectCount)
        *pRects = (VkRect2D){.extent = offer.capabilities.maxImageExtent};
    return result;
}

VkResult tuff_GetDeviceGroupPresentCapabilitiesKHR(
    VkDevice device, VkDeviceGroupPresentCapabilitiesKHR *pDeviceGroupPresentCapabilities)
{
    VkDeviceGroupPresentCapabilitiesKHR *group = pDeviceGroupPresentCapabilities;
    *group = (VkDeviceGroupPresentCapabilitiesKHR){group->sType, group->pNext, .presentMask = {1},
                                                   VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR};
    return VK_SUCCESS;
}

VkResult tuff_GetDeviceGroupSurfacePresentModesKHR(VkDevice device, VkSurfaceKHR surface,
                                                   VkDeviceGroupPresentModeFlagsKHR *pModes)
{
    *pModes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}
