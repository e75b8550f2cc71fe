/* A swapchain: ordinary images, whose memory the window's server reads, and their presenter. */
#pragma once

#include "src/image/image.h"
#include "src/present/presenter.h"

struct tuff_surface;

struct tuff_swapchain {
    union {
        struct tuff_object object;
        struct tuff_swapchain_memory memory;
    };
    struct tuff_surface *surface; /* NULL once it is retired */
    VkImage images[TUFF_MAX_SWAPCHAIN_IMAGES];
    VkDeviceMemory memories[TUFF_MAX_SWAPCHAIN_IMAGES];
    uint32_t acquired; /* a bit for each image that the application has */
    struct tuff_output *output;
    bool is_output_open;
    struct tuff_presenter presenter;
    struct tuff_fork_hook fork_hook;
};
TUFF_DEFINE_HANDLE(tuff_swapchain, VkSwapchainKHR)
