/* A logical device: what the application enabled, the engine that runs work, and the queues. */
#pragma once

#include "src/device/instance.h"
#include "src/device/queue.h"
#include "src/device/report.h"

struct tuff_device {
    struct tuff_object object;
    struct tuff_instance *instance;
    bool extensions[TUFF_EXTENSION_COUNT];
    struct tuff_features features;
    _Atomic uint64_t private_slot_count;
    _Atomic(const void *) warnings[64];
    _Atomic(struct tuff_remains *) remains;

    pthread_mutex_t lock;        /* for trackers' names and private data; never held for long */
    pthread_mutex_t memory_lock; /* for `memories` and the buffers bound to them */
    struct tuff_list memories;

    _Atomic uint64_t fault_counts[TUFF_FAULT_COUNT];
    /* Under `lock`: */
    char fault_description[VK_MAX_DESCRIPTION_SIZE];
    VkDeviceFaultAddressInfoEXT fault_address;

    _Atomic bool host_has_workers; /* a host image copy is using them */
    struct tuff_engine engine;
    uint32_t queue_count;
    struct tuff_queue queues[];
};
TUFF_DEFINE_HANDLE(tuff_device, VkDevice)

static inline bool tuff_device_is_strict(const struct tuff_device *device)
{
    return device->instance->options.debug & TUFF_DEBUG_STRICT;
}

/* Any thread may call these two. The second does nothing unless every queue is idle. */
void tuff_device_keep_until_idle(struct tuff_device *device, struct tuff_remains *remains);
void tuff_device_release_remains(struct tuff_device *device);
