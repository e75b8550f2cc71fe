/* The function around a shader, with its loop over a row of workgroups. */
#include "shader_compiler/llvm/entry.h"

#include "shader_compiler/llvm/backend.h"
#include "shader_compiler/llvm/control_flow.h"
#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/debug_info.h"
#include "shader_compiler/llvm/memory/addresses.h"
#include "shader_compiler/llvm/memory/loads_and_stores.h"
#include "shader_compiler/llvm/regions.h"
#include "shader_compiler/llvm/watching.h"

#include <string.h>

enum {
    ARGS,
    SCRATCH,
    FIRST_X,
    END_X,
    Y,
    Z,
    PARAMETER_COUNT
};

static void add_attribute(struct emitter *e, unsigned index, const char *name)
{
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    LLVMAddAttributeAtIndex(e->function, index, LLVMCreateEnumAttribute(e->llvm, kind, 0));
}

static void declare_function(struct emitter *e)
{
    LLVMTypeRef pointer = emit_pointer_type(e), word = emit_int_type(e, 32);
    LLVMTypeRef parameters[PARAMETER_COUNT] = {pointer, pointer, word, word, word, word};
    e->function = LLVMAddFunction(e->module, LLVM_ENTRY_NAME,
                                  LLVMFunctionType(word, parameters, PARAMETER_COUNT, false));
    /* Code that may unwind gets the tables from which a debugger finds its caller. */
    if (!e->shader->debugging.describes)
        add_attribute(e, LLVMAttributeFunctionIndex, "nounwind");
    /* Or LLVM would take a null device address as proof that its check is never reached. */
    add_attribute(e, LLVMAttributeFunctionIndex, "null_pointer_is_valid");
    add_attribute(e, 1 + SCRATCH, "noalias");
    e->arguments = LLVMGetParam(e->function, ARGS);
    e->scratch = LLVMGetParam(e->function, SCRATCH);
    e->group[1] = LLVMGetParam(e->function, Y);
    e->group[2] = LLVMGetParam(e->function, Z);
}

/* Counts in workgroups, or if they are packed, in invocations. */
static void emit_row(struct emitter *e)
{
    bool is_packed = e->shader->schedule.packed;
    LLVMValueRef scale = emit_int(e, 32, is_packed ? e->shader->info.workgroup_size[0] : 1);
    LLVMValueRef step = emit_int(e, 32, is_packed ? e->lanes : 1);
    LLVMValueRef first = LLVMBuildMul(e->b, LLVMGetParam(e->function, FIRST_X), scale, "");
    LLVMValueRef end = e->pack_end =
        LLVMBuildMul(e->b, LLVMGetParam(e->function, END_X), scale, "");
    LLVMBasicBlockRef top = emit_new_block(e, "workgroup");
    e->exit = emit_new_block(e, "exit");
    LLVMBuildBr(e->b, top);

    emit_enter(e, top);
    LLVMValueRef x = e->group[0] = e->pack_start = LLVMBuildPhi(e->b, LLVMTypeOf(first), "x");
    LLVMAddIncoming(x, &first, &e->preamble, 1);
    emit_poll(e);
    emit_workgroup(e);
    emit_add_incoming(e, x, LLVMBuildAdd(e->b, x, step, ""));
    LLVMBuildCondBr(e->b, LLVMBuildICmp(e->b, LLVMIntUGT, LLVMBuildSub(e->b, end, x, ""), step, ""),
                    top, e->exit);
    emit_enter(e, e->exit);
    LLVMBuildRet(e->b, LLVMGetParam(e->function, END_X));
}

void emit_shader(struct emitter *e)
{
    struct ir_shader *shader = e->shader;
    e->lanes = shader->schedule.lanes;
    e->all_on = LLVMConstAllOnes(emit_vector_type(e, 1));
    e->values = ir_new(shader->context, struct emitted, shader->id_count);
    e->variables = ir_new(shader->context, LLVMValueRef, shader->variables.count);
    declare_function(e);
    emit_enter(e, e->preamble = emit_new_block(e, "preamble"));
    emit_begin_debug_info(e);
    emit_reserve_shared_memory(e);
    emit_budget_transposes(e);
    emit_row(e);
    emit_finish_regions(e);
    emit_end_debug_info(e);
    shader->info.scratch_bytes = ir_align(e->scratch_used, TUFF_SCRATCH_ALIGNMENT);
}
