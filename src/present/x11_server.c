/* Opens the X libraries, and asks about a server's visuals, shared memory and monitors. */
#include "src/present/x11_server.h"

#include <X11/Xlib-xcb.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <xcb/randr.h>

enum {
    LONGEST_REFRESH_PERIOD_NS = 100000000, /* a slower mode is made up */
};

#define RANDR_SYMBOLS(X)                            \
    X(xcb_randr_get_crtc_info)                      \
    X(xcb_randr_get_crtc_info_reply)                \
    X(xcb_randr_get_screen_resources_current)       \
    X(xcb_randr_get_screen_resources_current_crtcs) \
    X(xcb_randr_get_screen_resources_current_modes) \
    X(xcb_randr_get_screen_resources_current_reply) \
    X(xcb_randr_id)

struct tuff_xcb tuff_xcb;
struct tuff_xcb_shm tuff_xcb_shm;
static struct {
    RANDR_SYMBOLS(TUFF_SYMBOL_POINTER)
} randr;
static __typeof__(XGetXCBConnection) *connection_of_display;

static struct tuff_library xcb_library = {
    "libxcb.so.1", "X11", (const char *[]){TUFF_XCB_SYMBOLS(TUFF_SYMBOL_NAME) NULL}, &tuff_xcb};
static struct tuff_library xlib_library = {"libX11-xcb.so.1", "an Xlib window",
                                           (const char *[]){"XGetXCBConnection", NULL},
                                           &connection_of_display};
static struct tuff_library shm_library = {
    "libxcb-shm.so.0", NULL, (const char *[]){TUFF_XCB_SHM_SYMBOLS(TUFF_SYMBOL_NAME) NULL},
    &tuff_xcb_shm};
static struct tuff_library randr_library = {
    "libxcb-randr.so.0", NULL, (const char *[]){RANDR_SYMBOLS(TUFF_SYMBOL_NAME) NULL}, &randr};

static const struct {
    uint8_t bits;
    uint32_t red, green, blue;
} layouts[TUFF_PIXEL_LAYOUT_COUNT] = {
    [TUFF_PIXEL_ARGB8] = {32, 0xff0000, 0xff00, 0xff},
    [TUFF_PIXEL_ABGR8] = {32, 0xff, 0xff00, 0xff0000},
    [TUFF_PIXEL_A2RGB10] = {32, 0x3ff00000, 0xffc00, 0x3ff},
    [TUFF_PIXEL_A2BGR10] = {32, 0x3ff, 0xffc00, 0x3ff00000},
    [TUFF_PIXEL_RGB565] = {16, 0xf800, 0x7e0, 0x1f},
};

xcb_connection_t *tuff_x11_connection(xcb_connection_t *connection)
{
    return tuff_library_open(&xcb_library) ? connection : NULL;
}

xcb_connection_t *tuff_x11_connection_of(void *display)
{
    return display && tuff_library_open(&xlib_library)
               ? tuff_x11_connection(connection_of_display(display))
               : NULL;
}

static sigset_t only_sigpipe(void)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGPIPE);
    return set;
}

/* A request of ours first makes Xlib send what it has buffered, and Xlib exits on any failure that
 * it notices. So this looks at the socket before anything is sent. */
bool tuff_x11_begin_visit(struct tuff_x11_visit *visit, xcb_connection_t *connection)
{
    if (!connection || tuff_xcb.xcb_connection_has_error(connection))
        return false;
    struct pollfd socket = {tuff_xcb.xcb_get_file_descriptor(connection), POLLRDHUP};
    if (poll(&socket, 1, 0) > 0)
        return false;
    const sigset_t sigpipe = only_sigpipe();
    pthread_sigmask(SIG_BLOCK, &sigpipe, &visit->signal_mask);
    visit->connection = connection;
    return true;
}

void tuff_x11_end_visit(const struct tuff_x11_visit *visit)
{
    const sigset_t sigpipe = only_sigpipe();
    if (tuff_xcb.xcb_connection_has_error(visit->connection))
        sigtimedwait(&sigpipe, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &visit->signal_mask, NULL);
}

