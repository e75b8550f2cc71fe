/* Loads and stores. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

/* Before any access. */
void emit_budget_transposes(struct emitter *e);

/* Defines the result of a load itself. */
void emit_load_or_store(struct emitter *e, struct ir_instr *access);
