/* libwayland-client, with the inline functions of its protocol header sent through pointers. */
#pragma once

#include "src/present/library.h"

#include <wayland-client-core.h>

/* Declared here, so that the protocol header does not declare them under the macros below. */
#define WL_BUFFER_INTERFACE
#define WL_CALLBACK_INTERFACE
#define WL_REGISTRY_INTERFACE
#define WL_SHM_INTERFACE
#define WL_SHM_POOL_INTERFACE
extern const struct wl_interface wl_buffer_interface, wl_callback_interface, wl_registry_interface,
    wl_shm_interface, wl_shm_pool_interface;

#define WAYLAND_SYMBOLS(X)               \
    X(wl_buffer_interface)               \
    X(wl_callback_interface)             \
    X(wl_display_cancel_read)            \
    X(wl_display_create_queue)           \
    X(wl_display_dispatch_queue_pending) \
    X(wl_display_flush)                  \
    X(wl_display_get_error)              \
    X(wl_display_get_fd)                 \
    X(wl_display_prepare_read_queue)     \
    X(wl_display_read_events)            \
    X(wl_display_roundtrip_queue)        \
    X(wl_event_queue_destroy)            \
    X(wl_proxy_add_listener)             \
    X(wl_proxy_create_wrapper)           \
    X(wl_proxy_destroy)                  \
    X(wl_proxy_get_version)              \
    X(wl_proxy_marshal_flags)            \
    X(wl_proxy_set_queue)                \
    X(wl_proxy_wrapper_destroy)          \
    X(wl_registry_interface)             \
    X(wl_shm_interface)                  \
    X(wl_shm_pool_interface)

static struct {
    WAYLAND_SYMBOLS(TUFF_SYMBOL_POINTER)
} wayland;

static struct tuff_library wayland_library = {
    "libwayland-client.so.0", "Wayland", (const char *[]){WAYLAND_SYMBOLS(TUFF_SYMBOL_NAME) NULL},
    &wayland};

#define wl_buffer_interface (*wayland.wl_buffer_interface)
#define wl_callback_interface (*wayland.wl_callback_interface)
#define wl_proxy_add_listener wayland.wl_proxy_add_listener
#define wl_proxy_destroy wayland.wl_proxy_destroy
#define wl_proxy_get_version wayland.wl_proxy_get_version
#define wl_proxy_marshal_flags wayland.wl_proxy_marshal_flags
#define wl_registry_interface (*wayland.wl_registry_interface)
#define wl_shm_interface (*wayland.wl_shm_interface)
#define wl_shm_pool_interface (*wayland.wl_shm_pool_interface)

#include <wayland-client-protocol.h>
