/* Presents to a headless Weston of each test's own, and takes screenshots of it. */
#define VK_USE_PLATFORM_WAYLAND_KHR

#include "xdg-shell.h" /* first, for the names of its parameters */

#include "tests/present/server.h"
#include "tests/present/stage.h"

#include <ftw.h>
#include <glob.h>
#include <png.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define WAYLAND(function) cmocka_unit_test_setup_teardown(function, open_wayland, close_wayland)

static pid_t server;
static char folder[32]; /* for the socket and the screenshots */
static struct wl_display *display;
static struct client {
    struct wl_compositor *compositor;
    struct xdg_wm_base *shell;
    struct wl_surface *surface;
    struct xdg_surface *window;
    struct xdg_toplevel *toplevel;
    bool is_configured;
} client;
static uint32_t screen[HEIGHT][WIDTH];

static void note_global(void *data, struct wl_registry *registry, uint32_t name,
                        const char *interface, uint32_t version)
{
    if (strcmp(interface, wl_compositor_interface.name) == 0)
        client.compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
    if (strcmp(interface, xdg_wm_base_interface.name) == 0)
        client.shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static void note_configure(void *data, struct xdg_surface *window, uint32_t serial)
{
    xdg_surface_ack_configure(window, serial);
    client.is_configured = true;
}

/* It shows all that was committed before. */
static void take_screenshot(void)
{
    assert_true(wl_display_roundtrip(display) >= 0);
    waitpid(start_program((const char *[]){"weston-screenshooter", NULL}), NULL, 0);
    glob_t files;
    assert_int_equal(glob("*.png", 0, NULL, &files), 0);
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, files.gl_pathv[0]));
    assert_true(image.width == WIDTH && image.height == HEIGHT);
    image.format = PNG_FORMAT_BGRA;
    assert_true(png_image_finish_read(&image, NULL, screen, 0, NULL));
    unlink(files.gl_pathv[0]);
    globfree(&files);
}

static void start_server(void)
{
    strcpy(folder, "/tmp/tuff-weston-XXXXXX");
    assert_non_null(mkdtemp(folder));
    assert_int_equal(chdir(folder), 0);
    setenv("XDG_RUNTIME_DIR", folder, true);
    setenv("XDG_CONFIG_HOME", folder, true);
    setenv("XDG_PICTURES_DIR", folder, true);
    setenv("WAYLAND_DISPLAY", "socket", true);
    unsetenv("WAYLAND_SOCKET");
    FILE *settings = fopen("weston.ini", "w");
    fputs("[shell]\npanel-position=none\nstartup-animation=none\nbackground-color=0xff0000ff\n"
          "[input-method]\npath=\n",
          settings);
    fclose(settings);
    /* Weston 10's kiosk shell shows nothing without a seat, so this runs the desktop's. */
    server = start_program((const char *[]){"weston", "--backend=headless-backend.so",
                                            "--use-pixman", "--debug", "--width=203",
                                            "--height=151", "--socket=socket", NULL});
    while (!(display = wl_display_connect(NULL))) {
        if (waitpid(server, NULL, WNOHANG) != 0)
            fail_msg("Weston did not start. tools/setup --test installs it.");
        usleep(2000);
    }
    /* The screen is blacked out until the desktop is there. */
    const uint64_t end = now() + GPU_TIMEOUT;
    for (take_screenshot(); screen[0][0] != 0xff0000ff; take_screenshot())
        assert_true(now() < end);
}

static void create_window(void)
{
    static const struct wl_registry_listener of_registry = {note_global};
    static const struct xdg_surface_listener of_window = {note_configure};
    client = (struct client){0};
    struct wl_registry *registry = wl_display_get_registry(display);
    wl_registry_add_listener(registry, &of_registry, NULL);
    assert_true(wl_display_roundtrip(display) >= 0 && client.compositor && client.shell);
    wl_registry_destroy(registry);
    client.surface = wl_compositor_create_surface(client.compositor);
    client.window = xdg_wm_base_get_xdg_surface(client.shell, client.surface);
    xdg_surface_add_listener(client.window, &of_window, NULL);
    client.toplevel = xdg_surface_get_toplevel(client.window);
    xdg_toplevel_set_fullscreen(client.toplevel, NULL);
    wl_surface_commit(client.surface);
    while (!client.is_configured)
        assert_true(wl_display_dispatch(display) >= 0);
}

