/* What only a geometry shader does: emitting vertices, and ending strips. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* Ahead of the entry point, and after it. */
void spirv_begin_emission(struct spirv_translator *t);
void spirv_end_emission(struct spirv_translator *t);

bool spirv_translate_emission(struct spirv_translator *t);
