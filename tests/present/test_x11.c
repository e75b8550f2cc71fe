/* Presents to an Xvfb of each test's own, and reads back what its screen shows. */
#define VK_USE_PLATFORM_XCB_KHR
#define VK_USE_PLATFORM_XLIB_KHR

#include "tests/present/relay.h"
#include "tests/present/server.h"
#include "tests/present/stage.h"

#include <X11/Xlib-xcb.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>
#include <xcb/randr.h>

struct setting {
    const char *screen;     /* by default, 320x240x24 */
    const char *options[2]; /* of the server */
    int relay_domain;       /* 0 for a direct connection */
    bool uses_xlib;
};

#define TEST_ON(name, function, ...)                                     \
    {                                                                    \
        #function name, function, open_x11, close_x11, &(struct setting) \
        {                                                                \
            __VA_ARGS__                                                  \
        }                                                                \
    }
#define TEST_XCB(function) TEST_ON("", function, 0)
#define TEST_XCB_AND_XLIB(function) \
    TEST_XCB(function), TEST_ON(" Xlib", function, .uses_xlib = true)
#define NO_SHM .options = {"-extension", "MIT-SHM"}

static pid_t server;
static char display_name[16], socket_path[64];
static struct relay relay;
static Display *display, *volatile abandoned_display;
static xcb_connection_t *connection;
static const xcb_screen_t *screen;
static xcb_window_t window;

static void start_server(const struct setting *setting)
{
    int ready[2];
    char word[16] = "";
    assert_int_equal(pipe(ready), 0);
    snprintf(word, sizeof word, "%d", ready[1]);
    server = start_program((const char *[]){"Xvfb", "-displayfd", word, "-nolisten", "tcp",
                                            "-noreset", "-extension", "GLX", "-screen", "0",
                                            setting->screen ? setting->screen : "320x240x24",
                                            setting->options[0], setting->options[1], NULL});
    close(ready[1]);
    FILE *answer = fdopen(ready[0], "r");
    if (!fgets(word, sizeof word, answer))
        fail_msg("Xvfb did not start. tools/setup --test installs it.");
    fclose(answer);
    snprintf(display_name, sizeof display_name, ":%d", atoi(word));
    snprintf(socket_path, sizeof socket_path, "/tmp/.X11-unix/X%d", atoi(word));
}

static void create_window(uint16_t width, uint16_t height)
{
    window = xcb_generate_id(connection);
    xcb_create_window(connection, XCB_COPY_FROM_PARENT, window, screen->root, 0, 0, width, height,
                      0, XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, XCB_CW_BACK_PIXEL,
                      &screen->black_pixel);
    xcb_map_window(connection, window);
    const VkXlibSurfaceCreateInfoKHR of_xlib = {VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR,
                                                .dpy = display, window};
    const VkXcbSurfaceCreateInfoKHR of_xcb = {VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                              .connection = connection, window};
    assert_success(display ? vkCreateXlibSurfaceKHR(gpu->instance, &of_xlib, NULL, &surface)
                           : vkCreateXcbSurfaceKHR(gpu->instance, &of_xcb, NULL, &surface));
}

static int open_x11(void **state)
{
    const struct setting *setting = *state;
    start_server(setting);
    display = setting->uses_xlib ? XOpenDisplay(display_name) : NULL;
    if (display)
        connection = XGetXCBConnection(display);
    else if (setting->relay_domain)
        connection =
            xcb_connect_to_fd(relay_start(&relay, socket_path, setting->relay_domain), NULL);
    else
        connection = xcb_connect(display_name, NULL);
    assert_int_equal(xcb_connection_has_error(connection), 0);
    screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
    stage_open();
    create_window(WIDTH, HEIGHT);
    return 0;
}

static void synchronize(void)
{
    free(xcb_get_input_focus_reply(connection, xcb_get_input_focus(connection), NULL));
}

