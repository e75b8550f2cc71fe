/* Runs a loop's counters by themselves until one of its exits is taken. */
#include "shader_compiler/passes/trips.h"

#include "shader_compiler/ir/evaluate.h"

enum {
    MAX_TRIPS = 64,
    MAX_DEPTH = 8
};

struct counter {
    bool is_known;
    uint64_t value;
};

/* The loop's phis have their counters in pass_data. */
static struct counter evaluate(const struct ir_instr *loop, ir_value value, unsigned depth)
{
    if (value->op == IR_CONST)
        return (struct counter){true, value->imm};
    if (value->op == IR_PHI && value->target == loop)
        return *(struct counter *)value->pass_data;
    if (!ir_has(value, IR_ALU) || depth == MAX_DEPTH)
        return (struct counter){0};
    uint64_t args[IR_MAX_ALU_ARGS] = {0};
    for (uint32_t i = 0; i < value->arg_count; i++) {
        struct counter arg = evaluate(loop, value->args[i], depth + 1);
        if (!arg.is_known)
            return arg;
        args[i] = arg.value;
    }
    return (struct counter){true, ir_evaluate(value, args)};
}

static bool leaves_now(const struct ir_instr *loop, bool *may_leave_later)
{
    ir_for_each(instr, &loop->scope->bodies[0]) {
        struct counter condition =
            instr->op == IR_IF ? evaluate(loop, instr->args[0], 0) : (struct counter){0};
        if (!condition.is_known)
            continue;
        const struct ir_instr *end = instr->scope->bodies[!condition.value].last;
        if (end->op == IR_JUMP && end->target != instr &&
            instr->scope->bodies[!condition.value].first == end)
            return true;
        *may_leave_later = true;
    }
    return false;
}

int ir_count_trips(struct ir_shader *shader, struct ir_instr *loop)
{
    const struct ir_instr *edge = loop, *repeat = loop->scope->bodies[0].last;
    if (repeat->op != IR_JUMP || repeat->target != loop)
        return -1;
    uint32_t count = loop->scope->phis.count;
    struct counter *counters = ir_new(shader->context, struct counter, 2 * count),
                   *next = counters + count;
    for (uint32_t i = 0; i < count; i++)
        loop->scope->phis.items[i]->pass_data = &counters[i];
    for (int trips = 0; trips <= MAX_TRIPS; trips++, edge = repeat) {
        for (uint32_t i = 0; i < count; i++)
            next[i] = evaluate(loop, edge->args[i], 0);
        for (uint32_t i = 0; i < count; i++)
            counters[i] = next[i];
        bool may_leave_later = false;
        if (leaves_now(loop, &may_leave_later))
            return trips;
        if (!may_leave_later)
            break;
    }
    return -1;
}

static bool holds_a_loop(struct ir_instr *scope)
{
    ir_for_each_within(instr, scope)
        if (instr->op == IR_LOOP)
            return true;
    return false;
}

void ir_mark_brief_loops(struct ir_shader *shader)
{
    ir_for_each_within(instr, shader->root)
        if (instr->op == IR_LOOP)
            instr->scope->is_brief = !holds_a_loop(instr) && ir_count_trips(shader, instr) >= 0;
}
