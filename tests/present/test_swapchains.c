/* What is the same for every window system, on a headless surface. */
#include "tests/present/stage.h"
#include "tests/support/images.h"

#include <stdlib.h>

#define HEADLESS(function) cmocka_unit_test_setup_teardown(function, open_headless, close_headless)

static VkSurfaceKHR headless_surface(void)
{
    const VkHeadlessSurfaceCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    VkSurfaceKHR made;
    assert_success(EXTENSION(gpu, vkCreateHeadlessSurfaceEXT)(gpu->instance, &info, NULL, &made));
    return made;
}

static int open_headless(void **state)
{
    stage_open();
    surface = headless_surface();
    open_chain(chain_info(FIFO));
    return 0;
}

static int close_headless(void **state)
{
    stage_close();
    return 0;
}

static void test_the_queries_agree(void **state)
{
    const VkPhysicalDeviceSurfaceInfo2KHR info = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, .surface = surface};
    VkSurfaceCapabilities2KHR offer = {VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR};
    assert_success(
        EXTENSION(gpu, vkGetPhysicalDeviceSurfaceCapabilities2KHR)(gpu->physical, &info, &offer));
    assert_int_equal(offer.surfaceCapabilities.currentExtent.width, UINT32_MAX);
    assert_int_equal(offer.surfaceCapabilities.minImageCount, chain.image_count);
    for (uint32_t family = 0; family < GPU_FAMILY_COUNT; family++) {
        VkBool32 is_supported = false;
        assert_success(
            vkGetPhysicalDeviceSurfaceSupportKHR(gpu->physical, family, surface, &is_supported));
        assert_true(is_supported);
    }

    VkSurfaceFormat2KHR formats[3] = {{VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR},
                                      {VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR}};
    assert_result(EXTENSION(gpu, vkGetPhysicalDeviceSurfaceFormats2KHR)(gpu->physical, &info,
                                                                        &(uint32_t){2}, formats),
                  VK_INCOMPLETE);
    assert_int_equal(formats[0].surfaceFormat.format, VK_FORMAT_B8G8R8A8_SRGB);
    assert_int_equal(formats[1].surfaceFormat.format, VK_FORMAT_B8G8R8A8_UNORM);
    assert_int_equal(formats[2].surfaceFormat.format, 0);

    VkDeviceGroupPresentCapabilitiesKHR group = {
        VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_CAPABILITIES_KHR, .presentMask = {7, 7}};
    assert_success(vkGetDeviceGroupPresentCapabilitiesKHR(gpu->device, &group));
    assert_true(group.presentMask[0] == 1 && group.presentMask[1] == 0);
    VkRect2D area;
    assert_success(
        vkGetPhysicalDevicePresentRectanglesKHR(gpu->physical, surface, &(uint32_t){1}, &area));
    assert_int_equal(area.extent.width, offer.surfaceCapabilities.maxImageExtent.width);
}

static void test_every_format_works_in_every_mode(void **state)
{
    VkSurfaceFormatKHR formats[16];
    VkPresentModeKHR modes[8];
    uint32_t format_count = COUNT_OF(formats), mode_count = COUNT_OF(modes);
    assert_success(
        vkGetPhysicalDeviceSurfaceFormatsKHR(gpu->physical, surface, &format_count, formats));
    assert_success(
        vkGetPhysicalDeviceSurfacePresentModesKHR(gpu->physical, surface, &mode_count, modes));
    assert_true(format_count == 7 && mode_count == 3);
    for (uint32_t i = 0; i < format_count * mode_count; i++) {
        VkSwapchainCreateInfoKHR info = chain_info(modes[i % mode_count]);
        info.imageFormat = formats[i / mode_count].format;
        info.imageUsage |= VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
        open_chain(info);
        assert_success(show_until_trouble());
    }
}

static void test_images_take_turns(void **state)
{
    VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    info.minImageCount = MAX_IMAGES;
    open_chain(info);
    for (uint32_t i = 0, image; i < 3 * MAX_IMAGES; i++) {
        assert_success(acquire(UINT64_MAX, &image));
        assert_int_equal(image, i % MAX_IMAGES);
        assert_success(present(GPU_COMPUTE, VK_NULL_HANDLE, image));
    }
}