/* No error of the driver's may be left in the application's events. */
static int close_x11(void **state)
{
    if (server)
        kill(server, SIGCONT);
    stage_close();
    if (display && server) {
        XCloseDisplay(display);
    } else if (display) {
        abandoned_display = display; /* closing it would call Xlib's fatal handler */
    } else {
        if (server)
            synchronize();
        assert_null(xcb_poll_for_queued_event(connection));
        xcb_disconnect(connection);
    }
    if (((const struct setting *)*state)->relay_domain)
        relay_finish(&relay);
    end_program(&server, SIGTERM);
    return 0;
}

/* Its name is free from the moment of its death, so the socket goes first. */
static void kill_server(void)
{
    unlink(socket_path);
    end_program(&server, SIGKILL);
}

static void resize_window(uint32_t width, uint32_t height)
{
    xcb_configure_window(connection, window, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                         (uint32_t[]){width, height});
    synchronize();
}

static xcb_get_image_reply_t *read_screen(int16_t x, VkExtent2D extent)
{
    xcb_get_image_reply_t *image =
        xcb_get_image_reply(connection,
                            xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, screen->root, x, 0,
                                          extent.width, extent.height, UINT32_MAX),
                            NULL);
    assert_non_null(image);
    return image;
}

static uint32_t pixel_at(int16_t x)
{
    xcb_get_image_reply_t *image = read_screen(x, (VkExtent2D){1, 1});
    const uint32_t pixel = *(uint32_t *)xcb_get_image_data(image);
    free(image);
    return pixel & ((1U << screen->root_depth) - 1);
}

static bool shows(uint32_t picture, VkExtent2D extent)
{
    xcb_get_image_reply_t *image = read_screen(0, extent);
    const bool is_shown =
        is_picture(picture, (uint32_t *)xcb_get_image_data(image), extent.width, extent);
    free(image);
    return is_shown;
}

static void await_picture(uint32_t picture)
{
    for (const uint64_t end = now() + GPU_TIMEOUT; !shows(picture, chain.extent); usleep(1000))
        assert_true(now() < end);
}

static void show_in_each_mode(void)
{
    static const VkPresentModeKHR modes[] = {FIFO, MAILBOX, IMMEDIATE};
    uint32_t picture = 0;
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        open_chain(chain_info(modes[i]));
        for (uint32_t burst = 1; burst <= 4; burst++) {
            for (uint32_t frame = 0; frame < burst; frame++)
                assert_success(show_picture(++picture));
            await_picture(picture);
        }
    }
}

static void test_frames_go_through_shared_memory(void **state)
{
    assert_true(display ? vkGetPhysicalDeviceXlibPresentationSupportKHR(gpu->physical, 2, display,
                                                                        screen->root_visual)
                        : vkGetPhysicalDeviceXcbPresentationSupportKHR(gpu->physical, 2, connection,
                                                                       screen->root_visual));
    show_in_each_mode();
    assert_int_equal(count_shared_images(server), chain.image_count);
    close_chain();
    synchronize();
    assert_int_equal(count_shared_images(server) + count_shared_images(getpid()), 0);
}

static void test_frames_are_sent(void **state)
{
    show_in_each_mode();
    assert_int_equal(count_shared_images(server), 0);
}

static void test_frames_are_sent_if_no_file_can_be_made(void **state)
{
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, limit.rlim_max});
    open_chain(chain_info(FIFO));
    setrlimit(RLIMIT_FSIZE, &limit);
    assert_success(show_picture(1));
    await_picture(1);
    assert_int_equal(count_shared_images(server), 0);
}

static void test_a_frame_can_be_larger_than_a_request(void **state)
{
    resize_window(1201, 1000);
    assert_true(xcb_get_maximum_request_length(connection) < 1201 * 1000);
    open_chain(chain_info(FIFO));
    assert_success(show_picture(1));
    await_picture(1);
}

