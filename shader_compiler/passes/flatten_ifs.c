/* Computing both arms of a small if is cheaper than testing a mask, and keeps its results' shapes
 * in view. An arm that leaves early is flattened with the rest of its body. */
#include "shader_compiler/ir/builder.h"
#include "shader_compiler/passes/passes.h"

enum {
    BUDGET = 16,
    COSTLY = 8
};

/* Adds the cost of running from `instr` to the end of its body. Returns the jump that ends it, or
 * NULL if that is too costly or not safe to do in every lane. */
static struct ir_instr *speculate(struct ir_instr *instr, unsigned *cost)
{
    for (; instr && ir_is_pure(instr) && *cost <= BUDGET; instr = instr->next)
        *cost +=
            ir_has(instr, IR_COSTLY) || (instr->op == IR_LOAD && instr->args[0]->op != IR_CONST)
                ? COSTLY
                : 1;
    return instr && instr->op == IR_JUMP && *cost <= BUDGET ? instr : NULL;
}

static void replace_phis(struct ir_instr *scope, const struct ir_instr *jump)
{
    for (uint32_t i = 0; i < jump->arg_count; i++)
        scope->scope->phis.items[i]->replacement = jump->args[i];
}

/* Makes both jumps hand on what the one that is taken would have. */
static void merge_jumps(struct ir_shader *shader, ir_value condition, struct ir_instr *ends[2],
                        struct ir_instr *position)
{
    struct ir_builder b = ir_builder_before(shader, position);
    for (uint32_t i = 0; i < ends[0]->arg_count; i++)
        ends[0]->args[i] = ends[1]->args[i] =
            ir_select(&b, condition, ends[0]->args[i], ends[1]->args[i]);
}

static bool flatten(struct ir_shader *shader, struct ir_instr *scope)
{
    unsigned cost = 0;
    struct ir_instr *arm_ends[2], *ends[2];
    for (unsigned i = 0; i < 2; i++)
        if (!(ends[i] = arm_ends[i] = speculate(scope->scope->bodies[i].first, &cost)))
            return false;
    bool stays[2] = {ends[0]->target == scope, ends[1]->target == scope};
    if (stays[0] != stays[1] && !(ends[stays[1]] = speculate(scope->next, &cost)))
        return false;
    if (ends[0]->target != ends[1]->target || (!stays[0] && !stays[1] && scope->next))
        return false;

    for (unsigned i = 0; i < 2; i++)
        ir_for_each(instr, &scope->scope->bodies[i])
            if (instr != arm_ends[i])
                ir_move_before(instr, scope);
    merge_jumps(shader, scope->args[0], ends, stays[0] != stays[1] ? ends[stays[1]] : scope);
    if (stays[0] || stays[1])
        replace_phis(scope, arm_ends[stays[1]]);
    else
        ir_move_before(ends[0], scope);
    ir_remove(scope);
    return true;
}

static bool flatten_in_scope(struct ir_shader *shader, struct ir_instr *scope)
{
    bool changed = false;
    for (unsigned i = 0; i < ir_body_count(scope); i++) {
        /* Backward, so that a row of early exits folds up from its end. */
        for (struct ir_instr *instr = scope->scope->bodies[i].last, *previous; instr;
             instr = previous) {
            previous = instr->previous;
            changed |= flatten_in_scope(shader, instr);
            changed |= instr->op == IR_IF && flatten(shader, instr);
        }
    }
    return changed;
}

bool ir_flatten_ifs(struct ir_shader *shader)
{
    return flatten_in_scope(shader, shader->root);
}
