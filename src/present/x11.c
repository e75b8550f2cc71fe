/* Shows frames in an X window, through XCB even if the application uses Xlib. The server copies
 * each from shared memory, or else is sent its rows.
 *
 * The connection is the application's. So every request is of the checked kind, whose error comes
 * to us and not to the application's event loop or to Xlib's fatal handler. */
#define VK_USE_PLATFORM_XCB_KHR
#define VK_USE_PLATFORM_XLIB_KHR

#include "src/present/surface.h"
#include "src/present/x11_server.h"

#include <fcntl.h>
#include <stdlib.h>

enum {
    PUT_IMAGE_HEADER_BYTES = sizeof(xcb_put_image_request_t) + 4, /* as a big request */
};

struct x11_output {
    struct tuff_output base;
    VkExtent2D first_window_extent;
    uint8_t depth;
    uint32_t rows_per_request;
    xcb_gcontext_t context;
    struct {
        const uint8_t *pixels;
        xcb_shm_seg_t segment; /* XCB_NONE if the server cannot see them */
    } images[TUFF_MAX_SWAPCHAIN_IMAGES];
};

static void ignore_error(xcb_connection_t *connection, xcb_void_cookie_t request)
{
    tuff_xcb.xcb_discard_reply(connection, request.sequence);
}

static bool succeeds(xcb_connection_t *connection, xcb_void_cookie_t request)
{
    xcb_generic_error_t *error = tuff_xcb.xcb_request_check(connection, request);
    const bool has_succeeded = !error && !tuff_xcb.xcb_connection_has_error(connection);
    free(error);
    return has_succeeded;
}

/* Once it has the answer, the server has carried out every earlier request too. */
static bool ask_geometry(const struct tuff_native_window *window,
                         xcb_get_geometry_reply_t *geometry)
{
    xcb_get_geometry_reply_t *reply = tuff_xcb.xcb_get_geometry_reply(
        window->connection, tuff_xcb.xcb_get_geometry(window->connection, window->id), NULL);
    const bool exists = reply != NULL;
    if (exists)
        *geometry = *reply;
    free(reply);
    return exists;
}

