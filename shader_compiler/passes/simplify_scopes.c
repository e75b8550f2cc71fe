/* Tidies the tree of scopes, from the inside out. */
#include "shader_compiler/passes/passes.h"

struct simplifier {
    struct ir_shader *shader;
    bool changed;
};

static void take_constant_branch(struct simplifier *s, struct ir_instr *scope)
{
    struct ir_body *bodies = scope->scope->bodies;
    if (!scope->args[0]->imm) {
        bodies[0] = bodies[1];
        ir_for_each(instr, &bodies[0])
            instr->body = &bodies[0];
    }
    scope->op = IR_BLOCK;
    scope->arg_count = 0;
    s->changed = true;
}

/* The one value that a phi can take, if there is one and it is visible outside the scope. */
static ir_value only_value(struct simplifier *s, struct ir_instr *scope, uint32_t index)
{
    ir_value phi = scope->scope->phis.items[index], only = NULL;
    uint32_t jump_count = scope->scope->jumps.count;
    for (uint32_t i = 0; i < jump_count + (scope->op == IR_LOOP); i++) {
        ir_value value = (i < jump_count ? scope->scope->jumps.items[i] : scope)->args[index];
        while (value->replacement)
            value = value->replacement;
        if (value == phi || value == only || value->op == IR_UNDEF)
            continue;
        if (only || !ir_is_visible(value))
            return NULL;
        only = value;
    }
    return only ? only : ir_undef(s->shader, phi->bits);
}

static void remove_trivial_phis(struct simplifier *s, struct ir_instr *scope)
{
    for (uint32_t i = 0; i < scope->scope->phis.count; i++) {
        ir_value only = scope->scope->phis.items[i]->replacement = only_value(s, scope, i);
        s->changed |= only != NULL;
    }
    ir_drop_replaced_phis(scope);
}

static void dissolve_if_straight(struct simplifier *s, struct ir_instr *scope)
{
    struct ir_scope *contents = scope->scope;
    struct ir_instr *last = contents->bodies[0].last;
    bool ends_in_order =
        scope->op == IR_BLOCK && contents->jumps.count == 1 && contents->jumps.items[0] == last;
    if (!ends_in_order && (scope->op == IR_IF || contents->jumps.count))
        return;
    if (ends_in_order) {
        for (uint32_t i = 0; i < contents->phis.count; i++)
            contents->phis.items[i]->replacement = last->args[i];
        ir_remove(last);
    }
    ir_dissolve(scope);
    s->changed = true;
}

static void simplify_bodies(struct simplifier *s, struct ir_instr *scope);

/* Returns whether what follows the instruction can be reached. */
static bool simplify(struct simplifier *s, struct ir_instr *instr)
{
    ir_resolve_args(instr);
    if (instr->op == IR_JUMP)
        ir_push(s->shader->context, &instr->target->scope->jumps, instr);
    if (!ir_has(instr, IR_SCOPE))
        return instr->op != IR_JUMP;

    if (instr->op == IR_IF && instr->args[0]->op == IR_CONST)
        take_constant_branch(s, instr);
    simplify_bodies(s, instr);
    bool is_left_at_end = instr->op != IR_LOOP && instr->scope->jumps.count;
    remove_trivial_phis(s, instr);
    dissolve_if_straight(s, instr);
    return is_left_at_end;
}

static void simplify_bodies(struct simplifier *s, struct ir_instr *scope)
{
    scope->scope->jumps.count = 0;
    for (unsigned i = 0; i < ir_body_count(scope); i++) {
        struct ir_body *body = &scope->scope->bodies[i];
        bool is_reachable = body->open = true;
        ir_for_each(instr, body) {
            if (is_reachable) {
                is_reachable = simplify(s, instr);
            } else {
                ir_remove(instr);
                s->changed = true;
            }
        }
        body->open = false;
    }
}

bool ir_simplify_scopes(struct ir_shader *shader)
{
    struct simplifier s = {shader, false};
    simplify_bodies(&s, shader->root);
    return s.changed;
}
