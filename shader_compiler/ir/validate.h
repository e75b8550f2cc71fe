/* The check that IR keeps its rules. What passes it is safe to hand to LLVM. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Fails the compilation with a message that names `culprit`, the step that wrote the IR. */
void ir_validate(struct ir_shader *shader, const char *culprit);

/* Refuses a use of memory that neither tier could run. Only code that is reached should be left. */
void ir_check_memory(struct ir_shader *shader);