static void test_acquiring_honours_its_timeout(void **state)
{
    uint32_t image;
    assert_success(show_from_blocked_queue(0));
    assert_success(acquire(0, &image));
    assert_result(acquire(0, &image), VK_NOT_READY);
    const uint64_t start = now();
    assert_result(acquire(30 * MILLISECOND, &image), VK_TIMEOUT);
    assert_true(now() - start >= 30 * MILLISECOND);
    release_queue();
    assert_success(acquire(UINT64_MAX, &image));
    assert_int_equal(image, 0);
    assert_result(acquire(UINT64_MAX, &image), VK_ERROR_VALIDATION_FAILED);
    assert_message("has 2 of the 2 images", "07783");
}

static void test_destroying_does_not_wait_for_a_blocked_queue(void **state)
{
    assert_success(show_from_blocked_queue(0));
    assert_success(vkQueueWaitIdle(gpu->queues[GPU_COMPUTE]));
    vkDestroySwapchainKHR(gpu->device, chain.handle, NULL);
    chain = (struct chain){0};
}

static void test_a_retired_swapchain_presents_but_gives_no_image(void **state)
{
    uint32_t image;
    assert_success(acquire(0, &image));
    VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    VkSwapchainKHR second;
    assert_result(vkCreateSwapchainKHR(gpu->device, &info, NULL, &second),
                  VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    assert_message("has a swapchain already");
    info.oldSwapchain = chain.handle;
    second = create_chain(&info).handle;
    assert_success(present(GPU_COMPUTE, VK_NULL_HANDLE, image));
    assert_result(acquire(0, &image), VK_ERROR_OUT_OF_DATE_KHR);
    assert_message("is retired", "01285");
    vkDestroySwapchainKHR(gpu->device, second, NULL);
}

static void test_one_call_presents_to_two_swapchains(void **state)
{
    VkSwapchainCreateInfoKHR info = chain_info(MAILBOX);
    info.surface = headless_surface();
    VkSwapchainKHR both[] = {chain.handle, create_chain(&info).handle};
    uint32_t images[2];
    VkResult results[2];
    const VkPresentInfoKHR presenting = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, .swapchainCount = 2,
                                         both, images, results};
    for (int frame = 0; frame < 5; frame++) {
        for (int i = 0; i < 2; i++) {
            const VkAcquireNextImageInfoKHR acquiring = {
                VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR, .swapchain = both[i], GPU_TIMEOUT,
                .fence = gpu_fence(gpu), 1};
            assert_success(vkAcquireNextImage2KHR(gpu->device, &acquiring, &images[i]));
        }
        assert_success(vkQueuePresentKHR(gpu->queues[GPU_COMPUTE], &presenting));
        assert_true(results[0] == VK_SUCCESS && results[1] == VK_SUCCESS);
    }
    vkDestroySwapchainKHR(gpu->device, both[1], NULL);
    vkDestroySurfaceKHR(gpu->instance, info.surface, NULL);
}

static void test_an_image_can_be_bound_to_a_swapchain(void **state)
{
    const VkImageSwapchainCreateInfoKHR for_chain = {
        VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, .swapchain = chain.handle};
    struct gpu_image alias = {
        .info = gpu_image_info((VkImageCreateInfo){.pNext = &for_chain,
                                                   .imageType = VK_IMAGE_TYPE_2D,
                                                   .format = VK_FORMAT_B8G8R8A8_UNORM,
                                                   .extent = {WIDTH, HEIGHT},
                                                   .usage = chain_info(FIFO).imageUsage})};
    assert_success(vkCreateImage(gpu->device, &alias.info, NULL, &alias.handle));
    gpu_own(gpu, VK_OBJECT_TYPE_IMAGE, alias.handle);
    VkBindImageMemorySwapchainInfoKHR to_chain = {
        VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, NULL, chain.handle, 2};
    const VkBindImageMemoryInfo binding = {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &to_chain,
                                           alias.handle};
    assert_result(vkBindImageMemory2(gpu->device, 1, &binding), VK_ERROR_VALIDATION_FAILED);
    assert_message("has no image 2", "01644");
    to_chain.imageIndex = 1;
    assert_success(vkBindImageMemory2(gpu->device, 1, &binding));

    assert_success(show_picture(4));
    assert_success(show_picture(5));
    assert_success(vkDeviceWaitIdle(gpu->device));
    static uint32_t pixels[WIDTH * HEIGHT];
    gpu_download(gpu, &alias, gpu_whole_level(&alias, 0), pixels, sizeof pixels);
    assert_true(is_picture(5, pixels, WIDTH, chain.extent));
}

