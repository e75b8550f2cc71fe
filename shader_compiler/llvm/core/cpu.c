/* Reads the CPU's model and features. */
#include "shader_compiler/llvm/core/cpu.h"

#include "runtime/base/isa.h"
#include "runtime/base/util.h"

#include <llvm/Config/llvm-config.h>
#include <stdio.h>

#if defined(__x86_64__)
#include <cpuid.h>

static enum tuff_isa best_isa(void)
{
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
        return TUFF_ISA_AVX512;
    return tuff_host_has_avx2() ? TUFF_ISA_AVX2 : TUFF_ISA_SSE4_2;
}

static bool has_dot_products(enum tuff_isa isa)
{
    return (isa == TUFF_ISA_AVX512 && __builtin_cpu_supports("avx512vnni")) ||
           (isa == TUFF_ISA_AVX2 && __builtin_cpu_supports("avxvnni"));
}

/* The model, and the words of features. The second word of leaf 1 differs from core to core. */
static uint64_t fingerprint(void)
{
    static const unsigned leaves[][2] = {{1, 0}, {7, 0}, {7, 1}, {0x80000001, 0}};
    uint64_t hash = 0;
    for (size_t i = 0; i < TUFF_COUNT_OF(leaves); i++) {
        unsigned a = 0, b = 0, c = 0, d = 0;
        __get_cpuid_count(leaves[i][0], leaves[i][1], &a, &b, &c, &d);
        hash = tuff_mix(tuff_mix(tuff_mix(tuff_mix(hash, a), leaves[i][0] == 1 ? 0 : b), c), d);
    }
    return hash;
}
#else
#include <sys/auxv.h>

static enum tuff_isa best_isa(void)
{
    return TUFF_ISA_NATIVE;
}

static bool has_dot_products(enum tuff_isa isa)
{
    return false;
}

static uint64_t fingerprint(void)
{
    return tuff_mix(getauxval(AT_HWCAP), getauxval(AT_HWCAP2));
}
#endif

enum tuff_isa cpu_isa(enum tuff_isa ceiling)
{
    const enum tuff_isa best = best_isa();
    return ceiling != TUFF_ISA_NATIVE && ceiling < best ? ceiling : best;
}

void cpu_describe(enum tuff_isa isa, char *text, size_t size)
{
    snprintf(text, size, "LLVM %s, CPU %llx, set %d", LLVM_VERSION_STRING,
             (unsigned long long)fingerprint(), (int)cpu_isa(isa));
}

/* A lower ceiling than the host's own stands for a plain CPU of that level. */
bool cpu_has_dot_products(enum tuff_isa isa)
{
    return cpu_isa(isa) == best_isa() && has_dot_products(best_isa());
}
