/* cmocka, with the headers that it wants before it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "runtime/base/util.h"

/* A seeded stream of numbers below `bound`. */
static inline uint32_t next_random(uint64_t *state, uint32_t bound)
{
    return (uint32_t)(tuff_mix(++*state, 0x1234567) >> 20) % bound;
}
