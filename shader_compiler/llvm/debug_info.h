/* DWARF with a name for the shader and its source lines. Each call does nothing unless the shader
 * is to be described. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

void emit_begin_debug_info(struct emitter *e);
/* For the code that follows. */
void emit_source_line(struct emitter *e, uint32_t line);
/* May be called again, and after a failure. */
void emit_end_debug_info(struct emitter *e);
