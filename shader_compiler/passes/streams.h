/* Settles which streams a shader without workgroups has. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Drops outputs that only ever get their default, and notes the rest in the shader's info. Any
 * later pass may remove a stream's instructions, but must add none. */
void ir_list_streams(struct ir_shader *shader);
