/* ETC2, EAC and ASTC images: their values, filters, blits, copies and views of their blocks. */
#include "tests/api/probe.h"

#include <math.h>
#include <string.h>

#define COLOR VK_IMAGE_ASPECT_COLOR_BIT
#define GENERAL VK_IMAGE_LAYOUT_GENERAL

enum {
    SIDE = 23,
    FACES = 6,
    MAX_BLOCKS = 6 * 6 * FACES,
};

static uint8_t blocks[MAX_BLOCKS][16];

/* As ASTC, each is legal: 4x4 weights between two RGBA colours. */
static struct gpu_image random_image(VkFormat format, VkImageCreateFlags flags)
{
    const VkImageCreateInfo info = {.flags = flags,
                                    .imageType = VK_IMAGE_TYPE_2D,
                                    .format = format,
                                    .extent = {SIDE, SIDE},
                                    .arrayLayers = FACES};
    const struct gpu_image image = gpu_image_with(gpu, info, NULL);
    random_bytes(blocks, sizeof blocks);
    for (int i = 0; i < MAX_BLOCKS && format >= VK_FORMAT_ASTC_4x4_UNORM_BLOCK; i++)
        memcpy(blocks[i], (uint8_t[]){0x42, 0x80, 0x01}, 3);
    gpu_upload(gpu, &image, gpu_whole_level(&image, 0), blocks, sizeof blocks);
    return image;
}

static VkImageView view_as(const struct gpu_image *image, VkImageViewType type, VkFormat format)
{
    VkImageViewCreateInfo info = gpu_view_info(image);
    info.viewType = type;
    info.format = format;
    return gpu_view(gpu, &info);
}

static void blocks_have_known_values(void **state)
{
    static const struct {
        VkFormat format;
        uint8_t bytes[16];
        float first_texel[4];
    } cases[] = {
        /* Nibbles of 1, 2 and 15, brightened by 2. */
        {VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, {0x10, 0x20, 0xf0}, {19 / 255.f, 36 / 255.f, 1, 1}},
        {VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, {0x80, 0x80, 0x80, 0, 0, 1}, {0, 0, 0, 0}},
        /* Alpha is 100 less 2 times 3. */
        {VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK,
         {100, 0x20, [8] = 0xf0, 0xf0, 0xf0},
         {1, 1, 1, 94 / 255.f}},
        {VK_FORMAT_EAC_R11_UNORM_BLOCK, {100}, {801 / 2047.f, 0, 0, 1}},
        {VK_FORMAT_EAC_R11G11_SNORM_BLOCK, {0x80, 0x10, [8] = 50}, {-1, 397 / 1023.f, 0, 1}},
        /* Void extents: of fractions, of half floats, and of those in a format without HDR. */
        {VK_FORMAT_ASTC_5x4_UNORM_BLOCK,
         {0xfc, 0xfd, 255, 255, 255, 255, 255, 255, 0, 0x40, 0, 0x80, 0, 0, 255, 255},
         {0.25, 0.5, 0, 1}},
        {VK_FORMAT_ASTC_5x4_SFLOAT_BLOCK,
         {0xfc, 0xff, 255, 255, 255, 255, 255, 255, 0, 0x40, 0, 0x58, 0, 0, 0, 0x38},
         {2, 128, 0, 0.5}},
        {VK_FORMAT_ASTC_5x4_SRGB_BLOCK, {0xfc, 0xff, 255, 255, 255, 255, 255, 255}, {1, 0, 1, 1}},
        /* A reserved mode gives the error colour. */
        {VK_FORMAT_ASTC_5x4_UNORM_BLOCK, {0}, {1, 0, 1, 1}},
    };
    struct gpu_binding binding =
        gpu_image_binding(VK_NULL_HANDLE, gpu_sampler(gpu, (VkSamplerCreateInfo){0}));
    const struct prober prober =
        prober_create(binding, ") uniform sampler2D", "texelFetch(image, ivec2(0), 0)");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct gpu_image image =
            gpu_image_2d(gpu, cases[i].format, 1, 1, VK_IMAGE_USAGE_SAMPLED_BIT);
        gpu_upload(gpu, &image, gpu_whole_level(&image, 0), cases[i].bytes, sizeof cases[i].bytes);
        binding.image.imageView = image.view;
        prober_run(&prober, binding);
        for (int k = 0; k < 4; k++)
            assert_float_equal(prober.probes->floats[k], cases[i].first_texel[k], 5e-5);
    }
}

