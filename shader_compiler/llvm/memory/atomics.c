/* Atomics. A workgroup stays on one thread, so in shared memory they are plain operations. */
#include "shader_compiler/llvm/memory/atomics.h"

#include "shader_compiler/llvm/core/arithmetic.h"
#include "shader_compiler/llvm/core/subgroups.h"
#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/memory/addresses.h"

static const LLVMAtomicRMWBinOp operations[IR_OP_COUNT] = {
    [IR_IADD] = LLVMAtomicRMWBinOpAdd,  [IR_AND] = LLVMAtomicRMWBinOpAnd,
    [IR_OR] = LLVMAtomicRMWBinOpOr,     [IR_XOR] = LLVMAtomicRMWBinOpXor,
    [IR_UMIN] = LLVMAtomicRMWBinOpUMin, [IR_UMAX] = LLVMAtomicRMWBinOpUMax,
    [IR_SMIN] = LLVMAtomicRMWBinOpMin,  [IR_SMAX] = LLVMAtomicRMWBinOpMax,
};

static bool is_float(const struct ir_instr *atomic)
{
    return ir_ops[atomic->combine].traits & IR_TAKES_FLOAT;
}

static LLVMValueRef combine(struct emitter *e, const struct ir_instr *atomic, LLVMValueRef old,
                            LLVMValueRef value)
{
    value = emit_binary(e, atomic->combine, old, value);
    return is_float(atomic) ? emit_canonicalize(e, value) : value;
}

static LLVMValueRef compare_exchange(struct emitter *e, LLVMValueRef pointer, LLVMValueRef expected,
                                     LLVMValueRef value)
{
    return LLVMBuildExtractValue(e->b,
                                 LLVMBuildAtomicCmpXchg(e->b, pointer, expected, value,
                                                        LLVMAtomicOrderingAcquireRelease,
                                                        LLVMAtomicOrderingAcquire, false),
                                 0, "");
}

/* LLVM would write the same loop, but leave the bits of zeros and NaNs open. */
static LLVMValueRef update_float(struct emitter *e, const struct ir_instr *atomic,
                                 LLVMValueRef pointer, LLVMValueRef value)
{
    LLVMValueRef first_guess = emit_load(e, LLVMTypeOf(value), pointer);
    LLVMBasicBlockRef before = LLVMGetInsertBlock(e->b), attempt = emit_new_block(e, "attempt"),
                      done = emit_new_block(e, "updated");
    LLVMBuildBr(e->b, attempt);
    emit_enter(e, attempt);
    LLVMValueRef guess = LLVMBuildPhi(e->b, LLVMTypeOf(value), "");
    LLVMAddIncoming(guess, &first_guess, &before, 1);
    LLVMValueRef old = compare_exchange(e, pointer, guess, combine(e, atomic, guess, value));
    emit_add_incoming(e, guess, old);
    LLVMBuildCondBr(e->b, LLVMBuildICmp(e->b, LLVMIntEQ, old, guess, ""), done, attempt);
    emit_enter(e, done);
    return old;
}

static LLVMValueRef update_plainly(struct emitter *e, const struct ir_instr *atomic,
                                   LLVMValueRef pointer, LLVMValueRef expected, LLVMValueRef value)
{
    LLVMValueRef old = emit_load(e, LLVMTypeOf(value), pointer);
    if (atomic->op == IR_ATOMIC)
        value = combine(e, atomic, old, value);
    if (atomic->op == IR_COMPARE_EXCHANGE)
        value = LLVMBuildSelect(e->b, LLVMBuildICmp(e->b, LLVMIntEQ, old, expected, ""), value, old,
                                "");
    emit_store(e, value, pointer);
    return old;
}

static LLVMValueRef update(struct emitter *e, const struct ir_instr *atomic, LLVMValueRef pointer,
                           LLVMValueRef expected, LLVMValueRef value)
{
    if (atomic->space == IR_SPACE_SHARED)
        return update_plainly(e, atomic, pointer, expected, value);
    if (atomic->op == IR_COMPARE_EXCHANGE)
        return compare_exchange(e, pointer, expected, value);
    if (is_float(atomic))
        return update_float(e, atomic, pointer, value);
    LLVMAtomicRMWBinOp operation =
        atomic->op == IR_EXCHANGE ? LLVMAtomicRMWBinOpXchg : operations[atomic->combine];
    return LLVMBuildAtomicRMW(e->b, operation, pointer, value, LLVMAtomicOrderingAcquireRelease,
                              false);
}

static bool lanes_can_combine(struct emitter *e, const struct ir_instr *atomic)
{
    for (unsigned i = 0; i < ir_address_arg_count(atomic->space); i++)
        if (!ir_is_uniform(&e->shapes, atomic->args[i]))
            return false;
    return atomic->op == IR_ATOMIC &&
           (!is_float(atomic) || (atomic->combine == IR_FADD && atomic->bits >= 32));
}

/* One update serves all lanes, and a scan rebuilds what each would have seen. */
static LLVMValueRef update_together(struct emitter *e, const struct ir_instr *atomic)
{
    LLVMValueRef values = emit_vector(e, ir_stored_value(atomic)),
                 pointer = emit_safe_pointer(e, atomic);
    LLVMValueRef old = update(e, atomic, pointer, NULL, emit_reduce(e, atomic->combine, values));
    LLVMValueRef seen = emit_binary(e, atomic->combine, emit_splat(e, old, e->lanes),
                                    emit_scan(e, atomic->combine, values, false));
    if (atomic->space != IR_SPACE_BUFFER)
        return seen;
    LLVMValueRef is_outside = LLVMBuildICmp(
        e->b, LLVMIntEQ, pointer, e->sink ? e->sink : LLVMConstNull(LLVMTypeOf(pointer)), "");
    return LLVMBuildSelect(e->b, is_outside, emit_int_like(e, seen, 0), seen, "");
}

static LLVMValueRef update_by_lanes(struct emitter *e, const struct ir_instr *atomic)
{
    struct lane_addresses addresses = emit_lane_addresses(e, atomic);
    LLVMValueRef values = emit_vector(e, ir_stored_value(atomic));
    struct lane_array offsets = emit_lane_array(e, 0, addresses.offsets),
                      data = emit_lane_array(e, 1, values);
    struct lane_array results = emit_lane_array(e, 2, emit_int_like(e, values, 0)), expected = data;
    if (atomic->op == IR_COMPARE_EXCHANGE)
        expected = emit_lane_array(e, 3, emit_vector(e, atomic->args[atomic->arg_count - 2]));

    struct lane_loop loop = emit_begin_lane_loop(e, addresses.mask);
    LLVMValueRef pointer = emit_lane_address(e, &addresses, offsets, &loop);
    if (atomic->space == IR_SPACE_GLOBAL)
        emit_check_address(e, atomic, pointer, atomic->bits / 8);
    LLVMValueRef old = update(e, atomic, pointer, emit_lane_element(e, expected, &loop),
                              emit_lane_element(e, data, &loop));
    emit_store(e, old, emit_lane_pointer(e, results, &loop));
    emit_end_lane_loop(e, &loop);
    return emit_load(e, LLVMTypeOf(values), results.pointer);
}

void emit_atomic(struct emitter *e, struct ir_instr *atomic)
{
    emit_define(e, atomic,
                lanes_can_combine(e, atomic) ? update_together(e, atomic)
                                             : update_by_lanes(e, atomic));
}
