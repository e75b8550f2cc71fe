/* Where each scalar of an input or an output lies among those that pass between stages. */
#pragma once

#include "shader_compiler/spirv/values.h"

#define SPIRV_NOT_BUILT_IN SpvBuiltInMax

/* What a scalar's own decorations say, with those of all that holds it. */
struct spirv_place_qualifiers {
    SpvBuiltIn builtin;
    uint32_t component;
    bool is_flat, is_linear, is_centroid, is_per_sample, is_per_patch;
    bool is_second_color;
    bool is_captured;
    uint32_t buffer, stride, vertex_stream; /* of transform feedback */
};

struct spirv_place {
    struct spirv_place_qualifiers qualifiers;
    const struct spirv_type *type;
    uint32_t index;  /* within the built-in, or else an enum tuff_varying */
    uint32_t offset; /* in a captured vertex */
};

/* One for each leaf of `type`, which the variable holds once, or once for each vertex. */
const struct spirv_place *spirv_place_leaves(struct spirv_translator *t, uint32_t id,
                                             const struct spirv_type *type);

/* Returns -1 for a built-in that does not pass from stage to stage as varyings do. */
int spirv_varying_of(struct spirv_translator *t, const struct spirv_place *place);

/* TUFF_STREAM_COUNT for what is dropped. */
uint32_t spirv_output_stream(struct spirv_translator *t, const struct spirv_place *place);

/* A stream holds 32 bits. Narrower numbers are converted, and wider ones take two. */
uint32_t spirv_place_words(const struct spirv_place *place);
ir_value spirv_from_words(struct ir_builder *b, const struct spirv_place *place,
                          const ir_value *words);
ir_value spirv_to_word(struct ir_builder *b, const struct spirv_place *place, ir_value leaf,
                       uint32_t index);
