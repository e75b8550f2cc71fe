/* Uniform conditions become branches. Elsewhere, lanes that jump wait at their target while the
 * code goes on for the others, and skips ahead when none is left. */
#include "shader_compiler/llvm/control_flow.h"

#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/debug_info.h"
#include "shader_compiler/llvm/instructions.h"
#include "shader_compiler/llvm/memory/addresses.h"
#include "shader_compiler/llvm/regions.h"
#include "shader_compiler/llvm/watching.h"

/* How jumps reach a scope's end, or a loop's top. */
enum arrival {
    BY_BRANCH,  /* all lanes at once, with LLVM's phis */
    BY_WAITING, /* some at a time, blending into locals */
    BY_PARKING, /* across regions, in slots */
};

/* In the pass_data of its scope. */
struct target {
    const struct ir_flow *flow;
    enum arrival arrival;
    LLVMBasicBlockRef block;
    struct label label;
    LLVMValueRef *phis; /* an LLVM phi, a local or a slot for each */
    LLVMValueRef mask;  /* a phi or a local; NULL if the lanes that entered are those that arrive */
    bool is_reached;
};

static const struct ir_flow *flow_of(struct emitter *e, const struct ir_instr *scope)
{
    return &e->shapes.flows[scope->id];
}

static bool is_shared_by_workgroup(struct emitter *e, ir_value phi)
{
    return e->shapes.proven[phi->id].level != IR_LEVEL_SUBGROUP && ir_is_scalar(&e->shapes, phi);
}

static LLVMValueRef new_storage(struct emitter *e, const struct target *target, LLVMTypeRef type)
{
    if (target->arrival == BY_BRANCH) {
        LLVMBasicBlockRef left = emit_visit(e, target->block);
        LLVMValueRef phi = LLVMBuildPhi(e->b, type, "");
        emit_visit(e, left);
        return phi;
    }
    LLVMValueRef local = emit_local(e, type, target->arrival == BY_PARKING);
    if (target->arrival == BY_WAITING)
        emit_store(e, LLVMConstNull(type), local);
    return local;
}

static struct target *new_target(struct emitter *e, struct ir_instr *scope)
{
    const struct ir_flow *flow = flow_of(e, scope);
    struct target *target = scope->pass_data = ir_new(e->shader->context, struct target, 1);
    target->flow = flow;
    target->arrival = flow->has_barrier                     ? BY_PARKING
                      : flow->divergence == IR_SPLITS_LANES ? BY_WAITING
                                                            : BY_BRANCH;
    if (target->arrival == BY_PARKING)
        target->label = emit_new_label(e, e->has_everyone && !flow->leak);
    else
        target->block = emit_new_block(e, scope->op == IR_LOOP ? "loop" : "end");
    if (target->arrival != BY_PARKING && flow->leak == IR_SPLITS_LANES)
        target->mask = new_storage(e, target, LLVMTypeOf(e->all_on));

    target->phis = ir_new(e->shader->context, LLVMValueRef, scope->scope->phis.count);
    for (uint32_t i = 0; i < scope->scope->phis.count; i++) {
        ir_value phi = scope->scope->phis.items[i];
        bool needs_slot = target->arrival == BY_PARKING && !is_shared_by_workgroup(e, phi);
        target->phis[i] = needs_slot ? emit_new_slot(e, emit_type_of(e, phi))
                                     : new_storage(e, target, emit_type_of(e, phi));
    }
    return target;
}

/* The first jump to be written has nothing to keep, unless a loop brings it round again. */
static bool others_may_have_arrived(const struct ir_instr *edge, const struct ir_instr *scope)
{
    const struct target *target = scope->pass_data;
    if (target->flow->divergence != IR_SPLITS_LANES)
        return false;
    for (const struct ir_instr *crossed = ir_parent(edge); crossed != scope;
         crossed = ir_parent(crossed))
        if (crossed->op == IR_LOOP)
            return true;
    return target->is_reached;
}

static void hand_over(struct emitter *e, const struct target *target, ir_value phi,
                      LLVMValueRef storage, LLVMValueRef value, bool blends)
{
    LLVMTypeRef type = LLVMTypeOf(value);
    if (target->arrival == BY_BRANCH)
        emit_add_incoming(e, storage, value);
    else if (target->arrival == BY_WAITING || is_shared_by_workgroup(e, phi))
        emit_store(e, blends ? emit_blend(e, e->mask, value, emit_load(e, type, storage)) : value,
                   storage);
    else
        emit_store_slot(e, storage,
                        blends ? emit_blend(e, e->mask, value, emit_load_slot(e, storage, type))
                               : value);
}