static int open_wayland(void **state)
{
    start_server();
    create_window();
    stage_open();
    const VkWaylandSurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                                .display = display, client.surface};
    assert_success(vkCreateWaylandSurfaceKHR(gpu->instance, &info, NULL, &surface));
    return 0;
}

static void close_window(void)
{
    if (!client.surface)
        return;
    xdg_toplevel_destroy(client.toplevel);
    xdg_surface_destroy(client.window);
    wl_surface_destroy(client.surface);
    client.surface = NULL;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    return remove(path);
}

static int close_wayland(void **state)
{
    end_program(&server, SIGKILL);
    stage_close();
    close_window();
    xdg_wm_base_destroy(client.shell);
    wl_compositor_destroy(client.compositor);
    wl_display_disconnect(display);
    return nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

/* Weston puts a smaller window in the middle. */
static bool shows(uint32_t picture)
{
    take_screenshot();
    const VkExtent2D size = chain.extent;
    return is_picture(picture, &screen[(HEIGHT - size.height) / 2][(WIDTH - size.width) / 2], WIDTH,
                      size);
}

static void test_each_mode_commits_before_it_returns(void **state)
{
    static const VkPresentModeKHR modes[] = {FIFO, MAILBOX, IMMEDIATE};
    assert_true(vkGetPhysicalDeviceWaylandPresentationSupportKHR(gpu->physical, 2, display));
    uint32_t picture = 0;
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        open_chain(chain_info(modes[i]));
        for (int frame = 0; frame < 7; frame++)
            assert_success(show_picture(++picture));
        assert_true(shows(picture));
    }
    assert_int_equal(count_shared_images(server), chain.image_count);
    close_chain();
    assert_int_equal(count_shared_images(getpid()), 0);
}

static void note_frame(void *times, struct wl_callback *callback, uint32_t time)
{
    *(uint32_t *)times = time;
    wl_callback_destroy(callback);
}

static void test_fifo_gives_each_frame_a_refresh(void **state)
{
    static const struct wl_callback_listener listener = {note_frame};
    static uint32_t times[6];
    open_chain(chain_info(FIFO));
    for (uint32_t i = 0; i < COUNT_OF(times); i++) {
        wl_callback_add_listener(wl_surface_frame(client.surface), &listener, &times[i]);
        assert_success(show_picture(i));
    }
    while (!times[COUNT_OF(times) - 1])
        assert_true(wl_display_dispatch(display) >= 0);
    for (uint32_t i = 1; i < COUNT_OF(times); i++)
        assert_int_not_equal(times[i], times[i - 1]);
}

static void test_each_format_has_its_channels(void **state)
{
    VkSurfaceFormatKHR formats[8];
    uint32_t count = COUNT_OF(formats);
    assert_success(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu->physical, surface, &count, formats));
    assert_true(count >= 2);
    for (uint32_t i = 0; i < count; i++) {
        VkSwapchainCreateInfoKHR info = chain_info(MAILBOX);
        info.imageFormat = formats[i].format;
        open_chain(info);
        assert_success(show_color((VkClearColorValue){{1, i % 2, 0, 1}}));
        take_screenshot();
        /* Weston composes these with an alpha of 0, and its screenshots then lose the colour. */
        if (info.imageFormat != VK_FORMAT_A2R10G10B10_UNORM_PACK32 &&
            info.imageFormat != VK_FORMAT_A2B10G10R10_UNORM_PACK32)
            assert_int_equal(screen[HEIGHT - 1][WIDTH - 1] & 0xffffff, i % 2 ? 0xffff00 : 0xff0000);
    }
}

static void test_the_swapchain_sizes_the_window(void **state)
{
    VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    open_chain(info);
    assert_success(show_picture(1));
    info.imageExtent = (VkExtent2D){101, 51};
    open_chain(info);
    assert_success(show_picture(2));
    assert_true(shows(2));
    assert_int_not_equal(screen[HEIGHT - 1][WIDTH - 1] & 0xffffff,
                         picture_pixel(1, WIDTH - 1, HEIGHT - 1) & 0xffffff);
}

