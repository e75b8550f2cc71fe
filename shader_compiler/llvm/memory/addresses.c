/* Pointers and bounds checks. */
#include "shader_compiler/llvm/memory/addresses.h"

#include "runtime/memory/heap.h"
#include "runtime/shader/lanes.h"
#include "shader_compiler/ir/bounds.h"
#include "shader_compiler/llvm/core/arithmetic.h"
#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/memory/speculation.h"

/* An offset in shared memory is a signed number of this many bits, plus a constant of as many, plus
 * the length of a segment. */
enum {
    SHARED_OFFSET_BITS = 19,
    SHARED_REACH = 1 << (SHARED_OFFSET_BITS - 1),
    /* Lanes that are off often lie just outside. In a page that was never touched, each masked
     * access of theirs would take a slow assist, so shared memory starts well inside a page. */
    SHARED_GUARD = 2 * SHARED_REACH + (64 << 10) + 512
};

void emit_reserve_shared_memory(struct emitter *e)
{
    if (!e->shader->info.shared_bytes)
        return;
    emit_reserve_scratch(e, 2 * SHARED_GUARD);
    e->shader->info.shared_offset = SHARED_GUARD;
    e->shader->info.private_offset = 2 * SHARED_GUARD;
}

static LLVMValueRef shared_memory(struct emitter *e)
{
    return emit_offset_int(e, e->scratch, SHARED_GUARD);
}

static LLVMValueRef constant_data(struct emitter *e, const void *data, uint32_t size)
{
    /* Padded, for reads of whole words and segments. */
    uint32_t padded_size = ir_align(size, TUFF_SCRATCH_ALIGNMENT);
    char *padded = ir_new(e->shader->context, char, padded_size);
    for (uint32_t i = 0; i < size; i++)
        padded[i] = ((const char *)data)[i];
    LLVMValueRef bytes = LLVMConstStringInContext(e->llvm, padded, padded_size, true);
    LLVMValueRef global = LLVMAddGlobal(e->module, LLVMTypeOf(bytes), "table");
    LLVMSetInitializer(global, bytes);
    LLVMSetGlobalConstant(global, true);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetAlignment(global, TUFF_SCRATCH_ALIGNMENT);
    return global;
}

LLVMValueRef emit_variable(struct emitter *e, const struct ir_variable *variable)
{
    /* Without barriers, one subgroup is done with its copy before the next starts. */
    bool is_per_subgroup = !variable->data && e->shapes.flows[e->shader->root->id].has_barrier;
    uint64_t bytes = ir_align((uint64_t)variable->size * e->lanes, sizeof(uint64_t));
    LLVMValueRef *start = &e->variables[variable->index];
    if (!*start)
        *start = variable->data
                     ? constant_data(e, variable->data, variable->size)
                     : emit_reserve_scratch(
                           e, bytes * (is_per_subgroup ? e->shader->schedule.subgroups : 1));
    if (!is_per_subgroup)
        return *start;
    return emit_offset(e, *start,
                       LLVMBuildMul(e->b, e->region->subgroup, emit_int(e, 64, bytes), ""));
}

static void zero(struct emitter *e, LLVMValueRef memory, struct ir_range range, uint64_t copies)
{
    LLVMBuildMemSet(e->b, emit_offset_int(e, memory, (int64_t)(range.start * copies)),
                    emit_int(e, 8, 0), emit_int(e, 64, (range.end - range.start) * copies), 1);
}

void emit_zero_shared_memory(struct emitter *e)
{
    if (e->shader->unset_shared.end)
        zero(e, shared_memory(e), e->shader->unset_shared, 1);
}

void emit_zero_variables(struct emitter *e)
{
    for (uint32_t i = 0; i < e->shader->variables.count; i++) {
        const struct ir_variable *variable = e->shader->variables.items[i];
        if (variable->unset.end)
            zero(e, emit_variable(e, variable), variable->unset, e->lanes);
    }
}

static LLVMValueRef cut_shared_offset(struct emitter *e, const struct ir_instr *access,
                                      LLVMValueRef offset)
{
    if (ir_upper_bound(e->shader, access->args[0]) < SHARED_REACH)
        return offset;
    LLVMValueRef spare = emit_int_like(e, offset, 32 - SHARED_OFFSET_BITS);
    return LLVMBuildAShr(e->b, LLVMBuildShl(e->b, offset, spare, ""), spare, "");
}

/* The constant is kept apart, so that it ends up in the instruction. That takes a small one. */
static LLVMValueRef shared_offset(struct emitter *e, const struct ir_instr *access,
                                  LLVMValueRef offset, int64_t *extra)
{
    if (*extra > -SHARED_REACH / 2 && *extra < SHARED_REACH / 2)
        return cut_shared_offset(e, access, offset);
    offset = emit_add_int(e, offset, *extra);
    *extra = 0;
    return LLVMBuildAnd(e->b, offset, emit_int_like(e, offset, SHARED_REACH - 1), "");
}

