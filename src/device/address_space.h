/* A device's memory and resources, by address. Any thread may call. */
#pragma once

#include "runtime/base/list.h"
#include "src/object/object.h"

struct tuff_memory {
    struct tuff_object object;
    struct tuff_list link;
    uint64_t address;
    uint64_t size;
    bool is_imported, is_protected;
    bool is_shared;  /* with another process */
    char *host_copy; /* NULL unless it is non-coherent */
    struct tuff_list resources;
};
TUFF_DEFINE_HANDLE(tuff_memory, VkDeviceMemory)

/* The first member of an object that is bound to memory. */
struct tuff_resource {
    struct tuff_object object;
    struct tuff_list link;
    uint64_t address; /* 0 until it is bound, and again once its memory is freed */
    uint64_t size;
    VkBufferUsageFlags2 buffer_usage;
    bool is_protected;
};

struct tuff_address_space {
    pthread_mutex_t lock; /* for `memories` and the resources bound to them */
    struct tuff_list memories;
    uint32_t import_count; /* without imports, no two allocations overlap */
};

void tuff_address_space_init(struct tuff_address_space *space);
void tuff_address_space_finish(struct tuff_address_space *space);

void tuff_address_space_add(struct tuff_address_space *space, struct tuff_memory *memory);
/* The caller holds the lock. */
void tuff_address_space_remove(struct tuff_address_space *space, struct tuff_memory *memory);

/* The allocations that hold a whole range. There can be several, since the application may import
 * the same pages again and again. */
struct tuff_owners {
    struct tuff_memory *farthest; /* the one that ends last, or NULL */
    uint32_t count;
};

struct tuff_owners tuff_address_find_owners(struct tuff_address_space *space, uint64_t address,
                                            uint64_t size);

/* Whether one buffer with all of `usage` holds the whole range. */
bool tuff_address_has_usage(struct tuff_address_space *space, uint64_t address, uint64_t size,
                            VkBufferUsageFlags2 usage);

/* As in struct tuff_engine_owner. */
struct tuff_location tuff_address_locate(struct tuff_address_space *space, uint64_t address,
                                         uint64_t size);
struct tuff_heap_range tuff_address_find_span(struct tuff_address_space *space, uint64_t address);
