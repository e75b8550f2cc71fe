/* A direct-mapped cache, indexed by a hash of the block's address. */
#include "runtime/image/block_cache.h"

struct tuff_decoded_block *tuff_block_cache(void)
{
    static _Thread_local struct tuff_decoded_block entries[1 << TUFF_BLOCK_CACHE_BITS];
    return entries;
}
