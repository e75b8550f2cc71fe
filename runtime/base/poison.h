/* The garbage of TUFF_DEBUG=poison. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* What uninitialised memory holds on request: a NaN in every format. */
#define TUFF_POISON UINT64_C(0xfff5fff5fff5fff5)

/* `memory` is at an even address. */
static inline void tuff_poison(void *memory, size_t size)
{
    const uint64_t pattern[] = {TUFF_POISON, TUFF_POISON, TUFF_POISON, TUFF_POISON};
    char *at = memory;
    for (; size >= sizeof pattern; size -= sizeof pattern, at += sizeof pattern)
        memcpy(at, pattern, sizeof pattern);
    memcpy(at, pattern, size);
}