static void test_the_image_on_the_screen_is_not_waited_for(void **state)
{
    open_chain(chain_info(FIFO));
    assert_success(show_picture(1));
    uint32_t image;
    for (uint32_t i = 1; i < chain.image_count; i++)
        assert_success(acquire(UINT64_MAX, &image));
    assert_result(acquire(UINT64_MAX, &image), VK_ERROR_VALIDATION_FAILED);
    assert_message("07783");
}

static void test_a_blocked_queue_does_not_block_presenting(void **state)
{
    open_chain(chain_info(FIFO));
    assert_success(show_from_blocked_queue(1));
    assert_false(shows(1));
    release_queue();
    for (const uint64_t end = now() + GPU_TIMEOUT; !shows(1);)
        assert_true(now() < end);
}

static void test_a_frozen_compositor_times_out_and_a_killed_one_is_lost(void **state)
{
    const VkSwapchainCreateInfoKHR info = chain_info(MAILBOX);
    open_chain(info);
    freeze_program(server);
    for (uint32_t i = 0; i < chain.image_count; i++)
        assert_success(show_picture(i));
    uint32_t image;
    assert_result(acquire(0, &image), VK_NOT_READY);
    const uint64_t start = now();
    assert_result(acquire(10 * MILLISECOND, &image), VK_TIMEOUT);
    assert_true(now() - start >= 10 * MILLISECOND);

    end_program(&server, SIGKILL);
    assert_result(acquire(UINT64_MAX, &image), VK_ERROR_SURFACE_LOST_KHR);
    close_chain();
    assert_result(vkCreateSwapchainKHR(gpu->device, &info, NULL, &chain.handle),
                  VK_ERROR_SURFACE_LOST_KHR);
}

static void test_presenting_to_a_killed_compositor_fails(void **state)
{
    open_chain(chain_info(FIFO));
    assert_success(show_picture(1));
    end_program(&server, SIGKILL);
    assert_result(show_picture(2), VK_ERROR_SURFACE_LOST_KHR);
}

static void test_a_closed_window_is_lost(void **state)
{
    open_chain(chain_info(MAILBOX));
    assert_success(show_picture(1));
    close_window();
    assert_result(show_until_trouble(), VK_ERROR_SURFACE_LOST_KHR);
}

static void test_fifo_goes_on_without_frame_callbacks(void **state)
{
    open_chain(chain_info(FIFO));
    freeze_program(server);
    assert_success(show_picture(1));
    assert_success(show_picture(2));
    kill(server, SIGCONT);
    assert_true(shows(2));
}

static void test_no_shared_memory_is_an_error(void **state)
{
    const VkSwapchainCreateInfoKHR info = chain_info(FIFO);
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, limit.rlim_max});
    const VkResult result = vkCreateSwapchainKHR(gpu->device, &info, NULL, &chain.handle);
    setrlimit(RLIMIT_FSIZE, &limit);
    assert_result(result, VK_ERROR_OUT_OF_HOST_MEMORY);
    open_chain(info);
    assert_success(show_picture(1));
}

static void test_a_forked_child_leaves_the_window_alone(void **state)
{
    open_chain(chain_info(FIFO));
    assert_success(show_picture(1));
    assert_child_loses_window();
    assert_true(shows(1));
    assert_success(show_until_trouble());
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        WAYLAND(test_each_mode_commits_before_it_returns),
        WAYLAND(test_fifo_gives_each_frame_a_refresh),
        WAYLAND(test_each_format_has_its_channels),
        WAYLAND(test_the_swapchain_sizes_the_window),
        WAYLAND(test_the_image_on_the_screen_is_not_waited_for),
        WAYLAND(test_a_blocked_queue_does_not_block_presenting),
        WAYLAND(test_a_frozen_compositor_times_out_and_a_killed_one_is_lost),
        WAYLAND(test_presenting_to_a_killed_compositor_fails),
        WAYLAND(test_a_closed_window_is_lost),
        WAYLAND(test_fifo_goes_on_without_frame_callbacks),
        WAYLAND(test_no_shared_memory_is_an_error),
        WAYLAND(test_a_forked_child_leaves_the_window_alone),
    };
    return RUN_TESTS(tests, argc, argv);
}
