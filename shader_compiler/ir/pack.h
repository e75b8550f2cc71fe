/* The IR in a few bytes for each instruction, as kernels and caches keep it. Equal shaders give
 * equal bytes. Only the build that wrote them can read them. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* The shader must have no schedule yet. The bytes live in its context. */
struct tuff_shader_binary ir_pack(struct ir_shader *shader);

/* The shader refers to the bytes. */
struct ir_shader *ir_unpack(struct ir_context *context, struct tuff_shader_binary packed);
