/* Moves texels between memory and vectors of their words. Plain loads and shuffles beat the gather
 * instructions on most CPUs, and a filter's two neighbours come in one load. */
#pragma once

#include "runtime/image/sampler.h"

#include <string.h>

#ifdef __AVX2__
LANES_INLINE __m256 tuff_load_four_doubles(const uint8_t *data, const uint32_t *at)
{
    typedef double unaligned __attribute__((aligned(1)));
#define ONE(lane) _mm256_set1_pd(*(const unaligned *)(data + at[lane]))
    return (__m256)_mm256_blend_pd(_mm256_blend_pd(ONE(0), ONE(1), 2),
                                   _mm256_blend_pd(ONE(4), ONE(5), 8), 12);
#undef ONE
}

LANES_INLINE void tuff_load_one_word(const uint8_t *data, const uint32_t *at, lanes_uint *words)
{
    typedef float unaligned __attribute__((aligned(1)));
#define ONE(lane) _mm256_set1_ps(*(const unaligned *)(data + at[lane]))
#define TWO(lane) _mm256_blend_ps(ONE(lane), ONE(lane + 1), 0xaa)
#define FOUR(lane) _mm256_blend_ps(TWO(lane), TWO(lane + 2), 0xcc)
    words[0] = (lanes_uint)_mm256_blend_ps(FOUR(0), FOUR(4), 0xf0);
#undef ONE
#undef TWO
#undef FOUR
}

LANES_INLINE void tuff_load_two_words(const uint8_t *data, const uint32_t *at, lanes_uint *words)
{
    const __m256 first = tuff_load_four_doubles(data, at),
                 second = tuff_load_four_doubles(data, at + 2);
    words[0] = (lanes_uint)_mm256_shuffle_ps(first, second, 0x88);
    words[1] = (lanes_uint)_mm256_shuffle_ps(first, second, 0xdd);
}

LANES_INLINE void tuff_load_four_words(const uint8_t *data, const uint32_t *at, lanes_uint *words)
{
    __m256i rows[4];
    for (int i = 0; i < 4; i++)
        rows[i] = _mm256_loadu2_m128i((const __m128i_u *)(data + at[i + 4]),
                                      (const __m128i_u *)(data + at[i]));
    const __m256i low[] = {_mm256_unpacklo_epi32(rows[0], rows[1]),
                           _mm256_unpacklo_epi32(rows[2], rows[3])};
    const __m256i high[] = {_mm256_unpackhi_epi32(rows[0], rows[1]),
                            _mm256_unpackhi_epi32(rows[2], rows[3])};
    words[0] = (lanes_uint)_mm256_unpacklo_epi64(low[0], low[1]);
    words[1] = (lanes_uint)_mm256_unpackhi_epi64(low[0], low[1]);
    words[2] = (lanes_uint)_mm256_unpacklo_epi64(high[0], high[1]);
    words[3] = (lanes_uint)_mm256_unpackhi_epi64(high[0], high[1]);
}
#endif

/* Exactly `bytes` bytes, up to 16, from each offset. With a constant size it is all inline. */
LANES_INLINE void tuff_load_words(const uint8_t *data, lanes_uint offsets, uint32_t bytes,
                                  lanes_uint *words)
{
    /* Reading the lanes back from memory is quicker than extracting them. */
    _Alignas(sizeof offsets) uint32_t at[TUFF_LANES];
    *(lanes_uint *)at = offsets;
    __asm__("" : "+m"(at));
#ifdef __AVX2__
    if (bytes == 4)
        return tuff_load_one_word(data, at, words);
    if (bytes == 8)
        return tuff_load_two_words(data, at, words);
    if (bytes == 16)
        return tuff_load_four_words(data, at, words);
#endif
    uint32_t texels[TUFF_LANES][4] = {0};
    for (int lane = 0; lane < TUFF_LANES; lane++)
        memcpy(texels[lane], data + at[lane], bytes);
    for (uint32_t i = 0; 4 * i < bytes; i++) {
        lanes_uint word = {0};
        for (int lane = 0; lane < TUFF_LANES; lane++)
            word[lane] = texels[lane][i];
        words[i] = word;
    }
}

/* The same out of line, for any size. */
void tuff_load_texels(const uint8_t *data, lanes_uint offsets, uint32_t bytes, lanes_uint words[4])
    TUFF_PER_ISA(tuff_load_texels);

/* The rest is for filters, which may read on into the slack. Their constant `bytes` is a power of
 * two. */

LANES_INLINE void tuff_load_wide(const uint8_t *data, lanes_uint offsets, uint32_t bytes,
                                 lanes_uint *words)
{
    tuff_load_words(data, offsets, bytes < 4 ? 4 : bytes, words);
}

/* A texel and the next. */
LANES_INLINE void tuff_load_pair(const uint8_t *data, lanes_uint offsets, uint32_t bytes,
                                 lanes_uint *left, lanes_uint *right)
{
    if (bytes == 16) {
        tuff_load_words(data, offsets, bytes, left);
        tuff_load_words(data + bytes, offsets, bytes, right);
        return;
    }
    const uint32_t count = (bytes + 3) / 4;
    lanes_uint both[4];
    tuff_load_wide(data, offsets, 2 * bytes, both);
    for (uint32_t i = 0; i < count; i++) {
        left[i] = both[i];
        right[i] = bytes < 4 ? both[0] >> 8 * bytes : both[count + i];
    }
}

/* These two take any view, with its blocks and its border. */
void tuff_load_corner(const struct tuff_view *view, const struct tuff_tap *tap, uint32_t corner,
                      lanes_uint words[4]) TUFF_PER_ISA(tuff_load_corner);
void tuff_load_any_tap(const struct tuff_view *view, const struct tuff_tap *tap,
                       struct tuff_footprint *texels) TUFF_PER_ISA(tuff_load_any_tap);

/* `bytes` is that of a decompressed texel, or 0 for any. */
LANES_INLINE void tuff_load_tap(const struct tuff_view *view, const struct tuff_tap *tap,
                                uint32_t bytes, struct tuff_footprint *texels)
{
    if (bytes && tap->is_paired) {
        tuff_load_pair(view->data, tap->offsets[0], bytes, texels->words[0], texels->words[1]);
        tuff_load_pair(view->data, tap->offsets[2], bytes, texels->words[2], texels->words[3]);
        return;
    }
    if (bytes && !view->has_border && view->block_kind == TUFF_BLOCK_TEXEL) {
        for (int corner = 0; corner < 4; corner++)
            tuff_load_wide(view->data, tap->offsets[corner], bytes, texels->words[corner]);
        return;
    }
    /* A copy, so that the usual case stays in registers. */
    struct tuff_footprint loaded;
    tuff_load_any_tap(view, tap, bytes ? &loaded : texels);
    for (int corner = 0; corner < 4; corner++) {
        for (uint32_t i = 0; 4 * i < bytes; i++)
            texels->words[corner][i] = loaded.words[corner][i];
    }
}

/* Stores the lanes whose offset is not TUFF_BORDER, in rising order. */
void tuff_store_texels(const struct tuff_format *format, uint8_t *data, const lanes_uint *offsets,
                       const lanes_uint words[4]) TUFF_PER_ISA(tuff_store_texels);
