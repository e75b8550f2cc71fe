/* An X11 window with a swapchain. A failure ends the program with a message. */
#pragma once

#include "tools/demo_draws/target.h"

extern const char window_surface_extension[];

struct window *window_open(const struct device *device, VkExtent2D size, const char *title);
void window_close(struct window *window);

/* Handles events. It is false once the user has closed the window or pressed Escape. */
bool window_is_wanted(struct window *window);

/* Finishes the commands that drew the target, and shows its picture, stretched to fit. */
void window_show(struct window *window, const struct target *target, VkCommandBuffer commands);