#define assert_refused(change, ...)                                          \
    do {                                                                     \
        VkSwapchainCreateInfoKHR info = chain_info(FIFO);                    \
        change;                                                              \
        assert_result(vkCreateSwapchainKHR(gpu->device, &info, NULL, &made), \
                      VK_ERROR_VALIDATION_FAILED);                           \
        assert_message("vkCreateSwapchainKHR", __VA_ARGS__);                 \
    } while (false)

static void test_a_swapchain_that_cannot_be_is_refused(void **state)
{
    close_chain();
    VkSwapchainKHR made;
    assert_refused(info.flags = VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR, "flag");
    assert_refused(info.minImageCount = MAX_IMAGES + 1, "01272");
    assert_refused(info.imageFormat = VK_FORMAT_R32_SFLOAT, "01273");
    assert_refused(info.imageColorSpace = VK_COLOR_SPACE_HDR10_HLG_EXT, "01273");
    assert_refused(info.imageExtent.height = 0, "01689");
    assert_refused(info.imageExtent.width = UINT32_MAX, "07781");
    assert_refused(info.imageArrayLayers = 2, "01275");
    assert_refused(info.imageUsage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, "01427");
    assert_refused(
        (info.imageFormat = VK_FORMAT_B8G8R8A8_SRGB, info.imageUsage = VK_IMAGE_USAGE_STORAGE_BIT),
        "01778");
    assert_refused(info.preTransform = VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR, "01279");
    assert_refused(info.presentMode = VK_PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR, "01281");

    VkSwapchainCreateInfoKHR too_few = chain_info(FIFO);
    too_few.minImageCount = 0;
    open_chain(too_few);
    assert_message("02839");
    assert_int_equal(chain.image_count, 2);
}

static void test_a_refused_present_loses_nothing(void **state)
{
    VkSemaphore timeline = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    VkSemaphore binary = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY);
    uint32_t image;
    assert_result(vkAcquireNextImageKHR(gpu->device, chain.handle, 0, timeline, NULL, &image),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("is a timeline", "03265");
    assert_success(acquire(0, &image));
    assert_result(present(GPU_COMPUTE, VK_NULL_HANDLE, image + 1), VK_ERROR_VALIDATION_FAILED);
    assert_message("has not been acquired", "01430");
    assert_result(present(GPU_COMPUTE, VK_NULL_HANDLE, 1000), VK_ERROR_VALIDATION_FAILED);
    assert_message("image 1000", "01430");
    assert_result(present(GPU_COMPUTE, timeline, image), VK_ERROR_VALIDATION_FAILED);
    assert_message("is a timeline", "03267");
    assert_result(present(GPU_COMPUTE, binary, image), VK_ERROR_VALIDATION_FAILED);
    assert_message("no signal", "03268");

    assert_success(gpu_submit(gpu, (struct gpu_submission){.signal = binary}));
    assert_success(present(GPU_COMPUTE, binary, image));
    assert_success(show_until_trouble());
}

static void test_a_semaphore_that_is_signalled_twice_counts_once(void **state)
{
    const struct gpu_submission waiting = {.wait = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY)};
    for (uint32_t i = 0, image; i < 2; i++)
        assert_success(
            vkAcquireNextImageKHR(gpu->device, chain.handle, 0, waiting.wait, NULL, &image));
    assert_message("nothing has waited for", "01286");
    assert_success(gpu_submit(gpu, waiting));
    assert_result(gpu_submit(gpu, waiting), VK_ERROR_VALIDATION_FAILED);
    assert_message("no signal");
}

