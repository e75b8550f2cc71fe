/* The estimate by which the runtime decides whether a dispatch is worth other threads. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Sets group_cost and has_loops. The shader must have its schedule. */
void ir_estimate_cost(struct ir_shader *shader);
