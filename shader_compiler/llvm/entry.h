/* The shader's entry point: a tuff_shader_entry. */
#pragma once

#include "shader_compiler/llvm/emitter.h"

void emit_shader(struct emitter *e);
