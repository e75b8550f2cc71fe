/* debugPrintfEXT. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

void emit_print(struct emitter *e, const struct ir_instr *instr);
