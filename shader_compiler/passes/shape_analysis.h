/* Shape analysis: how each value differs between lanes, and where lanes part ways. */
#pragma once

#include "shader_compiler/passes/shape.h"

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

/* Much quicker, but it only tells uniform values from varying ones, and finds nothing likely. */
struct ir_shapes ir_analyze_uniformity(struct ir_shader *shader);

static inline bool ir_is_scalar(const struct ir_shapes *shapes, ir_value value)
{
    return shapes->proven[value->id].run == shapes->shader->schedule.lanes;
}

static inline bool ir_is_uniform(const struct ir_shapes *shapes, ir_value value)
{
    return ir_is_scalar(shapes, value) && !shapes->proven[value->id].offsets;
}
