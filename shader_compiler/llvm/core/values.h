/* The LLVM value of each IR value. One that is needed beyond its region is saved for each subgroup,
 * the first time that a later region asks for it. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

struct emitted {
    LLVMValueRef value;    /* lane 0 if the shape has one run, or else the vector */
    struct region *region; /* NULL if the value was computed outside all regions */
    LLVMBasicBlockRef block;
    LLVMValueRef slot;
};

LLVMTypeRef emit_type_of(struct emitter *e, ir_value value);
void emit_define(struct emitter *e, ir_value value, LLVMValueRef result);

/* Only for values whose shape has one run. */
LLVMValueRef emit_scalar(struct emitter *e, ir_value value);
LLVMValueRef emit_vector(struct emitter *e, ir_value value);
/* In the form in which `user` is kept. */
LLVMValueRef emit_operand(struct emitter *e, ir_value user, ir_value value);
LLVMValueRef emit_lane(struct emitter *e, ir_value value, uint32_t lane);

/* The constant that its shape shows the value to be, or NULL. */
LLVMValueRef emit_known_constant(struct emitter *e, ir_value value);

/* The earliest block in which a pure instruction can be computed, or NULL to leave it in place. */
LLVMBasicBlockRef emit_hoisting_place(struct emitter *e, const struct ir_instr *instr);

/* A slot keeps one value for each subgroup, in scratch memory. */
LLVMValueRef emit_new_slot(struct emitter *e, LLVMTypeRef type);
LLVMValueRef emit_load_slot(struct emitter *e, LLVMValueRef slot, LLVMTypeRef type);
void emit_store_slot(struct emitter *e, LLVMValueRef slot, LLVMValueRef value);
