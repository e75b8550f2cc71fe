/* Creates, retires and destroys swapchains. */
#include "src/present/swapchain.h"

#include "src/image/format_support.h"
#include "src/present/surface.h"

#include <unistd.h>

#define VUID(rule) "VUID-VkSwapchainCreateInfoKHR-" rule

static const char CALL[] = "vkCreateSwapchainKHR";

static void finish_swapchain(struct tuff_object *object)
{
    struct tuff_swapchain *swapchain = (struct tuff_swapchain *)object;
    VkDevice device = tuff_device_to_handle(tuff_device_of(object));
    tuff_fork_hook_remove(&swapchain->fork_hook);
    for (uint32_t i = 0; i < swapchain->memory.image_count; i++) {
        tuff_object_destroy(swapchain->images[i], NULL);
        tuff_FreeMemory(device, swapchain->memories[i], NULL);
    }
    tuff_free(&object->allocator, swapchain->output);
    tuff_heap_close();
}

static const struct tuff_object_class swapchain_class = {
    .type = VK_OBJECT_TYPE_SWAPCHAIN_KHR,
    .noun = "swapchain",
    .destroy_call = "vkDestroySwapchainKHR",
    .pending_vuid = "VUID-vkDestroySwapchainKHR-swapchain-01282",
    .finish = finish_swapchain,
};

/* The window and the connection stay the parent's, and so must the pixels. */
static void recover_from_fork(struct tuff_fork_hook *hook)
{
    struct tuff_swapchain *swapchain = TUFF_CONTAINER_OF(hook, struct tuff_swapchain, fork_hook);
    swapchain->is_output_open = false;
    tuff_presenter_forget_thread(&swapchain->presenter);
    for (uint32_t i = 0; i < swapchain->memory.image_count; i++) {
        if (swapchain->memories[i])
            tuff_memory_unshare(tuff_memory_from_handle(swapchain->memories[i]));
    }
}

/* Sends the frames that are left at once, so that none covers a successor's. */
static void retire(struct tuff_swapchain *swapchain)
{
    if (swapchain->surface)
        swapchain->surface->claim = NULL;
    swapchain->surface = NULL;
    if (swapchain->presenter.device) {
        atomic_store(&swapchain->presenter.is_hurried, true);
        tuff_bell_ring(&swapchain->object.registry->engine->bell);
        tuff_presenter_flush(&swapchain->presenter);
    }
}

static bool is_one_bit_of(uint32_t bit, uint32_t allowed)
{
    return (bit & allowed) && !(bit & (bit - 1));
}

/* Returns `format_count` if it is not offered. */
static uint32_t find_format(const struct tuff_surface_offer *offer,
                            const VkSwapchainCreateInfoKHR *info)
{
    uint32_t i = 0;
    while (i < offer->format_count && (offer->formats[i].format != info->imageFormat ||
                                       offer->formats[i].colorSpace != info->imageColorSpace))
        i++;
    return i;
}

/* The window's size is no rule here, since it can change at any time. */
static VkResult check_request(struct tuff_device *device, const VkSwapchainCreateInfoKHR *info,
                              const struct tuff_surface_offer *offer)
{
    const VkSurfaceCapabilitiesKHR *limits = &offer->capabilities;
    const VkPhysicalDeviceImageFormatInfo2 image = {
        .format = info->imageFormat, .type = VK_IMAGE_TYPE_2D, .usage = info->imageUsage};
    VkImageFormatProperties image_limits;
    const struct {
        bool is_broken;
        const char *vuid, *cause;
    } rules[] = {
        {!offer->format_count, VUID("surface-01270"), "the window's pixels have no Vulkan format"},
        {info->flags != 0, VUID("flags-parameter"), "no swapchain flag is supported"},
        {info->minImageCount > limits->maxImageCount, VUID("minImageCount-01272"),
         "minImageCount is above the surface's maxImageCount"},
        {find_format(offer, info) == offer->format_count, VUID("imageFormat-01273"),
         "the surface lacks that format and colour space"},
        {!info->imageExtent.width || !info->imageExtent.height, VUID("imageExtent-01689"),
         "a side of imageExtent is zero"},
        {tuff_max(info->imageExtent.width, info->imageExtent.height) > TUFF_MAX_IMAGE_SIDE,
         VUID("pNext-07781"), "a side of imageExtent is above the limit"},
        {info->imageArrayLayers != 1, VUID("imageArrayLayers-01275"), "imageArrayLayers is not 1"},
        {(info->imageUsage & ~limits->supportedUsageFlags) != 0, VUID("presentMode-01427"),
         "imageUsage is not among the surface's supportedUsageFlags"},
        {tuff_image_limits(&image, &image_limits) != NULL, VUID("imageFormat-01778"),
         "the format does not allow that usage"},
        {!is_one_bit_of(info->preTransform, limits->supportedTransforms),
         VUID("preTransform-01279"), "preTransform is not the identity"},
        {!tuff_is_present_mode(info->presentMode), VUID("presentMode-01281"),
         "the present mode is not FIFO, mailbox or immediate"},
    };
    for (size_t i = 0; i < TUFF_COUNT_OF(rules); i++) {
        if (rules[i].is_broken)
            return tuff_refuse(&device->object, CALL, rules[i].vuid, "%s.", rules[i].cause);
    }

    const bool is_usable =
        (info->minImageCount >= limits->minImageCount ||
         tuff_tolerate(&device->object, CALL, VUID("presentMode-02839"),
                       "minImageCount is below the surface's, which is %u.",
                       limits->minImageCount)) &&
        (is_one_bit_of(info->compositeAlpha, limits->supportedCompositeAlpha) ||
         tuff_tolerate(&device->object, CALL, VUID("compositeAlpha-01280"),
                       "compositeAlpha is not among the surface's supportedCompositeAlpha."));
    return is_usable ? VK_SUCCESS : VK_ERROR_VALIDATION_FAILED;
}

