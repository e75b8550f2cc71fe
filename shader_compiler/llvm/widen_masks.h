#pragma once

#include "shader_compiler/llvm/core/emitter.h"

/* For hosts without mask registers. Runs after LLVM's passes, which would undo it. */
void emit_widen_masks(struct emitter *e);
