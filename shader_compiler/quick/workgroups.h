/* A shader in the quick tier. A batch of vertices or fragments counts as a row of workgroups of
 * one. */
#pragma once

#include "shader_compiler/quick/code.h"

struct quick_program {
    struct tuff_shader_program base;
    struct quick_code code;
    struct ir_schedule schedule;
    struct ir_range unset_shared;
    bool has_barrier; /* then each wave of a workgroup has a frame of its own */
    bool needs_dry_run;
    bool polls;
};

/* Takes settled IR, and changes it. `program` is zeroed, and its code must be finished even after a
 * failure. */
void quick_program_init(struct quick_program *program, struct ir_shader *shader,
                        const struct quick_vector_steps *vector_steps);
