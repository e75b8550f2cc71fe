/* The translation of single instructions, one family a file. Each spirv_translate_*() returns
 * whether the current instruction is of its family. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* Any instruction that is not control flow. */
void spirv_translate_instr(struct spirv_translator *t);

bool spirv_translate_constant(struct spirv_translator *t);
bool spirv_translate_composite(struct spirv_translator *t);
bool spirv_translate_memory(struct spirv_translator *t);
bool spirv_translate_synchronization(struct spirv_translator *t);
bool spirv_translate_integer(struct spirv_translator *t);
bool spirv_translate_float(struct spirv_translator *t);
bool spirv_translate_conversion(struct spirv_translator *t);
bool spirv_translate_subgroup(struct spirv_translator *t);
bool spirv_translate_cooperative_matrix(struct spirv_translator *t);
bool spirv_translate_image(struct spirv_translator *t);

/* Extended instructions. Their operands have been moved up to start at 0. */
void spirv_translate_glsl(struct spirv_translator *t, uint32_t number);
void spirv_translate_printf(struct spirv_translator *t);
