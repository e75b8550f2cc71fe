/* Calls a draw's shaders. */
#pragma once

#include "runtime/graphics/wave.h"

/* Runs `count` patches, or lanes of the context's streams, which must hold harmless inputs up to a
 * multiple of TUFF_BATCH_GRANULE. It fills in what the context says of the draw. Returns false if
 * the work must be given up. */
bool tuff_run_stage(struct tuff_wave *wave, struct tuff_hand *hand, const struct tuff_draw *draw,
                    enum tuff_shader_stage stage, struct tuff_stage_context *context,
                    uint32_t count);
