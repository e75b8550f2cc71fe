/* Built-in input variables. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* The value of the variable that the current instruction declares. */
const struct spirv_value *spirv_builtin_value(struct spirv_translator *t,
                                              const struct spirv_type *type);

/* One word of the ballot in which lanes 0 to end - 1 are set. */
ir_value spirv_lanes_below(struct ir_builder *b, ir_value end, unsigned word);
