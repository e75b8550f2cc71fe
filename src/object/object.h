/* The life of a Vulkan object. */
#pragma once

#include "src/object/report.h"

/* For an object that lies within another. It does not need to be zeroed. */
void tuff_object_init(struct tuff_object *object, const struct tuff_object_class *class,
                      struct tuff_registry *registry, const VkAllocationCallbacks *allocator);
void tuff_object_finish(struct tuff_object *object);

/* Returns `size` zeroed bytes that start with the header, or NULL. Without `allocator` the
 * registry's is used. */
void *tuff_object_create(struct tuff_registry *registry, const struct tuff_object_class *class,
                         size_t size, const VkAllocationCallbacks *allocator);

/* Invalidates the command buffers that recorded the object, which may be NULL. If submitted work
 * still uses it, that is reported and its memory is kept. */
void tuff_object_destroy(void *object, const VkAllocationCallbacks *allocator);

/* The same, when a call other than the class's own is to blame. */
void tuff_object_destroy_in(struct tuff_object *object, const char *call, const char *vuid);

/* Ends the object now, but releases it only when the queues are idle. */
void tuff_object_destroy_later(struct tuff_object *object);

/* Keeps a copy of the text. Fails for lack of memory. */
bool tuff_object_set_name(struct tuff_object *object, const char *text);

/* Whether a submission that has not finished uses the object. */
bool tuff_object_is_pending(const struct tuff_object *object);
