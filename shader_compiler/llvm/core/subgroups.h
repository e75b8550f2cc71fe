/* Operations across the lanes of a vector. The mask is an operand, so LLVM cannot change who takes
 * part. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

LLVMValueRef emit_subgroup_op(struct emitter *e, ir_value instr);

/* Lanes that are off in e->mask count as the identity. */
LLVMValueRef emit_reduce(struct emitter *e, enum ir_op combine, LLVMValueRef vector);
LLVMValueRef emit_scan(struct emitter *e, enum ir_op combine, LLVMValueRef vector,
                       bool is_inclusive);

LLVMValueRef emit_first_lane_value(struct emitter *e, ir_value value);
