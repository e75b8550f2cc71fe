/* Marks what has an effect and all that it needs, then removes the rest. */
#include "shader_compiler/passes/passes.h"

typedef IR_ARRAY(struct ir_instr *) instr_array;

struct marker {
    struct ir_shader *shader;
    bool *is_live; /* by id */
    instr_array waiting;
    instr_array *stores; /* by variable; they come alive with the first read of it */
};

static void keep(struct marker *m, struct ir_instr *instr)
{
    if (!m->is_live[instr->id])
        ir_push(m->shader->context, &m->waiting, instr);
    m->is_live[instr->id] = true;
}

static void keep_what_it_needs(struct marker *m, struct ir_instr *instr)
{
    if (instr->op == IR_PHI) {
        struct ir_instr *scope = instr->target;
        if (scope->op == IR_LOOP)
            keep(m, scope->args[instr->mark]);
        for (uint32_t i = 0; i < scope->scope->jumps.count; i++)
            keep(m, scope->scope->jumps.items[i]->args[instr->mark]);
        return;
    }
    for (uint32_t i = 0; instr->op != IR_JUMP && instr->op != IR_LOOP && i < instr->arg_count; i++)
        keep(m, instr->args[i]);
    if (ir_has(instr, IR_READS) && instr->variable)
        for (instr_array *stores = &m->stores[instr->variable->index]; stores->count;)
            keep(m, stores->items[--stores->count]);
}

static void keep_effects(struct marker *m)
{
    ir_for_each_within(instr, m->shader->root) {
        for (uint32_t i = 0; ir_has(instr, IR_SCOPE) && i < instr->scope->phis.count; i++)
            instr->scope->phis.items[i]->mark = i;
        if (instr->op == IR_STORE && instr->variable)
            ir_push(m->shader->context, &m->stores[instr->variable->index], instr);
        else if (ir_has(instr, IR_WRITES | IR_EFFECT | IR_SCOPE) || instr->op == IR_JUMP)
            keep(m, instr);
    }
}

static bool remove_dead_phis(struct marker *m, struct ir_instr *scope)
{
    uint32_t count = scope->scope->phis.count;
    for (uint32_t i = 0; i < count; i++) {
        ir_value phi = scope->scope->phis.items[i];
        if (!m->is_live[phi->id])
            phi->replacement = ir_undef(m->shader, phi->bits);
    }
    ir_drop_replaced_phis(scope);
    return scope->scope->phis.count != count;
}

bool ir_remove_dead_code(struct ir_shader *shader)
{
    struct marker m = {.shader = shader,
                       .is_live = ir_new(shader->context, bool, shader->id_count),
                       .stores = ir_new(shader->context, instr_array, shader->variables.count)};
    ir_collect_jumps(shader);
    keep_effects(&m);
    while (m.waiting.count)
        keep_what_it_needs(&m, m.waiting.items[--m.waiting.count]);

    bool changed = false;
    ir_for_each_within(instr, shader->root) {
        if (ir_has(instr, IR_SCOPE)) {
            changed |= remove_dead_phis(&m, instr);
        } else if (!m.is_live[instr->id]) {
            ir_remove(instr);
            changed = true;
        }
    }
    return changed;
}