static void test_destroying_too_early_is_reported_and_harmless(void **state)
{
    vkDestroyImage(gpu->device, chain.images[0], NULL);
    assert_message("belongs to a swapchain", "04882");
    vkDestroySurfaceKHR(gpu->instance, surface, NULL);
    surface = VK_NULL_HANDLE;
    assert_message("still has a swapchain", "01266");

    VkSemaphore gate = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    assert_success(gpu_submit(
        gpu, (struct gpu_submission){.commands = picture_commands(GPU_COMPUTE, chain.images[0], 0),
                                     .wait = gate,
                                     .wait_value = 1}));
    vkDestroySwapchainKHR(gpu->device, chain.handle, NULL);
    chain = (struct chain){0};
    signal_from_host(gate, 1);
    assert_message("vkDestroySwapchainKHR", "still in use", "01282");
    assert_success(vkDeviceWaitIdle(gpu->device));
}

static void test_a_lost_device_ends_every_wait(void **state)
{
    stage_close();
    setenv("TUFF_FAULT", "lost@submit:3", true);
    open_headless(state);
    unsetenv("TUFF_FAULT");
    uint32_t image;
    assert_success(show_from_blocked_queue(0));
    assert_success(acquire(0, &image));
    assert_result(gpu_submit(gpu, (struct gpu_submission){0}), VK_ERROR_DEVICE_LOST);
    assert_message("TUFF_FAULT");
    assert_result(present(GPU_COMPUTE, VK_NULL_HANDLE, image), VK_ERROR_DEVICE_LOST);
    assert_result(
        vkAcquireNextImageKHR(gpu->device, chain.handle, UINT64_MAX, NULL, gpu_fence(gpu), &image),
        VK_ERROR_DEVICE_LOST);
}

static long allocations_left, live_allocations;

static void *allocate(void *user, size_t size, size_t alignment, VkSystemAllocationScope scope)
{
    if (allocations_left-- <= 0)
        return NULL;
    live_allocations++;
    return malloc(size);
}

static void release(void *user, void *memory)
{
    live_allocations -= memory != NULL;
    free(memory);
}

static void test_creation_survives_each_failed_allocation(void **state)
{
    const VkAllocationCallbacks allocator = {.pfnAllocation = allocate, .pfnFree = release};
    close_chain();
    VkDeviceSize heap_size;
    const VkDeviceSize used = read_budget(&heap_size).heapUsage[0];
    const VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    VkResult result = VK_ERROR_OUT_OF_HOST_MEMORY;
    long allowed = 0;
    for (; result == VK_ERROR_OUT_OF_HOST_MEMORY; allowed++) {
        VkSwapchainKHR made = VK_NULL_HANDLE;
        allocations_left = allowed;
        result = vkCreateSwapchainKHR(gpu->device, &info, &allocator, &made);
        vkDestroySwapchainKHR(gpu->device, made, &allocator);
        assert_int_equal(live_allocations, 0);
        assert_int_equal(read_budget(&heap_size).heapUsage[0], used);
    }
    assert_success(result);
    assert_true(allowed > 4);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        HEADLESS(test_the_queries_agree),
        HEADLESS(test_every_format_works_in_every_mode),
        HEADLESS(test_images_take_turns),
        HEADLESS(test_acquiring_honours_its_timeout),
        HEADLESS(test_destroying_does_not_wait_for_a_blocked_queue),
        HEADLESS(test_a_retired_swapchain_presents_but_gives_no_image),
        HEADLESS(test_one_call_presents_to_two_swapchains),
        HEADLESS(test_an_image_can_be_bound_to_a_swapchain),
        HEADLESS(test_a_swapchain_that_cannot_be_is_refused),
        HEADLESS(test_a_refused_present_loses_nothing),
        HEADLESS(test_a_semaphore_that_is_signalled_twice_counts_once),
        HEADLESS(test_destroying_too_early_is_reported_and_harmless),
        HEADLESS(test_a_lost_device_ends_every_wait),
        HEADLESS(test_creation_survives_each_failed_allocation),
    };
    return RUN_TESTS(tests, argc, argv);
}