static void test_each_format_has_the_screens_channels(void **state)
{
    const xcb_visualtype_t *visual = NULL;
    for (xcb_depth_iterator_t depth = xcb_screen_allowed_depths_iterator(screen); depth.rem;
         xcb_depth_next(&depth))
        for (int i = 0; i < depth.data->visuals_len; i++)
            if (xcb_depth_visuals(depth.data)[i].visual_id == screen->root_visual)
                visual = &xcb_depth_visuals(depth.data)[i];
    assert_non_null(visual);
    const uint32_t masks[] = {visual->red_mask, visual->green_mask, visual->blue_mask};
    VkSurfaceFormatKHR formats[8];
    uint32_t count = COUNT_OF(formats);
    assert_success(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu->physical, surface, &count, formats));
    assert_int_equal(count, screen->root_depth == 24 ? 2 : 1);

    for (uint32_t i = 0; i < 3 * count; i++) {
        VkSwapchainCreateInfoKHR info = chain_info(FIFO);
        info.imageFormat = formats[i / 3].format;
        open_chain(info);
        assert_success(show_color((VkClearColorValue){{i % 3 == 0, i % 3 == 1, i % 3 == 2, 1}}));
        close_chain(); /* which shows what is left */
        assert_int_equal(pixel_at(WIDTH - 1), masks[i % 3]);
    }
}

static void test_a_palette_cannot_be_presented_to(void **state)
{
    VkBool32 is_supported = true;
    assert_success(vkGetPhysicalDeviceSurfaceSupportKHR(gpu->physical, 0, surface, &is_supported));
    assert_false(is_supported);
    assert_false(vkGetPhysicalDeviceXcbPresentationSupportKHR(gpu->physical, 0, connection,
                                                              screen->root_visual));
    const VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    assert_result(vkCreateSwapchainKHR(gpu->device, &info, NULL, &chain.handle),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("01270");
}

static void test_a_resize_outdates_the_swapchain(void **state)
{
    open_chain(chain_info(FIFO));
    assert_success(show_until_trouble());
    resize_window(300, 100);
    assert_result(show_until_trouble(), VK_ERROR_OUT_OF_DATE_KHR);
    assert_result(show_picture(0), VK_ERROR_OUT_OF_DATE_KHR);
    open_chain(chain_info(FIFO));
    assert_true(chain.extent.width == 300 && chain.extent.height == 100);
    assert_success(show_picture(7));
    await_picture(7);
}

static void test_an_idle_swapchain_learns_of_a_resize(void **state)
{
    open_chain(chain_info(FIFO));
    resize_window(300, 100);
    uint32_t image;
    VkResult result;
    do
        result = acquire(MILLISECOND, &image);
    while (result == VK_SUCCESS || result == VK_TIMEOUT);
    assert_result(result, VK_ERROR_OUT_OF_DATE_KHR);
}

static void test_a_smaller_swapchain_is_suboptimal_and_shows_no_padding(void **state)
{
    VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    resize_window(300, 200);
    xcb_change_window_attributes(connection, window, XCB_CW_BACK_PIXEL, &screen->white_pixel);
    xcb_clear_area(connection, false, window, 0, 0, 0, 0);
    open_chain(info);
    assert_result(show_until_trouble(), VK_SUBOPTIMAL_KHR);
    assert_result(show_picture(7), VK_SUBOPTIMAL_KHR);
    await_picture(7);
    assert_int_equal(pixel_at(WIDTH), screen->white_pixel);
}

static void assert_surface_is_lost(VkSwapchainCreateInfoKHR info)
{
    assert_result(show_until_trouble(), VK_ERROR_SURFACE_LOST_KHR);
    VkSurfaceCapabilitiesKHR offer;
    assert_result(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu->physical, surface, &offer),
                  VK_ERROR_SURFACE_LOST_KHR);
    close_chain();
    assert_result(vkCreateSwapchainKHR(gpu->device, &info, NULL, &chain.handle),
                  VK_ERROR_SURFACE_LOST_KHR);
}