static VkResult create_images(struct tuff_swapchain *swapchain,
                              const VkSwapchainCreateInfoKHR *info)
{
    const VkImageCreateInfo implied = {
        VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = info->imageFormat,
        .extent = {info->imageExtent.width, info->imageExtent.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = info->imageUsage,
    };
    VkDevice device = tuff_device_to_handle(tuff_device_of(&swapchain->object));
    for (uint32_t i = 0; i < swapchain->memory.image_count; i++) {
        const VkResult result =
            tuff_CreateImage(device, &implied, &swapchain->object.allocator, &swapchain->images[i]);
        if (result != VK_SUCCESS)
            return result;
        tuff_image_from_handle(swapchain->images[i])->belongs_to_swapchain = true;
    }
    return VK_SUCCESS;
}

static VkResult open_output(struct tuff_swapchain *swapchain,
                            const struct tuff_native_window *window,
                            const VkSwapchainCreateInfoKHR *info, enum tuff_pixel_layout layout)
{
    swapchain->output = tuff_zalloc(&swapchain->object.allocator, window->system->output_size,
                                    VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!swapchain->output)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    struct tuff_subresource pixels;
    tuff_subresource_find(&tuff_image_from_handle(swapchain->images[0])->shape,
                          VK_IMAGE_ASPECT_COLOR_BIT, 0, &pixels);
    *swapchain->output = (struct tuff_output){
        .window = *window,
        .extent = info->imageExtent,
        .layout = layout,
        .row_pitch = (uint32_t)pixels.row_pitch,
        .is_opaque = info->compositeAlpha != VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR,
        .mode = info->presentMode,
    };
    swapchain->is_output_open = window->system->open != NULL;
    return swapchain->is_output_open ? window->system->open(swapchain->output) : VK_SUCCESS;
}

/* The memory lies in the heap like any other, so shaders reach it as quickly. */
static VkResult back_image(struct tuff_swapchain *swapchain, uint32_t index)
{
    struct tuff_device *device = tuff_device_of(&swapchain->object);
    struct tuff_output *output = swapchain->output;
    const struct tuff_resource *image = tuff_image_from_handle(swapchain->images[index])->resources;
    int file = -1;
    VkResult result =
        tuff_memory_allocate(device, image->size, &swapchain->object.allocator,
                             output->wants_files ? &file : NULL, &swapchain->memories[index]);
    if (result == VK_SUCCESS)
        result = tuff_BindImageMemory(tuff_device_to_handle(device), swapchain->images[index],
                                      swapchain->memories[index], 0);
    if (result == VK_SUCCESS && output->window.system->add_image)
        result = output->window.system->add_image(output, index,
                                                  tuff_address_to_pointer(image->address), file);
    if (file >= 0)
        close(file);
    return result;
}

static VkResult build(struct tuff_swapchain *swapchain, const struct tuff_native_window *window,
                      const VkSwapchainCreateInfoKHR *info, const struct tuff_surface_offer *offer)
{
    struct tuff_device *device = tuff_device_of(&swapchain->object);
    swapchain->memory.image_count =
        (uint32_t)tuff_max(info->minImageCount, offer->capabilities.minImageCount);
    swapchain->memory.of_image = swapchain->memories;
    /* The hook writes to the heap, and stays even if the device is destroyed too early. */
    tuff_heap_open(device->instance->physical.heap_size);
    tuff_fork_hook_add(&swapchain->fork_hook, recover_from_fork);

    VkResult result = create_images(swapchain, info);
    if (result == VK_SUCCESS)
        result = open_output(swapchain, window, info, offer->layouts[find_format(offer, info)]);
    for (uint32_t i = 0; i < swapchain->memory.image_count && result == VK_SUCCESS; i++)
        result = back_image(swapchain, i);
    if (result == VK_SUCCESS &&
        !tuff_presenter_start(&swapchain->presenter, device, swapchain->output))
        result = VK_ERROR_OUT_OF_HOST_MEMORY;
    return result;
}

/* The old swapchain is retired even if the new one fails. */
static VkResult vacate(struct tuff_device *device, const struct tuff_surface *surface,
                       struct tuff_swapchain *old)
{
    if (old && old->surface != surface &&
        !tuff_tolerate(&old->object, CALL, VUID("oldSwapchain-01933"),
                       "%s is oldSwapchain, but is retired already or has another surface.",
                       tuff_describe(&old->object).text))
        return VK_ERROR_VALIDATION_FAILED;
    if (old)
        retire(old);
    if (!surface || !surface->claim)
        return VK_SUCCESS;
    tuff_refuse(&device->object, CALL, NULL,
                "the surface has a swapchain already. Destroy that, or pass it as oldSwapchain.");
    return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
}

VkResult tuff_CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *pCreateInfo,
                                 const VkAllocationCallbacks *pAllocator,
                                 VkSwapchainKHR *pSwapchain)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    struct tuff_surface *surface = tuff_surface_from_handle(pCreateInfo->surface);
    struct tuff_surface_offer offer;
    VkResult result = vacate(owner, surface, tuff_swapchain_from_handle(pCreateInfo->oldSwapchain));
    if (result == VK_SUCCESS)
        result = tuff_surface_make_offer(pCreateInfo->surface, &offer);
    if (result == VK_SUCCESS)
        result = check_request(owner, pCreateInfo, &offer);
    if (result != VK_SUCCESS)
        return result;

    struct tuff_swapchain *swapchain =
        tuff_object_create(&owner->registry, &swapchain_class, sizeof *swapchain, pAllocator);
    if (!swapchain)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    result = build(swapchain, &surface->window, pCreateInfo, &offer);
    if (result != VK_SUCCESS) {
        tuff_DestroySwapchainKHR(device, tuff_swapchain_to_handle(swapchain), pAllocator);
        return result;
    }
    swapchain->surface = surface;
    surface->claim = &swapchain->surface;
    *pSwapchain = tuff_swapchain_to_handle(swapchain);
    return VK_SUCCESS;
}

