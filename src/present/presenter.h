/* The thread that takes a swapchain's frames to its window, so that neither the application nor a
 * queue waits for the server or for the monitor. Frames are numbered from 1.
 *
 * One application thread at a time may call, as Vulkan demands for a swapchain. */
#pragma once

#include "runtime/queue/timeline.h"
#include "src/device/device.h"
#include "src/present/window_system.h"

struct tuff_presenter {
    struct tuff_device *device;
    struct tuff_output *output;
    bool has_thread; /* not if the window system shows nothing */
    struct tuff_thread thread;
    struct tuff_child_thread listing;
    struct tuff_bell bell; /* rings when there is something to do */

    struct {
        uint64_t frame;                /* the last that it was presented as */
        struct tuff_timeline rendered; /* a queue moves it to that number */
    } images[TUFF_MAX_SWAPCHAIN_IMAGES];
    uint8_t image_of_frame[TUFF_MAX_SWAPCHAIN_IMAGES]; /* a ring */
    _Atomic uint64_t frames_queued, frames_done;

    _Atomic bool wants_check; /* of the window, without a frame */
    _Atomic bool is_hurried;  /* frames do not wait for the monitor */
    _Atomic bool is_stopping;
    _Atomic VkResult status; /* of the window. An error stays. */
};

/* `presenter` is zeroed. Fails if the system has no thread to give. */
bool tuff_presenter_start(struct tuff_presenter *presenter, struct tuff_device *device,
                          struct tuff_output *output);
/* Drops the frames that are left. */
void tuff_presenter_stop(struct tuff_presenter *presenter);
/* In a forked child, where the window is lost. */
void tuff_presenter_forget_thread(struct tuff_presenter *presenter);

static inline uint64_t tuff_presenter_next_frame(const struct tuff_presenter *presenter)
{
    return atomic_load(&presenter->frames_queued) + 1;
}

/* Makes the image the next frame. A queue has been told to move its timeline to that number. */
void tuff_presenter_queue(struct tuff_presenter *presenter, uint32_t image);

/* Waits until every frame has gone to the server. Gives up if the device cannot render them
 * without the application's help, which would never come during this call. */
void tuff_presenter_flush(struct tuff_presenter *presenter);

/* Of the images in the mask, waits for one that can be drawn to, and stores the one that has rested
 * longest. Returns the window's status, or VK_TIMEOUT at the deadline or if the device is lost. */
VkResult tuff_presenter_take_image(struct tuff_presenter *presenter, uint32_t candidates,
                                   uint64_t deadline, uint32_t *image);