static void test_a_closed_window_is_lost(void **state)
{
    const VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    open_chain(info);
    assert_success(show_until_trouble());
    xcb_destroy_window(connection, window);
    assert_surface_is_lost(info);
}

static void test_a_killed_server_is_lost(void **state)
{
    const VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    open_chain(info);
    assert_success(show_picture(1));
    await_picture(1);
    if (display)
        XNoOp(display); /* left in Xlib's buffer */
    kill_server();
    assert_surface_is_lost(info);
}

/* The socket looks sound, but writing to it raises SIGPIPE. */
static void test_a_broken_pipe_raises_no_signal(void **state)
{
    synchronize();
    freeze_program(server);
    shutdown(xcb_get_file_descriptor(connection), SHUT_WR);
    VkSurfaceCapabilitiesKHR offer;
    assert_result(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu->physical, surface, &offer),
                  VK_ERROR_SURFACE_LOST_KHR);
}

static void test_a_frozen_server_holds_up_neither_queue_nor_timeout(void **state)
{
    const VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    open_chain(info);
    freeze_program(server);
    for (uint32_t i = 0; i < chain.image_count; i++)
        assert_success(show_picture(i));
    assert_success(vkDeviceWaitIdle(gpu->device));
    uint32_t image;
    assert_result(acquire(0, &image), VK_NOT_READY);
    assert_result(acquire(10 * MILLISECOND, &image), VK_TIMEOUT);
    kill_server();
    assert_surface_is_lost(info);
}

static void test_a_frame_waits_for_its_queue(void **state)
{
    open_chain(chain_info(IMMEDIATE));
    assert_success(show_from_blocked_queue(1));
    assert_success(vkQueueWaitIdle(gpu->queues[GPU_COMPUTE]));
    usleep(20000);
    assert_false(shows(1, chain.extent));
    release_queue();
    await_picture(1);
}

static void attach_monitor(uint32_t hertz)
{
    xcb_randr_get_screen_resources_reply_t *resources = xcb_randr_get_screen_resources_reply(
        connection, xcb_randr_get_screen_resources(connection, screen->root), NULL);
    const xcb_randr_mode_info_t timing = {.width = screen->width_in_pixels,
                                          .height = screen->height_in_pixels,
                                          .dot_clock = 400 * 300 * hertz,
                                          .htotal = 400,
                                          .vtotal = 300,
                                          .name_len = 4};
    xcb_randr_create_mode_reply_t *mode = xcb_randr_create_mode_reply(
        connection, xcb_randr_create_mode(connection, screen->root, timing, 4, "test"), NULL);
    assert_true(resources && mode);
    const xcb_randr_output_t *output = xcb_randr_get_screen_resources_outputs(resources);
    xcb_randr_add_output_mode(connection, *output, mode->mode);
    free(xcb_randr_set_crtc_config_reply(
        connection,
        xcb_randr_set_crtc_config(connection, *xcb_randr_get_screen_resources_crtcs(resources),
                                  XCB_CURRENT_TIME, resources->config_timestamp, 0, 0, mode->mode,
                                  XCB_RANDR_ROTATION_ROTATE_0, 1, output),
        NULL));
    free(mode);
    free(resources);
}

struct run {
    uint64_t frames_sent, refreshes;
};

static struct run run_at_50_hertz(VkPresentModeKHR mode, uint32_t frame_count)
{
    open_chain(chain_info(mode));
    const uint64_t start = now(), bytes_before = relay.bytes_to_server;
    for (uint32_t i = 1; i <= frame_count; i++)
        assert_success(show_picture(i));
    await_picture(frame_count);
    return (struct run){(relay.bytes_to_server - bytes_before) / (4 * 256 * HEIGHT),
                        (now() - start) / (20 * MILLISECOND) + 2};
}

