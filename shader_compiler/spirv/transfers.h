/* Moves values through memory that is laid out for their type. */
#pragma once

#include "shader_compiler/spirv/values.h"

struct spirv_value *spirv_load_value(struct spirv_translator *t, const struct spirv_type *type,
                                     const struct ir_address *address, struct spirv_layout layout);
void spirv_store_value(struct spirv_translator *t, const struct spirv_value *value,
                       const struct ir_address *address, struct spirv_layout layout);

/* Private storage for values of one type: variables, phis and return values. */
struct ir_variable *spirv_new_variable(struct spirv_translator *t, const struct spirv_type *type);
struct spirv_value *spirv_read_variable(struct spirv_translator *t, struct ir_variable *variable,
                                        const struct spirv_type *type);
void spirv_write_variable(struct spirv_translator *t, struct ir_variable *variable,
                          const struct spirv_value *value);
