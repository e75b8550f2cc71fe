/* The sampler through its request: implicit levels, the same bits by every way, and descriptors
 * that change or are scribbled on. tests/api/test_sampling.c holds it against the specification. */
#include "runtime/image/layout.h"
#include "runtime/image/serve.h"
#include "tests/runtime/check.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>

enum {
    LANES = 32,
    GUARD_BYTES = 1 << 20,
    MEMORY_BYTES = 1 << 18,
    LINEAR = TUFF_SAMPLER_MAGNIFIES_LINEARLY | TUFF_SAMPLER_MINIFIES_LINEARLY,
    TRILINEAR = LINEAR | TUFF_SAMPLER_BLENDS_LEVELS,
};

union request {
    uint32_t words[TUFF_REQUEST_FIELD_COUNT][LANES];
    float floats[TUFF_REQUEST_FIELD_COUNT][LANES];
};

static uint8_t *memory; /* between guard pages */
static uint64_t seed;

static uint32_t below(uint32_t bound)
{
    return next_random(&seed, bound);
}

static float between(float low, float high)
{
    return low + (high - low) * (float)below(1 << 20) / (1 << 20);
}

static int map_memory(void **state)
{
    uint8_t *pages =
        mmap(NULL, MEMORY_BYTES + 2 * GUARD_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memory = pages + GUARD_BYTES;
    return pages == MAP_FAILED || mprotect(memory, MEMORY_BYTES, PROT_READ | PROT_WRITE);
}

/* It ends where the guard pages begin. */
static struct tuff_image_descriptor describe(const struct tuff_format *format,
                                             const uint32_t extent[3], uint32_t levels,
                                             bool is_volume)
{
    const uint32_t sides[] = {extent[0], extent[1], is_volume ? extent[2] : 1};
    const struct tuff_level first = tuff_level(format, 1, sides, 0);
    const uint32_t layer_bytes = tuff_level(format, 1, sides, levels).offset;
    const uint32_t size = layer_bytes * (is_volume ? 1 : extent[2]) + TUFF_PLANE_SLACK;
    assert_true(size <= MEMORY_BYTES);
    return (struct tuff_image_descriptor){
        .memory = tuff_buffer_descriptor((uintptr_t)memory + MEMORY_BYTES - size, size),
        .extent = {extent[0], extent[1], extent[2]},
        .row_pitch = first.row_pitch,
        .slice_pitch = is_volume ? first.slice_pitch : layer_bytes,
        .format = tuff_format_index(format),
        .level_count = levels,
        .sample_count = 1,
        .swizzle = {0, 1, 2, 3},
    };
}

static void name_descriptors(union request *request, uint32_t lane,
                             const struct tuff_image_descriptor *image,
                             const struct tuff_sampler_descriptor *sampler)
{
    request->words[TUFF_REQUEST_IS_ON][lane] = UINT32_MAX;
    request->words[TUFF_REQUEST_IMAGE][lane] = (uintptr_t)image;
    request->words[TUFF_REQUEST_IMAGE + 1][lane] = (uint64_t)(uintptr_t)image >> 32;
    for (size_t i = 0; i < TUFF_SAMPLER_WORDS; i++)
        memcpy(&request->words[TUFF_REQUEST_SAMPLER + i][lane], (const char *)sampler + 4 * i, 4);
}

/* Each texel of a 64x64 image holds the number of its level. */
static struct tuff_image_descriptor numbered_levels(void)
{
    const struct tuff_format *format = tuff_format(VK_FORMAT_R32_SFLOAT);
    const struct tuff_image_descriptor image = describe(format, (uint32_t[]){64, 64, 1}, 7, false);
    float *texels = tuff_address_to_pointer(image.memory.address);
    for (uint32_t number = 0; number < image.level_count; number++) {
        const struct tuff_level level = tuff_level(format, 1, image.extent, number);
        for (size_t i = 0; i < level.slice_pitch / sizeof *texels; i++)
            texels[level.offset / sizeof *texels + i] = (float)number;
    }
    return image;
}

static void quads_choose_their_level(void **state)
{
    /* The steps are in texels. Lanes that are off hold NaNs. */
    static const struct {
        float across, down, bias;
        uint32_t lanes_on;
        float level, lod;
    } quads[LANES / 4] = {
        {4, 1, 0, 0xf, 2, 2},   {1, -8, 0.5F, 0xf, 3.5F, 3.5F}, {0.25F, 0.25F, 0, 0xf, 0, -2},
        {256, 1, 0, 0xf, 6, 8}, {3, 2, 0, 0xe, 1.585F, 1.585F}, {2, 16, 0, 0x7, 4, 4},
        {2, 16, 0, 0xc, 1, 1},  {32, 4, 0, 0xa, 2, 2},
    };
    const struct tuff_image_descriptor image = numbered_levels();
    union request request;
    memset(&request, 0xff, sizeof request);
    for (uint32_t lane = 0; lane < LANES; lane++) {
        request.words[TUFF_REQUEST_IS_ON][lane] = 0;
        if (!(quads[lane / 4].lanes_on >> lane % 4 & 1))
            continue;
        name_descriptors(&request, lane, &image,
                         &(struct tuff_sampler_descriptor){TRILINEAR, .max_lod = 100});
        request.floats[TUFF_REQUEST_COORDINATES][lane] =
            0.25F + (lane & 1 ? quads[lane / 4].across / 64 : 0);
        request.floats[TUFF_REQUEST_COORDINATES + 1][lane] =
            0.5F + (lane & 2 ? quads[lane / 4].down / 64 : 0);
        request.floats[TUFF_REQUEST_LOD][lane] = quads[lane / 4].bias;
    }
    for (uint32_t operation = TUFF_IMAGE_SAMPLE; operation <= TUFF_IMAGE_QUERY_LOD;
         operation += 2) {
        tuff_image_serve(request.words[0], LANES,
                         (union tuff_image_access){{operation, 2, .is_implicit = true}}.word);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            if (!request.words[TUFF_REQUEST_IS_ON][lane])
                continue;
            assert_true(fabsf(request.floats[TUFF_REQUEST_TEXEL][lane] - quads[lane / 4].level) <
                        0.003F);
            assert_true(operation == TUFF_IMAGE_SAMPLE ||
                        fabsf(request.floats[TUFF_REQUEST_TEXEL + 1][lane] - quads[lane / 4].lod) <
                            0.001F);
        }
    }
}

