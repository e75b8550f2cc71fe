/* The loads and stores for any format. */
#include "runtime/image/loads.h"

#include "runtime/image/block_cache.h"

void tuff_load_texels(const uint8_t *data, const lanes_uint *offsets, uint32_t bytes,
                      lanes_uint words[4])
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

/* A filter may read on into the slack, but a texel buffer has none. */
LANES_INLINE void load_plain(const struct tuff_view *view, const lanes_uint *offsets,
                             lanes_uint *words)
{
    const uint32_t bytes = view->access.operation >= TUFF_IMAGE_SAMPLE
                               ? 4 * tuff_word_count(view->format)
                               : view->format->bytes;
    if (bytes == 4)
        tuff_load_words(view->data, offsets, 4, words);
    else
        tuff_load_texels(view->data, offsets, bytes, words);
}

LANES_INLINE void load_compressed(const struct tuff_view *view, const lanes_uint *offsets,
                                  lanes_uint places, lanes_uint *words)
{
    uint32_t texels[2][TUFF_LANES];
    tuff_block_cache_read(view->format, view->data, (const uint32_t *)offsets,
                          (const uint32_t *)&places, TUFF_LANES, texels[0]);
    for (uint32_t i = 0; i < tuff_word_count(view->format); i++)
        words[i] = *(const lanes_uint *)texels[i];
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
    const lanes_uint offsets = tap->offsets[corner];
    const lanes_uint inside = offsets & (lanes_uint)(offsets != TUFF_BORDER);
    if (view->block_shifts[1])
        load_compressed(view, &inside, tap->places >> 8 * corner & 15, words);
    else
        load_plain(view, &inside, words);
    if (view->block_shifts[0] == 1)
        choose_green(view->format, tap->places >> 8 * corner, words);
    if (view->has_border)
        tuff_paint_border(view, offsets, tuff_word_count(view->format), words);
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