/* `edge` is a jump, or a loop on its way in. */
static void take_edge(struct emitter *e, const struct ir_instr *edge, const struct ir_instr *scope)
{
    struct target *target = scope->pass_data;
    bool blends = scope->op != IR_LOOP && others_may_have_arrived(edge, scope);
    LLVMValueRef *values = ir_new(e->shader->context, LLVMValueRef, edge->arg_count);
    for (uint32_t i = 0; i < edge->arg_count; i++)
        values[i] = emit_operand(e, scope->scope->phis.items[i], edge->args[i]);
    for (uint32_t i = 0; i < edge->arg_count; i++)
        hand_over(e, target, scope->scope->phis.items[i], target->phis[i], values[i], blends);
    target->is_reached = true;

    if (target->arrival == BY_PARKING)
        emit_park(e, &target->label, e->mask);
    else if (target->mask && target->arrival == BY_BRANCH)
        emit_add_incoming(e, target->mask, e->mask);
    else if (target->mask)
        emit_store(e,
                   LLVMBuildOr(e->b, emit_load(e, LLVMTypeOf(e->mask), target->mask), e->mask, ""),
                   target->mask);
    LLVMBuildBr(e->b, target->arrival == BY_BRANCH ? target->block : e->resume);
}

static void define_phis(struct emitter *e, const struct ir_instr *scope)
{
    const struct target *target = scope->pass_data;
    for (uint32_t i = 0; i < scope->scope->phis.count; i++) {
        ir_value phi = scope->scope->phis.items[i];
        if (target->arrival == BY_BRANCH)
            emit_define(e, phi, target->phis[i]);
        else if (target->arrival == BY_WAITING || is_shared_by_workgroup(e, phi))
            emit_define(e, phi, emit_load(e, emit_type_of(e, phi), target->phis[i]));
        else
            e->values[phi->id] = (struct emitted){.slot = target->phis[i]};
    }
}

static void go_on_if_any(struct emitter *e, LLVMValueRef mask)
{
    LLVMBasicBlockRef some = emit_new_block(e, "some");
    LLVMBuildCondBr(e->b, emit_any(e, mask), some, e->resume);
    emit_enter(e, some);
    e->mask = mask;
}

static void emit_body(struct emitter *e, const struct ir_body *body);

static bool only_jumps(const struct ir_body *body)
{
    return body->first->op == IR_JUMP;
}

static bool body_has_barrier(struct emitter *e, const struct ir_body *body)
{
    ir_for_each(instr, body)
        if (instr->op == IR_BARRIER || (ir_has(instr, IR_SCOPE) && flow_of(e, instr)->has_barrier))
            return true;
    return false;
}

/* An arm that only jumps is cheaper to run for no lanes than to test for them. */
static void emit_masked_arm(struct emitter *e, const struct ir_body *arm, LLVMValueRef mask)
{
    e->mask = mask;
    e->has_everyone = false;
    if (!only_jumps(arm))
        go_on_if_any(e, mask);
    emit_body(e, arm);
}

/* Both arms hold barriers, so the second arm's lanes wait for a region of their own. */
static void emit_arms_in_turn(struct emitter *e, struct ir_instr *scope)
{
    bool has_everyone = e->has_everyone && !flow_of(e, scope)->divergence;
    struct label second = emit_new_label(e, has_everyone);
    LLVMValueRef condition = emit_vector(e, scope->args[0]), entered = e->mask;
    LLVMBasicBlockRef first = emit_new_block(e, "then"), region_next = e->resume;
    e->resume = first;
    go_on_if_any(e, emit_where_on(e, LLVMBuildNot(e->b, condition, "")));
    emit_park(e, &second, e->mask);
    LLVMBuildBr(e->b, first);

    emit_enter(e, first);
    e->resume = region_next;
    e->mask = entered;
    go_on_if_any(e, emit_where_on(e, condition));
    if (ir_is_uniform(&e->shapes, scope->args[0]))
        e->mask = entered;
    e->has_everyone = has_everyone;
    emit_body(e, &scope->scope->bodies[0]);
    emit_close_region(e);
    emit_open_region(e, &second);
    emit_body(e, &scope->scope->bodies[1]);
}

static void emit_arms(struct emitter *e, struct ir_instr *scope)
{
    const struct ir_body *arms = scope->scope->bodies;
    bool has_barrier = flow_of(e, scope)->has_barrier;
    /* An arm that ends the region goes last; else the one that only jumps goes first. */
    unsigned first =
        has_barrier ? body_has_barrier(e, &arms[0]) : !only_jumps(&arms[0]) && only_jumps(&arms[1]);
    if (has_barrier && body_has_barrier(e, &arms[first])) {
        emit_arms_in_turn(e, scope);
        return;
    }
    LLVMBasicBlockRef blocks[] = {emit_new_block(e, "then"), emit_new_block(e, "else")},
                      resume = e->resume;
    LLVMValueRef entered = e->mask, masks[2] = {0};
    bool has_everyone = e->has_everyone && !flow_of(e, scope)->divergence;
    if (ir_is_uniform(&e->shapes, scope->args[0])) {
        LLVMBuildCondBr(e->b, emit_scalar(e, scope->args[0]), blocks[0], blocks[1]);
    } else {
        LLVMValueRef condition = emit_vector(e, scope->args[0]);
        masks[0] = emit_where_on(e, condition);
        masks[1] = emit_where_on(e, LLVMBuildNot(e->b, condition, ""));
        LLVMBuildBr(e->b, blocks[first]);
    }
    for (unsigned turn = 0; turn < 2; turn++) {
        unsigned arm = first ^ turn;
        emit_enter(e, blocks[arm]);
        e->mask = entered;
        e->has_everyone = has_everyone;
        e->resume = masks[arm] && !turn ? blocks[!arm] : resume;
        if (masks[arm])
            emit_masked_arm(e, &arms[arm], masks[arm]);
        else
            emit_body(e, &arms[arm]);
    }
}

