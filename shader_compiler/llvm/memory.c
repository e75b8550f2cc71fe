/* Loads and stores: the planned fast way where its checks pass, and the general way otherwise. */
#include "shader_compiler/llvm/memory.h"

#include "shader_compiler/llvm/addresses.h"
#include "shader_compiler/llvm/subgroups.h"
#include "shader_compiler/llvm/values.h"
#include "shader_compiler/llvm/windows.h"

/* When lanes write different values to one place, any of them may win. */
static LLVMValueRef access_scalar(struct emitter *e, const struct ir_instr *access,
                                  LLVMValueRef pointer)
{
    if (access->op == IR_LOAD)
        return emit_load(e, emit_int_type(e, access->bits), pointer);
    emit_store(e, emit_first_lane_value(e, ir_stored_value(access)), pointer);
    return NULL;
}

static LLVMValueRef access_by_lanes(struct emitter *e, const struct ir_instr *access)
{
    struct lane_addresses addresses = emit_lane_addresses(e, access);
    if (access->op == IR_LOAD)
        return emit_gather(e, &addresses, access->bits);
    emit_scatter(e, &addresses, emit_vector(e, ir_stored_value(access)));
    return NULL;
}

static void access_generally(struct emitter *e, const struct ir_access_group *group,
                             LLVMValueRef *results)
{
    for (uint32_t i = 0; i < group->members.count; i++) {
        const struct ir_instr *access = group->members.items[i];
        results[i] = group->method == IR_ACCESS_SCALAR
                         ? access_scalar(e, access, emit_safe_pointer(e, access))
                         : access_by_lanes(e, access);
    }
}

/* Scalars that share one check are a window of a single lane. */
static bool find_fast_way(struct emitter *e, const struct ir_access_group *group,
                          struct windows *windows)
{
    if (group->method != IR_ACCESS_SCALAR)
        return group->method == IR_ACCESS_WINDOWS && emit_find_windows(e, group, windows);
    if (group->members.count == 1)
        return false;
    const struct ir_instr *first = group->members.items[0],
                          *last = group->members.items[group->members.count - 1];
    struct checked_pointer start =
        emit_pointer(e, first, emit_scalar(e, first->args[0]), ir_access_offset(first),
                     ir_access_offset(last) - ir_access_offset(first) + ir_access_bits(last) / 8);
    *windows = (struct windows){{start.pointer}, start.is_inside};
    return true;
}

static void access_fast(struct emitter *e, const struct ir_access_group *group,
                        const struct windows *windows, LLVMValueRef *results)
{
    struct ir_instr **members = group->members.items;
    if (group->method == IR_ACCESS_SCALAR) {
        for (uint32_t i = 0; i < group->members.count; i++)
            results[i] = access_scalar(
                e, members[i],
                emit_offset_int(e, windows->starts[0],
                                ir_access_offset(members[i]) - ir_access_offset(members[0])));
    } else if (group->leader->op == IR_LOAD) {
        emit_load_windows(e, group, windows, results);
    } else {
        emit_store_windows(e, group, windows);
    }
}

static void access_either_way(struct emitter *e, const struct ir_access_group *group,
                              const struct windows *windows, LLVMValueRef *results)
{
    LLVMValueRef slow_results[IR_MAX_GROUP_MEMBERS];
    LLVMBasicBlockRef ends[] = {emit_new_block(e, "fast"), emit_new_block(e, "slow")},
                      done = emit_new_block(e, "accessed");
    emit_likely_branch(e, windows->are_usable, ends[0], ends[1]);
    for (unsigned way = 0; way < 2; way++) {
        emit_enter(e, ends[way]);
        if (way == 0)
            access_fast(e, group, windows, results);
        else
            access_generally(e, group, slow_results);
        ends[way] = LLVMGetInsertBlock(e->b);
        LLVMBuildBr(e->b, done);
    }
    emit_enter(e, done);
    for (uint32_t i = 0; group->leader->op == IR_LOAD && i < group->members.count; i++) {
        LLVMValueRef phi = LLVMBuildPhi(e->b, LLVMTypeOf(results[i]), "");
        LLVMAddIncoming(phi, (LLVMValueRef[]){results[i], slow_results[i]}, ends, 2);
        results[i] = phi;
    }
}

static void access_group(struct emitter *e, const struct ir_access_group *group, bool may_branch)
{
    LLVMValueRef results[IR_MAX_GROUP_MEMBERS];
    struct windows windows;
    if (!may_branch || !find_fast_way(e, group, &windows))
        access_generally(e, group, results);
    else if (windows.are_usable)
        access_either_way(e, group, &windows, results);
    else
        access_fast(e, group, &windows, results);
    for (uint32_t i = 0; group->leader->op == IR_LOAD && i < group->members.count; i++)
        emit_define(e, group->members.items[i], results[i]);
}

/* No other thread sees private memory, so a store may rewrite the lanes that are off. */
static void access_private(struct emitter *e, struct ir_instr *access)
{
    if (!ir_is_uniform(&e->shapes, access->args[0])) {
        LLVMValueRef loaded = access_by_lanes(e, access);
        if (loaded)
            emit_define(e, access, loaded);
        return;
    }
    LLVMValueRef pointer = emit_safe_pointer(e, access);
    LLVMValueRef old = emit_load(e, emit_vector_type(e, ir_access_bits(access)), pointer);
    if (access->op == IR_LOAD)
        emit_define(e, access, old);
    else
        emit_store(e, emit_blend(e, e->mask, emit_vector(e, ir_stored_value(access)), old),
                   pointer);
}

void emit_load_or_store(struct emitter *e, struct ir_instr *access)
{
    const struct ir_access_group *group = e->groups[access->id];
    /* A block that code is hoisted into has its terminator already. */
    if (group && group->leader == access)
        access_group(e, group, !LLVMGetBasicBlockTerminator(LLVMGetInsertBlock(e->b)));
    else if (!group)
        access_private(e, access);
}
