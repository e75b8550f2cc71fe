/* A sorted array: preprocessing remembers what it looked up, so lookups are rare. */
#include "runtime/memory/address_map.h"

#include <string.h>

void tuff_address_map_init(struct tuff_address_map *map, const VkAllocationCallbacks *allocator)
{
    *map = (struct tuff_address_map){.allocator = allocator};
    pthread_rwlock_init(&map->lock, NULL);
}

void tuff_address_map_finish(struct tuff_address_map *map)
{
    tuff_free(map->allocator, map->entries);
    pthread_rwlock_destroy(&map->lock);
}

/* Returns whether the address is there, and where it is or belongs. */
static bool search(const struct tuff_address_map *map, uint64_t address, size_t *position)
{
    size_t low = 0;
    size_t high = map->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (map->entries[middle].address < address)
            low = middle + 1;
        else
            high = middle;
    }
    *position = low;
    return low < map->count && map->entries[low].address == address;
}

static bool make_room(struct tuff_address_map *map)
{
    if (map->count < map->capacity)
        return true;
    const size_t capacity = 2 * map->capacity + 16;
    struct tuff_address_entry *entries =
        tuff_alloc(map->allocator, capacity * sizeof *entries, VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!entries)
        return false;
    if (map->count)
        memcpy(entries, map->entries, map->count * sizeof *entries);
    tuff_free(map->allocator, map->entries);
    map->entries = entries;
    map->capacity = capacity;
    return true;
}

enum tuff_address_status tuff_address_map_add(struct tuff_address_map *map, uint64_t address,
                                              uint64_t metadata)
{
    enum tuff_address_status status = TUFF_ADDRESS_ADDED;
    size_t position;
    pthread_rwlock_wrlock(&map->lock);
    if (search(map, address, &position)) {
        if (map->entries[position].metadata == metadata)
            map->entries[position].pipelines++;
        else
            status = TUFF_ADDRESS_TAKEN;
    } else if (make_room(map)) {
        memmove(&map->entries[position + 1], &map->entries[position],
                (map->count++ - position) * sizeof *map->entries);
        map->entries[position] = (struct tuff_address_entry){address, metadata, 1};
    } else {
        status = TUFF_ADDRESS_OUT_OF_MEMORY;
    }
    pthread_rwlock_unlock(&map->lock);
    return status;
}

void tuff_address_map_remove(struct tuff_address_map *map, uint64_t address)
{
    size_t position;
    pthread_rwlock_wrlock(&map->lock);
    if (search(map, address, &position) && --map->entries[position].pipelines == 0)
        memmove(&map->entries[position], &map->entries[position + 1],
                (--map->count - position) * sizeof *map->entries);
    pthread_rwlock_unlock(&map->lock);
}

uint64_t tuff_address_map_find(struct tuff_address_map *map, uint64_t address)
{
    size_t position;
    pthread_rwlock_rdlock(&map->lock);
    const uint64_t metadata = search(map, address, &position) ? map->entries[position].metadata : 0;
    pthread_rwlock_unlock(&map->lock);
    return metadata;
}
