/* A fence is a timeline that counts to one. */
#pragma once

#include "runtime/queue/timeline.h"
#include "src/device/device.h"

struct tuff_fence {
    struct tuff_object object;
    struct tuff_timeline timeline;
};
TUFF_DEFINE_HANDLE(tuff_fence, VkFence)
