/* The inputs and outputs of vertex and fragment shaders. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

void emit_stream_access(struct emitter *e, struct ir_instr *instr);
