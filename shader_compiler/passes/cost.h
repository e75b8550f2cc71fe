/* The estimates by which the runtime decides whether a dispatch is worth other threads, and whether
 * a shader is worth compiling. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Sets group_cost and has_loops. The shader must have its schedule. */
void ir_estimate_cost(struct ir_shader *shader);

/* The instructions, and the values that they hand to phis. */
uint32_t ir_measure_size(struct ir_shader *shader);

/* How long LLVM will take on a fast machine, if no quadratic cost sets in. */
uint32_t ir_estimate_compile_us(struct ir_shader *shader);
