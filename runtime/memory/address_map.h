/* Where the metadata of each NV pipeline address lies. The two are equal, except that a replayed
 * pipeline keeps its old address wherever its metadata now is. Any thread may call. */
#pragma once

#include "runtime/base/alloc.h"

#include <pthread.h>
#include <stdbool.h>

struct tuff_address_entry {
    uint64_t address;
    uint64_t metadata;
    uint32_t pipelines;
};

struct tuff_address_map {
    pthread_rwlock_t lock;
    const VkAllocationCallbacks *allocator;
    struct tuff_address_entry *entries; /* ascending */
    size_t count;
    size_t capacity;
};

enum tuff_address_status {
    TUFF_ADDRESS_ADDED,
    TUFF_ADDRESS_TAKEN, /* it leads to other metadata */
    TUFF_ADDRESS_OUT_OF_MEMORY,
};

void tuff_address_map_init(struct tuff_address_map *map, const VkAllocationCallbacks *allocator);
void tuff_address_map_finish(struct tuff_address_map *map);

enum tuff_address_status tuff_address_map_add(struct tuff_address_map *map, uint64_t address,
                                              uint64_t metadata);
void tuff_address_map_remove(struct tuff_address_map *map, uint64_t address);

/* Returns 0 if no live pipeline has the address. */
uint64_t tuff_address_map_find(struct tuff_address_map *map, uint64_t address);
