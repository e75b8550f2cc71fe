/* Each object has a short list of values, keyed by the numbers of slots. */
#include "src/object/private_data.h"

struct tuff_private_value {
    struct tuff_private_value *next;
    uint64_t slot_number;
    uint64_t value;
};

/* Returns the link that holds the slot's value, or the empty one at the end. */
static struct tuff_private_value **find_link(struct tuff_object *object, uint64_t slot_number)
{
    struct tuff_private_value **link = &object->private_values;
    while (*link && (*link)->slot_number != slot_number)
        link = &(*link)->next;
    return link;
}

bool tuff_private_value_set(struct tuff_object *object, uint64_t slot_number, uint64_t value)
{
    struct tuff_registry *registry = object->registry;
    pthread_mutex_lock(&registry->lock);
    struct tuff_private_value **link = find_link(object, slot_number);
    if (!*link)
        *link = tuff_zalloc(registry->allocator, sizeof **link, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    struct tuff_private_value *entry = *link;
    if (entry) {
        entry->slot_number = slot_number;
        entry->value = value;
    }
    pthread_mutex_unlock(&registry->lock);
    return entry;
}

uint64_t tuff_private_value_get(struct tuff_object *object, uint64_t slot_number)
{
    pthread_mutex_lock(&object->registry->lock);
    const struct tuff_private_value *entry = *find_link(object, slot_number);
    const uint64_t value = entry ? entry->value : 0;
    pthread_mutex_unlock(&object->registry->lock);
    return value;
}

void tuff_private_values_free(struct tuff_object *object)
{
    while (object->private_values) {
        struct tuff_private_value *entry = object->private_values;
        object->private_values = entry->next;
        tuff_free(object->registry->allocator, entry);
    }
}
