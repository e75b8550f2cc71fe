/* The oracle: runs unoptimised IR one lane at a time, and shares nothing with the back end. */
#pragma once

#include "shader_compiler/ir/ir.h"

struct ir_interpreter;

/* It lives in the shader's context. Sets the shader's scratch_bytes. */
struct ir_interpreter *ir_interpreter_create(struct ir_shader *shader);

void ir_interpret_row(const struct ir_interpreter *interpreter, const struct tuff_shader_args *args,
                      void *scratch, const uint32_t first[3], uint32_t end_x);
