/* Atomic instructions. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

/* Defines the result itself. */
void emit_atomic(struct emitter *e, struct ir_instr *atomic);
