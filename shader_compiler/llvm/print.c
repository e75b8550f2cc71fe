/* debugPrintfEXT: one call into the driver for each lane that is on. */
#include "shader_compiler/llvm/print.h"

#include "shader_compiler/llvm/memory/addresses.h"

void emit_print(struct emitter *e, const struct ir_instr *instr)
{
    struct lane_array values = {emit_variable(e, instr->variable), emit_int_type(e, 64)};
    struct lane_loop loop = emit_begin_lane_loop(e, e->mask);
    LLVMValueRef args[] = {e->arguments, emit_variable(e, e->shader->variables.items[instr->imm]),
                           emit_lane_pointer(e, values, &loop),
                           emit_int(e, 32, instr->variable->size / sizeof(uint64_t)),
                           emit_int(e, 32, e->lanes)};
    emit_helper_call(e, "tuff_shader_print", IR_LENGTH(args), args);
    emit_end_lane_loop(e, &loop);
}
