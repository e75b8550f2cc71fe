/* The steps of every instruction but scopes and jumps. */
#pragma once

#include "shader_compiler/quick/lowering.h"

void quick_lower_instr(struct quick_lowering *l, struct ir_instr *instr);
