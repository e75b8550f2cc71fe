/* Shared memory and private arrays start as zeros, or what a shader read there would depend on what
 * its thread had run before. This finds the bytes for which that takes any work. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Sets `unset` in the shader and in its variables. It must not have its schedule yet. Unless the
 * search `is_thorough`, which takes time for each invocation, all shared memory may be unset. */
void ir_find_unset_memory(struct ir_shader *shader, bool is_thorough);
