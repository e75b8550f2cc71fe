/* The IR as text, for people and for tests. Parsing what was printed gives the same shader. */
#pragma once

#include "shader_compiler/ir/ir.h"

#include <stdio.h>

extern const char *const ir_space_names[IR_SPACE_COUNT];
extern const char *const ir_flag_names[5];

/* Numbers values and scopes in program order, so equal shaders print alike. */
void ir_print(struct ir_shader *shader, FILE *out);

struct ir_shader *ir_parse(struct ir_context *context, const char *text);