/* These hold however slow the machine is. */
static void test_modes_follow_the_monitor(void **state)
{
    attach_monitor(50);
    resize_window(256, HEIGHT);
    const struct run fifo = run_at_50_hertz(FIFO, 10);
    assert_true(fifo.frames_sent >= 10 && fifo.refreshes >= 10);
    const struct run mailbox = run_at_50_hertz(MAILBOX, 40);
    assert_in_range(mailbox.frames_sent, 1, mailbox.refreshes * 5 / 4);
    assert_true(run_at_50_hertz(IMMEDIATE, 20).frames_sent >= 20);
}

static void test_a_forked_child_leaves_the_window_alone(void **state)
{
    open_chain(chain_info(FIFO));
    uint32_t image;
    assert_success(acquire(GPU_TIMEOUT, &image));
    assert_success(gpu_run(gpu, picture_commands(GPU_COMPUTE, chain.images[image], 1)));
    assert_child_loses_window();
    assert_success(present(GPU_COMPUTE, VK_NULL_HANDLE, image));
    close_chain();
    assert_true(shows(1, (VkExtent2D){WIDTH, HEIGHT}));
}

static void test_a_leaked_swapchain_stops_with_its_device(void **state)
{
    __attribute__((used)) static struct {
        VkSurfaceKHR surface;
        VkSwapchainKHR swapchain;
    } leaked; /* where the leak checker finds them */
    open_chain(chain_info(FIFO));
    assert_success(show_picture(1));
    await_picture(1);
    assert_true(has_thread("tuff-present"));
    leaked.surface = surface;
    leaked.swapchain = chain.handle;
    surface = VK_NULL_HANDLE;
    chain = (struct chain){0};
    stage_close();
    for (const uint64_t end = now() + GPU_TIMEOUT; has_thread("tuff-present"); usleep(1000))
        assert_true(now() < end);
    stage_open();
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_DFL); /* whatever was inherited */
    XInitThreads();
    const struct CMUnitTest tests[] = {
        TEST_XCB_AND_XLIB(test_frames_go_through_shared_memory),
        TEST_ON(" without MIT-SHM", test_frames_are_sent, NO_SHM),
        TEST_ON(" over TCP", test_frames_are_sent, .relay_domain = AF_INET),
        TEST_ON(" over a forwarded socket", test_frames_are_sent, .relay_domain = AF_UNIX),
        TEST_XCB(test_frames_are_sent_if_no_file_can_be_made),
        TEST_ON("", test_a_frame_can_be_larger_than_a_request, "1280x1024x24",
                {"-maxbigreqsize", "1"}, AF_INET),
        TEST_ON(" of 16 bits", test_each_format_has_the_screens_channels, "320x240x16", NO_SHM),
        TEST_ON(" of 24 bits", test_each_format_has_the_screens_channels, "320x240x24"),
        TEST_ON(" of 30 bits", test_each_format_has_the_screens_channels, "320x240x30"),
        TEST_ON("", test_a_palette_cannot_be_presented_to, "320x240x8"),
        TEST_XCB(test_a_resize_outdates_the_swapchain),
        TEST_XCB(test_an_idle_swapchain_learns_of_a_resize),
        TEST_ON("", test_a_smaller_swapchain_is_suboptimal_and_shows_no_padding, NO_SHM),
        TEST_XCB_AND_XLIB(test_a_closed_window_is_lost),
        TEST_XCB_AND_XLIB(test_a_killed_server_is_lost),
        TEST_XCB(test_a_broken_pipe_raises_no_signal),
        TEST_XCB(test_a_frozen_server_holds_up_neither_queue_nor_timeout),
        TEST_XCB(test_a_frame_waits_for_its_queue),
        TEST_ON("", test_modes_follow_the_monitor, .relay_domain = AF_INET),
        TEST_XCB(test_a_forked_child_leaves_the_window_alone),
        TEST_XCB(test_a_leaked_swapchain_stops_with_its_device),
    };
    return RUN_TESTS(tests, argc, argv);
}
