/* A surface: a window, and which swapchain has it. */
#pragma once

#include "src/present/window_system.h"

struct tuff_surface {
    struct tuff_object object;
    struct tuff_native_window window;
    struct tuff_surface **claim; /* where its swapchain that is not retired points to it, or NULL */
};

/* The loader makes surfaces of its own for the platforms that Tuff lacks. They give NULL. */
struct tuff_surface *tuff_surface_from_handle(VkSurfaceKHR handle);

/* Does not touch the window, since the loader asks every driver whether it will be used or not. */
VkResult tuff_surface_create(VkInstance instance, struct tuff_native_window window,
                             const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle);

/* What can be presented to a surface now. */
struct tuff_surface_offer {
    VkSurfaceCapabilitiesKHR capabilities;
    uint32_t format_count;
    VkSurfaceFormatKHR formats[2 * TUFF_PIXEL_LAYOUT_COUNT];
    enum tuff_pixel_layout layouts[2 * TUFF_PIXEL_LAYOUT_COUNT]; /* of each format */
};

/* Asks the server. After a failure the offer is empty. */
VkResult tuff_surface_make_offer(VkSurfaceKHR handle, struct tuff_surface_offer *offer);

bool tuff_is_present_mode(VkPresentModeKHR mode);
