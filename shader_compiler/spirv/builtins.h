/* Built-in input variables. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* The value of the variable that the current instruction declares. */
const struct spirv_value *spirv_builtin_value(struct spirv_translator *t,
                                              const struct spirv_type *type);

/* One word of the ballot in which lanes 0 to end - 1 are set. */
ir_value spirv_lanes_below(struct ir_builder *b, ir_value end, unsigned word);

/* One word of a built-in that every stage has. Fails for any other. */
ir_value spirv_subgroup_builtin(struct spirv_translator *t, SpvBuiltIn builtin, unsigned index);
