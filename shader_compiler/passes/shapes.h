/* Shape analysis: how each value differs between lanes, and where lanes part ways. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* The widest group of invocations in which a value's bases are the same. */
enum ir_level {
    IR_LEVEL_DISPATCH,
    IR_LEVEL_WORKGROUP,
    IR_LEVEL_SUBGROUP,
};

/* Lanes come in runs. In each run, a lane's value is the run's base plus the lane's constant
 * offset, wrapping as the value does. That holds whether the lane is on or off.
 *
 *   one run, equal offsets   uniform: a scalar
 *   one run                  affine: a scalar, with the offsets added when a vector is needed
 *   several runs             rows of a 2-D workgroup: a vector, but memory is accessed by runs
 *   runs of one lane         varying */
struct ir_shape {
    uint16_t run; /* 0 until the analysis reaches the value */
    uint8_t level;
    uint8_t zeros; /* low bits known to be zero in every base; all, for a constant */
    uint64_t bias; /* every lane's offset, if `offsets` is NULL */
    const uint64_t *offsets;
};

enum ir_divergence {
    IR_CONVERGED,
    IR_SPLITS_SUBGROUPS,
    IR_SPLITS_LANES,
};

struct ir_flow {
    enum ir_divergence divergence; /* some wait at its end, or for an arm, while others run */
    enum ir_divergence leak;       /* some jump past its end while others stay */
    bool has_barrier;
};

/* All by id. */
struct ir_shapes {
    const struct ir_shader *shader;
    struct ir_shape *proven;
    /* As if nothing wrapped, was clamped or crossed a row's end: to be checked at run time. */
    struct ir_shape *likely;
    struct ir_flow *flows;
};

/* The shader must have its schedule. Collects its jumps. */
struct ir_shapes ir_analyze_shapes(struct ir_shader *shader);

static inline uint64_t ir_shape_offset(const struct ir_shape *shape, uint32_t lane)
{
    return shape->offsets ? shape->offsets[lane] : shape->bias;
}

/* A lane's value minus that of the first lane in its run of `run` lanes. */
static inline int64_t ir_shape_step(const struct ir_shape *shape, unsigned bits, uint32_t run,
                                    uint32_t lane)
{
    return ir_signed(ir_shape_offset(shape, lane) - ir_shape_offset(shape, lane & -run), bits);
}

static inline bool ir_is_scalar(const struct ir_shapes *shapes, ir_value value)
{
    return shapes->proven[value->id].run == shapes->shader->schedule.lanes;
}

static inline bool ir_is_uniform(const struct ir_shapes *shapes, ir_value value)
{
    return ir_is_scalar(shapes, value) && !shapes->proven[value->id].offsets;
}
