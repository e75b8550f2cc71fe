/* The shader's entry point: a tuff_shader_entry. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

void emit_shader(struct emitter *e);
