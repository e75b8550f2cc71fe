/* Both kinds of semaphore are timelines. A binary one's nth wait is for its nth signal. */
#pragma once

#include "runtime/queue/timeline.h"
#include "src/device/device.h"

struct tuff_semaphore {
    struct tuff_object object;
    struct tuff_timeline timeline;
    bool is_binary;
    _Atomic uint64_t signals_submitted; /* for a timeline semaphore, the last value */
    _Atomic uint64_t waits_submitted;
};
TUFF_DEFINE_HANDLE(tuff_semaphore, VkSemaphore)
