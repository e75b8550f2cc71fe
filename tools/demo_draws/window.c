/* The plainest way to present: one frame at a time, with the host waiting for each step. */
#include "tools/demo_draws/window.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xcb/xcb.h>

#include <vulkan/vulkan_xcb.h>

enum {
    ESCAPE_KEY = 9,
    SENT_EVENT_BIT = 0x80,
    MOST_IMAGES = 16,
};

struct window {
    const struct device *device;
    xcb_connection_t *connection;
    xcb_window_t id;
    xcb_atom_t delete_message;
    VkSurfaceKHR surface;
    VkSwapchainKHR swapchain;
    VkExtent2D size;
    VkImage images[MOST_IMAGES];
    VkFence acquired;
};

const char window_surface_extension[] = VK_KHR_XCB_SURFACE_EXTENSION_NAME;

static void fail(const char *message)
{
    fprintf(stderr, "demo: %s\n", message);
    exit(EXIT_FAILURE);
}

static xcb_atom_t find_atom(xcb_connection_t *connection, const char *name)
{
    xcb_intern_atom_reply_t *reply =
        xcb_intern_atom_reply(connection, xcb_intern_atom(connection, 0, strlen(name), name), NULL);
    const xcb_atom_t atom = reply ? reply->atom : XCB_ATOM_NONE;
    free(reply);
    return atom;
}

static void open_on_server(struct window *window, VkExtent2D size, const char *title)
{
    int screen_number;
    xcb_connection_t *connection = window->connection = xcb_connect(NULL, &screen_number);
    if (xcb_connection_has_error(connection))
        fail("--window needs an X server, and DISPLAY names none that answers");
    xcb_screen_iterator_t screens = xcb_setup_roots_iterator(xcb_get_setup(connection));
    while (screen_number--)
        xcb_screen_next(&screens);

    window->id = xcb_generate_id(connection);
    xcb_create_window(connection, XCB_COPY_FROM_PARENT, window->id, screens.data->root, 0, 0,
                      size.width, size.height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                      screens.data->root_visual, XCB_CW_EVENT_MASK,
                      &(uint32_t){XCB_EVENT_MASK_KEY_PRESS});
    xcb_change_property(connection, XCB_PROP_MODE_REPLACE, window->id, XCB_ATOM_WM_NAME,
                        XCB_ATOM_STRING, 8, strlen(title), title);
    window->delete_message = find_atom(connection, "WM_DELETE_WINDOW");
    xcb_change_property(connection, XCB_PROP_MODE_REPLACE, window->id,
                        find_atom(connection, "WM_PROTOCOLS"), XCB_ATOM_ATOM, 32, 1,
                        &window->delete_message);
    xcb_map_window(connection, window->id);
    xcb_flush(connection);
}

static VkSurfaceFormatKHR find_srgb_format(const struct window *window)
{
    VkSurfaceFormatKHR formats[64];
    uint32_t count = COUNT_OF(formats);
    CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(window->device->physical, window->surface, &count,
                                               formats));
    for (uint32_t i = 0; i < count; i++)
        if (formats[i].format == VK_FORMAT_B8G8R8A8_SRGB ||
            formats[i].format == VK_FORMAT_R8G8B8A8_SRGB)
            return formats[i];
    return formats[0];
}

static void replace_swapchain(struct window *window)
{
    const struct device *device = window->device;
    VkSurfaceCapabilitiesKHR capabilities;
    CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device->physical, window->surface,
                                                    &capabilities));
    const VkSurfaceFormatKHR format = find_srgb_format(window);
    window->size = capabilities.currentExtent;
    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = window->surface,
        .minImageCount = capabilities.minImageCount,
        .imageFormat = format.format,
        .imageColorSpace = format.colorSpace,
        .imageExtent = window->size,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        .preTransform = capabilities.currentTransform,
        .compositeAlpha = 1 << __builtin_ctz(capabilities.supportedCompositeAlpha),
        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
        .clipped = VK_TRUE,
        .oldSwapchain = window->swapchain,
    };
    CHECK(vkQueueWaitIdle(device->queue));
    CHECK(vkCreateSwapchainKHR(device->handle, &info, NULL, &window->swapchain));
    vkDestroySwapchainKHR(device->handle, info.oldSwapchain, NULL);
    uint32_t count;
    CHECK(vkGetSwapchainImagesKHR(device->handle, window->swapchain, &count, NULL));
    if (count > MOST_IMAGES)
        fail("the swapchain has too many images");
    CHECK(vkGetSwapchainImagesKHR(device->handle, window->swapchain, &count, window->images));
}

