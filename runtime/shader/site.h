/* For the checkers, a shader is compiled to announce what it is about to do. A site is one place in
 * it that does so. */
#pragma once

#include <stdint.h>

enum tuff_site_action {
    TUFF_SITE_READS,
    TUFF_SITE_WRITES,
    TUFF_SITE_UPDATES,        /* atomic or volatile, whatever it does */
    TUFF_SITE_FENCES,         /* device memory */
    TUFF_SITE_JOINS_SUBGROUP, /* these two are announced after the barrier */
    TUFF_SITE_JOINS_WORKGROUP,
};

/* An access is at base + offset in the first three, and at offset alone in the others. It is in
 * range if it lies within `size` bytes of base, except by address, which has no size. */
enum tuff_site_memory {
    TUFF_SITE_BUFFER,
    TUFF_SITE_IMAGE,
    TUFF_SITE_PUSH_CONSTANTS,
    TUFF_SITE_ADDRESS,
    TUFF_SITE_SHARED,
    TUFF_SITE_PRIVATE,
};

enum {
    TUFF_SITE_MAX_BYTES = 64,
    TUFF_SITE_NO_BINDING = (1 << 14) - 1,
};

union tuff_site {
    struct {
        uint64_t action : 3;
        uint64_t memory : 3;
        uint64_t bytes : 7;
        uint64_t set : 5;
        uint64_t binding : 14;
        uint64_t line : 20;   /* 0 if unknown */
        uint64_t serial : 12; /* tells apart sites that are otherwise alike */
    };
    uint64_t word;
};

/* Which sites a shader is compiled with. */
enum tuff_site_filter {
    TUFF_SITES_OUT_OF_RANGE = 1 << 0,
    TUFF_SITES_DEVICE_MEMORY = 1 << 1,
    TUFF_SITES_WORKGROUP = 1 << 2, /* shared memory, fences and barriers */
};

struct tuff_observation {
    union tuff_site site;
    const char *file; /* may be NULL */
    uint64_t base;
    uint64_t mask[2];
    uint32_t size;
    uint32_t first_invocation; /* lane 0's local index */
    uint64_t offsets[];        /* by lane */
};
