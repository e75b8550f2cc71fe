/* The steps of control flow. */
#pragma once

#include "shader_compiler/quick/lowering.h"

/* Writes the whole shader. Each step that may go elsewhere names a label. */
void quick_lower_root(struct quick_lowering *l);
