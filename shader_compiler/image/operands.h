/* One image access, whatever language or stage it comes from. */
#pragma once

#include "runtime/image/request.h"
#include "shader_compiler/image/texels.h"

/* The operands of one access. Those that do not apply are NULL. */
struct ir_image_access {
    union tuff_image_access kind;
    enum tuff_encoding numbers;       /* TUFF_SFLOAT, TUFF_UINT or TUFF_SINT */
    const struct tuff_format *format; /* if the shader declares it */
    uint8_t flags;                    /* these two as in struct ir_address */
    uint16_t origin;
    struct ir_site *site;

    ir_value image;
    ir_value sampler[TUFF_SAMPLER_WORDS];
    ir_value coordinates[3]; /* x, y, and z or the layer */
    ir_value cube_layer, lod, min_lod, sample_index, reference;
    ir_value offsets[3], gradients[2][3];
    struct ir_color color; /* to write */
};
