/* The front end: SPIR-V to IR. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Asks SPIRV-Tools. Returns false, with its first objection, when it dislikes the module. */
bool spirv_lint(const uint32_t *words, size_t word_count, struct tuff_compile_message *objection);

/* Specialises the entry point, inlines its calls and splits its values into scalars, except for
 * large ones if it `keeps_large_values_whole`, and for huge ones. Any words are
 * safe to pass, whatever SPIRV-Tools made of them. */
struct ir_shader *spirv_translate(struct ir_context *context,
                                  const struct tuff_compile_request *request,
                                  bool keeps_large_values_whole);

/* For tools that are given only a module: the stage of its first entry point of that name. */
enum tuff_shader_stage spirv_guess_stage(const uint32_t *words, size_t word_count,
                                         const char *name);
