/* Shows frames on a Wayland surface. Each image is a wl_shm buffer, which the compositor holds
 * until it needs it no more.
 *
 * Our events come on queues of our own, each dispatched by one thread: releases by the one that
 * acquires, and frame callbacks by the presenter's. */
#define VK_USE_PLATFORM_WAYLAND_KHR

#include "runtime/base/host.h"
#include "src/present/surface.h"
#include "src/present/wayland_library.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

enum {
    /* A hidden window gets no frame callback, but its application has to go on. */
    HIDDEN_FRAME_NS = 1000000000,
};

static const struct {
    uint32_t opaque, translucent;
} shm_formats[TUFF_PIXEL_LAYOUT_COUNT] = {
    [TUFF_PIXEL_ARGB8] = {WL_SHM_FORMAT_XRGB8888, WL_SHM_FORMAT_ARGB8888},
    [TUFF_PIXEL_ABGR8] = {WL_SHM_FORMAT_XBGR8888, WL_SHM_FORMAT_ABGR8888},
    [TUFF_PIXEL_A2RGB10] = {WL_SHM_FORMAT_XRGB2101010, WL_SHM_FORMAT_ARGB2101010},
    [TUFF_PIXEL_A2BGR10] = {WL_SHM_FORMAT_XBGR2101010, WL_SHM_FORMAT_ABGR2101010},
    [TUFF_PIXEL_RGB565] = {WL_SHM_FORMAT_RGB565, WL_SHM_FORMAT_RGB565},
};

/* The compositor's wl_shm. What is made from it has its events on the same queue. */
struct shm {
    struct wl_event_queue *queue;
    struct wl_shm *proxy;
    uint32_t opaque_layouts, translucent_layouts;
};

struct wayland_output {
    struct tuff_output base;
    struct shm shm;
    struct wl_buffer *buffers[TUFF_MAX_SWAPCHAIN_IMAGES];
    struct wl_event_queue *frame_queue;
    struct wl_surface *surface; /* a wrapper on that queue */
    struct wl_callback *frame;  /* while the compositor has yet to use the last frame */
};

static void *wrap(void *proxy, struct wl_event_queue *queue)
{
    void *wrapper = queue ? wayland.wl_proxy_create_wrapper(proxy) : NULL;
    if (wrapper)
        wayland.wl_proxy_set_queue(wrapper, queue);
    return wrapper;
}

/* Runs the queue's events. If it has none, first waits for the socket until the deadline. */
static VkResult dispatch(struct wl_display *display, struct wl_event_queue *queue,
                         uint64_t deadline)
{
    if (!wayland.wl_display_get_error(display) &&
        wayland.wl_display_prepare_read_queue(display, queue) == 0) {
        const bool is_full = wayland.wl_display_flush(display) < 0 && errno == EAGAIN;
        struct pollfd socket = {wayland.wl_display_get_fd(display),
                                is_full ? POLLIN | POLLOUT : POLLIN};
        const uint64_t left = deadline - tuff_min(tuff_now(), deadline);
        const struct timespec timeout = {(time_t)(left / 1000000000U), (long)(left % 1000000000U)};
        if (ppoll(&socket, 1, &timeout, NULL) > 0 && socket.revents != POLLOUT)
            wayland.wl_display_read_events(display);
        else
            wayland.wl_display_cancel_read(display);
    }
    return wayland.wl_display_dispatch_queue_pending(display, queue) < 0 ? VK_ERROR_SURFACE_LOST_KHR
                                                                         : VK_SUCCESS;
}

static void note_format(void *data, struct wl_shm *proxy, uint32_t format)
{
    struct shm *shm = data;
    for (uint32_t i = 0; i < TUFF_PIXEL_LAYOUT_COUNT; i++) {
        shm->opaque_layouts |= (uint32_t)(shm_formats[i].opaque == format) << i;
        shm->translucent_layouts |= (uint32_t)(shm_formats[i].translucent == format) << i;
    }
}

static void note_global(void *data, struct wl_registry *registry, uint32_t name,
                        const char *interface, uint32_t version)
{
    static const struct wl_shm_listener listener = {note_format};
    struct shm *shm = data;
    if (shm->proxy || strcmp(interface, wl_shm_interface.name) != 0)
        return;
    shm->proxy = wl_registry_bind(registry, name, &wl_shm_interface, 1);
    if (shm->proxy)
        wl_shm_add_listener(shm->proxy, &listener, shm);
}

static void ignore_removal(void *data, struct wl_registry *registry, uint32_t name)
{
}

