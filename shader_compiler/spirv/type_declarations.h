/* The OpType instructions. */
#pragma once

#include "shader_compiler/spirv/module.h"

/* `length` is the value of the constant that an array type names. */
void spirv_declare_type(struct spirv_translator *t, uint64_t length);
