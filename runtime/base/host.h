/* What the machine and the process's limits allow. Any thread may call. */
#pragma once

#include "runtime/base/cgroup.h"

#include <sched.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A mask of up to 8,192 cores. */
struct tuff_cores {
    cpu_set_t parts[8];
};

struct tuff_host_limits {
    uint32_t cores;     /* in the mask, and paid for by the cgroup's quota */
    bool has_cpu_quota; /* the quota is the tighter bound, so spinning uses it up */
    uint64_t memory_bytes;
    struct tuff_cores core_mask; /* those that any thread of the process may use */
};

struct tuff_host_limits tuff_host_read_limits(void);

/* Narrows the machine's limits to the cgroup's. */
void tuff_host_apply_cgroup(struct tuff_host_limits *limits, struct tuff_cgroup_limits cgroup);

/* How things stand now. A limit that is not there leaves UINT64_MAX. */
struct tuff_host_memory {
    /* To be made writable, touched or not, under strict overcommit or RLIMIT_DATA. */
    uint64_t committable;
    uint64_t address_space_limit, free_address_space;
};

struct tuff_host_memory tuff_host_read_memory(void);

/* Of the process's private memory. */
uint64_t tuff_host_resident_memory(void);
/* What could be touched now, without swapping or passing a cgroup's limit. */
uint64_t tuff_host_available_memory(void);

size_t tuff_host_page_size(void);

/* Nanoseconds of CLOCK_MONOTONIC. */
uint64_t tuff_now(void);

/* The linker's hash of the binary that holds this code, or NULL if it has none. */
const void *tuff_host_build_id(size_t *size);
