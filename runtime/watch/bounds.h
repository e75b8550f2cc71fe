/* The checks that ask only where an access goes: TUFF_DEBUG=bounds, and protected memory. */
#pragma once

#include "runtime/watch/findings.h"

enum {
    TUFF_KNOWN_RANGES = 16
};

/* Ranges that passed, so that the device need not be asked again. All zeros is empty. */
struct tuff_known_ranges {
    struct tuff_heap_range ranges[TUFF_KNOWN_RANGES];
    uint32_t latest, next;
};

/* Good for one execution, during which no memory that it uses may go away. */
struct tuff_bounds {
    struct tuff_known_ranges buffers, readable, writable;
};

void tuff_check_bounds(struct tuff_bounds *bounds, struct tuff_findings *findings,
                       const struct tuff_observation *seen);

/* `seen` is NULL for what a command itself touches. */
void tuff_check_protection(struct tuff_bounds *bounds, struct tuff_findings *findings,
                           const struct tuff_observation *seen, uint32_t lane, uint64_t address,
                           bool is_write);
