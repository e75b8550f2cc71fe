/* Image accesses as IR. Reads and writes of common formats get code in the shader, behind branches
 * on the descriptor. The rest, and all sampling, become requests to the runtime. */
#pragma once

#include "shader_compiler/image/operands.h"

/* One for each shader. It starts as zeros but for `b`. */
struct ir_image_builder {
    struct ir_builder *b;
    struct ir_variable *request;
    uint32_t inlined_accesses, request_count;
};

/* Reads, writes, samples or gathers. A write gives nothing. */
struct ir_color ir_access_image(struct ir_image_builder *images,
                                const struct ir_image_access *access);

/* For atomics. Nothing lies at the address of a texel that is outside. */
struct ir_address ir_texel_address(struct ir_builder *b, const struct ir_image_access *access,
                                   uint32_t bytes);
