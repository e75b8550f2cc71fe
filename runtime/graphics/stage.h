/* Calls a draw's shaders. */
#pragma once

#include "runtime/graphics/wave.h"

/* Runs the first `count` lanes of the hand's streams, which must hold harmless inputs up to a
 * multiple of TUFF_BATCH_GRANULE. Returns false if the work must be given up. */
bool tuff_run_stage(struct tuff_wave *wave, struct tuff_hand *hand, const struct tuff_draw *draw,
                    struct tuff_kernel *kernel, uint32_t layer, uint32_t count);
