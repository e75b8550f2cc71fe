/* The inputs and outputs that lie in struct tuff_patch_tables: those that have an element for each
 * vertex, and those of a whole patch. They are read and written in place. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* For the input or output at hand. Returns false if it is not of that kind. */
bool spirv_point_into_tables(struct spirv_translator *t, struct spirv_value *pointer,
                             const struct spirv_type *type);

/* Moves such a pointer from a composite to a part. `first_leaf` is that of part 1 unless it is a
 * structure. */
void spirv_step_in_tables(struct spirv_translator *t, struct spirv_value *pointer,
                          const struct spirv_type *type, ir_value index, uint32_t first_leaf);

struct spirv_value *spirv_load_from_tables(struct spirv_translator *t,
                                           const struct spirv_value *pointer);
void spirv_store_to_tables(struct spirv_translator *t, const struct spirv_value *pointer,
                           const struct spirv_value *value);

/* In a control shader. */
ir_value spirv_patch_id(struct spirv_translator *t);
