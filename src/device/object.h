/* The header of every Vulkan object: its class, owner, name, private data and tracker. */
#pragma once

#include "runtime/base/alloc.h"
#include "runtime/base/util.h"
#include "src/device/chain.h"
#include "src/vulkan_tables.h"

#include <stdatomic.h>
#include <vulkan/vk_icd.h>

struct tuff_device;
struct tuff_object;
struct tuff_private_value;
struct tuff_tracker;

struct tuff_object_class {
    VkObjectType type;
    const char *noun;
    const char *destroy_call;
    const char *pending_vuid; /* forbids destroying it while submitted work uses it */

    /* The hooks may be NULL. This one releases what the object holds, but not the object. */
    void (*finish)(struct tuff_object *object);
    void (*renamed)(struct tuff_object *object);
    /* For a container: something in one of the masked bindings that has ended since that time. */
    const struct tuff_tracker *(*find_ended_member)(const struct tuff_object *object,
                                                    uint32_t binding_mask, uint64_t since);
};

/* Something that the application let go of too early, kept until the queues are idle. */
struct tuff_remains {
    struct tuff_remains *next;
    void (*release)(struct tuff_remains *remains);
};

/* The first member of every object, so a handle points to it. */
struct tuff_object {
    VK_LOADER_DATA loader;
    const struct tuff_object_class *class;
    struct tuff_device *device; /* NULL for an instance and its other children */
    _Atomic(struct tuff_tracker *) tracker;
    char *name;
    struct tuff_private_value *private_values;
    VkAllocationCallbacks allocator;
    struct tuff_remains remains;
};

#define TUFF_DEFINE_HANDLE(name, Handle)                         \
    static inline struct name *name##_from_handle(Handle handle) \
    {                                                            \
        return (struct name *)handle;                            \
    }                                                            \
    static inline Handle name##_to_handle(struct name *self)     \
    {                                                            \
        return (Handle)self;                                     \
    }

/* For an object that lies within another. It does not need to be zeroed. */
void tuff_object_init(struct tuff_object *object, const struct tuff_object_class *class,
                      struct tuff_device *device, const VkAllocationCallbacks *allocator);
void tuff_object_finish(struct tuff_object *object);

/* Returns `size` zeroed bytes that start with the header, or NULL. Without `allocator` the
 * device's is used. */
void *tuff_object_create(struct tuff_device *device, const struct tuff_object_class *class,
                         size_t size, const VkAllocationCallbacks *allocator);

/* Invalidates the command buffers that recorded the object, which may be NULL. If submitted work
 * still uses it, that is reported and its memory is kept. */
void tuff_object_destroy(void *object, const VkAllocationCallbacks *allocator);

/* The same, when a call other than the class's own is to blame. */
void tuff_object_destroy_in(struct tuff_object *object, const char *call, const char *vuid);

/* Ends the object now, but releases it only when the queues are idle. */
void tuff_object_destroy_later(struct tuff_object *object);

/* Whether a submission that has not finished uses the object. */
bool tuff_object_is_pending(const struct tuff_object *object);
