/* How often loops repeat, where constants alone decide it. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* The most times that the loop repeats, or -1 if that is not a small constant. */
int ir_count_trips(struct ir_shader *shader, struct ir_instr *loop);

/* Only innermost loops count, since a nest of short ones can still run for hours. */
void ir_mark_brief_loops(struct ir_shader *shader);
