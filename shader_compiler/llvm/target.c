/* Asks LLVM about the host, and applies the ceiling on the instruction set. */
#include "shader_compiler/llvm/target.h"

#include <llvm-c/Core.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

static struct llvm_target targets[TUFF_ISA_AVX512 + 1];

static bool has_feature(const char *features, const char *name)
{
    size_t length = strlen(name);
    for (const char *at = features; (at = strchr(at, '+')); at++)
        if (!strncmp(at + 1, name, length) && (at[length + 1] == ',' || !at[length + 1]))
            return true;
    return false;
}

static void describe_x86(struct llvm_target *target, enum tuff_isa ceiling, const char *host)
{
    enum tuff_isa isa =
        has_feature(host, "avx512bw") && has_feature(host, "avx512vl") ? TUFF_ISA_AVX512
        : has_feature(host, "avx2") && has_feature(host, "fma") && has_feature(host, "f16c")
            ? TUFF_ISA_AVX2
            : TUFF_ISA_SSE4_2;
    /* The first three Zens do these in microcode. */
    unsigned zen = strncmp(target->cpu, "znver", strlen("znver")) ? 0 : target->cpu[5] - '0';
    bool masks_slowly = zen >= 1 && zen <= 3;
    if (ceiling != TUFF_ISA_NATIVE && ceiling < isa) {
        isa = ceiling;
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
    target->has_gather = isa != TUFF_ISA_SSE4_2;
    target->gather_is_slow = !target->has_gather || masks_slowly;
    target->has_scatter = target->has_mask_registers = target->has_wide_shuffles =
        isa == TUFF_ISA_AVX512;
    if (isa == TUFF_ISA_AVX512 && has_feature(host, "avx512vnni"))
        target->dot_intrinsic = "llvm.x86.avx512.vpdpbusd.512";
    if (isa == TUFF_ISA_AVX2 && has_feature(host, "avxvnni"))
        target->dot_intrinsic = "llvm.x86.avx512.vpdpbusd.256";
}

static void describe_host(void)
{
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    char *triple = LLVMGetDefaultTargetTriple(), *cpu = LLVMGetHostCPUName();
    char *features = LLVMGetHostCPUFeatures();
    for (enum tuff_isa isa = 0; isa <= TUFF_ISA_AVX512; isa++) {
        struct llvm_target *target = &targets[isa];
        *target =
            (struct llvm_target){.native_lanes = 4, .masked_min_bits = 128, .gather_is_slow = true};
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

void tuff_compiler_describe_target(enum tuff_isa isa, char *text, size_t size)
{
    unsigned major, minor, patch;
    LLVMGetVersion(&major, &minor, &patch);
    const struct llvm_target *target = llvm_target(isa);
    snprintf(text, size, "LLVM %u.%u.%u %s %s", major, minor, patch, target->cpu, target->features);
}

bool tuff_compiler_accelerates_dot_products(enum tuff_isa isa)
{
    return llvm_target(isa)->dot_intrinsic;
}
