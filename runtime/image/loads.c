/* The loads and stores for any format. */
#include "runtime/image/loads.h"

#include "runtime/image/astc_cache.h"
#include "runtime/image/block_cache.h"

void tuff_load_texels(const uint8_t *data, lanes_uint offsets, uint32_t bytes, lanes_uint words[4])
{
    switch (bytes) {
    case 1:
        return tuff_load_words(data, offsets, 1, words);
    case 2:
        return tuff_load_words(data, offsets, 2, words);
    case 4:
        return tuff_load_words(data, offsets, 4, words);
    case 8:
        return tuff_load_words(data, offsets, 8, words);
    case 16:
        return tuff_load_words(data, offsets, 16, words);
    default:
        return tuff_load_words(data, offsets, tuff_min(bytes, TUFF_MAX_TEXEL_BYTES), words);
    }
}

LANES_INLINE uint32_t word_count(const struct tuff_format *format)
{
    if (tuff_format_is_compressed(format))
        return tuff_format_decoded_words(format);
    return format->bytes > 8 ? 4 : format->bytes > 4 ? 2 : 1;
}

/* A filter may read on into the slack, but a texel buffer has none. */
LANES_INLINE void load_plain(const struct tuff_view *view, lanes_uint offsets, lanes_uint *words)
{
    const uint32_t bytes =
        tuff_access_samples(view->access) ? 4 * word_count(view->format) : view->format->bytes;
    if (bytes == 4)
        tuff_load_words(view->data, offsets, 4, words);
    else
        tuff_load_texels(view->data, offsets, bytes, words);
}

/* Neighbouring lanes mostly share their blocks, so this takes a block at a time, and picks from it
 * for every lane of every corner. Lanes on the border get anything. */
LANES_INLINE void load_compressed(const struct tuff_view *view, const lanes_uint *offsets,
                                  lanes_uint places, int corners, uint32_t count,
                                  lanes_uint words[][4])
{
    struct tuff_decoded_block *cache = tuff_block_cache();
    lanes_uint found[4][2] = {0};
    uint32_t waiting = 0;
    for (int i = 0; i < corners; i++)
        waiting |= lanes_bits(offsets[i] != TUFF_BORDER) << i * TUFF_LANES;
    while (waiting) {
        const uint32_t offset = ((const uint32_t *)offsets)[__builtin_ctz(waiting)];
        const uint32_t *texels = tuff_block_cache_find(cache, view->format, view->data + offset);
#pragma GCC unroll 4
        for (int i = 0; i < corners; i++) {
            const lanes_int is_here = offsets[i] == offset;
            waiting &= ~(lanes_bits(is_here) << i * TUFF_LANES);
            for (uint32_t k = 0; k < count; k++)
                found[i][k] |=
                    (lanes_uint)is_here &
                    lanes_look_up(texels + k * TUFF_BC_TEXELS, (lanes_int)(places >> 8 * i & 15));
        }
    }
    for (int i = 0; i < corners; i++) {
        for (uint32_t k = 0; k < count; k++)
            words[i][k] = found[i][k];
    }
}

/* Without memory for a cache. */
static __attribute__((noinline, cold)) void load_astc_slowly(const struct tuff_view *view,
                                                             lanes_uint offsets, lanes_uint places,
                                                             lanes_uint words[4])
{
    const uint32_t count = word_count(view->format);
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        uint32_t texels[TUFF_ASTC_MAX_WORDS];
        uint8_t block[TUFF_ASTC_BLOCK_BYTES];
        if (offsets[lane] == TUFF_BORDER)
            continue;
        memcpy(block, view->data + offsets[lane], sizeof block);
        tuff_astc_decompress(view->format, block, texels);
        for (uint32_t k = 0; k < count; k++)
            words[k][lane] = texels[(places[lane] & 255) * count + k];
    }
}

/* Finds each block in the cache, and then loads from that as from a plain image. */
static __attribute__((noinline)) void load_astc(const struct tuff_view *view,
                                                const lanes_uint *offsets, lanes_uint places,
                                                int corners, lanes_uint words[][4])
{
    _Static_assert(4 * TUFF_LANES <= TUFF_ASTC_LASTING_FINDS, "each texel may have its own block");
    struct tuff_astc_cache *cache = tuff_astc_cache();
    if (TUFF_UNLIKELY(!cache)) {
        for (int i = 0; i < corners; i++)
            load_astc_slowly(view, offsets[i], places >> 8 * i, words[i]);
        return;
    }
    lanes_uint starts[4] = {0};
    uint32_t waiting = 0;
    for (int i = 0; i < corners; i++)
        waiting |= lanes_bits(offsets[i] != TUFF_BORDER) << i * TUFF_LANES;
    while (waiting) {
        const uint32_t offset = ((const uint32_t *)offsets)[__builtin_ctz(waiting)];
        const uint32_t start = tuff_astc_cache_find(cache, view->format, view->data + offset);
        for (int i = 0; i < corners; i++) {
            const lanes_int is_here = offsets[i] == offset;
            waiting &= ~(lanes_bits(is_here) << i * TUFF_LANES);
            starts[i] |= (lanes_uint)is_here & start;
        }
    }
    const uint8_t *ring = (const uint8_t *)cache->ring;
    for (int i = 0; i < corners; i++) {
        const lanes_uint place = places >> 8 * i & 255;
        if (word_count(view->format) == 1)
            tuff_load_words(ring, 4 * (starts[i] + place), 4, words[i]);
        else
            tuff_load_words(ring, 4 * (starts[i] + 2 * place), 8, words[i]);
    }
}

