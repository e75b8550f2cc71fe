/* What surfaces and swapchains need of X11, of Wayland, and of no window system at all. */
#pragma once

#include "src/object/header.h"

enum {
    TUFF_MAX_SWAPCHAIN_IMAGES = 16,
};

/* A window has this width and height if its swapchain decides them. */
#define TUFF_ANY_EXTENT UINT32_MAX

/* The channels of a pixel, from its highest bits down. */
enum tuff_pixel_layout {
    TUFF_PIXEL_ARGB8,
    TUFF_PIXEL_ABGR8,
    TUFF_PIXEL_A2RGB10,
    TUFF_PIXEL_A2BGR10,
    TUFF_PIXEL_RGB565,
    TUFF_PIXEL_LAYOUT_COUNT,
};

/* The application's window, in its own terms. */
struct tuff_native_window {
    const struct tuff_window_system *system;
    void *connection; /* NULL if a library is missing */
    union {
        uint32_t id;
        void *proxy;
    };
};

struct tuff_window_traits {
    VkExtent2D extent;
    uint32_t layouts; /* a bit for each that the window can show */
    VkCompositeAlphaFlagsKHR composite_alpha;
};

/* One swapchain's link to a window. It is the first member of the window system's own state. */
struct tuff_output {
    struct tuff_native_window window;
    VkExtent2D extent;
    enum tuff_pixel_layout layout;
    uint32_t row_pitch;
    bool is_opaque;
    VkPresentModeKHR mode;

    /* The window system sets the rest. */
    bool wants_files;           /* behind the images' memory */
    uint64_t refresh_period_ns; /* 0 if frames need no timer */
    _Atomic uint32_t held;      /* a bit for each image that the server may still read */
};

/* All but `describe` may be NULL. A window or server that has gone is VK_ERROR_SURFACE_LOST_KHR. */
struct tuff_window_system {
    uint32_t min_image_count;
    bool shows_during_present; /* vkQueuePresentKHR has to wait until the frame has been sent */
    size_t output_size;

    VkResult (*describe)(const struct tuff_native_window *window,
                         struct tuff_window_traits *traits);

    /* `close` follows `open` whatever its result. */
    VkResult (*open)(struct tuff_output *output);
    void (*close)(struct tuff_output *output);
    /* `file` holds the pixels, or is -1. It stays the caller's. */
    VkResult (*add_image)(struct tuff_output *output, uint32_t index, const void *pixels, int file);
    /* Lets the server give back images that it holds. Returns by the deadline, or much earlier. */
    VkResult (*await_release)(struct tuff_output *output, uint64_t deadline);

    /* The presenter's thread calls these two. Both say whether the images still suit the window. */
    VkResult (*show)(struct tuff_output *output, uint32_t index);
    VkResult (*check)(struct tuff_output *output);
};