static union tuff_image_access random_access(void)
{
    static const uint8_t operations[] = {TUFF_IMAGE_SAMPLE, TUFF_IMAGE_SAMPLE,
                                         TUFF_IMAGE_SAMPLE, TUFF_IMAGE_GATHER,
                                         TUFF_IMAGE_READ,   TUFF_IMAGE_QUERY_LOD};
    union tuff_image_access access = {
        {operations[below(sizeof operations)], 2, .component = below(4), .site = below(4)}};
    if (access.operation != TUFF_IMAGE_GATHER && below(3) == 0)
        access.dimensions = 1 + below(3);
    access.is_arrayed = access.dimensions < 3 && below(4) == 0;
    if (access.operation == TUFF_IMAGE_READ)
        return access;
    access.is_cube = access.dimensions == 2 && below(5) == 0;
    access.is_implicit = access.operation == TUFF_IMAGE_QUERY_LOD ||
                         (access.operation == TUFF_IMAGE_SAMPLE && below(2));
    access.has_gradients = access.operation == TUFF_IMAGE_SAMPLE && !access.is_implicit && below(2);
    access.has_offsets = !access.is_cube && below(4) == 0;
    access.compares = below(6) == 0;
    access.has_min_lod = (access.is_implicit || access.has_gradients) && below(4) == 0;
    return access;
}

static struct tuff_image_descriptor random_image(union tuff_image_access access)
{
    const struct tuff_format *format;
    do
        format = &tuff_formats[below(TUFF_COUNT_OF(tuff_formats))];
    while (!format->bytes || format->encoding >= TUFF_USCALED);
    const uint32_t width = 1 + below(access.dimensions == 3 || access.is_cube ? 20 : 40);
    const uint32_t extent[] = {width,
                               access.is_cube          ? width
                               : access.dimensions > 1 ? 1 + below(30)
                                                       : 1,
                               access.is_cube                                ? 12
                               : access.is_arrayed || access.dimensions == 3 ? 1 + below(5)
                                                                             : 1};
    return describe(format, extent, below(2) ? 1 : 1 + below(32 - __builtin_clz(width)),
                    access.dimensions == 3);
}

