/* Asks LLVM about the host, and applies the ceiling on the instruction set. */
#include "shader_compiler/llvm/core/target.h"

#include "shader_compiler/llvm/core/cpu.h"
#include "shader_compiler/llvm/core/library.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

static struct llvm_target targets[TUFF_ISA_AVX512 + 1];

static void describe_x86(struct llvm_target *target, enum tuff_isa ceiling, const char *host)
{
    const enum tuff_isa isa = cpu_isa(ceiling);
    /* The first three Zens do these in microcode. */
    unsigned zen = strncmp(target->cpu, "znver", strlen("znver")) ? 0 : target->cpu[5] - '0';
    bool masks_slowly = zen >= 1 && zen <= 3;
    if (isa != cpu_isa(TUFF_ISA_NATIVE)) {
        host = "+sse2";
        snprintf(target->cpu, sizeof target->cpu, isa == TUFF_ISA_AVX2 ? "x86-64-v3" : "x86-64-v2");
    }
    /* LLVM would rather spell a gather out lane by lane, in code that takes long to compile. */
    snprintf(target->features, sizeof target->features, "%s%s", host,
             isa == TUFF_ISA_SSE4_2 ? "" : ",+fast-gather,-prefer-no-gather,-prefer-256-bit");
    target->native_lanes = isa == TUFF_ISA_AVX512 ? 16 : isa == TUFF_ISA_AVX2 ? 8 : 4;
    target->masked_min_bits = isa == TUFF_ISA_AVX512                  ? 8
                              : isa == TUFF_ISA_AVX2 && !masks_slowly ? 32
                                                                      : 128;
    target->has_fma = target->has_gather = isa != TUFF_ISA_SSE4_2;
    target->gather_is_slow = !target->has_gather || masks_slowly;
    target->has_scatter = target->has_mask_registers = target->has_wide_shuffles =
        isa == TUFF_ISA_AVX512;
    if (cpu_has_dot_products(ceiling))
        target->dot_intrinsic = isa == TUFF_ISA_AVX512 ? "llvm.x86.avx512.vpdpbusd.512"
                                                       : "llvm.x86.avx512.vpdpbusd.256";
}

static void describe_host(void)
{
    char *triple = LLVMGetDefaultTargetTriple(), *cpu = LLVMGetHostCPUName();
    char *features = LLVMGetHostCPUFeatures();
    for (enum tuff_isa isa = 0; isa <= TUFF_ISA_AVX512; isa++) {
        struct llvm_target *target = &targets[isa];
        *target = (struct llvm_target){
            .native_lanes = 4, .masked_min_bits = 128, .has_fma = true, .gather_is_slow = true};
        snprintf(target->triple, sizeof target->triple, "%s", triple);
        snprintf(target->cpu, sizeof target->cpu, "%s", cpu);
        snprintf(target->features, sizeof target->features, "%s", features);
        if (!strncmp(triple, "x86_64", strlen("x86_64")))
            describe_x86(target, isa, features);
    }
    LLVMDisposeMessage(features);
    LLVMDisposeMessage(cpu);
    LLVMDisposeMessage(triple);
}

const struct llvm_target *llvm_target(enum tuff_isa isa)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, describe_host);
    return &targets[isa];
}
