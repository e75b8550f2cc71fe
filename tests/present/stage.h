/* What every test of presenting starts with: a device that can present, in the API fixture's `gpu`,
 * and a small application that draws numbered pictures to one surface. */
#pragma once

#include "tests/api/fixture.h"

enum {
    /* Rows of this width need padding. */
    WIDTH = 203,
    HEIGHT = 151,
    MAX_IMAGES = 16,
};

#define FIFO VK_PRESENT_MODE_FIFO_KHR
#define MAILBOX VK_PRESENT_MODE_MAILBOX_KHR
#define IMMEDIATE VK_PRESENT_MODE_IMMEDIATE_KHR
#define MILLISECOND UINT64_C(1000000)

struct chain {
    VkSwapchainKHR handle;
    VkExtent2D extent;
    uint32_t image_count;
    VkImage images[MAX_IMAGES];
};

/* A test makes the surface. Closing destroys both, and fails on a message that was not taken. */
extern VkSurfaceKHR surface;
extern struct chain chain;

void stage_open(void);
void stage_close(void);

uint64_t now(void);

/* The least number of images, in BGRA8, of the window's size or else WIDTH by HEIGHT. */
VkSwapchainCreateInfoKHR chain_info(VkPresentModeKHR mode);
struct chain create_chain(const VkSwapchainCreateInfoKHR *info);
/* Makes `chain`, in place of the one that there may be. */
void open_chain(VkSwapchainCreateInfoKHR info);
void close_chain(void);

uint32_t picture_pixel(uint32_t picture, uint32_t x, uint32_t y);
/* Whether the colour bits of BGRA8 pixels are the picture's. */
bool is_picture(uint32_t picture, const uint32_t *pixels, size_t row_length, VkExtent2D extent);

/* Waits for the fence of an image that it gets. */
VkResult acquire(uint64_t timeout, uint32_t *image);
VkResult present(enum gpu_family family, VkSemaphore wait, uint32_t image);
/* An ended command buffer that copies the picture to an image of the chain. */
VkCommandBuffer picture_commands(enum gpu_family family, VkImage image, uint32_t picture);

/* Each acquires, draws and presents, ordered by semaphores alone, and returns the first error or
 * else the result of presenting. Pictures take turns on the queue families. */
VkResult show_picture(uint32_t picture);
VkResult show_color(VkClearColorValue color);
/* Shows pictures until something is amiss, which has to be soon. */
VkResult show_until_trouble(void);

/* Shows a picture from a queue that stays blocked until release_queue. */
VkResult show_from_blocked_queue(uint32_t picture);
void release_queue(void);

/* In a forked child the window is lost, its images are the child's own, and all can be destroyed.
 */
void assert_child_loses_window(void);