static struct tuff_sampler_descriptor random_sampler(void)
{
    uint32_t modes = below(8) << TUFF_SAMPLER_COMPARE_SHIFT | below(4) * TUFF_SAMPLER_WHITE_BORDER;
    modes |= below(2) ? TRILINEAR : below(8) * TUFF_SAMPLER_MAGNIFIES_LINEARLY;
    modes |= below(10) ? 0 : TUFF_SAMPLER_TAKES_MINIMUM;
    modes |= below(3) ? 0 : below(TUFF_MAX_ANISOTROPY) << TUFF_SAMPLER_ANISOTROPY_SHIFT;
    for (int axis = 0; axis < 3; axis++)
        modes |= (below(2) ? below(2) * VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE : below(5))
                 << axis * TUFF_SAMPLER_ADDRESS_BITS;
    modes |= below(4) * TUFF_SAMPLER_CUSTOM_BORDER; /* and the bit for seams */
    return (struct tuff_sampler_descriptor){modes, between(-1, 1), 0, below(4) ? 100 : 0,
                                            .custom_border = {below(UINT32_MAX), below(UINT32_MAX),
                                                              below(UINT32_MAX),
                                                              below(UINT32_MAX)}};
}

/* Most quads lie well inside the image, so that some vectors go the short way and others cannot. */
static void randomize_operands(union request *request, union tuff_image_access access)
{
    for (uint32_t field = TUFF_REQUEST_COORDINATES; field < TUFF_REQUEST_FIELD_COUNT; field++) {
        const bool is_whole =
            access.operation == TUFF_IMAGE_READ || field - TUFF_REQUEST_OFFSETS < 3;
        for (uint32_t lane = 0; lane < LANES; lane++) {
            float *numbers = request->floats[field];
            if (is_whole)
                request->words[field][lane] = below(field == TUFF_REQUEST_LOD ? 3 : 6) - 1;
            else if (lane % 4)
                numbers[lane] = numbers[lane & ~3] + between(-0.08F, 0.08F);
            else
                numbers[lane] = below(8) ? between(0.2F, 0.7F) : between(-2, 3);
        }
    }
}

static void randomize_memory(void)
{
    for (size_t i = 0; i < MEMORY_BYTES; i++)
        memory[i] = below(256);
}

/* A quad alone in the baseline's code must get what it gets among others in the host's. */
static void a_quad_gets_the_same_bits_in_any_company(void **state)
{
    randomize_memory();
    for (int round = 0; round < 6000; round++) {
        const union tuff_image_access access = random_access();
        const struct tuff_image_descriptor images[] = {random_image(access), random_image(access)};
        const struct tuff_sampler_descriptor samplers[] = {random_sampler(), random_sampler()};
        const uint32_t choices = below(5) ? 1 : 2;
        union request request;
        randomize_operands(&request, access);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            name_descriptors(&request, lane, &images[below(choices)], &samplers[below(choices)]);
            request.words[TUFF_REQUEST_IS_ON][lane] = below(12) ? UINT32_MAX : 0;
        }
        /* The second time, the view is prepared and the vectors go together. */
        for (int i = 0; i < 2; i++)
            tuff_image_serve(request.words[0], LANES, access.word);

        for (uint32_t first = 0; first < LANES; first += 4) {
            uint32_t quad[TUFF_REQUEST_FIELD_COUNT][4];
            const uint32_t *is_on = &request.words[TUFF_REQUEST_IS_ON][first];
            for (uint32_t i = 0; i < 4 * TUFF_REQUEST_FIELD_COUNT; i++)
                quad[i / 4][i % 4] = i < 4 || (is_on[i % 4] && i / 4 - TUFF_REQUEST_TEXEL >= 4)
                                         ? request.words[i / 4][first + i % 4]
                                         : below(UINT32_MAX);
            tuff_image_serve_baseline(quad[0], 4, access.word);
            for (uint32_t i = 4 * TUFF_REQUEST_TEXEL; i < 4 * TUFF_REQUEST_TEXEL + 16; i++) {
                if (is_on[i % 4] && quad[i / 4][i % 4] != request.words[i / 4][first + i % 4])
                    fail_msg(
                        "round %d: access %#x of %s with modes %#x gives %#x alone, and else %#x",
                        round, access.word, tuff_formats[images->format].name, samplers->modes,
                        quad[i / 4][i % 4], request.words[i / 4][first + i % 4]);
            }
        }
    }
}

