/* How large a value can be. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* An unsigned bound that holds in every lane, on or off. Looks only a few instructions back. */
uint64_t ir_upper_bound(const struct ir_shader *shader, ir_value value);

static inline bool ir_is_non_negative(const struct ir_shader *shader, ir_value value)
{
    return ir_upper_bound(shader, value) <= ir_mask(value->bits - 1);
}
