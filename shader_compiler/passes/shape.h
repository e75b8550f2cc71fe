/* How a value differs between the lanes of a vector. */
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
