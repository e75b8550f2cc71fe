/* What an entry point declares about how it runs. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* Fills in the shader's info for that function, and refuses what is beyond the limits. */
void spirv_apply_execution_modes(struct spirv_translator *t, uint32_t function);
