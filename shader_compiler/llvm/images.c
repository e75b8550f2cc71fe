/* Hands an image request to the runtime, for all lanes in one call. */
#include "shader_compiler/llvm/images.h"

#include "runtime/image/request.h"
#include "shader_compiler/llvm/memory/addresses.h"

_Static_assert(TUFF_REQUEST_IS_ON == 0, "the mask is stored at the variable's start");

void emit_image_request(struct emitter *e, const struct ir_instr *instr)
{
    LLVMValueRef args[] = {emit_variable(e, instr->variable), emit_int(e, 32, e->lanes),
                           emit_int(e, 32, instr->imm)};
    const bool has_avx2 = e->target->native_lanes >= 8;
    emit_store(e, emit_resize(e, e->mask, 32, true), args[0]);
    emit_helper_call(e, has_avx2 ? "tuff_image_serve_avx2" : "tuff_image_serve_baseline",
                     IR_LENGTH(args), args);

    /* A read or a write that comes here is the rare one. Registers should be spilled on the way to
     * the call, not on the paths around it. */
    if (tuff_access_samples((union tuff_image_access){.word = instr->imm}))
        return;
    unsigned cold = LLVMGetEnumAttributeKindForName("cold", sizeof "cold" - 1);
    LLVMAddCallSiteAttribute(LLVMGetLastInstruction(LLVMGetInsertBlock(e->b)),
                             LLVMAttributeFunctionIndex, LLVMCreateEnumAttribute(e->llvm, cold, 0));
}
