/* The shape of one instruction's result, from the shapes of its arguments. */
#pragma once

#include "shader_compiler/passes/shape.h"

struct shape_rules {
    const struct ir_shader *shader;
    const struct ir_shape *shapes; /* by id */
    bool guesses;
    bool is_coarse; /* a value is uniform or varying, and a vector may hold several subgroups */
    /* The offsets of the last shape returned, which the next call overwrites. */
    uint64_t offsets[TUFF_MAX_SUBGROUP_SIZE];
};

struct ir_shape ir_shape_of_result(struct shape_rules *rules, const struct ir_instr *instr);

/* The best shape that both have, with the offsets of the first. */
struct ir_shape ir_join_shapes(const struct shape_rules *rules, struct ir_shape a,
                               struct ir_shape b, unsigned bits);

static inline struct ir_shape ir_varying_shape(void)
{
    return (struct ir_shape){.run = 1, .level = IR_LEVEL_SUBGROUP};
}

/* Accesses by runs stop paying when there are many of them. */
static inline uint32_t ir_shortest_run(const struct ir_shader *shader)
{
    return ir_max(4, shader->schedule.lanes / 8);
}
