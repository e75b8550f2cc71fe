/* Nearly every instruction is one step. What is the same for a whole dispatch is hoisted. */
#include "shader_compiler/quick/instructions.h"

#include "shader_compiler/quick/reductions.h"
#include "shader_compiler/quick/steps/steps.h"

static quick_handler *const handlers[IR_OP_COUNT] = {
    [IR_LOAD_ARGUMENT] = quick_load_argument,
    [IR_EXTENT] = quick_measure_extent,
    [IR_LANE_ID] = quick_number_lanes,
    [IR_ATOMIC] = quick_update,
    [IR_EXCHANGE] = quick_update,
    [IR_COMPARE_EXCHANGE] = quick_compare_exchange,
    [IR_CLOCK] = quick_read_clock,
    [IR_FENCE] = quick_fence,
    [IR_BARRIER] = quick_barrier,
    [IR_BALLOT] = quick_ballot,
    [IR_READ_FIRST] = quick_read_first,
    [IR_SHUFFLE] = quick_shuffle,
    [IR_QUAD_SHUFFLE] = quick_shuffle_quads,
    [IR_READ_STREAM] = quick_read_stream,
    [IR_WRITE_STREAM] = quick_write_stream,
    [IR_PRINT] = quick_print,
    [IR_IMAGE_REQUEST] = quick_request_image,
    [IR_OBSERVE] = quick_observe,
};

static struct quick_step choose_step(const struct quick_lowering *l, const struct ir_instr *instr)
{
    struct quick_step step = {handlers[instr->op],
                              .op = instr->combine ? instr->combine : instr->op,
                              .bits = instr->bits};
    if (ir_has(instr, IR_ALU))
        step = quick_arithmetic(l, instr->op, instr->bits, instr->args[instr->arg_count - 1]->bits);
    else if (instr->op == IR_LOAD || instr->op == IR_STORE)
        step.run = instr->op == IR_LOAD ? l->vector_steps->load : l->vector_steps->store;
    else if (instr->op == IR_MATRIX_MULADD)
        step.run = l->vector_steps->multiply_matrices;
    else if (!step.run)
        return (struct quick_step){quick_read_input, .imm = quick_input(instr->op, instr->imm)};
    const bool is_stream = instr->op == IR_READ_STREAM || instr->op == IR_WRITE_STREAM;
    step.imm = is_stream ? ir_stream_offset(l->shader, instr) : instr->imm;
    return step;
}

static const uint8_t *table_of(const struct quick_lowering *l, uint32_t variable)
{
    return l->tables + l->variables[variable];
}

static void name_memory(struct quick_lowering *l, const struct ir_instr *instr,
                        struct quick_step *step)
{
    const struct ir_variable *variable = instr->variable;
    step->space = instr->space;
    step->size =
        variable ? variable->size : ir_align(l->shader->info.shared_bytes, sizeof(uint32_t));
    if (variable && variable->data)
        step->data = table_of(l, variable->index);
    else if (variable)
        step->variable = l->variables[variable->index];
    if (instr->op == IR_PRINT)
        step->args[0] = quick_number(l, 64, (uintptr_t)table_of(l, instr->imm));
}

static void name_args(struct quick_lowering *l, const struct ir_instr *instr,
                      struct quick_step *step)
{
    const uint32_t in_order = instr->space ? ir_address_arg_count(instr->space) : instr->arg_count;
    for (uint32_t i = 0; i < instr->arg_count; i++) {
        const uint32_t place = i < in_order                ? i
                               : i == instr->arg_count - 1 ? QUICK_VALUE
                                                           : QUICK_EXPECTED;
        step->args[place] = quick_operand(l, instr->args[i]);
    }
    if (instr->op == IR_STORE)
        step->bits = ir_access_bits(instr);
}

void quick_lower_instr(struct quick_lowering *l, struct ir_instr *instr)
{
    if (instr->op == IR_REDUCE || instr->op == IR_INCLUSIVE_SCAN ||
        instr->op == IR_EXCLUSIVE_SCAN) {
        quick_lower_reduction(l, instr);
        return;
    }
    struct quick_step step = choose_step(l, instr);
    name_args(l, instr, &step);
    if (ir_has(instr, IR_READS | IR_WRITES | IR_EFFECT))
        name_memory(l, instr, &step);
    const bool is_hoisted =
        instr->op == IR_LANE_ID ||
        (ir_is_pure(instr) && l->shapes.proven[instr->id].level == IR_LEVEL_DISPATCH);
    if (instr->bits)
        step.result = quick_define(&l->registers, instr, is_hoisted);
    (is_hoisted ? quick_add_to_set_up : quick_add)(l, step);
}
