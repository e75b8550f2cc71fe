/* The IR's arithmetic, on scalars or on vectors of any length. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

LLVMValueRef emit_binary(struct emitter *e, enum ir_op op, LLVMValueRef x, LLVMValueRef y);
LLVMValueRef emit_alu(struct emitter *e, ir_value instr);
LLVMValueRef emit_canonicalize(struct emitter *e, LLVMValueRef x);
/* This one takes and gives LLVM's floats. */
LLVMValueRef emit_fma(struct emitter *e, LLVMValueRef args[3]);
