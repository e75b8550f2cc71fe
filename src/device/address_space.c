/* Finds what lies at an address. */
#include "src/device/address_space.h"

#include "runtime/base/log.h"
#include "src/device/device_limits.h"

void tuff_address_space_init(struct tuff_address_space *space)
{
    pthread_mutex_init(&space->lock, NULL);
    tuff_list_init(&space->memories);
}

void tuff_address_space_finish(struct tuff_address_space *space)
{
    pthread_mutex_destroy(&space->lock);
}

/* What is found moves to the front, since a program names the same few addresses again and again.
 */
struct tuff_memory *tuff_memory_find(struct tuff_address_space *space, uint64_t address,
                                     uint64_t size)
{
    struct tuff_memory *found = NULL;
    pthread_mutex_lock(&space->lock);
    tuff_list_for_each(struct tuff_memory, memory, &space->memories) {
        if (address - memory->address < memory->size &&
            tuff_range_fits(address - memory->address, size, memory->size)) {
            found = memory;
            tuff_list_remove(&memory->link);
            tuff_list_push_front(&space->memories, &memory->link);
            break;
        }
    }
    pthread_mutex_unlock(&space->lock);
    return found;
}

bool tuff_address_has_usage(struct tuff_address_space *space, uint64_t address, uint64_t size,
                            VkBufferUsageFlags2 usage)
{
    const struct tuff_memory *memory = tuff_memory_find(space, address, size);
    if (!memory)
        return false;
    bool found = false;
    pthread_mutex_lock(&space->lock);
    tuff_list_for_each(struct tuff_resource, resource, &memory->resources) {
        found |= (resource->buffer_usage & usage) == usage &&
                 tuff_range_fits(address - resource->address, size, resource->size);
    }
    pthread_mutex_unlock(&space->lock);
    return found;
}

static const struct tuff_resource *find_resource(const struct tuff_memory *memory, uint64_t address,
                                                 uint64_t size)
{
    const struct tuff_resource *closest = NULL;
    tuff_list_for_each(struct tuff_resource, resource, &memory->resources) {
        if (tuff_range_fits(address - resource->address, size, resource->size))
            return resource;
        if (resource->address <= address && (!closest || resource->address > closest->address))
            closest = resource;
    }
    return closest;
}

/* An address just past an allocation is still in its last page, and best described from it. */
struct tuff_location tuff_address_locate(struct tuff_address_space *space, uint64_t address,
                                         uint64_t size)
{
    struct tuff_location found = {0};
    pthread_mutex_lock(&space->lock);
    tuff_list_for_each(struct tuff_memory, memory, &space->memories) {
        if (address - memory->address >= tuff_align_up(memory->size, TUFF_HOST_POINTER_ALIGNMENT))
            continue;
        const struct tuff_resource *resource = find_resource(memory, address, size);
        if (tuff_range_fits(address - memory->address, size, memory->size))
            found.memory = (struct tuff_heap_range){memory->address, memory->size};
        if (resource)
            found.resource = (struct tuff_heap_range){resource->address, resource->size};
        found.is_protected = memory->is_protected;
        pthread_mutex_lock(&memory->object.registry->lock);
        tuff_copy_text(found.description, sizeof found.description,
                       tuff_describe(resource ? &resource->object : &memory->object).text);
        pthread_mutex_unlock(&memory->object.registry->lock);
    }
    pthread_mutex_unlock(&space->lock);
    return found;
}

struct tuff_heap_range tuff_address_find_span(struct tuff_address_space *space, uint64_t address)
{
    uint64_t start = address, end = address;
    pthread_mutex_lock(&space->lock);
    for (uint64_t size = UINT64_MAX; size != end - start;) {
        size = end - start;
        tuff_list_for_each(struct tuff_memory, memory, &space->memories) {
            const uint64_t size_in_pages = tuff_align_up(memory->size, TUFF_HOST_POINTER_ALIGNMENT);
            if (end - memory->address < size_in_pages) {
                start = tuff_min(start, memory->address);
                end = memory->address + size_in_pages;
            }
        }
    }
    pthread_mutex_unlock(&space->lock);
    return (struct tuff_heap_range){start, end - start};
}
