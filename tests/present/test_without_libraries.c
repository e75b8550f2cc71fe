/* A machine with no window system. The program runs itself again with empty files in the place of
 * the libraries, which the dynamic linker then cannot open. */
#define VK_USE_PLATFORM_WAYLAND_KHR
#define VK_USE_PLATFORM_XCB_KHR
#define VK_USE_PLATFORM_XLIB_KHR

#include "tests/present/stage.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *const libraries[] = {"libxcb.so.1", "libX11-xcb.so.1", "libwayland-client.so.0"};

static void assert_unsupported(VkResult creation)
{
    assert_success(creation);
    VkBool32 is_supported = true;
    assert_success(vkGetPhysicalDeviceSurfaceSupportKHR(gpu->physical, 0, surface, &is_supported));
    assert_false(is_supported);
    VkSurfaceCapabilitiesKHR offer;
    assert_result(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu->physical, surface, &offer),
                  VK_ERROR_SURFACE_LOST_KHR);
    vkDestroySurfaceKHR(gpu->instance, surface, NULL);
}

static void test_only_headless_surfaces_are_supported(void **state)
{
    for (size_t i = 0; i < COUNT_OF(libraries); i++)
        assert_null(dlopen(libraries[i], RTLD_LAZY));
    stage_open();
    void *unread = &(char){0};
    const VkXcbSurfaceCreateInfoKHR xcb = {VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                           .connection = unread, 1};
    assert_unsupported(vkCreateXcbSurfaceKHR(gpu->instance, &xcb, NULL, &surface));
    assert_false(vkGetPhysicalDeviceXcbPresentationSupportKHR(gpu->physical, 0, unread, 1));
    const VkXlibSurfaceCreateInfoKHR xlib = {VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR,
                                             .dpy = unread, 1};
    assert_unsupported(vkCreateXlibSurfaceKHR(gpu->instance, &xlib, NULL, &surface));
    assert_false(vkGetPhysicalDeviceXlibPresentationSupportKHR(gpu->physical, 0, unread, 1));
    const VkWaylandSurfaceCreateInfoKHR wayland = {
        VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, .display = unread, unread};
    assert_unsupported(vkCreateWaylandSurfaceKHR(gpu->instance, &wayland, NULL, &surface));
    assert_false(vkGetPhysicalDeviceWaylandPresentationSupportKHR(gpu->physical, 0, unread));

    const VkHeadlessSurfaceCreateInfoEXT headless = {
        VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    assert_success(
        EXTENSION(gpu, vkCreateHeadlessSurfaceEXT)(gpu->instance, &headless, NULL, &surface));
    open_chain(chain_info(FIFO));
    assert_success(show_until_trouble());
    stage_close();
}

static int run_again_without_libraries(char **argv)
{
    char path[] = "/tmp/tuff-no-libraries-XXXXXX", *search_path;
    const char *old_path = getenv("LD_LIBRARY_PATH");
    if (!mkdtemp(path) || asprintf(&search_path, "%s:%s", path, old_path ? old_path : path) < 0)
        return EXIT_FAILURE;
    const int folder = open(path, O_DIRECTORY | O_CLOEXEC);
    for (size_t i = 0; i < COUNT_OF(libraries); i++)
        close(openat(folder, libraries[i], O_CREAT | O_WRONLY, 0600));
    setenv("LD_LIBRARY_PATH", search_path, true);
    setenv("LIBRARIES_ARE_HIDDEN", "1", true);
    free(search_path);

    const pid_t child = fork();
    if (child == 0)
        _exit(execv("/proc/self/exe", argv));
    int status = -1;
    waitpid(child, &status, 0);
    for (size_t i = 0; i < COUNT_OF(libraries); i++)
        unlinkat(folder, libraries[i], 0);
    rmdir(path);
    return status == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_only_headless_surfaces_are_supported)};
    return getenv("LIBRARIES_ARE_HIDDEN") ? RUN_TESTS(tests, argc, argv)
                                          : run_again_without_libraries(argv);
}