/* In two halves that meet inside a block. */
static struct gpu_image blitted_to_floats(const struct gpu_image *image)
{
    VkImageCreateInfo info = image->info;
    info.format = VK_FORMAT_R32G32B32A32_SFLOAT;
    const struct gpu_image floats = gpu_image_with(gpu, info, NULL);
    const VkImageSubresourceLayers layers = {COLOR, 0, 0, FACES};
    const VkImageBlit halves[] = {
        {layers, {{0}, {13, SIDE, 1}}, layers, {{0}, {13, SIDE, 1}}},
        {layers, {{13}, {SIDE, SIDE, 1}}, layers, {{13}, {SIDE, SIDE, 1}}}};
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdBlitImage(commands, image->handle, GENERAL, floats.handle, GENERAL, 2, halves,
                   VK_FILTER_NEAREST);
    gpu_finish(gpu, commands);
    return floats;
}

static void check_against_floats(VkImageViewType type, const char *declaration,
                                 const char *expression)
{
    static const VkFormat formats[] = {
        VK_FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK, VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK,
        VK_FORMAT_EAC_R11G11_SNORM_BLOCK,   VK_FORMAT_ASTC_5x4_UNORM_BLOCK,
        VK_FORMAT_ASTC_5x4_SRGB_BLOCK,      VK_FORMAT_ASTC_12x10_SFLOAT_BLOCK};
    const VkSamplerCreateInfo info = {.magFilter = VK_FILTER_LINEAR,
                                      .minFilter = VK_FILTER_LINEAR,
                                      .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                      .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE};
    struct gpu_binding binding = gpu_image_binding(VK_NULL_HANDLE, gpu_sampler(gpu, info));
    const struct prober prober = prober_create(binding, declaration, expression);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const struct gpu_image image =
            random_image(formats[i], VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT);
        const struct gpu_image floats = blitted_to_floats(&image);
        for (int k = 0; k < 3 * PROBE_COUNT; k++)
            prober.probes[k / 3].p[k % 3] = random_below(4) ? random_between(-0.1f, 1.1f) : 1;
        struct probe expected[PROBE_COUNT];
        binding.image.imageView = view_as(&floats, type, floats.info.format);
        prober_run(&prober, binding);
        memcpy(expected, prober.probes, sizeof expected);
        binding.image.imageView = view_as(&image, type, formats[i]);
        prober_run(&prober, binding);
        for (int k = 0; k < 2 * PROBE_COUNT; k++)
            assert_float_equal(prober.probes[k / 2].floats[k % 2], expected[k / 2].floats[k % 2],
                               5e-4);
    }
}

static void filters_see_what_a_blit_gives(void **state)
{
    check_against_floats(VK_IMAGE_VIEW_TYPE_2D_ARRAY, ") uniform sampler2DArray",
                         "textureLod(image, p.xyz * vec3(1, 1, 5), 0)");
    check_against_floats(VK_IMAGE_VIEW_TYPE_2D_ARRAY, ") uniform sampler2DArray",
                         "textureGather(image, p.xyz, 1)");
    check_against_floats(VK_IMAGE_VIEW_TYPE_CUBE, ") uniform samplerCube",
                         "textureLod(image, p.xyz * 2 - 1, 0)");
}

/* 23 texels are 5 blocks across and 6 down. */
static void blocks_are_copied_and_viewed_as_texels(void **state)
{
    const struct gpu_image image = random_image(
        VK_FORMAT_ASTC_5x4_UNORM_BLOCK,
        VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT);
    const struct gpu_binding binding =
        gpu_image_binding(view_as(&image, VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_FORMAT_R32G32B32A32_UINT),
                          gpu_sampler(gpu, (VkSamplerCreateInfo){0}));
    const struct prober prober = prober_create(binding, ") uniform usampler2DArray",
                                               "uintBitsToFloat(uvec4(textureSize(image, 0).xy, "
                                               "texelFetch(image, ivec3(4, 5, 1), 0).xy))");
    prober_run(&prober, binding);
    assert_memory_equal(prober.probes->words, ((uint32_t[]){5, 6}), 8);
    assert_memory_equal(prober.probes->words + 2, blocks[59], 8);

    const struct gpu_image texels =
        gpu_image_2d(gpu, VK_FORMAT_R32G32B32A32_UINT, 2, 1, VK_IMAGE_USAGE_SAMPLED_BIT);
    const VkImageCopy corner = {{COLOR, 0, 1, 1}, {15, 20}, {COLOR, 0, 0, 1}, {0}, {8, 3, 1}};
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdCopyImage(commands, image.handle, GENERAL, texels.handle, GENERAL, 1, &corner);
    gpu_finish(gpu, commands);
    gpu_download(gpu, &texels, gpu_whole_level(&texels, 0), slots.words, 32);
    assert_memory_equal(slots.words, blocks[58], 32);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(blocks_have_known_values),
        TEST(filters_see_what_a_blit_gives),
        TEST(blocks_are_copied_and_viewed_as_texels),
    };
    return RUN_TESTS(tests, argc, argv);
}
