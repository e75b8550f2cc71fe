/* Cooperative matrices. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

void emit_matrix_product(struct emitter *e, const struct ir_instr *instr);
