/* What only a fragment shader does: derivatives, discarding, and interpolating by hand. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* Ahead of the entry point. */
void spirv_begin_fragment(struct spirv_translator *t);

/* Makes the invocation a helper, whose outputs and stores are dropped. */
void spirv_demote(struct spirv_translator *t);

/* Opens an if around the current instruction, if helper invocations must not or may not run it.
 * Returns NULL otherwise. */
struct ir_instr *spirv_begin_helper_guard(struct spirv_translator *t);
void spirv_end_helper_guard(struct spirv_translator *t, struct ir_instr *guard);

bool spirv_translate_fragment(struct spirv_translator *t);
bool spirv_translate_glsl_interpolation(struct spirv_translator *t, uint32_t number);
