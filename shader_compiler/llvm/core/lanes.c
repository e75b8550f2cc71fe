/* The loop takes the lowest bit of the mask each time round. */
#include "shader_compiler/llvm/core/lanes.h"

LLVMValueRef emit_lowest_lane(struct emitter *e, LLVMValueRef mask_bits)
{
    return emit_resize(
        e, emit_call(e, "llvm.cttz", 2, (LLVMValueRef[]){mask_bits, emit_int(e, 1, true)}), 64,
        false);
}

struct lane_loop emit_begin_lane_loop(struct emitter *e, LLVMValueRef mask)
{
    struct lane_loop loop = {emit_new_block(e, "lane"), emit_new_block(e, "lanes_done")};
    LLVMValueRef bits = emit_resize(e, emit_mask_bits(e, mask), ir_max(e->lanes, 32), false);
    LLVMBasicBlockRef before = LLVMGetInsertBlock(e->b);
    LLVMBuildCondBr(e->b, LLVMBuildIsNotNull(e->b, bits, ""), loop.top, loop.done);
    emit_enter(e, loop.top);
    loop.remaining = LLVMBuildPhi(e->b, LLVMTypeOf(bits), "");
    LLVMAddIncoming(loop.remaining, &bits, &before, 1);
    loop.lane = emit_lowest_lane(e, loop.remaining);
    return loop;
}

void emit_end_lane_loop(struct emitter *e, const struct lane_loop *loop)
{
    LLVMValueRef less_one =
        LLVMBuildSub(e->b, loop->remaining, emit_int_like(e, loop->remaining, 1), "");
    LLVMValueRef rest = LLVMBuildAnd(e->b, loop->remaining, less_one, "");
    emit_add_incoming(e, loop->remaining, rest);
    LLVMBuildCondBr(e->b, LLVMBuildIsNotNull(e->b, rest, ""), loop->top, loop->done);
    emit_enter(e, loop->done);
}

struct lane_array emit_lane_array(struct emitter *e, unsigned temporary, LLVMValueRef vector)
{
    struct lane_array array = {emit_temporary(e, temporary),
                               LLVMGetElementType(LLVMTypeOf(vector))};
    emit_store(e, vector, array.pointer);
    return array;
}

LLVMValueRef emit_lane_pointer(struct emitter *e, struct lane_array array,
                               const struct lane_loop *loop)
{
    return LLVMBuildGEP2(e->b, array.element, array.pointer, (LLVMValueRef[]){loop->lane}, 1, "");
}

LLVMValueRef emit_lane_element(struct emitter *e, struct lane_array array,
                               const struct lane_loop *loop)
{
    return emit_load(e, array.element, emit_lane_pointer(e, array, loop));
}
