/* The decoders of ETC2, EAC and ASTC, and the sampler's way to ASTC's texels. */
#include "runtime/image/astc_cache.h"
#include "runtime/image/compressed.h"
#include "runtime/image/layout.h"
#include "runtime/image/serve.h"
#include "tests/runtime/check.h"

#include <fenv.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LANES = 8,
};

static uint64_t seed;

static void randomize(uint8_t *block)
{
    for (int i = 0; i < TUFF_ASTC_BLOCK_BYTES; i++)
        block[i] = next_random(&seed, 256);
}

/* Few random blocks are legal, and hardly any is a void extent. */
static void randomize_astc(uint8_t *block)
{
    randomize(block);
    if (next_random(&seed, 32) == 0)
        memcpy(block, &(uint64_t){~UINT64_C(0x203) | next_random(&seed, 2) << 9}, sizeof(uint64_t));
    else if (next_random(&seed, 2))
        block[0] &= ~0x80, block[1] &= ~0x03; /* few weights, of few bits */
}

/* The CTS accepts these decoders, and libastcenc 4.2 and 5.6 give the same sums. */
static void random_blocks_have_known_sums(void **state)
{
    static const struct {
        VkFormat format;
        uint64_t sum;
    } cases[] = {
        {VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, 0x1827eb3046da5c88},
        {VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, 0x393ac8ab669b3f78},
        {VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK, 0x482c0fdcc78386c2},
        {VK_FORMAT_EAC_R11_UNORM_BLOCK, 0x74b6d64ea9aa38ec},
        {VK_FORMAT_EAC_R11G11_SNORM_BLOCK, 0x2b90a1244bc59281},
        {VK_FORMAT_ASTC_4x4_UNORM_BLOCK, 0x29016e1706bcd027},
        {VK_FORMAT_ASTC_4x4_SRGB_BLOCK, 0xd081bb4d84685848},
        {VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, 0xcf51e9deab8f61a3},
        {VK_FORMAT_ASTC_10x6_UNORM_BLOCK, 0xd10e8cbbf028677c},
        {VK_FORMAT_ASTC_10x6_SRGB_BLOCK, 0x4540f81afa1682c0},
        {VK_FORMAT_ASTC_10x6_SFLOAT_BLOCK, 0xd6ca95322c02caec},
    };
    for (size_t i = 0; i < TUFF_COUNT_OF(cases); i++) {
        const struct tuff_format *format = tuff_format(cases[i].format);
        uint64_t sum = 1;
        seed = 0;
        for (int round = 0; round < 4000; round++) {
            uint8_t block[TUFF_ASTC_BLOCK_BYTES];
            uint32_t words[TUFF_ASTC_MAX_WORDS];
            if (tuff_format_is_astc(format)) {
                randomize_astc(block);
                assert_true(tuff_astc_decompress(format, block, words));
            } else {
                randomize(block);
                tuff_decompress_block(format, block, words);
            }
            for (uint32_t k = 0;
                 k < tuff_format_block_texels(format) * tuff_format_decoded_words(format); k++)
                sum = tuff_mix(sum, words[k]);
        }
        assert_int_equal(sum, cases[i].sum);
    }
}

static void interpolation_matches_the_whole_library(void **state)
{
    const struct tuff_format *format = tuff_format(VK_FORMAT_ASTC_10x6_SFLOAT_BLOCK);
    static struct tuff_astc_parser *parser; /* nothing frees one */
    parser = tuff_astc_parser_create(10, 6);
    uint32_t compared = 0;
    for (int round = 0; round < 20000; round++) {
        uint8_t block[TUFF_ASTC_BLOCK_BYTES];
        uint32_t ours[2 * 10 * 6], theirs[2 * 10 * 6];
        struct tuff_astc_parts parts;
        randomize_astc(block);
        if (tuff_astc_parse(parser, block, &parts) != TUFF_ASTC_INTERPOLATED)
            continue;
        tuff_astc_decompress(format, block, ours);
        tuff_astc_parser_decode(parser, block, 10, 6, theirs);
        assert_memory_equal(ours, theirs, sizeof ours);
        compared++;
    }
    assert_true(compared > 2000);
}

