/* The host CPU, as far as code generation cares. With cpu.c, it holds all of the
 * compiler that is specific to x86. */
#pragma once

#include "shader_compiler/interface/request.h"

struct llvm_target {
    char triple[64], cpu[64], features[4096];
    uint32_t native_lanes;    /* of 32 bits, in one register */
    uint32_t masked_min_bits; /* the narrowest element with quick masked stores; 128 if none has */
    bool has_fma;
    bool has_gather, has_scatter;
    bool gather_is_slow; /* slower than a load for each lane */
    bool has_mask_registers;
    bool has_wide_shuffles;    /* any of two registers' elements, in one instruction */
    const char *dot_intrinsic; /* unsigned by signed bytes on one register, or NULL */
};

/* LLVM must be open. */
const struct llvm_target *llvm_target(enum tuff_isa isa);
