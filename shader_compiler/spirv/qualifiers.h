/* What a module's decorations promise about memory, or demand of it: Aliased, Restrict,
 * NonWritable, Coherent and Volatile. */
#pragma once

#include "shader_compiler/spirv/values.h"

/* Adds the decorations of `id`: a variable, a parameter or a pointer into a descriptor heap. */
void spirv_qualify(struct spirv_translator *t, struct spirv_provenance *known, uint32_t id);

/* The origin of all variables at one binding, which front ends alias without saying so. */
uint16_t spirv_origin_of_binding(uint32_t set, uint32_t binding);

/* For accesses through a pointer to device memory, or through an image. */
struct spirv_promises {
    uint8_t flags; /* enum ir_flag */
    uint16_t origin;
};

struct spirv_promises spirv_promises_of(const struct spirv_value *value);

/* Comes before an access through such a value, or to shared memory. The last two are what the
 * access itself asks for. */
void spirv_keep_in_place(struct spirv_translator *t, const struct spirv_value *value,
                         bool is_volatile, bool is_coherent);
