/* Counts each instruction once, whatever branches and loops do. */
#include "shader_compiler/passes/cost.h"

enum {
    PICOSECONDS_PER_REGISTER = 150,
    MEMORY_WEIGHT = 4,
    LEAST_COMPILE_US = 5000,
    COMPILE_US_PER_INSTR = 60,
};

void ir_estimate_cost(struct ir_shader *shader)
{
    const struct ir_schedule *schedule = &shader->schedule;
    uint64_t weight = 0;
    ir_for_each_within(instr, shader->root) {
        shader->info.has_loops |= instr->op == IR_LOOP;
        if (ir_has(instr, IR_READS | IR_WRITES) && !ir_is_pure(instr))
            weight +=
                instr->op == IR_LOAD || instr->op == IR_STORE ? MEMORY_WEIGHT : schedule->lanes;
        else
            weight++;
    }
    uint64_t registers = ir_max(schedule->lanes / shader->native_lanes, 1) * schedule->subgroups;
    uint64_t nanoseconds = weight * registers * PICOSECONDS_PER_REGISTER / 1000;
    if (schedule->packed)
        nanoseconds = nanoseconds * shader->info.workgroup_size[0] / schedule->lanes;
    shader->info.group_cost = ir_min(nanoseconds + 1, UINT32_MAX);
}

uint32_t ir_measure_size(struct ir_shader *shader)
{
    uint32_t size = 0;
    ir_for_each_within(instr, shader->root)
        size += 1 + (instr->op == IR_JUMP || instr->op == IR_LOOP ? instr->arg_count : 0);
    return size;
}

uint32_t ir_estimate_compile_us(struct ir_shader *shader)
{
    return LEAST_COMPILE_US + COMPILE_US_PER_INSTR * ir_measure_size(shader);
}