struct window *window_open(const struct device *device, VkExtent2D size, const char *title)
{
    struct window *window = calloc(1, sizeof *window);
    if (!window)
        fail("out of memory");
    window->device = device;
    open_on_server(window, size, title);
    const VkXcbSurfaceCreateInfoKHR surface_info = {
        .sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
        .connection = window->connection,
        .window = window->id,
    };
    CHECK(vkCreateXcbSurfaceKHR(device->instance, &surface_info, NULL, &window->surface));
    VkBool32 can_present;
    CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(device->physical, device->family, window->surface,
                                               &can_present));
    if (!can_present)
        fail("the device cannot show anything in this window");
    const VkFenceCreateInfo fence_info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    CHECK(vkCreateFence(device->handle, &fence_info, NULL, &window->acquired));
    replace_swapchain(window);
    return window;
}

void window_close(struct window *window)
{
    const struct device *device = window->device;
    CHECK(vkQueueWaitIdle(device->queue));
    vkDestroyFence(device->handle, window->acquired, NULL);
    vkDestroySwapchainKHR(device->handle, window->swapchain, NULL);
    vkDestroySurfaceKHR(device->instance, window->surface, NULL);
    xcb_disconnect(window->connection);
    free(window);
}

bool window_is_wanted(struct window *window)
{
    bool is_wanted = true;
    for (xcb_generic_event_t *event; (event = xcb_poll_for_event(window->connection));
         free(event)) {
        const int type = event->response_type & ~SENT_EVENT_BIT;
        if (type == XCB_KEY_PRESS)
            is_wanted &= ((xcb_key_press_event_t *)event)->detail != ESCAPE_KEY;
        else if (type == XCB_CLIENT_MESSAGE)
            is_wanted &=
                ((xcb_client_message_event_t *)event)->data.data32[0] != window->delete_message;
    }
    return is_wanted && !xcb_connection_has_error(window->connection);
}

static uint32_t acquire_image(struct window *window)
{
    VkDevice device = window->device->handle;
    uint32_t index;
    VkResult result;
    while ((result = vkAcquireNextImageKHR(device, window->swapchain, UINT64_MAX, VK_NULL_HANDLE,
                                           window->acquired, &index)) == VK_ERROR_OUT_OF_DATE_KHR)
        replace_swapchain(window);
    check_result(result, "vkAcquireNextImageKHR");
    CHECK(vkWaitForFences(device, 1, &window->acquired, VK_TRUE, UINT64_MAX));
    CHECK(vkResetFences(device, 1, &window->acquired));
    return index;
}

void window_show(struct window *window, const struct target *target, VkCommandBuffer commands)
{
    const uint32_t index = acquire_image(window);
    VkImage image = window->images[index];
    const VkImageBlit whole = {
        .srcSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, .layerCount = 1},
        .srcOffsets[1] = {target->size.width, target->size.height, 1},
        .dstSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, .layerCount = 1},
        .dstOffsets[1] = {window->size.width, window->size.height, 1},
    };
    change_layout(commands, image, VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_UNDEFINED,
                  VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdBlitImage(commands, target->picture.image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, image,
                   VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &whole, VK_FILTER_LINEAR);
    change_layout(commands, image, VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                  VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    commands_finish(window->device, commands);

    const VkPresentInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
        .swapchainCount = 1,
        .pSwapchains = &window->swapchain,
        .pImageIndices = &index,
    };
    const VkResult result = vkQueuePresentKHR(window->device->queue, &info);
    if (result == VK_SUBOPTIMAL_KHR || result == VK_ERROR_OUT_OF_DATE_KHR)
        replace_swapchain(window);
    else
        check_result(result, "vkQueuePresentKHR");
}
