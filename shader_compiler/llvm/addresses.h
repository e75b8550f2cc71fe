/* Addresses in each space, and how accesses are kept inside it.
 *
 * Buffers are checked. Shared memory lies between guard areas that any offset, cut to a few bits,
 * stays within. Offsets in private variables and tables are clamped. */
#pragma once

#include "shader_compiler/llvm/lanes.h"

/* Must come first in scratch memory. */
void emit_reserve_shared_memory(struct emitter *e);

/* A variable in scratch memory has its element at offset o from o * lanes, lane after lane. */
LLVMValueRef emit_variable(struct emitter *e, const struct ir_variable *variable);

/* Where `bytes` bytes lie at the scalar `offset` plus `extra`, in the space of `access`. */
struct checked_pointer {
    LLVMValueRef pointer;
    LLVMValueRef is_inside; /* NULL if the pointer is safe regardless */
};

struct checked_pointer emit_pointer(struct emitter *e, const struct ir_instr *access,
                                    LLVMValueRef offset, int64_t extra, uint64_t bytes);

/* A pointer for one scalar, which leads to zeros or to a sink if the access is out of range. */
LLVMValueRef emit_safe_pointer(struct emitter *e, const struct ir_instr *access);

/* The mask leaves out lanes that are off or out of range. */
struct lane_addresses emit_lane_addresses(struct emitter *e, const struct ir_instr *access);
