/* Lays out a wave's frame. A register is reused once its value is dead, so that the few that are
 * live stay in the cache. Steps must be written in program order. */
#pragma once

#include "shader_compiler/passes/shape_analysis.h"
#include "shader_compiler/quick/steps/machine.h"

struct quick_lifetime;

struct quick_registers {
    struct ir_context *context;
    const struct ir_shapes *shapes;
    uint32_t width;
    uint64_t frame_bytes;
    struct quick_lifetime *values; /* by id */
    struct quick_lifetime **dying; /* a list for each position in the program */
    uint32_t position;
    IR_ARRAY(struct quick_register) spare[2][2]; /* by whether they are long, and varying */
};

struct quick_registers quick_plan_registers(struct ir_shader *shader,
                                            const struct ir_shapes *shapes, uint32_t width);

/* Frees the registers of the values that nothing needs from this instruction on. */
void quick_advance_to(struct quick_registers *registers, const struct ir_instr *instr);

/* Gives a value its register. One that is `permanent` is never used for anything else. */
struct quick_register quick_define(struct quick_registers *registers, ir_value value,
                                   bool is_permanent);
/* Its `bytes` are 0 if it has not been defined. */
struct quick_register quick_register_of(const struct quick_registers *registers, ir_value value);

struct quick_register quick_borrow(struct quick_registers *registers, unsigned bits,
                                   bool is_varying);
void quick_give_back(struct quick_registers *registers, struct quick_register borrowed);

/* Returns the offset of so many bytes of the frame. */
uint32_t quick_reserve(struct quick_registers *registers, uint64_t bytes);
