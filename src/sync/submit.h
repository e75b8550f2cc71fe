/* A queue's part in presenting. */
#pragma once

#include "runtime/queue/timeline.h"
#include "src/object/object.h"

struct tuff_signal {
    struct tuff_object *owner; /* of the timeline; it is pending until the signal */
    struct tuff_timeline *timeline;
    uint64_t value;
};

/* Makes the queue wait for the semaphores, and then give a signal for each of the swapchains. A
 * failure changes nothing. */
VkResult tuff_submit_present(VkQueue queue, const VkPresentInfoKHR *info,
                             struct tuff_signal (*signal_for)(const VkPresentInfoKHR *info,
                                                              uint32_t swapchain));
