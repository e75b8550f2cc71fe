/* Creates and destroys objects. Nothing is freed while a queue may still touch it. */
#include "src/object/object.h"

#include "runtime/base/log.h"
#include "src/object/private_data.h"

#include <string.h>

void tuff_object_init(struct tuff_object *object, const struct tuff_object_class *class,
                      struct tuff_registry *registry, const VkAllocationCallbacks *allocator)
{
    *object = (struct tuff_object){
        .loader.loaderMagic = ICD_LOADER_MAGIC,
        .class = class,
        .registry = registry,
        .allocator = *allocator,
    };
}

void tuff_object_finish(struct tuff_object *object)
{
    if (object->class->finish)
        object->class->finish(object);
    if (object->registry) {
        tuff_tracker_detach(object, TUFF_FATE_DESTROYED);
        tuff_private_values_free(object);
        tuff_free(object->registry->allocator, object->name);
    }
}

void *tuff_object_create(struct tuff_registry *registry, const struct tuff_object_class *class,
                         size_t size, const VkAllocationCallbacks *allocator)
{
    if (!allocator)
        allocator = registry->allocator;
    struct tuff_object *object = tuff_zalloc(allocator, size, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (object)
        tuff_object_init(object, class, registry, allocator);
    return object;
}

static void release_object(struct tuff_remains *remains)
{
    struct tuff_object *object = TUFF_CONTAINER_OF(remains, struct tuff_object, remains);
    tuff_object_finish(object);
    tuff_free(&object->allocator, object);
}

void tuff_object_destroy_later(struct tuff_object *object)
{
    tuff_tracker_detach(object, TUFF_FATE_DESTROYED);
    object->remains.release = release_object;
    tuff_registry_keep_until_idle(object->registry, &object->remains);
}

void tuff_object_destroy_in(struct tuff_object *object, const char *call, const char *vuid)
{
    if (object->registry && tuff_object_is_pending(object)) {
        tuff_report_pending(object, call, vuid);
        tuff_object_destroy_later(object);
    } else {
        release_object(&object->remains);
    }
}

void tuff_object_destroy(void *object, const VkAllocationCallbacks *allocator)
{
    struct tuff_object *header = object;
    if (!header)
        return;
    if (allocator)
        header->allocator = *allocator;
    tuff_object_destroy_in(header, header->class->destroy_call, header->class->pending_vuid);
}

bool tuff_object_set_name(struct tuff_object *object, const char *text)
{
    struct tuff_registry *registry = object->registry;
    const size_t size = strlen(text) + 1;
    char *name = tuff_alloc(registry->allocator, size, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!name)
        return false;
    memcpy(name, text, size);

    /* A queue's thread may be naming the object in a message. */
    char *old_name = object->name;
    struct tuff_tracker *tracker = atomic_load(&object->tracker);
    pthread_mutex_lock(&registry->lock);
    object->name = name;
    if (tracker)
        tuff_copy_text(tracker->name, sizeof tracker->name, name);
    pthread_mutex_unlock(&registry->lock);
    tuff_free(registry->allocator, old_name);

    if (object->class->renamed)
        object->class->renamed(object);
    return true;
}

bool tuff_object_is_pending(const struct tuff_object *object)
{
    const struct tuff_tracker *tracker = atomic_load(&object->tracker);
    return tracker && tuff_tracker_is_pending(tracker);
}
