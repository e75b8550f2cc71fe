/* Variables, and the pointers to them. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* Sets up an OpVariable or OpUntypedVariableKHR, ahead of the entry point unless it is a
 * function's own. */
const struct spirv_value *spirv_declare_variable(struct spirv_translator *t,
                                                 const struct spirv_instr *definition);

/* Leaves the global variable at hand to be set up at its first use. */
void spirv_defer_variable(struct spirv_translator *t);

/* Steps into an array of descriptors, and fetches the descriptor after the last dimension. */
void spirv_index_descriptors(struct spirv_translator *t, struct spirv_value *pointer,
                             ir_value index);

/* The result of OpBufferPointerEXT. */
const struct spirv_value *spirv_buffer_pointer(struct spirv_translator *t);

void spirv_zero_shared_memory(struct spirv_translator *t);

/* Checks that the value is a pointer that can be followed. */
struct ir_address spirv_address(struct spirv_translator *t, const struct spirv_value *pointer);
const struct spirv_type *spirv_pointee(struct spirv_translator *t,
                                       const struct spirv_value *pointer);
