/* What the rasterizer does with eight lanes, which are often two quads. Each function gives the
 * same bits with and without its intrinsics. */
#pragma once

#include "runtime/image/lanes.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

/* For a function that is only quick once its constant arguments are folded in. */
#define TUFF_SPECIALIZED static inline __attribute__((always_inline))

typedef int32_t quad_int __attribute__((vector_size(16), aligned(1)));
typedef float quad_float __attribute__((vector_size(16), aligned(1)));
typedef double quad_double __attribute__((vector_size(32), aligned(8)));
typedef int32_t lanes_unaligned __attribute__((vector_size(32), aligned(1)));

#define LANE_NUMBERS ((lanes_int){0, 1, 2, 3, 4, 5, 6, 7})
#define QUAD_SHUFFLE(x, ...) __builtin_shufflevector(x, x, __VA_ARGS__)
#ifdef __AVX2__
#define QUAD_DOUBLES(integers) ((quad_double)_mm256_cvtepi32_pd((__m128i)(integers)))
#else
#define QUAD_DOUBLES(integers) __builtin_convertvector(integers, quad_double)
#endif
/* Element `i` of each half, in all of that half. */
#define QUADS_SPREAD(x, i) \
    __builtin_shufflevector(x, x, i, i, i, i, (i) + 4, (i) + 4, (i) + 4, (i) + 4)

static inline lanes_int quads_join(quad_int first, quad_int second)
{
#ifdef __AVX2__
    return (lanes_int)_mm256_inserti128_si256(_mm256_castsi128_si256((__m128i)first),
                                              (__m128i)second, 1);
#else
    return __builtin_shufflevector(first, second, 0, 1, 2, 3, 4, 5, 6, 7);
#endif
}

static inline quad_int quads_first(lanes_int x)
{
    return __builtin_shufflevector(x, x, 0, 1, 2, 3);
}

static inline quad_int quads_second(lanes_int x)
{
    return __builtin_shufflevector(x, x, 4, 5, 6, 7);
}

static inline lanes_int quads_load(const void *first, const void *second)
{
    return quads_join(*(const quad_int *)first, *(const quad_int *)second);
}

/* One word for each half. */
static inline lanes_int quads_of_words(const uint32_t words[2])
{
#ifdef __AVX2__
    return (lanes_int)_mm256_blend_epi32(_mm256_set1_epi32((int)words[0]),
                                         _mm256_set1_epi32((int)words[1]), 0xf0);
#else
    return quads_join((quad_int){0} + (int32_t)words[0], (quad_int){0} + (int32_t)words[1]);
#endif
}

/* Within each half. */
static inline void quads_transpose(lanes_int rows[4])
{
#define ZIP(x, y, i)                                                                        \
    __builtin_shufflevector(x, y, i, (i) + 8, (i) + 1, (i) + 9, (i) + 4, (i) + 12, (i) + 5, \
                            (i) + 13)
    const lanes_int zipped[] = {ZIP(rows[0], rows[2], 0), ZIP(rows[1], rows[3], 0),
                                ZIP(rows[0], rows[2], 2), ZIP(rows[1], rows[3], 2)};
    rows[0] = ZIP(zipped[0], zipped[1], 0);
    rows[1] = ZIP(zipped[0], zipped[1], 2);
    rows[2] = ZIP(zipped[2], zipped[3], 0);
    rows[3] = ZIP(zipped[2], zipped[3], 2);
#undef ZIP
}

/* The inverse of lanes_bits(). */
static inline lanes_int quads_mask(uint32_t bits)
{
    const lanes_int each = 1 << LANE_NUMBERS;
    return (LANES_INT(bits) & each) == each;
}

static inline uint32_t quad_signs(quad_int x)
{
#if defined(__x86_64__)
    return _mm_movemask_ps((__m128)x);
#else
    return lanes_bits(quads_join(x, (quad_int){0}));
#endif
}

/* Moves the elements whose bits are set to the front. */
static inline quad_int quad_compress(quad_int x, uint32_t bits)
{
    static const quad_int orders[] = {{0},    {0},       {1},       {0, 1},      {2},    {0, 2},
                                      {1, 2}, {0, 1, 2}, {3},       {0, 3},      {1, 3}, {0, 1, 3},
                                      {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    const quad_int order = orders[bits];
#ifdef __AVX2__
    return (quad_int)_mm_permutevar_ps((__m128)x, (__m128i)order);
#else
    return (quad_int){x[order[0]], x[order[1]], x[order[2]], x[order[3]]};
#endif
}

/* Each lane of the mask is all ones or zero. */
static inline quad_int quad_pick(quad_int mask, quad_int yes, quad_int no)
{
#if defined(__x86_64__) && defined(__SSE4_1__)
    return (quad_int)_mm_blendv_ps((__m128)no, (__m128)yes, (__m128)mask);
#else
    return (mask & yes) | (~mask & no);
#endif
}

static inline quad_int quad_min(quad_int x, quad_int y)
{
#if defined(__x86_64__) && defined(__SSE4_1__)
    return (quad_int)_mm_min_epi32((__m128i)x, (__m128i)y);
#else
    return quad_pick(x < y, x, y);
#endif
}

static inline quad_int quad_max(quad_int x, quad_int y)
{
#if defined(__x86_64__) && defined(__SSE4_1__)
    return (quad_int)_mm_max_epi32((__m128i)x, (__m128i)y);
#else
    return quad_pick(x > y, x, y);
#endif
}

/* Rounds down, to at most `limit` from zero. */
static inline quad_int quad_floor_within(quad_double x, double limit)
{
#ifdef __AVX2__
    const __m256d low = _mm256_max_pd((__m256d)x, _mm256_set1_pd(-limit));
    return (quad_int)_mm256_cvttpd_epi32(
        _mm256_floor_pd(_mm256_min_pd(low, _mm256_set1_pd(limit))));
#else
    quad_int floors = {0};
    for (int i = 0; i < 4; i++)
        floors[i] = (int32_t)__builtin_floor(x[i] < -limit ? -limit : x[i] > limit ? limit : x[i]);
    return floors;
#endif
}
