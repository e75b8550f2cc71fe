/* The header of every Vulkan object: its class, owner, name, private data and tracker. */
#pragma once

#include "runtime/base/alloc.h"
#include "runtime/base/util.h"
#include "src/object/chain.h"
#include "src/vulkan_tables.h"

#include <stdatomic.h>
#include <vulkan/vk_icd.h>

struct tuff_object;
struct tuff_private_value;
struct tuff_registry;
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
    struct tuff_registry *registry; /* its device's; NULL for an instance and its other children */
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
