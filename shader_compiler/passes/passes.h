/* The passes that rewrite the IR. Each returns whether it changed anything. They may leave uses of
 * a replaced value behind, which the pipeline resolves between passes. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Sends each value that is used outside its body through a variable. */
bool ir_repair_ssa(struct ir_shader *shader);

/* Turns private variables that are only ever indexed by constants into SSA values. */
bool ir_promote_variables(struct ir_shader *shader);

/* Constant folding and algebra. Constant terms move outward, and end up in an access's imm. */
bool ir_fold(struct ir_shader *shader);

/* Shares equal computations, and equal loads with no write between them. */
bool ir_share_values(struct ir_shader *shader);

/* Removes unreachable code, needless scopes and phis that choose nothing. */
bool ir_simplify_scopes(struct ir_shader *shader);

/* Turns ifs with cheap arms into selects. */
bool ir_flatten_ifs(struct ir_shader *shader);

bool ir_remove_dead_code(struct ir_shader *shader);

/* Unrolls short loops whose trip count is constant. */
bool ir_unroll_loops(struct ir_shader *shader);

/* Gives the private variables that remain their final form: booleans become words, and variables
 * that only ever receive constants become tables. */
bool ir_lower_variables(struct ir_shader *shader);

/* Turns a sum of a product into an fma, unless either must be exact. */
bool ir_fuse_products(struct ir_shader *shader);

/* Gives computed NaNs the same bits, wherever those can be seen. */
bool ir_canonicalize_nans(struct ir_shader *shader);

/* Keeps helper invocations from following device addresses out of device memory. */
bool ir_guard_helper_loads(struct ir_shader *shader);

/* Chooses the schedule, and rewrites invocation ids in its terms. */
bool ir_assign_lanes(struct ir_shader *shader);

/* Shortens the lives of values, to spare registers. */
bool ir_sink_values(struct ir_shader *shader);
