/* Each thread keeps the blocks of 4x4 texels that it has decoded. An entry holds its block's bits
 * too and is compared with memory at each use, so nothing has to say when an image changes. */
#pragma once

#include "runtime/image/compressed.h"

#include <string.h>

enum {
    TUFF_BLOCK_CACHE_BITS = 9,
};

struct tuff_decoded_block {
    _Alignas(32) uint64_t bits[2];
    const struct tuff_format *format;
    _Alignas(32) uint32_t words[2 * TUFF_BC_TEXELS];
};

/* The calling thread's. */
struct tuff_decoded_block *tuff_block_cache(void);

/* What tuff_decompress_block() gives, until the next call. */
static inline const uint32_t *tuff_block_cache_find(struct tuff_decoded_block *cache,
                                                    const struct tuff_format *format,
                                                    const uint8_t *block)
{
    struct tuff_decoded_block *entry =
        &cache[(uint32_t)((uintptr_t)block >> 3) * 0x9e3779b1U >> (32 - TUFF_BLOCK_CACHE_BITS)];
    /* Of a block of 8 bytes, these are the same. */
    uint64_t first, last;
    memcpy(&first, block, sizeof first);
    memcpy(&last, block + format->bytes - sizeof last, sizeof last);
    if (entry->format != format || entry->bits[0] != first || entry->bits[1] != last) {
        entry->format = format;
        entry->bits[0] = first;
        entry->bits[1] = last;
        tuff_decompress_block(format, (const uint8_t *)entry->bits, entry->words);
    }
    return entry->words;
}
