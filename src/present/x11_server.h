/* The X libraries, and what they can tell of a server. Any thread may call. */
#pragma once

#include "src/present/library.h"
#include "src/present/window_system.h"

#include <signal.h>
#include <xcb/shm.h>
#include <xcb/xcb.h>

#define TUFF_XCB_SYMBOLS(X)               \
    X(xcb_connection_has_error)           \
    X(xcb_create_gc_checked)              \
    X(xcb_depth_next)                     \
    X(xcb_depth_visuals)                  \
    X(xcb_discard_reply)                  \
    X(xcb_flush)                          \
    X(xcb_free_gc_checked)                \
    X(xcb_generate_id)                    \
    X(xcb_get_extension_data)             \
    X(xcb_get_file_descriptor)            \
    X(xcb_get_geometry)                   \
    X(xcb_get_geometry_reply)             \
    X(xcb_get_maximum_request_length)     \
    X(xcb_get_setup)                      \
    X(xcb_get_window_attributes)          \
    X(xcb_get_window_attributes_reply)    \
    X(xcb_put_image_checked)              \
    X(xcb_request_check)                  \
    X(xcb_screen_allowed_depths_iterator) \
    X(xcb_screen_next)                    \
    X(xcb_set_clip_rectangles_checked)    \
    X(xcb_setup_pixmap_formats)           \
    X(xcb_setup_roots_iterator)

#define TUFF_XCB_SHM_SYMBOLS(X)  \
    X(xcb_shm_attach_fd_checked) \
    X(xcb_shm_detach_checked)    \
    X(xcb_shm_id)                \
    X(xcb_shm_put_image_checked) \
    X(xcb_shm_query_version)     \
    X(xcb_shm_query_version_reply)

extern struct tuff_xcb {
    TUFF_XCB_SYMBOLS(TUFF_SYMBOL_POINTER)
} tuff_xcb;

/* Valid once a server has been found to take files. */
extern struct tuff_xcb_shm {
    TUFF_XCB_SHM_SYMBOLS(TUFF_SYMBOL_POINTER)
} tuff_xcb_shm;

/* Both open the libraries, and return NULL if one is missing. `display` is Xlib's. */
xcb_connection_t *tuff_x11_connection(xcb_connection_t *connection);
xcb_connection_t *tuff_x11_connection_of(void *display);

/* Requests are sent only within a visit, which keeps a server's death from ending the process. */
struct tuff_x11_visit {
    xcb_connection_t *connection;
    sigset_t signal_mask;
};

/* Returns false, and needs no end, if there is no connection or its server has gone. */
bool tuff_x11_begin_visit(struct tuff_x11_visit *visit, xcb_connection_t *connection);
void tuff_x11_end_visit(const struct tuff_x11_visit *visit);

/* The bit of the layout that the server's images have for a visual, or 0. Sends no request. */
uint32_t tuff_x11_layouts(xcb_connection_t *connection, xcb_visualid_t visual);

/* Whether shared memory can be passed as file descriptors. */
bool tuff_x11_takes_files(xcb_connection_t *connection);

/* That of the fastest monitor, in nanoseconds. 0 if the screen has none, as Xvfb's. */
uint64_t tuff_x11_refresh_period(xcb_connection_t *connection, xcb_window_t root);
