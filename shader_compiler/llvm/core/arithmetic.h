/* The IR's arithmetic, on scalars or on vectors of any length. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

LLVMValueRef emit_binary(struct emitter *e, enum ir_op op, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef emit_alu(struct emitter *e, ir_value instr);
