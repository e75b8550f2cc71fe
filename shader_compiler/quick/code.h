/* The quick tier's code for a shader of any stage. */
#pragma once

#include "shader_compiler/quick/steps/vector_steps.h"

/* Immutable. A frame must go through `set_up`, with all lanes on, whenever the dispatch changes. */
struct quick_code {
    struct quick_geometry geometry;
    uint32_t frame_bytes;
    uint32_t step_count; /* of the body */
    const struct quick_step *set_up, *body;
    /* It owns these two, and has them as soon as they exist. */
    struct quick_step *steps;
    uint8_t *tables;
};

/* The shader must have its schedule and know its unset memory. `code` is zeroed, and must be
 * finished even after a failure. */
void quick_code_init(struct quick_code *code, struct ir_shader *shader,
                     const struct quick_vector_steps *vector_steps);
void quick_code_finish(struct quick_code *code);
