/* Integer helpers that several families share. */
#pragma once

#include "shader_compiler/ir/builder.h"

ir_value spirv_saturating_add(struct ir_builder *b, ir_value x, ir_value y, bool is_signed);

/* The index of the highest set bit, or -1. */
ir_value spirv_highest_bit(struct ir_builder *b, ir_value x);
ir_value spirv_lowest_bit(struct ir_builder *b, ir_value x);
