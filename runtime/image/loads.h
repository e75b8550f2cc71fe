/* Moves texels between memory and vectors of their words. Plain loads and shuffles beat the gather
 * instructions on most CPUs, and a filter's two neighbours come in one load. */
#pragma once

#include "runtime/image/sampler.h"

#include <string.h>

/* Makes the compiler read the lanes from memory, which is quicker than extracting them. */
LANES_INLINE const uint32_t *tuff_spill(const lanes_uint *vector)
{
    __asm__("" : "+r"(vector) : "m"(*vector));
    return (const uint32_t *)vector;
}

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
LANES_INLINE void tuff_load_words(const uint8_t *data, const lanes_uint *offsets, uint32_t bytes,
                                  lanes_uint *words)
{
    const uint32_t *at = tuff_spill(offsets);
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

/* `format` may be a constant, or the view's. */
LANES_INLINE uint32_t tuff_word_count(const struct tuff_format *format)
{
    if (tuff_format_is_compressed(format))
        return format->packing == TUFF_PACKING_BC6H ? 2 : 1;
    return format->bytes > 8 ? 4 : format->bytes > 4 ? 2 : 1;
}

/* The same out of line, for any size. */
void tuff_load_texels(const uint8_t *data, const lanes_uint *offsets, uint32_t bytes,
                      lanes_uint words[4]) TUFF_PER_ISA(tuff_load_texels);

/* Any one corner, out of line. */
void tuff_load_corner(const struct tuff_view *view, const struct tuff_tap *tap, uint32_t corner,
                      lanes_uint words[4]) TUFF_PER_ISA(tuff_load_corner);

LANES_INLINE void tuff_paint_border(const struct tuff_view *view, lanes_uint offsets,
                                    uint32_t count, lanes_uint *words)
{
    for (uint32_t i = 0; i < count; i++)
        words[i] =
            LANES_PICK(offsets == TUFF_BORDER, (lanes_uint)LANES_INT(view->border[i]), words[i]);
}

/* Both texels of one of a tap's rows, for a view whose texels have `bytes` bytes once they are
 * decompressed. Bits past a texel's end are anything. */
LANES_INLINE void tuff_load_row(const struct tuff_view *view, const struct tuff_tap *tap,
                                uint32_t row, uint32_t bytes, lanes_uint left[4],
                                lanes_uint right[4])
{
    const lanes_uint *offsets = &tap->offsets[2 * row];
    const uint32_t count = (bytes + 3) / 4;
    lanes_uint words[2][4], inside;
    if (TUFF_UNLIKELY(!tap->is_paired)) {
        for (uint32_t i = 0; i < 2; i++)
            tuff_load_corner(view, tap, 2 * row + i, words[i]);
        for (uint32_t i = 0; i < count; i++) {
            left[i] = words[0][i];
            right[i] = words[1][i];
        }
        return;
    }
    if (view->has_border)
        inside = *offsets & (lanes_uint)(*offsets != TUFF_BORDER);
    lanes_uint both[4];
    tuff_load_words(view->data, view->has_border ? &inside : offsets, bytes < 2 ? 4 : 2 * bytes,
                    both);
    for (uint32_t i = 0; i < count; i++) {
        left[i] = both[i];
        right[i] = bytes < 4 ? both[0] >> 8 * bytes : both[count + i];
    }
    if (view->has_border) {
        tuff_paint_border(view, offsets[0], count, left);
        tuff_paint_border(view, offsets[1], count, right);
    }
}

/* Stores the lanes whose offset is not TUFF_BORDER, in rising order. */
void tuff_store_texels(const struct tuff_format *format, uint8_t *data, const lanes_uint *offsets,
                       const lanes_uint words[4]) TUFF_PER_ISA(tuff_store_texels);