LANES_INLINE void paint_border(const struct tuff_view *view, lanes_uint offsets, lanes_uint *words)
{
    const lanes_int is_border = offsets == TUFF_BORDER;
    if (!view->has_border || !lanes_any(is_border))
        return;
    for (uint32_t i = 0; i < word_count(view->format); i++)
        words[i] = LANES_PICK(is_border, (lanes_uint)LANES_INT(view->border[i]), words[i]);
}

/* An odd texel's green is where alpha would be. */
LANES_INLINE void choose_green(const struct tuff_format *format, lanes_uint places,
                               lanes_uint *words)
{
    const struct tuff_channel first = format->channels[1], second = format->channels[3];
    const uint32_t mask = (UINT32_MAX >> (32 - first.bits)) << first.offset % 32;
    const lanes_uint moved = words[second.offset / 32] >> second.offset % 32 << first.offset % 32;
    words[first.offset / 32] =
        LANES_PICK((lanes_int)(-(places & 1) & mask), moved, words[first.offset / 32]);
}

void tuff_load_corner(const struct tuff_view *view, const struct tuff_tap *tap, uint32_t corner,
                      lanes_uint words[4])
{
    const lanes_uint *offsets = &tap->offsets[corner];
    if (view->block_kind <= TUFF_BLOCK_PAIR)
        load_plain(view, *offsets & (lanes_uint)(*offsets != TUFF_BORDER), words);
    else if (view->block_kind == TUFF_BLOCK_4X4)
        load_compressed(view, offsets, tap->places >> 8 * corner, 1, 2, (lanes_uint(*)[4])words);
    else
        load_astc(view, offsets, tap->places >> 8 * corner, 1, (lanes_uint(*)[4])words);
    if (view->block_kind == TUFF_BLOCK_PAIR)
        choose_green(view->format, tap->places >> 8 * corner, words);
    paint_border(view, *offsets, words);
}

void tuff_load_any_tap(const struct tuff_view *view, const struct tuff_tap *tap,
                       struct tuff_footprint *texels)
{
    if (tap->is_paired) {
        for (uint32_t corner = 0; corner < 4; corner++)
            load_plain(view, tap->offsets[corner & 2] + (corner & 1) * view->block_bytes,
                       texels->words[corner]);
        return;
    }
    if (view->block_kind <= TUFF_BLOCK_PAIR) {
        for (uint32_t corner = 0; corner < 4; corner++)
            tuff_load_corner(view, tap, corner, texels->words[corner]);
        return;
    }
    if (view->block_kind == TUFF_BLOCK_ASTC)
        load_astc(view, tap->offsets, tap->places, 4, texels->words);
    else if (word_count(view->format) == 1)
        load_compressed(view, tap->offsets, tap->places, 4, 1, texels->words);
    else
        load_compressed(view, tap->offsets, tap->places, 4, 2, texels->words);
    for (uint32_t corner = 0; corner < 4 && view->has_border; corner++)
        paint_border(view, tap->offsets[corner], texels->words[corner]);
}

LANES_INLINE void store(uint8_t *data, const lanes_uint *offsets, const lanes_uint *words,
                        uint32_t bytes)
{
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        uint32_t texel[4];
        for (uint32_t i = 0; 4 * i < bytes; i++)
            texel[i] = words[i][lane];
        if ((*offsets)[lane] != TUFF_BORDER)
            memcpy(data + (*offsets)[lane], texel, bytes);
    }
}

void tuff_store_texels(const struct tuff_format *format, uint8_t *data, const lanes_uint *offsets,
                       const lanes_uint words[4])
{
    switch (format->bytes) {
    case 1:
        return store(data, offsets, words, 1);
    case 2:
        return store(data, offsets, words, 2);
    case 4:
        return store(data, offsets, words, 4);
    case 8:
        return store(data, offsets, words, 8);
    case 16:
        return store(data, offsets, words, 16);
    default:
        return store(data, offsets, words, tuff_min(format->bytes, TUFF_MAX_TEXEL_BYTES));
    }
}
