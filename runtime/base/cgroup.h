/* What the process's control groups allow, in either version and however deeply they nest. */
#pragma once

#include <stdint.h>

/* Each is the tightest, or UINT64_MAX. */
struct tuff_cgroup_limits {
    uint64_t millicores;
    uint64_t memory_bytes;
    uint64_t available_bytes; /* counting the page cache as free */
};

/* `process` is /proc/self, or a folder like it. */
struct tuff_cgroup_limits tuff_cgroup_read_limits(const char *process);
