/* The parts of GLSL.std.450 that mix the components of their operands. */
#pragma once

#include "shader_compiler/spirv/module.h"

#include <spirv/unified1/GLSL.std.450.h>

/* Each returns whether the instruction is one of its own. */
bool spirv_translate_glsl_geometry(struct spirv_translator *t, enum GLSLstd450 number);
bool spirv_translate_glsl_packing(struct spirv_translator *t, enum GLSLstd450 number);
