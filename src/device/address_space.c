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

void tuff_address_space_add(struct tuff_address_space *space, struct tuff_memory *memory)
{
    pthread_mutex_lock(&space->lock);
    tuff_list_push_front(&space->memories, &memory->link);
    space->import_count += memory->is_imported;
    pthread_mutex_unlock(&space->lock);
}

void tuff_address_space_remove(struct tuff_address_space *space, struct tuff_memory *memory)
{
    tuff_list_remove(&memory->link);
    space->import_count -= memory->is_imported;
}

static bool holds(uint64_t start, uint64_t length, uint64_t address, uint64_t size)
{
    return address - start < length && tuff_range_fits(address - start, size, length);
}

static uint64_t end_of(const struct tuff_memory *memory)
{
    return memory ? memory->address + memory->size : 0;
}

struct tuff_owners tuff_address_find_owners(struct tuff_address_space *space, uint64_t address,
                                            uint64_t size)
{
    struct tuff_owners owners = {0};
    pthread_mutex_lock(&space->lock);
    tuff_list_for_each(struct tuff_memory, memory, &space->memories) {
        if (!holds(memory->address, memory->size, address, size))
            continue;
        owners.count++;
        if (end_of(memory) > end_of(owners.farthest))
            owners.farthest = memory;
        if (space->import_count == 0)
            break;
    }
    /* A program names the same few addresses again and again. */
    if (owners.farthest) {
        tuff_list_remove(&owners.farthest->link);
        tuff_list_push_front(&space->memories, &owners.farthest->link);
    }
    pthread_mutex_unlock(&space->lock);
    return owners;
}

bool tuff_address_has_usage(struct tuff_address_space *space, uint64_t address, uint64_t size,
                            VkBufferUsageFlags2 usage)
{
    bool found = false;
    pthread_mutex_lock(&space->lock);
    tuff_list_for_each(struct tuff_memory, memory, &space->memories) {
        if (!holds(memory->address, memory->size, address, size))
            continue;
        tuff_list_for_each(struct tuff_resource, resource, &memory->resources) {
            found |= (resource->buffer_usage & usage) == usage &&
                     holds(resource->address, resource->size, address, size);
        }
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

static struct tuff_location locate_in(const struct tuff_memory *memory, uint64_t address,
                                      uint64_t size)
{
    const struct tuff_resource *resource = find_resource(memory, address, size);
    struct tuff_location found = {.is_protected = memory->is_protected};
    if (holds(memory->address, memory->size, address, size))
        found.memory = (struct tuff_heap_range){memory->address, memory->size};
    if (resource)
        found.resource = (struct tuff_heap_range){resource->address, resource->size};
    pthread_mutex_lock(&memory->object.registry->lock);
    tuff_copy_text(found.description, sizeof found.description,
                   tuff_describe(resource ? &resource->object : &memory->object).text);
    pthread_mutex_unlock(&memory->object.registry->lock);
    return found;
}

/* An address just past an allocation is still in its last page, and best described from it. */
static uint64_t size_in_pages(const struct tuff_memory *memory)
{
    return tuff_align_up(memory->size, TUFF_HOST_POINTER_ALIGNMENT);
}

struct tuff_location tuff_address_locate(struct tuff_address_space *space, uint64_t address,
                                         uint64_t size)
{
    struct tuff_location best = {0};
    pthread_mutex_lock(&space->lock);
    tuff_list_for_each(struct tuff_memory, memory, &space->memories) {
        if (address - memory->address >= size_in_pages(memory))
            continue;
        const struct tuff_location found = locate_in(memory, address, size);
        if (found.memory.size || !best.memory.size)
            best = found;
        if (holds(found.resource.start, found.resource.size, address, size))
            break;
    }
    pthread_mutex_unlock(&space->lock);
    return best;
}

struct tuff_heap_range tuff_address_find_span(struct tuff_address_space *space, uint64_t address)
{
    uint64_t start = address, end = address;
    pthread_mutex_lock(&space->lock);
    for (uint64_t size = UINT64_MAX; size != end - start;) {
        size = end - start;
        tuff_list_for_each(struct tuff_memory, memory, &space->memories) {
            if (end - memory->address < size_in_pages(memory)) {
                start = tuff_min(start, memory->address);
                end = memory->address + size_in_pages(memory);
            }
        }
    }
    pthread_mutex_unlock(&space->lock);
    return (struct tuff_heap_range){start, end - start};
}
