/* Loads and stores: the planned fast way where its checks pass, and the general way otherwise. */
#include "shader_compiler/llvm/memory/loads_and_stores.h"

#include "shader_compiler/llvm/core/subgroups.h"
#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/memory/addresses.h"
#include "shader_compiler/llvm/memory/blocks.h"
#include "shader_compiler/llvm/memory/coalesced.h"
#include "shader_compiler/llvm/memory/transposed.h"

/* Transposing takes a load or a store for each lane, and LLVM some 50 microseconds for each of
 * those. A shader gets so many, and a gather's count for more. */
enum {
    SPELLED_OUT_BUDGET = 768,
    GATHER_WEIGHT = 3,
    DEEPEST_LOOP = 3
};

struct fast_way {
    enum {
        NONE,
        SCALARS,
        COALESCED,
        TRANSPOSED_IN_RUNS,
        TRANSPOSED_AT_OFFSETS
    } kind;
    struct segments segments;
};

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

/* An instruction of the host's beats a call, where it is hot and does the whole group. */
static bool suits_instruction(struct emitter *e, const struct ir_access_group *group)
{
    const struct ir_instr *access = group->leader;
    return group->method == IR_ACCESS_LANES && group->members.count == 1 &&
           access->space != IR_SPACE_GLOBAL &&
           (access->op == IR_STORE || !e->target->gather_is_slow);
}

static bool can_branch(struct emitter *e)
{
    /* A block that code is hoisted into has its terminator already. */
    return !LLVMGetBasicBlockTerminator(LLVMGetInsertBlock(e->b));
}

static void access_generally(struct emitter *e, const struct ir_access_group *group,
                             struct loaded *loaded)
{
    bool is_scalar = group->method == IR_ACCESS_SCALAR;
    if (!is_scalar && ir_has_one_base(&e->shapes, group->leader) && !suits_instruction(e, group)) {
        emit_access_by_calls(e, group, loaded);
        return;
    }
    for (uint32_t i = 0; i < group->members.count; i++) {
        const struct ir_instr *access = group->members.items[i];
        loaded->values[i][0] = is_scalar ? access_scalar(e, access, emit_safe_pointer(e, access))
                                         : access_by_lanes(e, access);
    }
}

/* Scalars that share one check are a segment of a single lane. */
static struct segments find_scalars(struct emitter *e, const struct ir_access_group *group)
{
    const struct ir_instr *first = group->members.items[0];
    uint32_t bytes = ir_member_offset(group, group->members.count - 1) + ir_access_bits(first) / 8;
    struct checked_pointer start =
        emit_pointer(e, first, emit_scalar(e, first->args[0]), ir_access_offset(first), bytes);
    if (first->space != IR_SPACE_GLOBAL)
        return (struct segments){{start.pointer}, start.is_inside};
    emit_check_address(e, first, start.pointer, bytes);
    return (struct segments){{start.pointer}};
}

/* 0 unless the group would be transposed. */
static uint32_t cost_of_transposing(struct emitter *e, const struct ir_access_group *group)
{
    const struct ir_instr *access = group->leader;
    bool is_gather = group->method == IR_ACCESS_LANES;
    if (is_gather ? access->op != IR_LOAD || access->space == IR_SPACE_GLOBAL ||
                        !ir_has_one_base(&e->shapes, access) || suits_instruction(e, group)
                  : group->method == IR_ACCESS_SCALAR || emit_prefers_coalescing(e, group))
        return 0;
    uint32_t cost = 0;
    emit_for_each_block(block, group)
        cost += e->lanes * (is_gather ? GATHER_WEIGHT : 1);
    return cost;
}

static unsigned loop_depth(const struct ir_instr *instr)
{
    return ir_min(ir_loop_depth(instr), DEEPEST_LOOP);
}

/* Inner loops choose first, then earlier code: the remainders of unrolled loops come later. */
void emit_budget_transposes(struct emitter *e)
{
    uint32_t left = SPELLED_OUT_BUDGET;
    for (unsigned depth = DEEPEST_LOOP + 1; depth--;) {
        ir_for_each_within(instr, e->shader->root) {
            struct ir_access_group *group = e->groups[instr->id];
            uint32_t cost = group && group->leader == instr && loop_depth(instr) == depth
                                ? cost_of_transposing(e, group)
                                : 0;
            if (cost && cost <= left) {
                group->is_spelled_out = true;
                left -= cost;
            }
        }
    }
}

/* Lanes that are off read from the start. */
static LLVMValueRef lane_offsets(struct emitter *e, const struct ir_access_group *group)
{
    const struct ir_instr *first = group->members.items[0];
    LLVMValueRef offsets = emit_add_int(e, emit_vector(e, first->args[0]), first->imm);
    return emit_blend(e, e->mask, offsets, emit_int_like(e, offsets, 0));
}

