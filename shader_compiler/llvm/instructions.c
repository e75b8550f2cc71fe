/* Hands each instruction to its family, as early in the code as its result allows. */
#include "shader_compiler/llvm/instructions.h"

#include "shader_compiler/llvm/core/arithmetic.h"
#include "shader_compiler/llvm/core/subgroups.h"
#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/images.h"
#include "shader_compiler/llvm/matrices.h"
#include "shader_compiler/llvm/memory/atomics.h"
#include "shader_compiler/llvm/memory/loads_and_stores.h"
#include "shader_compiler/llvm/print.h"
#include "shader_compiler/llvm/streams.h"
#include "shader_compiler/llvm/watching.h"

static LLVMValueRef read_input(struct emitter *e, ir_value instr)
{
    switch (instr->op) {
    case IR_ARGUMENTS:
        return LLVMBuildPtrToInt(e->b, e->arguments, emit_int_type(e, 64), "");
    case IR_LOAD_ARGUMENT: {
        LLVMValueRef base =
            LLVMBuildIntToPtr(e->b, emit_scalar(e, instr->args[0]), emit_pointer_type(e), "");
        return emit_load(e, emit_int_type(e, instr->bits),
                         emit_offset_int(e, base, (int64_t)instr->imm));
    }
    case IR_EXTENT: {
        LLVMValueRef args[] = {e->arguments, emit_scalar(e, instr->args[0])};
        return emit_helper_value(e, emit_int_type(e, 32), "tuff_shader_extent", IR_LENGTH(args),
                                 args);
    }
    case IR_WORKGROUP_ID:
        return e->group[instr->imm];
    case IR_PACK_START:
        return e->pack_start;
    case IR_PACK_END:
        return e->pack_end;
    default:
        return emit_resize(e, e->region->subgroup, 32, false);
    }
}

static void emit_here(struct emitter *e, struct ir_instr *instr)
{
    e->region->has_effects |= !ir_is_pure(instr) && instr->op != IR_FENCE;
    if (ir_has(instr, IR_ALU))
        emit_define(e, instr, emit_alu(e, instr));
    else if (instr->op == IR_READ_STREAM || instr->op == IR_WRITE_STREAM)
        emit_stream_access(e, instr);
    else if (ir_has(instr, IR_INPUT))
        emit_define(e, instr, read_input(e, instr));
    else if (instr->op == IR_LOAD || instr->op == IR_STORE)
        emit_load_or_store(e, instr);
    else if (ir_has(instr, IR_ADDRESSED))
        emit_atomic(e, instr);
    else if (instr->op == IR_MATRIX_MULADD)
        emit_matrix_product(e, instr);
    else if (instr->op == IR_OBSERVE)
        emit_observation(e, instr);
    else if (instr->op == IR_PRINT)
        emit_print(e, instr);
    else if (instr->op == IR_IMAGE_REQUEST)
        emit_image_request(e, instr);
    else if (instr->op == IR_CLOCK)
        emit_define(e, instr, emit_helper_value(e, emit_int_type(e, 64), "tuff_now", 0, NULL));
    else if (instr->op == IR_FENCE)
        LLVMBuildFence(e->b, LLVMAtomicOrderingAcquireRelease, false, "");
    else
        emit_define(e, instr, emit_subgroup_op(e, instr));
}

void emit_instr(struct emitter *e, struct ir_instr *instr)
{
    if (instr->bits && emit_known_constant(e, instr))
        return;
    LLVMBasicBlockRef place = emit_hoisting_place(e, instr),
                      left = place ? emit_visit(e, place) : NULL;
    emit_here(e, instr);
    if (left)
        emit_visit(e, left);
}
