/* The schedule of the quick tier. That of compiled code is the pass ir_assign_lanes(). */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Vectors of up to `most_lanes`, which may hold several subgroups. */
void ir_assign_wide_lanes(struct ir_shader *shader, uint32_t most_lanes);