static LLVMValueRef clamped_offset(struct emitter *e, const struct ir_instr *access,
                                   LLVMValueRef offset)
{
    uint64_t last = access->variable->size - ir_access_bits(access) / 8;
    offset = emit_add_int(e, offset, access->imm);
    if (ir_upper_bound(e->shader, access->args[0]) + access->imm <= last)
        return offset;
    return emit_binary(e, IR_UMIN, offset, emit_int_like(e, offset, last));
}

static LLVMValueRef to_pointer(struct emitter *e, LLVMValueRef address)
{
    return LLVMBuildIntToPtr(e->b, address, emit_pointer_type(e), "");
}

struct extent emit_extent(struct emitter *e, const struct ir_instr *access)
{
    if (access->space == IR_SPACE_BUFFER)
        return (struct extent){to_pointer(e, emit_scalar(e, access->args[1])),
                               emit_scalar(e, access->args[2])};
    if (access->space == IR_SPACE_SHARED)
        return (struct extent){shared_memory(e), emit_int(e, 32, SHARED_REACH)};
    return (struct extent){emit_variable(e, access->variable),
                           emit_int(e, 32, access->variable->size)};
}

static LLVMValueRef is_in_heap(struct emitter *e, LLVMValueRef address, int64_t extra,
                               uint64_t bytes)
{
    if (!e->heap_start) {
        LLVMTypeRef word = emit_int_type(e, 64);
        LLVMBasicBlockRef left = emit_visit(e, e->preamble);
        e->heap_start = emit_host_member(e, word, offsetof(struct tuff_shader_host, heap_start));
        /* One limit serves all but the longest accesses. */
        e->heap_size =
            emit_add_int(e, emit_host_member(e, word, offsetof(struct tuff_shader_host, heap_size)),
                         -(uint64_t)TUFF_HEAP_MARGIN);
        emit_visit(e, left);
    }
    LLVMValueRef offset = LLVMBuildSub(e->b, emit_add_int(e, address, extra), e->heap_start, "");
    LLVMValueRef limit = emit_add_int(e, e->heap_size, bytes > TUFF_HEAP_MARGIN ? -bytes : 0);
    return LLVMBuildICmp(e->b, LLVMIntULE, offset, limit, "");
}

void emit_check_address(struct emitter *e, const struct ir_instr *access, LLVMValueRef pointer,
                        uint32_t bytes)
{
    LLVMValueRef address = LLVMBuildPtrToInt(e->b, pointer, emit_int_type(e, 64), "");
    LLVMBasicBlockRef outside = emit_new_block(e, "outside"),
                      checked = emit_new_block(e, "checked");
    emit_likely_branch(e, is_in_heap(e, address, 0, bytes), checked, outside);
    emit_enter(e, outside);
    LLVMValueRef args[] = {e->arguments, address, emit_int(e, 32, bytes),
                           emit_int(e, 32, access->op != IR_LOAD)};
    emit_helper_check(e, "tuff_shader_check_address", IR_LENGTH(args), args);
    LLVMBuildBr(e->b, checked);
    emit_enter(e, checked);
}

struct checked_pointer emit_pointer(struct emitter *e, const struct ir_instr *access,
                                    LLVMValueRef offset, int64_t extra, uint64_t bytes)
{
    if (access->space == IR_SPACE_GLOBAL)
        return (struct checked_pointer){emit_offset_int(e, to_pointer(e, offset), extra),
                                        is_in_heap(e, offset, extra, bytes)};
    if (access->space == IR_SPACE_SHARED) {
        offset = emit_resize(e, shared_offset(e, access, offset, &extra), 64, true);
        return (struct checked_pointer){
            emit_offset_int(e, emit_offset(e, shared_memory(e), offset), extra)};
    }
    struct extent extent = emit_extent(e, access);
    LLVMValueRef size = emit_resize(e, extent.size, 64, false);
    offset = emit_resize(e, emit_add_int(e, offset, extra), 64, false);
    LLVMValueRef is_inside =
        LLVMBuildICmp(e->b, LLVMIntSLE, offset, emit_add_int(e, size, -bytes), "");
    return (struct checked_pointer){emit_offset(e, extent.base, offset),
                                    is_inside == emit_int(e, 1, true) ? NULL : is_inside};
}

