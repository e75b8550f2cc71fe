/* The shaders of a draw, and which of one's streams feed the next's. Linking compiles nothing. */
#pragma once

#include "runtime/shader/kernel.h"

enum {
    /* Two streams of constants lie before a shader's own, and stand for those that it lacks. */
    TUFF_ZEROS_PLACE = -1,
    TUFF_ONES_PLACE = -2,
    TUFF_SLOT_WORDS = 4,
    /* Room for every varying twice, since interpolating one by hand takes a second copy. */
    TUFF_MAX_SLOTS = 2 * TUFF_VARYING_COUNT / TUFF_SLOT_WORDS + TUFF_INTERPOLATION_COUNT,
};

/* Where a shader's built-in inputs and all its outputs lie. */
struct tuff_stream_places {
    int16_t inputs[TUFF_IN_VARYINGS];
    int16_t outputs[TUFF_OUTPUT_COUNT];
};

/* A shaded vertex keeps what the fragment shader reads, packed in slots of like varyings. */
struct tuff_slot {
    uint8_t interpolation; /* enum tuff_interpolation */
    uint8_t count;
    int16_t destination; /* the first's place among the fragment shader's streams */
    int16_t sources[TUFF_SLOT_WORDS];
};

struct tuff_linkage {
    /* All but the vertex shader may be NULL. */
    struct tuff_kernel *kernels[TUFF_SHADER_STAGE_COUNT];
    enum tuff_shader_stage last_stage;           /* before the rasterizer */
    struct tuff_tessellation_modes tessellation; /* of both shaders; no domain without them */
    uint32_t attribute_mask;                     /* the locations that the vertex shader reads */
    uint8_t attribute_components[TUFF_MAX_LOCATIONS];
    int16_t first_attribute;
    uint16_t distance_mask;     /* those that the last stage writes: clip, and then cull */
    uint8_t interpolation_mask; /* those that slots have */
    uint8_t slot_count;
    uint8_t slot_starts[TUFF_INTERPOLATION_COUNT]; /* of those with each interpolation */
    /* The word of a vertex's slots that assembly must fill with the primitive's id, or else -1. */
    int16_t primitive_id_word;
    struct tuff_stream_places places[TUFF_SHADER_STAGE_COUNT];
    struct tuff_slot slots[TUFF_MAX_SLOTS];
};

/* The result holds no pointer into itself, and is good for as long as the kernels are. One
 * tessellation shader without the other is left out. */
void tuff_link_shaders(struct tuff_linkage *linkage,
                       struct tuff_kernel *const kernels[TUFF_SHADER_STAGE_COUNT]);

static inline const struct tuff_shader_info *tuff_stage_info(const struct tuff_linkage *linkage,
                                                             enum tuff_shader_stage stage)
{
    return &linkage->kernels[stage]->info;
}

/* Negative if the shader lacks the stream. */
static inline int tuff_place_of(const struct tuff_stream_places *places, uint32_t stream)
{
    return stream < TUFF_FIRST_OUTPUT ? places->inputs[stream]
                                      : places->outputs[stream - TUFF_FIRST_OUTPUT];
}

static inline int tuff_fragment_place(const struct tuff_linkage *linkage, uint32_t stream)
{
    return tuff_place_of(&linkage->places[TUFF_FRAGMENT_SHADER], stream);
}