/* `shm` starts zeroed, and is to be closed whatever the result. */
static VkResult open_shm(struct shm *shm, struct wl_display *display)
{
    static const struct wl_registry_listener listener = {note_global, ignore_removal};
    if (!display || wayland.wl_display_get_error(display))
        return VK_ERROR_SURFACE_LOST_KHR;
    shm->queue = wayland.wl_display_create_queue(display);
    struct wl_display *wrapper = wrap(display, shm->queue);
    if (!wrapper)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    struct wl_registry *registry = wl_display_get_registry(wrapper);
    wayland.wl_proxy_wrapper_destroy(wrapper);
    if (!registry)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    wl_registry_add_listener(registry, &listener, shm);
    const bool has_globals = wayland.wl_display_roundtrip_queue(display, shm->queue) >= 0;
    const bool has_formats =
        has_globals && wayland.wl_display_roundtrip_queue(display, shm->queue) >= 0;
    wl_registry_destroy(registry);
    return has_formats && shm->proxy ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

static void close_shm(const struct shm *shm)
{
    if (shm->proxy)
        wl_shm_destroy(shm->proxy);
    if (shm->queue)
        wayland.wl_event_queue_destroy(shm->queue);
}

static VkResult describe(const struct tuff_native_window *window, struct tuff_window_traits *traits)
{
    struct shm shm = {0};
    const VkResult result = open_shm(&shm, window->connection);
    close_shm(&shm);
    *traits = (struct tuff_window_traits){
        .extent = {TUFF_ANY_EXTENT, TUFF_ANY_EXTENT},
        .layouts = shm.opaque_layouts & shm.translucent_layouts,
        .composite_alpha =
            VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR,
    };
    return result;
}

static VkResult open_output(struct tuff_output *base)
{
    struct wayland_output *output = (struct wayland_output *)base;
    const VkResult result = open_shm(&output->shm, base->window.connection);
    if (result != VK_SUCCESS)
        return result;
    base->wants_files = true;
    output->frame_queue = wayland.wl_display_create_queue(base->window.connection);
    output->surface = wrap(base->window.proxy, output->frame_queue);
    return output->surface ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

/* The last frame stays on the screen, since nothing writes to its file again. */
static void close_output(struct tuff_output *base)
{
    const struct wayland_output *output = (struct wayland_output *)base;
    for (uint32_t i = 0; i < TUFF_MAX_SWAPCHAIN_IMAGES && output->buffers[i]; i++)
        wl_buffer_destroy(output->buffers[i]);
    if (output->frame)
        wl_callback_destroy(output->frame);
    if (output->surface)
        wayland.wl_proxy_wrapper_destroy(output->surface);
    if (output->frame_queue)
        wayland.wl_event_queue_destroy(output->frame_queue);
    close_shm(&output->shm);
    wayland.wl_display_flush(base->window.connection);
}

static void note_release(void *data, struct wl_buffer *buffer)
{
    struct wayland_output *output = data;
    for (uint32_t i = 0; i < TUFF_MAX_SWAPCHAIN_IMAGES; i++) {
        if (output->buffers[i] == buffer)
            atomic_fetch_and(&output->base.held, ~(1U << i));
    }
}

static VkResult add_image(struct tuff_output *base, uint32_t index, const void *pixels, int file)
{
    static const struct wl_buffer_listener listener = {note_release};
    struct wayland_output *output = (struct wayland_output *)base;
    struct wl_shm_pool *pool =
        file < 0 ? NULL
                 : wl_shm_create_pool(output->shm.proxy, file,
                                      (int32_t)(base->row_pitch * base->extent.height));
    if (!pool)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    output->buffers[index] = wl_shm_pool_create_buffer(
        pool, 0, (int32_t)base->extent.width, (int32_t)base->extent.height,
        (int32_t)base->row_pitch,
        base->is_opaque ? shm_formats[base->layout].opaque : shm_formats[base->layout].translucent);
    wl_shm_pool_destroy(pool);
    if (!output->buffers[index])
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    wl_buffer_add_listener(output->buffers[index], &listener, output);
    return VK_SUCCESS;
}

static VkResult await_release(struct tuff_output *base, uint64_t deadline)
{
    return dispatch(base->window.connection, ((struct wayland_output *)base)->shm.queue, deadline);
}

static void note_frame(void *data, struct wl_callback *callback, uint32_t time)
{
    struct wayland_output *output = data;
    wl_callback_destroy(callback);
    output->frame = NULL;
}

/* A commit replaces a frame that the compositor has not used yet, so FIFO first waits for that. */
static VkResult show(struct tuff_output *base, uint32_t index)
{
    static const struct wl_callback_listener listener = {note_frame};
    struct wayland_output *output = (struct wayland_output *)base;
    struct wl_display *display = base->window.connection;
    for (const uint64_t end = tuff_now() + HIDDEN_FRAME_NS; output->frame && tuff_now() < end;) {
        if (dispatch(display, output->frame_queue, end) != VK_SUCCESS)
            return VK_ERROR_SURFACE_LOST_KHR;
    }
    if (base->mode == VK_PRESENT_MODE_FIFO_KHR && !output->frame) {
        output->frame = wl_surface_frame(output->surface);
        if (output->frame)
            wl_callback_add_listener(output->frame, &listener, output);
    }

    atomic_fetch_or(&base->held, 1U << index);
    wl_surface_attach(output->surface, output->buffers[index], 0, 0);
    wl_surface_damage(output->surface, 0, 0, INT32_MAX, INT32_MAX);
    wl_surface_commit(output->surface);
    const bool is_sent = wayland.wl_display_flush(display) >= 0 || errno == EAGAIN;
    return is_sent ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

static const struct tuff_window_system wayland_system = {
    .min_image_count = 3,         /* on the screen, committed, and being drawn */
    .shows_during_present = true, /* Vulkan orders the commit before the application's next */
    .output_size = sizeof(struct wayland_output),
    .describe = describe,
    .open = open_output,
    .close = close_output,
    .add_image = add_image,
    .await_release = await_release,
    .show = show,
};

VkResult tuff_CreateWaylandSurfaceKHR(VkInstance instance,
                                      const VkWaylandSurfaceCreateInfoKHR *pCreateInfo,
                                      const VkAllocationCallbacks *pAllocator,
                                      VkSurfaceKHR *pSurface)
{
    const struct tuff_native_window window = {
        &wayland_system, tuff_library_open(&wayland_library) ? pCreateInfo->display : NULL,
        .proxy = pCreateInfo->surface};
    return tuff_surface_create(instance, window, pAllocator, pSurface);
}

/* Every compositor has wl_shm. */
VkBool32 tuff_GetPhysicalDeviceWaylandPresentationSupportKHR(VkPhysicalDevice physicalDevice,
                                                             uint32_t queueFamilyIndex,
                                                             struct wl_display *display)
{
    return tuff_library_open(&wayland_library);
}
