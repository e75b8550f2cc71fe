/* Image accesses that the runtime serves. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

void emit_image_request(struct emitter *e, const struct ir_instr *instr);