static bool has_pending_image(const struct tuff_swapchain *swapchain)
{
    bool is_pending = false;
    for (uint32_t i = 0; i < swapchain->memory.image_count && swapchain->images[i]; i++)
        is_pending |= tuff_object_is_pending(
            &tuff_image_from_handle(swapchain->images[i])->resources->object);
    return is_pending;
}

/* An application cannot tell when a present is over, so one that is pending is no misuse. */
void tuff_DestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain,
                              const VkAllocationCallbacks *pAllocator)
{
    struct tuff_swapchain *self = tuff_swapchain_from_handle(swapchain);
    if (!self)
        return;
    retire(self);
    tuff_presenter_stop(&self->presenter);
    if (self->is_output_open)
        self->output->window.system->close(self->output);

    const bool is_misuse = has_pending_image(self);
    if (is_misuse)
        tuff_report_pending(&self->object, swapchain_class.destroy_call,
                            swapchain_class.pending_vuid);
    if (is_misuse || tuff_object_is_pending(&self->object))
        tuff_object_destroy_later(&self->object);
    else
        tuff_object_destroy(self, pAllocator);
}

VkResult tuff_GetSwapchainImagesKHR(VkDevice device, VkSwapchainKHR swapchain,
                                    uint32_t *pSwapchainImageCount, VkImage *pSwapchainImages)
{
    const struct tuff_swapchain *self = tuff_swapchain_from_handle(swapchain);
    const VkResult result =
        tuff_enumerate(pSwapchainImageCount, pSwapchainImages, self->memory.image_count);
    for (uint32_t i = 0; pSwapchainImages && i < *pSwapchainImageCount; i++)
        pSwapchainImages[i] = self->images[i];
    return result;
}