static LLVMValueRef offsets_are_inside(struct emitter *e, const struct ir_access_group *group)
{
    LLVMValueRef size = emit_extent(e, group->leader).size;
    LLVMValueRef limit =
        emit_call(e, "llvm.usub.sat", 2,
                  (LLVMValueRef[]){size, emit_int(e, 32, emit_transposed_reach(group) - 1)});
    LLVMValueRef outside =
        LLVMBuildICmp(e->b, LLVMIntUGE, lane_offsets(e, group), emit_splat(e, limit, e->lanes), "");
    return LLVMBuildNot(e->b, emit_any(e, outside), "");
}

static struct fast_way find_fast_way(struct emitter *e, const struct ir_access_group *group)
{
    if (!can_branch(e))
        return (struct fast_way){NONE};
    if (group->method == IR_ACCESS_SCALAR)
        return group->members.count > 1 ? (struct fast_way){SCALARS, find_scalars(e, group)}
                                        : (struct fast_way){NONE};
    if (emit_prefers_coalescing(e, group))
        return (struct fast_way){COALESCED, emit_find_segments(e, group, 0)};
    if (!group->is_spelled_out)
        return (struct fast_way){NONE};
    if (group->method != IR_ACCESS_LANES)
        return (struct fast_way){TRANSPOSED_IN_RUNS,
                                 emit_find_segments(e, group, emit_transposed_reach(group))};
    return (struct fast_way){TRANSPOSED_AT_OFFSETS, {.are_usable = offsets_are_inside(e, group)}};
}

static void access_transposed(struct emitter *e, const struct ir_access_group *group,
                              const struct fast_way *way, struct loaded *loaded)
{
    struct lane_places places;
    if (way->kind == TRANSPOSED_IN_RUNS)
        emit_places_in_runs(e, group, way->segments.starts, &places);
    else
        emit_places_at_offsets(e, emit_extent(e, group->leader).base, lane_offsets(e, group),
                               &places);
    if (group->leader->op == IR_LOAD)
        emit_load_transposed(e, group, &places, loaded);
    else
        emit_store_transposed(e, group, &places);
}

static void access_fast(struct emitter *e, const struct ir_access_group *group,
                        const struct fast_way *way, struct loaded *loaded)
{
    if (way->kind == SCALARS) {
        for (uint32_t i = 0; i < group->members.count; i++)
            loaded->values[i][0] = access_scalar(
                e, group->members.items[i],
                emit_offset_int(e, way->segments.starts[0], ir_member_offset(group, i)));
    } else if (way->kind != COALESCED) {
        access_transposed(e, group, way, loaded);
    } else if (group->leader->op == IR_LOAD) {
        emit_load_coalesced(e, group, &way->segments, loaded);
    } else {
        emit_store_coalesced(e, group, &way->segments);
    }
}

static void access_either_way(struct emitter *e, const struct ir_access_group *group,
                              const struct fast_way *way, struct loaded *loaded)
{
    struct loaded slowly = {0};
    LLVMBasicBlockRef ends[] = {emit_new_block(e, "fast"), emit_new_block(e, "slow")},
                      done = emit_new_block(e, "accessed");
    emit_likely_branch(e, way->segments.are_usable, ends[0], ends[1]);
    for (unsigned is_slow = 0; is_slow < 2; is_slow++) {
        emit_enter(e, ends[is_slow]);
        if (is_slow)
            access_generally(e, group, &slowly);
        else
            access_fast(e, group, way, loaded);
        if (is_slow && !loaded->is_packed)
            emit_unpack(e, group, &slowly);
        ends[is_slow] = LLVMGetInsertBlock(e->b);
        LLVMBuildBr(e->b, done);
    }
    emit_enter(e, done);
    for (uint32_t i = 0; i < group->members.count; i++) {
        for (uint32_t word = 0; word < TUFF_BLOCK_WORDS && loaded->values[i][word]; word++) {
            LLVMValueRef values[] = {loaded->values[i][word], slowly.values[i][word]};
            loaded->values[i][word] = LLVMBuildPhi(e->b, LLVMTypeOf(values[0]), "");
            LLVMAddIncoming(loaded->values[i][word], values, ends, 2);
        }
    }
}

static void access_group(struct emitter *e, const struct ir_access_group *group)
{
    struct loaded loaded = {0};
    struct fast_way way = find_fast_way(e, group);
    if (way.kind == NONE)
        access_generally(e, group, &loaded);
    else if (way.segments.are_usable)
        access_either_way(e, group, &way, &loaded);
    else
        access_fast(e, group, &way, &loaded);
    emit_unpack(e, group, &loaded);
    for (uint32_t i = 0; group->leader->op == IR_LOAD && i < group->members.count; i++)
        emit_define(e, group->members.items[i], loaded.values[i][0]);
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
    if (group && group->leader == access)
        access_group(e, group);
    else if (!group)
        access_private(e, access);
}