static VkResult describe(const struct tuff_native_window *window, struct tuff_window_traits *traits)
{
    xcb_connection_t *connection = window->connection;
    struct tuff_x11_visit visit;
    if (!tuff_x11_begin_visit(&visit, connection))
        return VK_ERROR_SURFACE_LOST_KHR;
    const xcb_get_window_attributes_cookie_t request =
        tuff_xcb.xcb_get_window_attributes(connection, window->id);
    xcb_get_geometry_reply_t geometry;
    bool exists = ask_geometry(window, &geometry);
    xcb_get_window_attributes_reply_t *attributes =
        tuff_xcb.xcb_get_window_attributes_reply(connection, request, NULL);
    tuff_x11_end_visit(&visit);

    exists &= attributes != NULL;
    if (exists)
        *traits = (struct tuff_window_traits){
            .extent = {geometry.width, geometry.height},
            .layouts = tuff_x11_layouts(connection, attributes->visual),
            .composite_alpha = VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR |
                               (geometry.depth == 32 ? VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR
                                                     : VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR),
        };
    free(attributes);
    return exists ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

/* Rows are sent with their padding, which the context clips away. */
static bool create_context(struct x11_output *output)
{
    xcb_connection_t *connection = output->base.window.connection;
    const xcb_gcontext_t context = tuff_xcb.xcb_generate_id(connection);
    if (!succeeds(connection,
                  tuff_xcb.xcb_create_gc_checked(connection, context, output->base.window.id,
                                                 XCB_GC_GRAPHICS_EXPOSURES, &(uint32_t){false})))
        return false;
    output->context = context;
    const xcb_rectangle_t image = {0, 0, output->base.extent.width, output->base.extent.height};
    ignore_error(connection, tuff_xcb.xcb_set_clip_rectangles_checked(
                                 connection, XCB_CLIP_ORDERING_UNSORTED, context, 0, 0, 1, &image));
    return true;
}

static VkResult open_output(struct tuff_output *base)
{
    struct x11_output *output = (struct x11_output *)base;
    xcb_connection_t *connection = base->window.connection;
    struct tuff_x11_visit visit;
    if (!tuff_x11_begin_visit(&visit, connection))
        return VK_ERROR_SURFACE_LOST_KHR;
    xcb_get_geometry_reply_t geometry;
    VkResult result = VK_ERROR_SURFACE_LOST_KHR;
    if (ask_geometry(&base->window, &geometry) && create_context(output)) {
        const uint64_t request_bytes =
            UINT64_C(4) * tuff_xcb.xcb_get_maximum_request_length(connection);
        output->first_window_extent = (VkExtent2D){geometry.width, geometry.height};
        output->depth = geometry.depth;
        output->rows_per_request =
            (tuff_max(request_bytes, PUT_IMAGE_HEADER_BYTES) - PUT_IMAGE_HEADER_BYTES) /
            base->row_pitch;
        base->wants_files = tuff_x11_takes_files(connection);
        base->refresh_period_ns = tuff_x11_refresh_period(connection, geometry.root);
        result = output->rows_per_request ? VK_SUCCESS : VK_ERROR_INITIALIZATION_FAILED;
    }
    tuff_x11_end_visit(&visit);
    return result;
}

static void close_output(struct tuff_output *base)
{
    const struct x11_output *output = (struct x11_output *)base;
    xcb_connection_t *connection = base->window.connection;
    struct tuff_x11_visit visit;
    if (!output->context || !tuff_x11_begin_visit(&visit, connection))
        return;
    for (uint32_t i = 0; i < TUFF_MAX_SWAPCHAIN_IMAGES; i++) {
        if (output->images[i].segment)
            ignore_error(connection, tuff_xcb_shm.xcb_shm_detach_checked(
                                         connection, output->images[i].segment));
    }
    ignore_error(connection, tuff_xcb.xcb_free_gc_checked(connection, output->context));
    tuff_xcb.xcb_flush(connection);
    tuff_x11_end_visit(&visit);
}

/* A server behind a forwarded socket offers shared memory, but never gets the file. */
static VkResult add_image(struct tuff_output *base, uint32_t index, const void *pixels, int file)
{
    struct x11_output *output = (struct x11_output *)base;
    xcb_connection_t *connection = base->window.connection;
    output->images[index].pixels = pixels;
    struct tuff_x11_visit visit;
    if (!tuff_x11_begin_visit(&visit, connection))
        return VK_ERROR_SURFACE_LOST_KHR;
    const int copy = file < 0 ? -1 : fcntl(file, F_DUPFD_CLOEXEC, 0); /* XCB closes it */
    if (copy >= 0) {
        const xcb_shm_seg_t segment = tuff_xcb.xcb_generate_id(connection);
        if (succeeds(connection,
                     tuff_xcb_shm.xcb_shm_attach_fd_checked(connection, segment, copy, true)))
            output->images[index].segment = segment;
    }
    base->wants_files = output->images[index].segment != XCB_NONE;
    tuff_x11_end_visit(&visit);
    return VK_SUCCESS;
}

static void put_image(const struct x11_output *output, uint32_t index)
{
    const struct tuff_output *base = &output->base;
    xcb_connection_t *connection = base->window.connection;
    const uint32_t height = base->extent.height;
    const uint32_t padded_width = base->row_pitch / (base->layout == TUFF_PIXEL_RGB565 ? 2 : 4);
    if (output->images[index].segment) {
        ignore_error(connection,
                     tuff_xcb_shm.xcb_shm_put_image_checked(
                         connection, base->window.id, output->context, padded_width, height, 0, 0,
                         base->extent.width, height, 0, 0, output->depth, XCB_IMAGE_FORMAT_Z_PIXMAP,
                         false, output->images[index].segment, 0));
        return;
    }
    for (uint32_t y = 0, rows; y < height; y += rows) {
        rows = tuff_min(output->rows_per_request, height - y);
        ignore_error(connection,
                     tuff_xcb.xcb_put_image_checked(
                         connection, XCB_IMAGE_FORMAT_Z_PIXMAP, base->window.id, output->context,
                         padded_width, rows, 0, y, 0, output->depth, rows * base->row_pitch,
                         output->images[index].pixels + (size_t)y * base->row_pitch));
    }
}

static bool has_extent(const xcb_get_geometry_reply_t *geometry, VkExtent2D extent)
{
    return geometry->width == extent.width && geometry->height == extent.height;
}

/* An application that chose another size than the window's would choose it again, so only a
 * window that has changed makes a swapchain out of date. */
static VkResult judge_window(const struct x11_output *output)
{
    xcb_get_geometry_reply_t geometry;
    if (!ask_geometry(&output->base.window, &geometry))
        return VK_ERROR_SURFACE_LOST_KHR;
    if (has_extent(&geometry, output->base.extent))
        return VK_SUCCESS;
    return has_extent(&geometry, output->first_window_extent) ? VK_SUBOPTIMAL_KHR
                                                              : VK_ERROR_OUT_OF_DATE_KHR;
}

static VkResult check(struct tuff_output *base)
{
    struct tuff_x11_visit visit;
    if (!tuff_x11_begin_visit(&visit, base->window.connection))
        return VK_ERROR_SURFACE_LOST_KHR;
    const VkResult result = judge_window((struct x11_output *)base);
    tuff_x11_end_visit(&visit);
    return result;
}

/* The question about the window is answered after the copy, so the server holds no image. */
static VkResult show(struct tuff_output *base, uint32_t index)
{
    struct tuff_x11_visit visit;
    if (!tuff_x11_begin_visit(&visit, base->window.connection))
        return VK_ERROR_SURFACE_LOST_KHR;
    put_image((struct x11_output *)base, index);
    const VkResult result = judge_window((struct x11_output *)base);
    tuff_x11_end_visit(&visit);
    return result;
}

static const struct tuff_window_system x11 = {
    .min_image_count = 2,
    .output_size = sizeof(struct x11_output),
    .describe = describe,
    .open = open_output,
    .close = close_output,
    .add_image = add_image,
    .show = show,
    .check = check,
};

VkResult tuff_CreateXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR *pCreateInfo,
                                  const VkAllocationCallbacks *pAllocator, VkSurfaceKHR *pSurface)
{
    const struct tuff_native_window window = {&x11, tuff_x11_connection(pCreateInfo->connection),
                                              .id = pCreateInfo->window};
    return tuff_surface_create(instance, window, pAllocator, pSurface);
}

VkResult tuff_CreateXlibSurfaceKHR(VkInstance instance,
                                   const VkXlibSurfaceCreateInfoKHR *pCreateInfo,
                                   const VkAllocationCallbacks *pAllocator, VkSurfaceKHR *pSurface)
{
    const struct tuff_native_window window = {&x11, tuff_x11_connection_of(pCreateInfo->dpy),
                                              .id = pCreateInfo->window};
    return tuff_surface_create(instance, window, pAllocator, pSurface);
}

VkBool32 tuff_GetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice physicalDevice,
                                                         uint32_t queueFamilyIndex,
                                                         xcb_connection_t *connection,
                                                         xcb_visualid_t visual_id)
{
    return tuff_x11_layouts(tuff_x11_connection(connection), visual_id) != 0;
}

VkBool32 tuff_GetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice physicalDevice,
                                                          uint32_t queueFamilyIndex, Display *dpy,
                                                          VisualID visualID)
{
    return tuff_x11_layouts(tuff_x11_connection_of(dpy), visualID) != 0;
}
