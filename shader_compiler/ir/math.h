/* Elementary functions as straight-line IR, so that they vectorise like any other arithmetic. They
 * take 32-bit floats unless noted, and are at least as precise as Vulkan asks. */
#pragma once

#include "shader_compiler/ir/builder.h"

/* Any float width. Both give `x` when either argument is a NaN. */
ir_value ir_lesser(struct ir_builder *b, ir_value x, ir_value y);
ir_value ir_greater(struct ir_builder *b, ir_value x, ir_value y);
ir_value ir_copy_sign(struct ir_builder *b, ir_value magnitude, ir_value sign);
/* To the nearest integer of `bits` bits when out of range, as on GPUs. A NaN gives 0. */
ir_value ir_saturate_to_unsigned(struct ir_builder *b, unsigned bits, ir_value x);
ir_value ir_saturate_to_signed(struct ir_builder *b, unsigned bits, ir_value x);
ir_value ir_ldexp(struct ir_builder *b, ir_value x, ir_value exponent);
ir_value ir_frexp(struct ir_builder *b, ir_value x, ir_value *exponent);

ir_value ir_exp2(struct ir_builder *b, ir_value x);
ir_value ir_exp(struct ir_builder *b, ir_value x);
ir_value ir_log2(struct ir_builder *b, ir_value x);
ir_value ir_log(struct ir_builder *b, ir_value x);
ir_value ir_pow(struct ir_builder *b, ir_value x, ir_value y);
ir_value ir_sin(struct ir_builder *b, ir_value x);
ir_value ir_cos(struct ir_builder *b, ir_value x);
ir_value ir_tan(struct ir_builder *b, ir_value x);
ir_value ir_asin(struct ir_builder *b, ir_value x);
ir_value ir_acos(struct ir_builder *b, ir_value x);
ir_value ir_atan(struct ir_builder *b, ir_value x);
ir_value ir_atan2(struct ir_builder *b, ir_value y, ir_value x);
ir_value ir_sinh(struct ir_builder *b, ir_value x);
ir_value ir_cosh(struct ir_builder *b, ir_value x);
ir_value ir_tanh(struct ir_builder *b, ir_value x);
ir_value ir_asinh(struct ir_builder *b, ir_value x);
ir_value ir_acosh(struct ir_builder *b, ir_value x);
ir_value ir_atanh(struct ir_builder *b, ir_value x);
