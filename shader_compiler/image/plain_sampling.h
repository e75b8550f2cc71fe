/* Plain sampling: level 0 of a 2-D image, nearest or bilinear, with the whole footprint inside the
 * image. There every address mode is the same, and edges that clamp can be made to count too. */
#pragma once

#include "shader_compiler/image/operands.h"

enum {
    /* Wider texels take so many gathers that the runtime is as quick. */
    IR_MAX_BLENDED_BYTES = 8,
};

struct ir_plain_footprint {
    ir_value texel[3];   /* the first one; the layer may be NULL */
    ir_value weights[2]; /* of the second column and the second row */
    ir_value is_inside;
};

/* What can be told at compile time, and then the rest for one of the two filters. */
bool ir_may_sample_plainly(const struct ir_image_access *access);
ir_value ir_samples_plainly(struct ir_builder *b, const struct ir_image_access *access,
                            bool is_linear);

struct ir_plain_footprint
ir_find_plain_footprint(struct ir_builder *b, const struct ir_image_access *access, bool is_linear);

struct ir_color ir_blend_texels(struct ir_builder *b, struct ir_texel_format format,
                                const struct ir_address *first, ir_value row_pitch,
                                const ir_value weights[2]);
