/* Addresses in each space, and how accesses are kept inside it.
 *
 * Buffers are checked against their size, and device addresses against the heap. Shared memory lies
 * between guard areas that any offset, cut to a few bits, stays within. Offsets in private
 * variables and tables are clamped. */
#pragma once

#include "shader_compiler/llvm/core/gather_scatter.h"

/* Must come first in scratch memory. */
void emit_reserve_shared_memory(struct emitter *e);

/* A variable in scratch memory has its element at offset o from o * lanes, lane after lane. */
LLVMValueRef emit_variable(struct emitter *e, const struct ir_variable *variable);

/* What may be read before it is written: of a workgroup, and of the current subgroup. */
void emit_zero_shared_memory(struct emitter *e);
void emit_zero_variables(struct emitter *e);

/* A buffer that all lanes share, shared memory or a table. */
struct extent {
    LLVMValueRef base, size;
};

struct extent emit_extent(struct emitter *e, const struct ir_instr *access);

/* Where `bytes` bytes lie at the scalar `offset` plus `extra`, in the space of `access`. */
struct checked_pointer {
    LLVMValueRef pointer;
    LLVMValueRef is_inside; /* NULL if the pointer is safe regardless */
};

struct checked_pointer emit_pointer(struct emitter *e, const struct ir_instr *access,
                                    LLVMValueRef offset, int64_t extra, uint64_t bytes);

/* A pointer for one scalar, which leads to zeros or to a sink if the access is out of range. */
LLVMValueRef emit_safe_pointer(struct emitter *e, const struct ir_instr *access);

/* Goes on only if the access may use these bytes at a device address. */
void emit_check_address(struct emitter *e, const struct ir_instr *access, LLVMValueRef pointer,
                        uint32_t bytes);

/* The mask leaves out lanes that are off or out of range. Device addresses are not checked. */
struct lane_addresses emit_lane_addresses(struct emitter *e, const struct ir_instr *access);

/* The struct tuff_lane_blocks that goes to the runtime, and filling in its addresses. */
LLVMValueRef emit_lane_blocks(struct emitter *e);
void emit_pass_lanes(struct emitter *e, ir_value address, bool with_mask);