/* The guard pages are the check. */
static void scribbled_descriptors_stay_in_their_memory(void **state)
{
    uint32_t served = 0;
    for (int round = 0; round < 30000; round++) {
        union tuff_image_access access = random_access();
        if (access.operation == TUFF_IMAGE_READ) {
            access.operation = below(2) ? TUFF_IMAGE_READ : TUFF_IMAGE_WRITE;
            access.has_sample_index = below(2);
        }
        struct tuff_combined_descriptor both = {random_image(access), random_sampler()};
        for (uint32_t i = below(4); i > 0; i--)
            ((uint8_t *)&both)[below(sizeof both)] ^= below(2) ? 1U << below(8) : below(256);
        union request request;
        randomize_operands(&request, access);
        for (int i = 0; i < 100; i++) {
            static const uint32_t odd[] = {0x7fc00000, 0x7f800000, 0xff800000, 0x80000001,
                                           0x7f7fffff, 0x4f000000, 0x3f800000, UINT32_MAX};
            request.words[below(TUFF_REQUEST_FIELD_COUNT)][below(LANES)] =
                below(2) ? odd[below(TUFF_COUNT_OF(odd))] : below(UINT32_MAX);
        }
        for (uint32_t lane = 0; lane < LANES; lane++)
            name_descriptors(&request, lane, &both.image, &both.sampler);
        (round % 2 ? tuff_image_serve : tuff_image_serve_baseline)(request.words[0], LANES,
                                                                   access.word);
        served += request.words[TUFF_REQUEST_TEXEL + 3][0] != 0;
    }
    assert_true(served > 10000);
}

static float red_of(const struct tuff_image_descriptor *image)
{
    union request request = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        name_descriptors(&request, lane, image, &(struct tuff_sampler_descriptor){LINEAR});
    tuff_image_serve(request.words[0], LANES,
                     (union tuff_image_access){{TUFF_IMAGE_SAMPLE, 2}}.word);
    return request.floats[TUFF_REQUEST_TEXEL][LANES - 1];
}

static void changed_blocks_and_descriptors_are_noticed(void **state)
{
    struct tuff_image_descriptor image =
        describe(tuff_format(VK_FORMAT_BC1_RGB_UNORM_BLOCK), (uint32_t[]){4, 4, 1}, 1, false);
    uint64_t *block = tuff_address_to_pointer(image.memory.address);
    *block = 0xf800; /* red in BC1, and the first of 0 and 248 in BC4 */
    assert_true(red_of(&image) == 1);
    image.format = TUFF_FORMAT_INDEX(VK_FORMAT_BC4_UNORM_BLOCK);
    assert_true(red_of(&image) == 0);
    *block = 0xf8ff;
    assert_true(red_of(&image) == 1);
    image.swizzle[0] = TUFF_SWIZZLE_ZERO;
    assert_true(red_of(&image) == 0);
}

/* Weights add up to exactly one, so bytes come out as a read gives them. */
static void filters_keep_a_flat_colour(void **state)
{
    static const VkFormat formats[] = {VK_FORMAT_R8_UNORM, VK_FORMAT_B8G8R8A8_UNORM,
                                       VK_FORMAT_R8G8B8A8_SRGB};
    for (uint32_t round = 0; round < 256 * TUFF_COUNT_OF(formats); round++) {
        const struct tuff_format *format = tuff_format(formats[round / 256]);
        const bool is_cube = below(2), is_volume = !is_cube && below(2);
        const union tuff_image_access access = {
            {TUFF_IMAGE_SAMPLE, 2 + is_volume, is_cube, .has_gradients = true}};
        const struct tuff_image_descriptor image =
            describe(format, (uint32_t[]){8, 8, 6}, 4, is_volume);
        memset(tuff_address_to_pointer(image.memory.address), (int)round % 256, image.memory.size);
        union request request;
        randomize_operands(&request, access);
        for (uint32_t lane = 0; lane < LANES; lane++)
            name_descriptors(&request, lane, &image,
                             &(struct tuff_sampler_descriptor){
                                 TRILINEAR | 15 << TUFF_SAMPLER_ANISOTROPY_SHIFT, .max_lod = 3});
        tuff_image_serve(request.words[0], LANES, access.word);
        const float value = (float)(round % 256) * (1.0F / 255);
        const double light = value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            const float red = request.floats[TUFF_REQUEST_TEXEL][lane];
            assert_true(format->encoding == TUFF_SRGB && value != 1 ? fabs(red - light) < 5e-5
                                                                    : red == value);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quads_choose_their_level),
        cmocka_unit_test(a_quad_gets_the_same_bits_in_any_company),
        cmocka_unit_test(scribbled_descriptors_stay_in_their_memory),
        cmocka_unit_test(changed_blocks_and_descriptors_are_noticed),
        cmocka_unit_test(filters_keep_a_flat_colour),
    };
    return cmocka_run_group_tests(tests, map_memory, NULL);
}
