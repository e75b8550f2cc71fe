/* debugPrintfEXT: one call into the driver for each lane that is on. */
#include "shader_compiler/llvm/addresses.h"
#include "shader_compiler/llvm/backend.h"
#include "shader_compiler/llvm/memory.h"

void emit_print(struct emitter *e, const struct ir_instr *instr)
{
    LLVMTypeRef pointer = emit_pointer_type(e), word = emit_int_type(e, 32);
    LLVMTypeRef type =
        LLVMFunctionType(LLVMVoidTypeInContext(e->llvm),
                         (LLVMTypeRef[]){pointer, pointer, pointer, word, word}, 5, false);
    LLVMValueRef function = LLVMGetNamedFunction(e->module, LLVM_PRINT_NAME);
    if (!function)
        function = LLVMAddFunction(e->module, LLVM_PRINT_NAME, type);

    struct lane_array values = {emit_variable(e, instr->variable), emit_int_type(e, 64)};
    struct lane_loop loop = emit_begin_lane_loop(e, e->mask);
    LLVMValueRef args[] = {e->arguments, emit_variable(e, e->shader->variables.items[instr->imm]),
                           emit_lane_pointer(e, values, &loop),
                           emit_int(e, 32, instr->variable->size / sizeof(uint64_t)),
                           emit_int(e, 32, e->lanes)};
    LLVMBuildCall2(e->b, type, function, args, IR_LENGTH(args), "");
    emit_end_lane_loop(e, &loop);
}
