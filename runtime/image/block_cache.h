/* Each thread keeps the compressed blocks that it has decoded. An entry holds its block's bits too
 * and is compared with memory at each use, so nothing has to say when an image changes. */
#pragma once

#include "runtime/image/compressed.h"

/* For each of `count` blocks at `offsets`, the word of the texel that `places` names. For BC6H,
 * the second words follow. */
void tuff_block_cache_read(const struct tuff_format *format, const uint8_t *data,
                           const uint32_t *offsets, const uint32_t *places, uint32_t count,
                           uint32_t *words);
