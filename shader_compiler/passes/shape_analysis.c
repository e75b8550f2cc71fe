/* Starts from the best shapes and no divergence, and gives way until nothing changes. */
#include "shader_compiler/passes/shape_analysis.h"

#include "shader_compiler/passes/shape_rules.h"

#include <string.h>

struct analysis {
    struct ir_shader *shader;
    struct shape_rules rules;
    struct ir_shape *shapes;
    struct ir_flow *flows;
    bool changed;
};

static void set_shape(struct analysis *a, ir_value value, struct ir_shape shape)
{
    size_t bytes = a->shader->schedule.lanes * sizeof(uint64_t);
    const uint64_t *old = a->shapes[value->id].offsets;
    if (shape.offsets == a->rules.offsets)
        shape.offsets =
            old && !memcmp(old, shape.offsets, bytes)
                ? old
                : memcpy(ir_allocate(a->shader->context, 1, bytes), shape.offsets, bytes);
    a->shapes[value->id] = shape;
}

static void worsen(struct analysis *a, enum ir_divergence *divergence, enum ir_divergence to)
{
    if (to > *divergence) {
        *divergence = to;
        a->changed = true;
    }
}

static void flow_into_phi(struct analysis *a, ir_value phi, ir_value value)
{
    enum ir_divergence divergence = a->flows[phi->target->id].divergence;
    struct ir_shape old = a->shapes[phi->id], shape = a->shapes[value->id];
    if (old.run)
        shape = ir_join_shapes(&a->rules, old, shape, phi->bits);
    shape.level = ir_max(shape.level, divergence ? IR_LEVEL_SUBGROUP : IR_LEVEL_WORKGROUP);
    if (divergence == IR_SPLITS_LANES)
        shape = ir_varying_shape();
    /* Other phis are read only later in the same round. */
    if (phi->target->op == IR_LOOP && old.run)
        a->changed |= shape.run != old.run || shape.level != old.level || shape.zeros != old.zeros;
    a->shapes[phi->id] = shape;
}

static void flow_along_edge(struct analysis *a, const struct ir_instr *edge, struct ir_instr *scope)
{
    for (uint32_t i = 0; i < edge->arg_count; i++)
        flow_into_phi(a, scope->scope->phis.items[i], edge->args[i]);
}

/* Whoever waits in a scope that a jump crosses will not take that jump with the others. */
static void analyze_jump(struct analysis *a, struct ir_instr *jump)
{
    enum ir_divergence crossed = IR_CONVERGED;
    for (struct ir_instr *scope = ir_parent(jump); scope != jump->target;
         scope = ir_parent(scope)) {
        struct ir_flow *flow = &a->flows[scope->id];
        crossed = ir_max(crossed, flow->divergence);
        worsen(a, &flow->leak, crossed);
    }
    worsen(a, &a->flows[jump->target->id].divergence, crossed);
    flow_along_edge(a, jump, jump->target);
}

static void analyze_condition(struct analysis *a, struct ir_instr *scope)
{
    const struct ir_shape *condition = &a->shapes[scope->args[0]->id];
    bool is_uniform = condition->run == a->shader->schedule.lanes && !condition->offsets;
    bool splits = condition->level == IR_LEVEL_SUBGROUP && a->shader->schedule.subgroups > 1;
    worsen(a, &a->flows[scope->id].divergence,
           !is_uniform ? IR_SPLITS_LANES
           : splits    ? IR_SPLITS_SUBGROUPS
                       : IR_CONVERGED);
}

static void analyze(struct analysis *a, struct ir_instr *instr)
{
    for (uint32_t i = 0; i < instr->arg_count; i++)
        if (!a->shapes[instr->args[i]->id].run)
            set_shape(a, instr->args[i], ir_shape_of_result(&a->rules, instr->args[i]));
    if (instr->bits)
        set_shape(a, instr, ir_shape_of_result(&a->rules, instr));
    else if (instr->op == IR_LOOP)
        flow_along_edge(a, instr, instr);
    else if (instr->op == IR_JUMP)
        analyze_jump(a, instr);
    else if (instr->op == IR_IF && !a->rules.guesses)
        analyze_condition(a, instr);
    else if (instr->op == IR_BARRIER)
        for (struct ir_instr *scope = ir_parent(instr); scope; scope = ir_parent(scope))
            a->flows[scope->id].has_barrier = true;
}

static struct ir_shape *solve(struct ir_shader *shader, struct ir_flow *flows, bool guesses,
                              bool is_coarse)
{
    struct ir_shape *shapes = ir_new(shader->context, struct ir_shape, shader->id_count);
    struct analysis a = {shader, {shader, shapes, guesses, is_coarse}, shapes, flows, true};
    while (a.changed) {
        a.changed = false;
        ir_for_each_within(instr, shader->root)
            analyze(&a, instr);
    }
    return shapes;
}

struct ir_shapes ir_analyze_shapes(struct ir_shader *shader)
{
    struct ir_flow *flows = ir_new(shader->context, struct ir_flow, shader->id_count);
    ir_collect_jumps(shader);
    struct ir_shape *proven = solve(shader, flows, false, false);
    return (struct ir_shapes){shader, proven, solve(shader, flows, true, false), flows};
}

struct ir_shapes ir_analyze_uniformity(struct ir_shader *shader)
{
    struct ir_flow *flows = ir_new(shader->context, struct ir_flow, shader->id_count);
    return (struct ir_shapes){shader, solve(shader, flows, false, true), .flows = flows};
}