static void preparing_leaves_the_rounding_alone(void **state)
{
    fesetround(FE_UPWARD);
    const bool is_prepared = tuff_astc_prepare(tuff_format(VK_FORMAT_ASTC_5x5_UNORM_BLOCK));
    const int rounding = fegetround();
    fesetround(FE_TONEAREST);
    assert_true(is_prepared);
    assert_int_equal(rounding, FE_UPWARD);
}

/* The image is as wide as any can be, and its texels are several laps of the cache's ring. */
static uint32_t count_wrong_reads(void)
{
    uint32_t wrong = 0;
    const struct tuff_format *format = tuff_format(VK_FORMAT_ASTC_10x6_SRGB_BLOCK);
    const struct tuff_level level = tuff_level(format, 1, (uint32_t[]){16384, 29, 1}, 0);
    uint8_t *blocks = malloc(level.slice_pitch);
    for (size_t i = 0; i < level.slice_pitch; i += TUFF_ASTC_BLOCK_BYTES) {
        randomize(blocks + i);
        memcpy(blocks + i, (uint8_t[]){0x42, 0x80, 0x01}, 3); /* 4x4 weights, and RGBA */
    }
    const struct tuff_image_descriptor image = {
        tuff_buffer_descriptor((uintptr_t)blocks, level.slice_pitch),
        .extent = {level.extent[0], level.extent[1], 1},
        .row_pitch = level.row_pitch,
        .format = tuff_format_index(format),
        .level_count = 1,
        .sample_count = 1,
        .swizzle = {3},
    };
    for (int round = 0; round < 2000; round++) {
        union {
            uint32_t words[TUFF_REQUEST_FIELD_COUNT][LANES];
            float floats[TUFF_REQUEST_FIELD_COUNT][LANES];
        } request = {0};
        uint32_t(*at)[LANES] = &request.words[TUFF_REQUEST_COORDINATES];
        for (int lane = 0; lane < LANES; lane++) {
            request.words[TUFF_REQUEST_IS_ON][lane] = UINT32_MAX;
            request.words[TUFF_REQUEST_IMAGE][lane] = (uintptr_t)&image;
            request.words[TUFF_REQUEST_IMAGE + 1][lane] = (uint64_t)(uintptr_t)&image >> 32;
            for (int axis = 0; axis < 2; axis++)
                at[axis][lane] = next_random(&seed, level.extent[axis]);
        }
        tuff_image_serve(request.words[0], LANES,
                         (union tuff_image_access){{TUFF_IMAGE_READ, 2}}.word);
        for (int lane = 0; lane < LANES; lane++) {
            const uint32_t x = at[0][lane], y = at[1][lane];
            uint32_t words[10 * 6];
            tuff_astc_decompress(
                format, blocks + y / 6 * level.row_pitch + x / 10 * TUFF_ASTC_BLOCK_BYTES, words);
            wrong += (uint32_t)(request.floats[TUFF_REQUEST_TEXEL][lane] * 255 + 0.5F) !=
                     words[y % 6 * 10 + x % 10] >> 24;
        }
    }
    free(blocks);
    return wrong;
}

/* A process that has used up its thread keys can have no cache. This comes before any other use. */
static void reads_work_without_a_cache(void **state)
{
    const pid_t child = fork();
    if (child == 0) {
        for (pthread_key_t key; pthread_key_create(&key, NULL) == 0;)
            continue;
        _exit(tuff_astc_cache() || count_wrong_reads());
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static void reads_find_their_texels(void **state)
{
    assert_int_equal(count_wrong_reads(), 0);
    assert_true(tuff_astc_cache()->end > 2 * TUFF_ASTC_RING_WORDS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_blocks_have_known_sums),
        cmocka_unit_test(interpolation_matches_the_whole_library),
        cmocka_unit_test(preparing_leaves_the_rounding_alone),
        cmocka_unit_test(reads_work_without_a_cache),
        cmocka_unit_test(reads_find_their_texels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
