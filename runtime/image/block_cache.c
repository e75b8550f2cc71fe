/* A direct-mapped cache, indexed by a hash of the block's address. */
#include "runtime/image/block_cache.h"

#include "runtime/base/util.h"

#include <string.h>

enum {
    ENTRY_BITS = 9,
};

struct entry {
    uint64_t bits[2];
    const struct tuff_format *format;
    uint32_t words[2 * TUFF_BC_TEXELS];
};

static _Thread_local struct entry entries[1 << ENTRY_BITS];

static inline void read_texels(const struct tuff_format *format, const uint8_t *data,
                               const uint32_t *offsets, const uint32_t *places, uint32_t count,
                               uint32_t bytes, uint32_t *words)
{
    struct entry *table = entries;
    __asm__("" : "+r"(table));
    const bool is_wide = format->packing == TUFF_PACKING_BC6H;
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *block = data + offsets[i];
        struct entry *entry =
            &table[(uint32_t)((uintptr_t)block / bytes) * 0x9e3779b1U >> (32 - ENTRY_BITS)];
        uint64_t bits[2] = {0};
        memcpy(bits, block, bytes);
        if (TUFF_UNLIKELY(entry->format != format || entry->bits[0] != bits[0] ||
                          entry->bits[1] != bits[1])) {
            entry->format = format;
            memcpy(entry->bits, bits, sizeof bits);
            tuff_decompress_block(format, (const uint8_t *)entry->bits, entry->words);
        }
        words[i] = entry->words[places[i]];
        if (is_wide)
            words[count + i] = entry->words[TUFF_BC_TEXELS + places[i]];
    }
}

void tuff_block_cache_read(const struct tuff_format *format, const uint8_t *data,
                           const uint32_t *offsets, const uint32_t *places, uint32_t count,
                           uint32_t *words)
{
    if (format->bytes == 8)
        read_texels(format, data, offsets, places, count, 8, words);
    else
        read_texels(format, data, offsets, places, count, 16, words);
}
