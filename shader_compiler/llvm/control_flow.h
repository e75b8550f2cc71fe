/* Scopes and jumps. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

/* Writes the shader's root scope, for one workgroup, at the builder's position. */
void emit_workgroup(struct emitter *e);
