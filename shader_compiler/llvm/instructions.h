/* Any instruction that is not control flow or a barrier. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

void emit_instr(struct emitter *e, struct ir_instr *instr);
