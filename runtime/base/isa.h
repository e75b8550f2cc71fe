/* C code that is built once for each instruction set, with that set's name as TUFF_BUILT_FOR. */
#pragma once

#include <stdbool.h>

#define TUFF_QUOTE(text) #text
#define TUFF_SYMBOL_FOR(name, isa) __asm__(#name "_" TUFF_QUOTE(isa))

/* Follows the declaration of a function or a table, so that each build has its own. */
#ifdef TUFF_BUILT_FOR
#define TUFF_PER_ISA(name) TUFF_SYMBOL_FOR(name, TUFF_BUILT_FOR)
#else
#define TUFF_PER_ISA(name)
#endif

/* Whether the host has all that the "avx2" builds use. */
static inline bool tuff_host_has_avx2(void)
{
#if defined(__x86_64__)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("f16c") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2");
#else
    return false;
#endif
}
