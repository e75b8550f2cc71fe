/* The cache is too large for every thread to carry, so it is allocated at its first use. */
#include "runtime/image/astc_cache.h"

#include <pthread.h>
#include <stdlib.h>

static pthread_key_t key; /* only for its destructor */
static bool has_key;

static void create_key(void)
{
    has_key = pthread_key_create(&key, free) == 0;
}

struct tuff_astc_cache *tuff_astc_cache(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static _Thread_local struct tuff_astc_cache *cache;
    if (TUFF_LIKELY(cache))
        return cache;
    pthread_once(&once, create_key);
    cache = has_key ? calloc(1, sizeof *cache) : NULL;
    if (cache && pthread_setspecific(key, cache) != 0) {
        free(cache);
        cache = NULL;
    }
    return cache;
}

void tuff_astc_cache_fill(struct tuff_astc_cache *cache, const struct tuff_format *format,
                          struct tuff_astc_entry *entry)
{
    entry->position = cache->end;
    cache->end += (uint64_t)tuff_format_block_texels(format) * tuff_format_decoded_words(format);
    uint32_t *words = &cache->ring[entry->position % TUFF_ASTC_RING_WORDS];
    entry->format =
        tuff_astc_decompress(format, (const uint8_t *)entry->bits, words) ? format : NULL;
}
