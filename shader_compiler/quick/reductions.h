/* Reductions and scans, as rounds of moving lanes and combining them. */
#pragma once

#include "shader_compiler/quick/lowering.h"

void quick_lower_reduction(struct quick_lowering *l, struct ir_instr *instr);
