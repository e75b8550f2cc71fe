/* Functions and their blocks. */
#pragma once

#include "shader_compiler/spirv/module.h"

/* Inlines the function, which takes no arguments, at the builder's cursor. */
void spirv_inline_entry_point(struct spirv_translator *t, uint32_t function_id);
