/* Calls through which the runtime watches a shader, and can stop it. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

void emit_observation(struct emitter *e, const struct ir_instr *instr);

/* At the top of each loop that is not brief, and of the loop over workgroups. */
void emit_poll(struct emitter *e);
