/* Opens a device with the extensions for presenting, and draws to a swapchain. */
#include "tests/present/stage.h"

#include "tests/api/process.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

VkSurfaceKHR surface;
struct chain chain;

static VkSemaphore gate;
static uint64_t gate_value;

static VkBool32 keep_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                             VkDebugUtilsMessageTypeFlagsEXT types,
                             const VkDebugUtilsMessengerCallbackDataEXT *data, void *user)
{
    const size_t used = strlen(gpu->messages);
    if (strncmp(data->pMessage, "tuff: ", 6) == 0)
        snprintf(gpu->messages + used, sizeof gpu->messages - used, "%s\n", data->pMessage);
    return VK_FALSE;
}

static void open_instance(void)
{
    static const char *const extensions[] = {
        "VK_EXT_debug_utils", "VK_EXT_headless_surface", "VK_KHR_get_surface_capabilities2",
        "VK_KHR_surface",     "VK_KHR_wayland_surface",  "VK_KHR_xcb_surface",
        "VK_KHR_xlib_surface"};
    const VkInstanceCreateInfo info = {
        VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &(VkApplicationInfo){VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                                 .apiVersion = VK_API_VERSION_1_3},
        .enabledExtensionCount = COUNT_OF(extensions),
        .ppEnabledExtensionNames = extensions,
    };
    assert_success(vkCreateInstance(&info, NULL, &gpu->instance));
    const VkDebugUtilsMessengerCreateInfoEXT messenger = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
                       VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = keep_message,
    };
    assert_success(EXTENSION(gpu, vkCreateDebugUtilsMessengerEXT)(gpu->instance, &messenger, NULL,
                                                                  &gpu->messenger));
    assert_success(vkEnumeratePhysicalDevices(gpu->instance, &(uint32_t){1}, &gpu->physical));
}

static void open_device(void)
{
    static const float priority = 1;
    VkDeviceQueueCreateInfo queues[GPU_FAMILY_COUNT];
    for (uint32_t family = 0; family < GPU_FAMILY_COUNT; family++)
        queues[family] = (VkDeviceQueueCreateInfo){VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                                   .queueFamilyIndex = family, 1, &priority};
    const VkDeviceCreateInfo info = {
        VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        &(VkPhysicalDeviceVulkan12Features){VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
                                            .timelineSemaphore = true, .bufferDeviceAddress = true},
        .queueCreateInfoCount = GPU_FAMILY_COUNT,
        .pQueueCreateInfos = queues,
        .enabledExtensionCount = 1,
        .ppEnabledExtensionNames = (const char *[]){"VK_KHR_swapchain"},
    };
    assert_success(vkCreateDevice(gpu->physical, &info, NULL, &gpu->device));
    for (uint32_t family = 0; family < GPU_FAMILY_COUNT; family++) {
        gpu->families[family] = family;
        vkGetDeviceQueue(gpu->device, family, 0, &gpu->queues[family]);
        gpu->pools[family] = gpu_pool(gpu, family, 0);
    }
}

void stage_open(void)
{
    gpu = calloc(1, sizeof *gpu);
    pthread_mutex_init(&gpu->message_lock, NULL);
    open_instance();
    open_device();
    gate = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    gate_value = 0;
}

void stage_close(void)
{
    release_queue(); /* a failed test may have left it blocked */
    close_chain();
    vkDestroySurfaceKHR(gpu->instance, surface, NULL);
    surface = VK_NULL_HANDLE;
    char messages[sizeof gpu->messages];
    gpu_take_messages(gpu, messages);
    gpu_close(gpu);
    assert_string_equal(messages, "");
}

uint64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * UINT64_C(1000000000) + time.tv_nsec;
}

VkSwapchainCreateInfoKHR chain_info(VkPresentModeKHR mode)
{
    VkSurfaceCapabilitiesKHR offer;
    assert_success(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu->physical, surface, &offer));
    return (VkSwapchainCreateInfoKHR){
        VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = surface,
        .minImageCount = offer.minImageCount,
        .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
        .imageExtent = offer.currentExtent.width == UINT32_MAX ? (VkExtent2D){WIDTH, HEIGHT}
                                                               : offer.currentExtent,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .compositeAlpha = offer.supportedCompositeAlpha & -offer.supportedCompositeAlpha,
        .presentMode = mode,
    };
}

struct chain create_chain(const VkSwapchainCreateInfoKHR *info)
{
    struct chain made = {.extent = info->imageExtent, .image_count = MAX_IMAGES};
    assert_success(vkCreateSwapchainKHR(gpu->device, info, NULL, &made.handle));
    assert_success(
        vkGetSwapchainImagesKHR(gpu->device, made.handle, &made.image_count, made.images));
    return made;
}

void open_chain(VkSwapchainCreateInfoKHR info)
{
    info.oldSwapchain = chain.handle;
    const struct chain successor = create_chain(&info);
    close_chain();
    chain = successor;
}

void close_chain(void)
{
    vkDeviceWaitIdle(gpu->device);
    vkDestroySwapchainKHR(gpu->device, chain.handle, NULL);
    chain = (struct chain){0};
}