static void emit_contents(struct emitter *e, struct ir_instr *scope)
{
    if (scope->op == IR_IF)
        emit_arms(e, scope);
    else
        emit_body(e, &scope->scope->bodies[0]);
}

static void emit_loop(struct emitter *e, struct ir_instr *loop)
{
    struct target *target = new_target(e, loop);
    take_edge(e, loop, loop);
    if (target->arrival == BY_BRANCH) {
        emit_enter(e, target->block);
        define_phis(e, loop);
        e->mask = target->mask ? target->mask : e->mask;
        e->has_everyone &= !target->flow->leak;
        if (!loop->scope->is_brief)
            emit_poll(e);
        emit_contents(e, loop);
        return;
    }
    LLVMBasicBlockRef top = emit_new_block(e, "workgroup_loop"),
                      done = emit_new_block(e, "workgroup_loop_done");
    emit_close_region(e);
    LLVMBuildBr(e->b, top);
    emit_enter(e, top);
    emit_poll(e);
    define_phis(e, loop);
    emit_open_region(e, &target->label);
    emit_contents(e, loop);
    emit_close_region(e);
    LLVMBuildCondBr(e->b, emit_load(e, emit_int_type(e, 1), target->label.is_pending), top, done);
    emit_enter(e, done);
}

static void emit_block_or_if(struct emitter *e, struct ir_instr *scope)
{
    LLVMValueRef entered = e->mask;
    LLVMBasicBlockRef resume = e->resume;
    bool has_everyone = e->has_everyone;
    struct target *target = new_target(e, scope);
    if (target->arrival == BY_WAITING)
        e->resume = target->block;
    emit_contents(e, scope);
    if (target->arrival == BY_PARKING) {
        emit_close_region(e);
        define_phis(e, scope);
        if (scope->next)
            emit_open_region(e, &target->label);
        return;
    }
    emit_enter(e, target->block);
    e->resume = resume;
    e->mask = target->mask && target->arrival == BY_BRANCH ? target->mask : entered;
    e->has_everyone = has_everyone && !target->flow->leak;
    if (!scope->next) {
        LLVMBuildBr(e->b, resume);
        return;
    }
    if (target->mask && target->arrival == BY_WAITING)
        go_on_if_any(e, emit_load(e, LLVMTypeOf(entered), target->mask));
    define_phis(e, scope);
}

/* Entering or repeating a loop that holds a barrier ends the region anyway. */
static bool is_needless(struct emitter *e, const struct ir_instr *barrier)
{
    const struct ir_instr *next = barrier->next;
    while (ir_is_pure(next) || next->op == IR_FENCE)
        next = next->next;
    if (next->op == IR_JUMP)
        return next->target->op == IR_LOOP || flow_of(e, next->target)->has_barrier;
    return next->op == IR_BARRIER || (next->op == IR_LOOP && flow_of(e, next)->has_barrier);
}

static void emit_barrier(struct emitter *e)
{
    struct label label = emit_new_label(e, e->has_everyone);
    emit_park(e, &label, e->mask);
    LLVMBuildBr(e->b, e->resume);
    emit_close_region(e);
    emit_open_region(e, &label);
}

/* Leaves the current block with a terminator, or no region open at all. */
static void emit_body(struct emitter *e, const struct ir_body *body)
{
    ir_for_each(instr, body) {
        emit_source_line(e, instr->line);
        if (instr->op == IR_JUMP)
            take_edge(e, instr, instr->target);
        else if (instr->op == IR_LOOP)
            emit_loop(e, instr);
        else if (ir_has(instr, IR_SCOPE))
            emit_block_or_if(e, instr);
        else if (instr->op != IR_BARRIER)
            emit_instr(e, instr);
        else if (!is_needless(e, instr))
            emit_barrier(e);
    }
}

void emit_workgroup(struct emitter *e)
{
    struct ir_instr *root = e->shader->root;
    /* Nothing follows the root, so whoever gets to its end just makes way for the others. */
    struct target end = {flow_of(e, root), BY_WAITING};
    root->pass_data = &end;
    emit_zero_shared_memory(e);
    emit_open_region(e, NULL);
    emit_zero_variables(e);
    emit_contents(e, root);
    emit_close_region(e);
    root->pass_data = NULL;
}
