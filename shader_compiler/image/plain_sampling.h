/* Plain sampling: level 0 of a 2-D image, nearest or bilinear, with the whole footprint inside the
 * image. There every address mode is the same, and edges that clamp can be made to count too. */
#pragma once

#include "shader_compiler/image/operands.h"

enum {
    /* Two of them fit one load, which the slack after each plane keeps inside the image. */
    IR_MAX_BLENDED_BYTES = 8,
};

struct ir_plain_footprint {
    ir_value texel[3];   /* the first one; the layer may be NULL */
    ir_value weights[2]; /* of the second column and the second row; 0 or 1 for the nearest */
    ir_value is_plain;
};

/* The two texels of each row of a footprint, and whatever follows them. */
struct ir_texel_rows {
    ir_value words[2][2 * IR_MAX_BLENDED_BYTES / sizeof(uint32_t)];
};

/* As far as can be told at compile time. */
bool ir_may_sample_plainly(const struct ir_image_access *access);

struct ir_plain_footprint ir_find_plain_footprint(struct ir_builder *b,
                                                  const struct ir_image_access *access);

struct ir_texel_rows ir_load_texel_rows(struct ir_builder *b, struct ir_address first,
                                        ir_value row_pitch);
struct ir_color ir_blend_texels(struct ir_builder *b, struct ir_texel_format format,
                                const struct ir_texel_rows *rows, const ir_value weights[2]);