LLVMValueRef emit_safe_pointer(struct emitter *e, const struct ir_instr *access)
{
    LLVMValueRef offset = emit_scalar(e, access->args[0]);
    if (access->space == IR_SPACE_PRIVATE) {
        offset = emit_resize(e, clamped_offset(e, access, offset), 64, false);
        return emit_offset(e, emit_variable(e, access->variable),
                           LLVMBuildMul(e->b, offset, emit_int(e, 64, e->lanes), ""));
    }
    struct checked_pointer checked =
        emit_pointer(e, access, offset, ir_access_offset(access), ir_access_bits(access) / 8);
    if (access->space == IR_SPACE_GLOBAL)
        emit_check_address(e, access, checked.pointer, ir_access_bits(access) / 8);
    if (access->space == IR_SPACE_GLOBAL || !checked.is_inside)
        return checked.pointer;
    if (access->op == IR_LOAD && !e->zeros)
        e->zeros = constant_data(e, &(uint64_t){0}, sizeof(uint64_t));
    if (access->op != IR_LOAD && !e->sink)
        e->sink = emit_local(e, emit_int_type(e, 64), false);
    return LLVMBuildSelect(e->b, checked.is_inside, checked.pointer,
                           access->op == IR_LOAD ? e->zeros : e->sink, "");
}

static struct lane_addresses buffer_addresses(struct emitter *e, const struct ir_instr *access,
                                              LLVMValueRef offsets)
{
    ir_value base = access->args[1], size = access->args[2];
    LLVMValueRef end =
        ir_is_uniform(&e->shapes, size) ? emit_scalar(e, size) : emit_vector(e, size);
    LLVMValueRef limit =
        emit_call(e, "llvm.usub.sat", 2,
                  (LLVMValueRef[]){end, emit_int_like(e, end, ir_access_bits(access) / 8 - 1)});
    if (!emit_is_vector(limit))
        limit = emit_splat(e, limit, e->lanes);
    LLVMValueRef mask = emit_where_on(e, LLVMBuildICmp(e->b, LLVMIntULT, offsets, limit, ""));
    if (!ir_is_uniform(&e->shapes, base))
        return (struct lane_addresses){
            NULL, LLVMBuildAdd(e->b, emit_vector(e, base), emit_resize(e, offsets, 64, false), ""),
            mask};
    /* Gathers take signed 32-bit offsets, so count from 2 GiB into the buffer. */
    return (struct lane_addresses){
        to_pointer(e, emit_add_int(e, emit_scalar(e, base), 1u << 31)),
        LLVMBuildXor(e->b, offsets, emit_int_like(e, offsets, 1u << 31), ""), mask};
}

struct lane_addresses emit_lane_addresses(struct emitter *e, const struct ir_instr *access)
{
    LLVMValueRef offsets = emit_vector(e, access->args[0]);
    /* Where any offset is safe, a load may as well ignore the mask. */
    LLVMValueRef mask = access->op == IR_LOAD ? e->all_on : e->mask;
    switch (access->space) {
    case IR_SPACE_GLOBAL:
        return (struct lane_addresses){NULL, emit_add_int(e, offsets, access->imm), e->mask};
    case IR_SPACE_BUFFER:
        return buffer_addresses(e, access, emit_add_int(e, offsets, access->imm));
    case IR_SPACE_SHARED:
        offsets = emit_add_int(e, offsets, access->imm);
        return (struct lane_addresses){
            shared_memory(e),
            LLVMBuildAnd(e->b, offsets, emit_int_like(e, offsets, SHARED_REACH - 1), ""), mask};
    case IR_SPACE_TABLE:
        return (struct lane_addresses){emit_variable(e, access->variable),
                                       clamped_offset(e, access, offsets), mask};
    default:
        offsets = LLVMBuildMul(e->b, clamped_offset(e, access, offsets),
                               emit_int_like(e, offsets, e->lanes), "");
        return (struct lane_addresses){
            emit_variable(e, access->variable),
            LLVMBuildAdd(e->b, offsets, emit_ramp(e, 32, ir_access_bits(access) / 8), ""), mask};
    }
}

LLVMValueRef emit_lane_blocks(struct emitter *e)
{
    LLVMTypeRef line = LLVMVectorType(emit_int_type(e, 8), TUFF_SCRATCH_ALIGNMENT);
    if (!e->lane_blocks)
        e->lane_blocks = emit_local(
            e, LLVMArrayType(line, sizeof(struct tuff_lane_blocks) / TUFF_SCRATCH_ALIGNMENT),
            false);
    return e->lane_blocks;
}

void emit_pass_lanes(struct emitter *e, ir_value address, bool with_mask)
{
    emit_store(e, emit_address_vector(e, address), emit_lane_blocks(e));
    if (with_mask)
        emit_store(
            e, emit_resize(e, emit_mask_bits(e, e->mask), ir_max(e->lanes, 64), false),
            emit_offset_int(e, emit_lane_blocks(e), offsetof(struct tuff_lane_blocks, mask)));
}
