/* A logical device: what the application enabled, the engine that runs work, and the queues. */
#pragma once

#include "runtime/base/fork.h"
#include "src/device/address_space.h"
#include "src/device/instance.h"
#include "src/device/queue.h"

/* A thread of one of the device's children. It must not outlive the device if the child does. */
struct tuff_child_thread {
    struct tuff_list link;
    void (*stop)(struct tuff_child_thread *thread); /* takes it off the list */
};

struct tuff_device {
    struct tuff_object object;
    struct tuff_instance *instance;
    bool extensions[TUFF_EXTENSION_COUNT];
    struct tuff_features features;
    _Atomic uint64_t private_slot_count;
    struct tuff_registry registry;
    struct tuff_address_space addresses;
    struct tuff_fork_hook fork_hook;

    _Atomic uint64_t fault_counts[TUFF_FAULT_COUNT];
    /* Under the registry's lock: */
    char fault_description[VK_MAX_DESCRIPTION_SIZE];
    VkDeviceFaultAddressInfoEXT fault_address;
    struct tuff_list child_threads;

    _Atomic uint64_t border_indices[TUFF_MAX_CUSTOM_BORDERS / 64]; /* a bit for each in use */
    _Atomic bool host_has_workers; /* a host image copy is using them */
    struct tuff_engine engine;
    uint32_t queue_count;
    struct tuff_queue queues[];
};
TUFF_DEFINE_HANDLE(tuff_device, VkDevice)

static inline struct tuff_device *tuff_device_of(const struct tuff_object *object)
{
    return TUFF_CONTAINER_OF(object->registry, struct tuff_device, registry);
}

/* The device or one of its children, for the calls that take any handle as a number. */
struct tuff_object *tuff_device_object(VkDevice device, VkObjectType type, uint64_t handle);
