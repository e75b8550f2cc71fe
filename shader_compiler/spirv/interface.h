/* The inputs and outputs that are streams. Each is a private variable, which is
 * filled from its streams before the entry point or emptied into them after it. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* For the variable with that id. Leaves that are interpolated can be had at the pixel's centre,
 * whatever their decorations say. */
struct spirv_value *spirv_input_value(struct spirv_translator *t, uint32_t id,
                                      const struct spirv_type *type, bool at_center);

/* For each leaf, an enum tuff_interpolation. */
const uint32_t *spirv_input_interpolations(struct spirv_translator *t, uint32_t id,
                                           const struct spirv_type *type);

/* What an output holds until the shader writes it. */
struct spirv_value *spirv_default_output(struct spirv_translator *t, uint32_t id,
                                         const struct spirv_type *type);

/* Looks through the variables that the OpEntryPoint at hand lists. */
void spirv_survey_interface(struct spirv_translator *t);

/* What they hold now, by stream. Leaves the words that the shader lacks alone. */
void spirv_load_outputs(struct spirv_translator *t, ir_value words[TUFF_OUTPUT_COUNT]);

/* After the entry point. */
void spirv_write_outputs(struct spirv_translator *t);
