/* The state of turning one shader's IR into steps. */
#pragma once

#include "shader_compiler/quick/registers.h"
#include "shader_compiler/quick/steps/vector_steps.h"

typedef IR_ARRAY(struct quick_step) quick_step_array;

struct quick_lowering {
    struct ir_shader *shader;
    const struct quick_vector_steps *vector_steps;
    struct quick_geometry geometry;
    struct ir_shapes shapes;
    struct quick_registers registers;
    quick_step_array set_up, body;
    IR_ARRAY(uint32_t) labels; /* the step of the body that each stands before; 0 is no label */
    uint32_t *variables;       /* by index: where each lies in the frame, or among the tables */
    uint8_t *tables;
};

/* Adds a step to the body, or to what is done once for a whole dispatch. */
static inline void quick_add(struct quick_lowering *l, struct quick_step step)
{
    ir_push(l->shader->context, &l->body, step);
}

static inline void quick_add_to_set_up(struct quick_lowering *l, struct quick_step step)
{
    ir_push(l->shader->context, &l->set_up, step);
}

struct quick_register quick_operand(struct quick_lowering *l, ir_value value);
/* A uniform register that holds a number for as long as the shader runs. */
struct quick_register quick_number(struct quick_lowering *l, unsigned bits, uint64_t number);

/* The step for an ALU operation, without its registers. */
struct quick_step quick_arithmetic(const struct quick_lowering *l, enum ir_op op, unsigned bits,
                                   unsigned arg_bits);

/* Unless `blends`, it overwrites lanes that are off too. */
void quick_move(struct quick_lowering *l, struct quick_register to, struct quick_register from,
                bool blends);
