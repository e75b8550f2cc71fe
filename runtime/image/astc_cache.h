/* Each thread that samples ASTC keeps the blocks that it has decoded. They are found by their bits,
 * so nothing has to say when an image changes. Their texels lie in a ring, since sizes differ. */
#pragma once

#include "runtime/base/util.h"
#include "runtime/image/astc.h"

#include <string.h>

enum {
    TUFF_ASTC_CACHE_BITS = 12,
    TUFF_ASTC_RING_WORDS = 1 << 17,
    /* A block that was found outlasts this many further finds. */
    TUFF_ASTC_LASTING_FINDS = 32,
};

struct tuff_astc_entry {
    uint64_t bits[2];
    const struct tuff_format *format;
    uint64_t position; /* in words, counting every lap of the ring */
};

struct tuff_astc_cache {
    uint64_t end; /* the position of the next block */
    struct tuff_astc_entry entries[1 << TUFF_ASTC_CACHE_BITS];
    uint32_t ring[TUFF_ASTC_RING_WORDS + TUFF_ASTC_MAX_WORDS]; /* a block may overhang the end */
};

/* The calling thread's, which lasts until it ends. NULL without memory. */
struct tuff_astc_cache *tuff_astc_cache(void);

/* Decodes the entry's bits. */
void tuff_astc_cache_fill(struct tuff_astc_cache *cache, const struct tuff_format *format,
                          struct tuff_astc_entry *entry);

/* The index in the ring of what tuff_astc_decompress() gives. */
static inline uint32_t tuff_astc_cache_find(struct tuff_astc_cache *cache,
                                            const struct tuff_format *format, const uint8_t *block)
{
    const uint64_t oldest = TUFF_ASTC_RING_WORDS - TUFF_ASTC_LASTING_FINDS * TUFF_ASTC_MAX_WORDS;
    uint64_t bits[2];
    memcpy(bits, block, sizeof bits);
    struct tuff_astc_entry *entry =
        &cache->entries[tuff_mix(tuff_mix(1, bits[0]), bits[1]) >> (64 - TUFF_ASTC_CACHE_BITS)];
    if (entry->format != format || entry->bits[0] != bits[0] || entry->bits[1] != bits[1] ||
        cache->end - entry->position > oldest) {
        memcpy(entry->bits, bits, sizeof bits);
        tuff_astc_cache_fill(cache, format, entry);
    }
    return entry->position % TUFF_ASTC_RING_WORDS;
}
