/* Floats are computed in 32 or 64 bits. These calls move them between that and their own type,
 * and apply the module's float controls on the way. */
#pragma once

#include "shader_compiler/spirv/values.h"

ir_value spirv_widen(struct spirv_translator *t, const struct spirv_type *type, ir_value x);
ir_value spirv_narrow(struct spirv_translator *t, const struct spirv_type *type, ir_value x);
ir_value spirv_narrow_rounded(struct spirv_translator *t, const struct spirv_type *type, ir_value x,
                              SpvFPRoundingMode mode);

/* A widened component of an operand. */
ir_value spirv_float_operand(struct spirv_translator *t, uint32_t index, uint32_t leaf);

/* Narrows the leaves, and defines the result as them. */
void spirv_define_floats(struct spirv_translator *t, uint32_t count, ir_value *leaves);

void spirv_apply_fast_math(struct spirv_float_mode *mode, uint32_t allowed);
/* The module's mode for the result's width, with the instruction's decorations applied. */
struct spirv_float_mode spirv_result_float_mode(struct spirv_translator *t);

/* The builder's flags for an instruction that may be fused, unless the module forbids it. */
uint8_t spirv_fusion_flags(struct spirv_translator *t);

ir_value spirv_flush_denormal(struct ir_builder *b, ir_value x, uint64_t exponent_mask);

static inline struct spirv_float_mode *spirv_float_mode(struct spirv_translator *t, unsigned bits)
{
    return &t->float_modes[bits > 32 ? 2 : bits > 16];
}
