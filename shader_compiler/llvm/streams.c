/* A stream is whole vectors that no other thread sees, so it needs neither a check nor a mask. */
#include "shader_compiler/llvm/streams.h"

#include "shader_compiler/llvm/core/values.h"

void emit_stream_access(struct emitter *e, struct ir_instr *instr)
{
    LLVMValueRef streams =
        LLVMBuildIntToPtr(e->b, emit_scalar(e, instr->args[0]), emit_pointer_type(e), "");
    LLVMValueRef first = emit_resize(e, e->pack_start, 64, false);
    LLVMValueRef pointer =
        emit_offset_int(e, LLVMBuildGEP2(e->b, emit_int_type(e, 32), streams, &first, 1, ""),
                        ir_stream_offset(e->shader, instr));
    if (instr->op == IR_READ_STREAM)
        emit_define(e, instr, emit_load(e, emit_vector_type(e, 32), pointer));
    else
        emit_store(e, emit_vector(e, instr->args[1]), pointer);
}
