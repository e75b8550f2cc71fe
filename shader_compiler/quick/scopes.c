/* A uniform condition is a branch. Elsewhere, lanes that jump wait in a mask for their scope's end,
 * and the wave goes on at `resume`: the next place where some may be waiting. */
#include "shader_compiler/quick/scopes.h"

#include "shader_compiler/quick/instructions.h"
#include "shader_compiler/quick/steps/steps.h"

/* In the pass_data of its scope. */
struct target {
    uint32_t label; /* of its end, or of a loop's top */
    bool has_waiting_lanes;
    struct quick_register arrived;
};

static uint32_t new_label(struct quick_lowering *l)
{
    ir_push(l->shader->context, &l->labels, 0);
    return l->labels.count - 1;
}

static void place_label(struct quick_lowering *l, uint32_t label)
{
    l->labels.items[label] = l->body.count;
}

static void add_mask_step(struct quick_lowering *l, quick_handler *run, struct quick_register mask,
                          uint32_t label)
{
    quick_add(l, (struct quick_step){run, mask, .label = label});
}

static struct quick_register borrow_mask(struct quick_lowering *l)
{
    return quick_borrow(&l->registers, 32, false);
}

static bool is_phi_of(ir_value value, const struct ir_instr *scope)
{
    return value->op == IR_PHI && value->target == scope;
}

/* `edge` is a jump, or a loop on its way in. A loop's phis may trade values, so those are saved. */
static void hand_over(struct quick_lowering *l, const struct ir_instr *edge,
                      const struct ir_instr *scope, bool blends)
{
    ir_value *phis = scope->scope->phis.items;
    struct quick_register *saved =
        ir_new(l->shader->context, struct quick_register, edge->arg_count);
    for (uint32_t i = 0; i < edge->arg_count; i++) {
        if (is_phi_of(edge->args[i], scope) && edge->args[i] != phis[i]) {
            const struct quick_register old = quick_operand(l, edge->args[i]);
            saved[i] = quick_borrow(&l->registers, phis[i]->bits, old.lane_step);
            quick_move(l, saved[i], old, false);
        }
    }
    for (uint32_t i = 0; i < edge->arg_count; i++) {
        quick_move(l, quick_operand(l, phis[i]),
                   saved[i].bytes ? saved[i] : quick_operand(l, edge->args[i]), blends);
        if (saved[i].bytes)
            quick_give_back(&l->registers, saved[i]);
    }
}

static void lower_jump(struct quick_lowering *l, const struct ir_instr *jump, uint32_t resume)
{
    const struct target *target = jump->target->pass_data;
    hand_over(l, jump, jump->target, target->has_waiting_lanes);
    if (jump->target == l->shader->root)
        quick_add(l, (struct quick_step){quick_go_to, .label = resume});
    else if (target->has_waiting_lanes)
        add_mask_step(l, quick_park, target->arrived, resume);
    else
        quick_add(l, (struct quick_step){jump->target->op == IR_LOOP ? quick_repeat : quick_go_to,
                                         .label = target->label});
}

static void lower_body(struct quick_lowering *l, const struct ir_body *body, uint32_t resume);

static bool only_leaves(const struct ir_body *arm)
{
    return arm->first->op == IR_JUMP && arm->first->target == arm->owner;
}

static void add_split(struct quick_lowering *l, const struct ir_instr *scope, unsigned arm,
                      struct quick_register others, uint32_t label)
{
    quick_add(l, (struct quick_step){quick_split,
                                     others,
                                     {quick_operand(l, scope->args[0])},
                                     .imm = arm == 0,
                                     .label = label});
}

static void lower_masked_arms(struct quick_lowering *l, const struct ir_instr *scope)
{
    const struct target *target = scope->pass_data;
    const struct ir_body *arms = scope->scope->bodies;
    /* Most ifs have an arm that does nothing, whose lanes can wait at the end from the start. */
    if (only_leaves(&arms[0]) || only_leaves(&arms[1])) {
        const unsigned busy = only_leaves(&arms[0]);
        hand_over(l, arms[!busy].first, scope, false);
        add_split(l, scope, busy, target->arrived, target->label);
        lower_body(l, &arms[busy], target->label);
        return;
    }
    const uint32_t second = new_label(l);
    const struct quick_register others = borrow_mask(l);
    add_mask_step(l, quick_clear_mask, target->arrived, 0);
    add_split(l, scope, 0, others, second);
    lower_body(l, &arms[0], second);
    place_label(l, second);
    add_mask_step(l, quick_resume, others, target->label);
    quick_give_back(&l->registers, others);
    lower_body(l, &arms[1], target->label);
}

static void lower_contents(struct quick_lowering *l, const struct ir_instr *scope, uint32_t resume)
{
    const struct target *target = scope->pass_data;
    const struct ir_body *bodies = scope->scope->bodies;
    if (scope->op == IR_IF && !ir_is_uniform(&l->shapes, scope->args[0])) {
        lower_masked_arms(l, scope);
        return;
    }
    if (target->has_waiting_lanes)
        add_mask_step(l, quick_clear_mask, target->arrived, 0);
    if (scope->op == IR_IF) {
        const uint32_t second = new_label(l);
        quick_add(l, (struct quick_step){quick_branch, .args = {quick_operand(l, scope->args[0])},
                                         .label = second});
        lower_body(l, &bodies[0], resume);
        place_label(l, second);
    }
    lower_body(l, &bodies[scope->op == IR_IF], resume);
}

static void lower_scope(struct quick_lowering *l, struct ir_instr *scope, uint32_t resume)
{
    struct target target = {new_label(l), l->shapes.flows[scope->id].divergence == IR_SPLITS_LANES};
    scope->pass_data = &target;
    for (uint32_t i = 0; i < scope->scope->phis.count; i++)
        quick_define(&l->registers, scope->scope->phis.items[i], false);
    if (scope->op == IR_LOOP) {
        hand_over(l, scope, scope, false);
        place_label(l, target.label);
    }
    if (target.has_waiting_lanes)
        target.arrived = borrow_mask(l);

    lower_contents(l, scope, target.has_waiting_lanes ? target.label : resume);
    if (scope->op != IR_LOOP)
        place_label(l, target.label);
    if (target.has_waiting_lanes) {
        add_mask_step(l, quick_resume, target.arrived, resume);
        quick_give_back(&l->registers, target.arrived);
    }
    scope->pass_data = NULL;
}

static void lower_body(struct quick_lowering *l, const struct ir_body *body, uint32_t resume)
{
    ir_for_each(instr, body) {
        quick_advance_to(&l->registers, instr);
        if (instr->op == IR_JUMP)
            lower_jump(l, instr, resume);
        else if (ir_has(instr, IR_SCOPE))
            lower_scope(l, instr, resume);
        else
            quick_lower_instr(l, instr);
    }
}

/* Nothing follows the root, so lanes that get to its end just make way for the others. */
void quick_lower_root(struct quick_lowering *l)
{
    struct ir_instr *root = l->shader->root;
    new_label(l); /* the one that stands for none */
    const uint32_t end = new_label(l);
    root->pass_data = &(struct target){end};
    lower_body(l, &root->scope->bodies[0], end);
    root->pass_data = NULL;
    place_label(l, end);
    quick_add(l, (struct quick_step){quick_finish});
}
