#pragma once

#include "runtime/shader_abi.h"

#include <stddef.h>
#include <string.h>

/* `memory` is at an even address. */
static inline void tuff_poison(void *memory, size_t size)
{
    const uint64_t pattern[] = {TUFF_POISON, TUFF_POISON, TUFF_POISON, TUFF_POISON};
    char *at = memory;
    for (; size >= sizeof pattern; size -= sizeof pattern, at += sizeof pattern)
        memcpy(at, pattern, sizeof pattern);
    memcpy(at, pattern, size);
}
