/* Where each run of lanes starts, and whether an address has the shape that was guessed for it. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

/* The address of the run's first lane. Adds what must hold to `*holds`, which starts as NULL. */
LLVMValueRef emit_run_start(struct emitter *e, const struct ir_access_group *group, uint32_t lane,
                            LLVMValueRef *holds);

/* The same as emit_vector(), but computed here, so that only the slow way pays for it. */
LLVMValueRef emit_address_vector(struct emitter *e, ir_value address);

/* Either may be NULL, for true. */
LLVMValueRef emit_both(struct emitter *e, LLVMValueRef first, LLVMValueRef second);
