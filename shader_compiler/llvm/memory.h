/* Instructions that read or write memory. Each defines its own result. */
#pragma once

#include "shader_compiler/llvm/emitter.h"

/* Before any access. */
void emit_budget_quads(struct emitter *e);

void emit_load_or_store(struct emitter *e, struct ir_instr *access);
void emit_atomic(struct emitter *e, struct ir_instr *atomic);
void emit_matrix_product(struct emitter *e, const struct ir_instr *instr);
void emit_print(struct emitter *e, const struct ir_instr *instr);
void emit_image_request(struct emitter *e, const struct ir_instr *instr);
