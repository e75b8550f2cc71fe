/* What the machine and the process's limits allow. Any thread may call. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tuff_host_limits {
    uint32_t cores;     /* in the affinity mask, and paid for by the cgroup's quota */
    bool has_cpu_quota; /* the quota is the tighter bound, so spinning uses it up */
    uint64_t memory_bytes;
};

struct tuff_host_limits tuff_host_read_limits(void);

/* The tightest cpu.max and memory.max from the cgroup `folder` up to `root`. */
void tuff_host_apply_cgroup(struct tuff_host_limits *limits, const char *root, const char *folder);

/* What the system could still give without swapping. */
uint64_t tuff_host_available_memory(void);

size_t tuff_host_page_size(void);

/* Nanoseconds of CLOCK_MONOTONIC. */
uint64_t tuff_now(void);

/* The linker's hash of the binary that holds this code, or NULL if it has none. */
const void *tuff_host_build_id(size_t *size);
