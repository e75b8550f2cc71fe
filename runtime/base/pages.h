/* Memory straight from the system. It is committed only where it is touched, even if the
 * application has called mlockall(). Any thread may call, and munmap() gives it back. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Addresses with no access, at `hint` if that is free. Both return NULL on failure. */
void *tuff_pages_reserve(uint64_t hint, size_t size);
/* Zeros that can be written. */
void *tuff_pages_map(size_t size);

/* As mprotect(). */
bool tuff_pages_protect(void *start, size_t size, int protection);

/* Hands their contents back, so that they read as zeros. */
void tuff_pages_discard(void *start, size_t size);
/* Also makes them read-only, which ends their charge against a limit on committed memory. */
void tuff_pages_decommit(void *start, size_t size);

/* Replaces them with those of a new file of zeros. Returns its descriptor, or -1. */
int tuff_pages_share(void *start, size_t size);
/* Replaces them with private zeros that can be written. */
void tuff_pages_unshare(void *start, size_t size);
