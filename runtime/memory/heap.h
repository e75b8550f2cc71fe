/* Device memory: one range of addresses, shared by all devices of the process. Any thread may
 * call. */
#pragma once

#include "runtime/base/host.h"

enum {
    /* Compiled code takes the slow way this close to the heap's end, so nothing is put there. */
    TUFF_HEAP_MARGIN = 4096,
};

enum tuff_heap_status {
    TUFF_HEAP_OK,
    TUFF_HEAP_FULL,
    TUFF_HEAP_ADDRESS_TAKEN,
    TUFF_HEAP_OUT_OF_HOST_MEMORY,
};

struct tuff_heap_range {
    uint64_t start;
    uint64_t size;
};

struct tuff_heap_request {
    uint64_t size;
    uint64_t budget;  /* for all allocations together */
    bool replayable;  /* another process must be able to get the same address */
    uint64_t address; /* of a replayed allocation, or 0 */
};

/* The most that all allocations together can have under the process's limits. */
uint64_t tuff_heap_capacity(const struct tuff_host_limits *limits);

struct tuff_heap_budget {
    uint64_t used, total;
};

/* How much of that capacity could be allocated and filled now. */
struct tuff_heap_budget tuff_heap_budget(uint64_t capacity);

/* Each device holds the heap open. Fails if no range could be reserved. */
bool tuff_heap_open(uint64_t capacity);
void tuff_heap_close(void);

/* The part that holds every allocation there has been, and is at least 16 MiB long. It only grows.
 * All of it can be read, so a stale or speculated address never faults. It can be written too,
 * unless the system counts writable pages against a limit. */
struct tuff_heap_range tuff_heap_mapped_range(void);

/* The memory reads as zeros and is committed when it is touched. */
enum tuff_heap_status tuff_heap_allocate(const struct tuff_heap_request *request,
                                         uint64_t *address);
void tuff_heap_free(uint64_t address, uint64_t size);

/* Puts a new file behind a new allocation, so that another process can map it. Returns the file's
 * descriptor for the caller to close, or -1. */
int tuff_heap_share(uint64_t address, uint64_t size);
/* Makes it private zeros again, and leaves the file as it is. Must come before freeing. */
void tuff_heap_unshare(uint64_t address, uint64_t size);

/* Whether the address is in the part that replayable allocations come from. */
bool tuff_heap_is_replayable(uint64_t address);