uint32_t picture_pixel(uint32_t picture, uint32_t x, uint32_t y)
{
    const uint32_t mixed = (x * 4099 + y + (picture << 24)) * 2654435761U;
    return (mixed ^ mixed >> 15) | 0xff000000; /* screenshots divide by alpha */
}

bool is_picture(uint32_t picture, const uint32_t *pixels, size_t row_length, VkExtent2D extent)
{
    uint32_t difference = 0;
    for (uint32_t y = 0; y < extent.height; y++)
        for (uint32_t x = 0; x < extent.width; x++)
            difference |= pixels[y * row_length + x] ^ picture_pixel(picture, x, y);
    return (difference & 0xffffff) == 0;
}

VkResult acquire(uint64_t timeout, uint32_t *image)
{
    VkFence fence = gpu_fence(gpu);
    const VkResult result =
        vkAcquireNextImageKHR(gpu->device, chain.handle, timeout, VK_NULL_HANDLE, fence, image);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR)
        assert_success(gpu_wait(gpu, fence));
    else
        assert_result(vkGetFenceStatus(gpu->device, fence), VK_NOT_READY);
    return result;
}

VkResult present(enum gpu_family family, VkSemaphore wait, uint32_t image)
{
    VkResult own_result = VK_RESULT_MAX_ENUM;
    const VkPresentInfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   NULL,
                                   wait ? 1 : 0,
                                   &wait,
                                   1,
                                   &chain.handle,
                                   &image,
                                   &own_result};
    const VkResult result = vkQueuePresentKHR(gpu->queues[family], &info);
    assert_result(own_result, result);
    return result;
}

static const VkImageSubresourceRange whole_image = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

static void change_layout(VkCommandBuffer commands, VkImage image, VkImageLayout from,
                          VkImageLayout to)
{
    const VkImageMemoryBarrier barrier = {
        VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .image = image,
        .subresourceRange = whole_image,
    };
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, &barrier);
}

static VkCommandBuffer begin_frame(enum gpu_family family, VkImage image)
{
    VkCommandBuffer commands = gpu_begin_on(gpu, family, PRIMARY, 0);
    change_layout(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    return commands;
}

static VkCommandBuffer end_frame(VkCommandBuffer commands, VkImage image)
{
    change_layout(commands, image, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    assert_success(vkEndCommandBuffer(commands));
    return commands;
}

VkCommandBuffer picture_commands(enum gpu_family family, VkImage image, uint32_t picture)
{
    const VkExtent2D extent = chain.extent;
    const struct gpu_buffer pixels = gpu_buffer(gpu, 4 * extent.width * extent.height);
    for (uint32_t y = 0; y < extent.height; y++)
        for (uint32_t x = 0; x < extent.width; x++)
            pixels.words[y * extent.width + x] = picture_pixel(picture, x, y);
    const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                      .imageExtent = {extent.width, extent.height, 1}};
    VkCommandBuffer commands = begin_frame(family, image);
    vkCmdCopyBufferToImage(commands, pixels.handle, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    return end_frame(commands, image);
}

static VkCommandBuffer color_commands(VkImage image, const VkClearColorValue *color)
{
    VkCommandBuffer commands = begin_frame(GPU_COMPUTE, image);
    vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, color, 1, &whole_image);
    return end_frame(commands, image);
}

static VkResult show(enum gpu_family presenting, uint32_t picture, const VkClearColorValue *color)
{
    struct gpu_submission drawing = {.wait = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY),
                                     .signal = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY)};
    uint32_t index;
    const VkResult result = vkAcquireNextImageKHR(gpu->device, chain.handle, GPU_TIMEOUT,
                                                  drawing.wait, VK_NULL_HANDLE, &index);
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR)
        return result;
    drawing.commands = color ? color_commands(chain.images[index], color)
                             : picture_commands(GPU_COMPUTE, chain.images[index], picture);
    assert_success(gpu_submit(gpu, drawing));
    return present(presenting, drawing.signal, index);
}

VkResult show_picture(uint32_t picture)
{
    return show(picture % GPU_FAMILY_COUNT, picture, NULL);
}

VkResult show_color(VkClearColorValue color)
{
    return show(GPU_COMPUTE, 0, &color);
}

VkResult show_until_trouble(void)
{
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i <= chain.image_count + 1 && result == VK_SUCCESS; i++)
        result = show_picture(i);
    return result;
}

VkResult show_from_blocked_queue(uint32_t picture)
{
    assert_success(gpu_submit(
        gpu, (struct gpu_submission){GPU_TRANSFER, .wait = gate, .wait_value = gate_value + 1}));
    return show(GPU_TRANSFER, picture, NULL);
}

void release_queue(void)
{
    signal_from_host(gate, ++gate_value);
}

static void scribble_and_destroy(size_t unused)
{
    for (uint32_t i = 0; i < chain.image_count; i++)
        assert_success(gpu_run(gpu, picture_commands(GPU_COMPUTE, chain.images[i], 99)));
    assert_result(show_picture(0), VK_ERROR_SURFACE_LOST_KHR);
    stage_close();
}

void assert_child_loses_window(void)
{
    skip_under_sanitizers();
    assert_success(vkDeviceWaitIdle(gpu->device));
    assert_child_exits_cleanly(scribble_and_destroy, 0);
}