static uint32_t match_layouts(const xcb_setup_t *setup, uint8_t depth,
                              const xcb_visualtype_t *visual)
{
    const xcb_format_t *formats = tuff_xcb.xcb_setup_pixmap_formats(setup);
    uint8_t bits = 0;
    for (int i = 0; i < setup->pixmap_formats_len; i++) {
        if (formats[i].depth == depth)
            bits = formats[i].bits_per_pixel;
    }
    for (uint32_t i = 0; i < TUFF_PIXEL_LAYOUT_COUNT; i++) {
        if (layouts[i].bits == bits && layouts[i].red == visual->red_mask &&
            layouts[i].green == visual->green_mask && layouts[i].blue == visual->blue_mask)
            return 1U << i;
    }
    return 0;
}

uint32_t tuff_x11_layouts(xcb_connection_t *connection, xcb_visualid_t visual)
{
    const xcb_setup_t *setup = connection ? tuff_xcb.xcb_get_setup(connection) : NULL;
    if (!setup || setup->image_byte_order != XCB_IMAGE_ORDER_LSB_FIRST)
        return 0;
    for (xcb_screen_iterator_t screen = tuff_xcb.xcb_setup_roots_iterator(setup); screen.rem;
         tuff_xcb.xcb_screen_next(&screen)) {
        for (xcb_depth_iterator_t depth = tuff_xcb.xcb_screen_allowed_depths_iterator(screen.data);
             depth.rem; tuff_xcb.xcb_depth_next(&depth)) {
            const xcb_visualtype_t *visuals = tuff_xcb.xcb_depth_visuals(depth.data);
            for (int i = 0; i < depth.data->visuals_len; i++) {
                if (visuals[i].visual_id == visual)
                    return match_layouts(setup, depth.data->depth, &visuals[i]);
            }
        }
    }
    return 0;
}

/* A request of an extension that the server lacks would close the connection. */
static bool has_extension(xcb_connection_t *connection, xcb_extension_t *extension)
{
    const xcb_query_extension_reply_t *reply =
        tuff_xcb.xcb_get_extension_data(connection, extension);
    return reply && reply->present;
}

bool tuff_x11_takes_files(xcb_connection_t *connection)
{
    int domain;
    if (getsockopt(tuff_xcb.xcb_get_file_descriptor(connection), SOL_SOCKET, SO_DOMAIN, &domain,
                   &(socklen_t){sizeof domain}) != 0 ||
        domain != AF_UNIX || !tuff_library_open(&shm_library) ||
        !has_extension(connection, tuff_xcb_shm.xcb_shm_id))
        return false;
    xcb_shm_query_version_reply_t *version = tuff_xcb_shm.xcb_shm_query_version_reply(
        connection, tuff_xcb_shm.xcb_shm_query_version(connection), NULL);
    const bool is_new = version && (version->major_version > 1 || version->minor_version >= 2);
    free(version);
    return is_new;
}

/* UINT64_MAX if the monitor is off, or its mode has no clock. */
static uint64_t period_of(xcb_connection_t *connection,
                          const xcb_randr_get_screen_resources_current_reply_t *resources,
                          xcb_randr_crtc_t id)
{
    xcb_randr_get_crtc_info_reply_t *crtc = randr.xcb_randr_get_crtc_info_reply(
        connection, randr.xcb_randr_get_crtc_info(connection, id, resources->config_timestamp),
        NULL);
    const xcb_randr_mode_info_t *modes =
        randr.xcb_randr_get_screen_resources_current_modes(resources);
    uint64_t period = UINT64_MAX;
    for (int i = 0; crtc && i < resources->num_modes; i++) {
        if (modes[i].id == crtc->mode && modes[i].dot_clock)
            period = UINT64_C(1000000000) * modes[i].htotal * modes[i].vtotal / modes[i].dot_clock;
    }
    free(crtc);
    return period;
}

uint64_t tuff_x11_refresh_period(xcb_connection_t *connection, xcb_window_t root)
{
    if (!tuff_library_open(&randr_library) || !has_extension(connection, randr.xcb_randr_id))
        return 0;
    xcb_randr_get_screen_resources_current_reply_t *resources =
        randr.xcb_randr_get_screen_resources_current_reply(
            connection, randr.xcb_randr_get_screen_resources_current(connection, root), NULL);
    uint64_t shortest = UINT64_MAX;
    for (int i = 0; resources && i < resources->num_crtcs; i++) {
        const xcb_randr_crtc_t *crtcs =
            randr.xcb_randr_get_screen_resources_current_crtcs(resources);
        shortest = tuff_min(shortest, period_of(connection, resources, crtcs[i]));
    }
    free(resources);
    return shortest <= LONGEST_REFRESH_PERIOD_NS ? shortest : 0;
}
