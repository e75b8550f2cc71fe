/* Sampling: random samplers against a plain model of the specification, then the special cases. */
#include "tests/api/probe.h"

#include <math.h>
#include <string.h>

#define CLAMP VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE
#define SAMPLER_2D ") uniform sampler2D"

enum {
    LEVELS = 3,
    MAX_TEXELS = 512,
    ROUNDS = 150
};

static const VkSamplerCreateInfo nearest = {.addressModeU = CLAMP, .addressModeV = CLAMP};
static const VkSamplerCreateInfo linear = {.magFilter = VK_FILTER_LINEAR,
                                           .minFilter = VK_FILTER_LINEAR,
                                           .addressModeU = CLAMP,
                                           .addressModeV = CLAMP};

/* Each goes through another filter, or another order of channels. */
static const struct format {
    VkFormat name;
    int channels, bytes; /* 4 bytes are a float */
    bool is_bgra;
} formats[] = {
    {VK_FORMAT_R8_UNORM, 1, 1},       {VK_FORMAT_R8G8_UNORM, 2, 1},
    {VK_FORMAT_R8G8B8A8_UNORM, 4, 1}, {VK_FORMAT_B8G8R8A8_UNORM, 4, 1, true},
    {VK_FORMAT_R32_SFLOAT, 1, 4},     {VK_FORMAT_R16G16B16A16_UNORM, 4, 2},
};

static struct model {
    const struct format *format;
    int dimensions, level_count;
    struct gpu_image image;
    VkSamplerCreateInfo sampler;
    VkSamplerCustomBorderColorCreateInfoEXT border;
    double texels[LEVELS][MAX_TEXELS][4];
} model;

static void assert_near(const float *result, const double *expected, int count, double tolerance)
{
    for (int i = 0; i < count; i++)
        if (!(fabs(result[i] - expected[i]) <= tolerance))
            fail_msg("component %d is %g, not %g", i, result[i], expected[i]);
}

#define assert_floats(probe, ...) \
    assert_near((probe).floats, (double[]){__VA_ARGS__}, COUNT_OF(((double[]){__VA_ARGS__})), 1e-3)

static void fill_level(int level)
{
    const struct format *format = model.format;
    uint8_t bytes[MAX_TEXELS * 16];
    for (int i = 0; i < MAX_TEXELS * format->channels; i++) {
        const uint32_t scale = format->bytes == 1 ? 255 : 65535, number = random_below(scale + 1);
        const float value = (float)number / scale;
        const int channel = i % format->channels;
        memcpy(bytes + i * format->bytes, format->bytes == 4 ? (void *)&value : (void *)&number,
               format->bytes);
        model.texels[level][i / format->channels]
                    [format->is_bgra && channel < 3 ? 2 - channel : channel] = value;
    }
    gpu_upload(gpu, &model.image, gpu_whole_level(&model.image, level), bytes, sizeof bytes);
}

static void randomize_model(int dimensions)
{
    model = (struct model){&formats[random_below(COUNT_OF(formats))], dimensions,
                           random_below(2) ? 1 : LEVELS};
    const VkImageCreateInfo info = {
        .imageType = dimensions - 1,
        .format = model.format->name,
        .extent = {4 + random_below(13), dimensions > 1 ? 1 + random_below(8) : 1,
                   dimensions > 2 ? 1 + random_below(4) : 1},
        .mipLevels = model.level_count,
    };
    model.image = gpu_image_with(gpu, info, NULL);
    for (int level = 0; level < model.level_count; level++)
        fill_level(level);
    model.sampler = (VkSamplerCreateInfo){.maxLod = VK_LOD_CLAMP_NONE};
    model.sampler.magFilter = random_below(2);
    model.sampler.minFilter = random_below(2);
    model.sampler.mipmapMode = random_below(2);
    model.sampler.borderColor = 2 * random_below(3);
    if (random_below(3) == 0) {
        model.border.sType = VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT;
        for (int i = 0; i < 4; i++)
            model.border.customBorderColor.float32[i] = random_below(256) / 255.0f;
        model.sampler.pNext = &model.border;
        model.sampler.borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT;
    }
    model.sampler.mipLodBias = random_below(3) * 0.25f - 0.25f;
    for (int axis = 0; axis < 3; axis++)
        (&model.sampler.addressModeU)[axis] = random_below(5);
}

static int side_of(int level, int axis)
{
    return fmax(1, (&model.image.info.extent.width)[axis] >> level);
}

/* -1 for the border. */
static int wrap(int x, int side, VkSamplerAddressMode mode)
{
    const int period = mode == VK_SAMPLER_ADDRESS_MODE_REPEAT ? side : 2 * side;
    if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT || mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT) {
        x = (x % period + period) % period;
        return x < side ? x : period - 1 - x;
    }
    if (mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER)
        return x >= 0 && x < side ? x : -1;
    if (mode == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE && x < 0)
        x = -1 - x;
    return fmin(fmax(x, 0), side - 1);
}

static double model_texel(int level, const int at[3], int channel)
{
    if (channel >= model.format->channels)
        return channel == 3;
    int index = 0;
    for (int axis = model.dimensions - 1; axis >= 0; axis--) {
        const int x = wrap(at[axis], side_of(level, axis), (&model.sampler.addressModeU)[axis]);
        if (x < 0 && model.sampler.pNext)
            return model.border.customBorderColor.float32[channel];
        if (x < 0)
            return model.sampler.borderColor >= (channel < 3 ? VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE
                                                             : VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK);
        index = index * side_of(level, axis) + x;
    }
    return model.texels[level][index][channel];
}

static double model_level(int level, bool is_linear, const float *coordinates, int channel)
{
    double sum = 0;
    for (int corner = 0; corner < (is_linear ? 1 << model.dimensions : 1); corner++) {
        int at[3] = {0};
        double weight = 1;
        for (int axis = 0; axis < model.dimensions; axis++) {
            double x = (double)coordinates[axis] * side_of(level, axis);
            if (is_linear)
                x = floor(x * 256 + 0.5) / 256 - 0.5; /* subTexelPrecisionBits */
            at[axis] = floor(x) + (corner >> axis & 1);
            weight *= is_linear ? 1 - fabs(x - at[axis]) : 1;
        }
        sum += weight * model_texel(level, at, channel);
    }
    return sum;
}

static double model_sample(const float *coordinates, double lod, int channel)
{
    lod += model.sampler.mipLodBias;
    const bool is_linear = lod > 0 ? model.sampler.minFilter : model.sampler.magFilter;
    lod = fmin(fmax(lod, 0), model.level_count - 1);
    if (model.sampler.mipmapMode == VK_SAMPLER_MIPMAP_MODE_NEAREST)
        lod = ceil(lod - 0.5);
    const double fraction = lod - floor(lod);
    return model_level(floor(lod), is_linear, coordinates, channel) * (1 - fraction) +
           model_level(ceil(lod), is_linear, coordinates, channel) * fraction;
}

/* The expression's level of detail is q.x. */
static void check_random_samplers(int dimensions, const char *declaration, const char *expression)
{
    const struct prober prober =
        prober_create((struct gpu_binding){VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                           .image.sampler = gpu_sampler(gpu, nearest)},
                      declaration, expression);
    for (int round = 0; round < ROUNDS; round++) {
        const size_t lasting_objects = gpu->object_count;
        randomize_model(dimensions);
        for (struct probe *probe = prober.probes; probe < prober.probes + PROBE_COUNT; probe++) {
            /* Odd multiples of a small power of two, so that rounding decides nothing. */
            for (int axis = 0; axis < 3; axis++)
                probe->p[axis] = (2 * random_below(768) + 1) / 512.0f - 1;
            probe->q[0] = (2 * random_below(32) + 1) / 16.0f - 1.5f;
        }
        prober_run(&prober, gpu_image_binding(model.image.view, gpu_sampler(gpu, model.sampler)));
        for (const struct probe *probe = prober.probes; probe < prober.probes + PROBE_COUNT;
             probe++) {
            double expected[4];
            for (int channel = 0; channel < 4; channel++)
                expected[channel] = model_sample(probe->p, probe->q[0], channel);
            assert_near(probe->floats, expected, 4, 2e-4);
        }
        gpu_destroy_since(gpu, lasting_objects);
    }
}

static void random_samplers_in_1d(void **state)
{
    check_random_samplers(1, ") uniform sampler1D", "textureLod(image, p.x, q.x)");
}

static void random_samplers_in_2d(void **state)
{
    check_random_samplers(2, SAMPLER_2D, "textureLod(image, p.xy, q.x)");
}

static void random_samplers_in_3d(void **state)
{
    check_random_samplers(3, ") uniform sampler3D", "textureLod(image, p.xyz, q.x)");
}

static void gradients_choose_the_level(void **state)
{
    check_random_samplers(
        2, SAMPLER_2D,
        "textureGrad(image, p.xy, vec2(0.6, 0.8) * exp2(q.x) / textureSize(image, 0), vec2(0))");
}

static struct gpu_image image_of(VkImageCreateInfo info, const void *data, size_t size)
{
    info.imageType = VK_IMAGE_TYPE_2D;
    const struct gpu_image image = gpu_image_with(gpu, info, NULL);
    gpu_upload(gpu, &image, gpu_whole_level(&image, 0), data, size);
    return image;
}

static struct probe evaluate(VkImageView view, VkSamplerCreateInfo sampler, const char *declaration,
                             const char *expression)
{
    const struct gpu_binding binding = gpu_image_binding(view, gpu_sampler(gpu, sampler));
    const struct prober prober = prober_create(binding, declaration, expression);
    prober_run(&prober, binding);
    return prober.probes[PROBE_COUNT - 1];
}

static void gathers_offsets_and_reductions(void **state)
{
    const float texels[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    const struct gpu_image image =
        image_of((VkImageCreateInfo){.format = VK_FORMAT_R32_SFLOAT, .extent = {3, 3}}, texels,
                 sizeof texels);
    assert_floats(evaluate(image.view, nearest, SAMPLER_2D, "textureGather(image, vec2(0.3))"), 4,
                  5, 2, 1);
    assert_floats(evaluate(image.view, nearest, SAMPLER_2D,
                           "textureGatherOffsets(image, vec2(0.3), ivec2[](ivec2(2, 2), ivec2(0, "
                           "1), ivec2(1, 0), ivec2(-4)))"),
                  9, 4, 2, 1);
    assert_floats(evaluate(image.view, linear, SAMPLER_2D,
                           "textureLodOffset(image, vec2(1.0 / 3), 0, ivec2(1, 0))"),
                  4, 0, 0, 1);

    VkSamplerCreateInfo least = linear;
    least.pNext = &(VkSamplerReductionModeCreateInfo){
        VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, NULL, VK_SAMPLER_REDUCTION_MODE_MIN};
    assert_floats(evaluate(image.view, least, SAMPLER_2D, "textureLod(image, vec2(0.8), 0)"), 5);

    VkImageViewCreateInfo swizzled = gpu_view_info(&image);
    swizzled.components = (VkComponentMapping){VK_COMPONENT_SWIZZLE_ONE, VK_COMPONENT_SWIZZLE_R,
                                               VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_ZERO};
    assert_floats(evaluate(gpu_view(gpu, &swizzled), nearest, SAMPLER_2D,
                           "texelFetch(image, ivec2(1, 2), 0)"),
                  1, 8, 1, 0);
}

static void a_texel_of_no_weight_is_left_out(void **state)
{
    const float texels[] = {1, INFINITY, NAN, 4};
    const struct gpu_image image =
        image_of((VkImageCreateInfo){.format = VK_FORMAT_R32_SFLOAT, .extent = {2, 2}}, texels,
                 sizeof texels);
    const char *corners =
        "vec4(textureLod(image, vec2(0.25), 0).x, textureLod(image, vec2(0.75), 0).x,"
        "textureGrad(image, vec2(0.25), vec2(0), vec2(0)).xw)";
    assert_floats(evaluate(image.view, nearest, SAMPLER_2D, corners), 1, 4, 1);
    assert_floats(evaluate(image.view, linear, SAMPLER_2D, corners), 1, 4, 1);
}

static void depth_is_compared_before_it_is_filtered(void **state)
{
    const float depths[] = {0.2f, 0.4f, 0.6f, 0.8f};
    const struct gpu_image image =
        image_of((VkImageCreateInfo){.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .extent = {2, 2}},
                 depths, sizeof depths);
    VkSamplerCreateInfo sampler = linear;
    sampler.compareEnable = VK_TRUE;
    sampler.compareOp = VK_COMPARE_OP_LESS;
    assert_floats(evaluate(image.view, sampler, ") uniform sampler2DShadow",
                           "vec4(textureLod(image, vec3(0.5, 0.5, 0.3), 0))"),
                  0.75);
}

static void cube_faces_meet_without_a_seam(void **state)
{
    float texels[12][4];
    for (int i = 0; i < 12 * 4; i++)
        texels[i / 4][i % 4] = 10 * (i >> 2) + i % 4;
    const VkImageCreateInfo info = {.flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT,
                                    .format = VK_FORMAT_R32_SFLOAT,
                                    .extent = {2, 2},
                                    .arrayLayers = 12};
    const struct gpu_image image = image_of(info, texels, sizeof texels);
    /* The centres of -x and of the second cube's +y; the upper texels at the edge from +x to +z,
     * and the left ones at that from -y to -z. */
    assert_floats(evaluate(image.view, linear, ") uniform samplerCubeArray",
                           "vec4(textureLod(image, vec4(-1, 0, 0, 0), 0).x, textureLod(image, "
                           "vec4(0, 2, 0, 1), 0).x,"
                           "textureLod(image, vec4(1, 0.5, 1, 0), 0).x, textureLod(image, "
                           "vec4(-0.5, -1, -1, 0), 0).x)"),
                  11.5, 81.5, (0 + 41) / 2.0, (32 + 53) / 2.0);
    assert_floats(evaluate(image.view, linear, ") uniform samplerCubeArray",
                           "textureLod(image, vec4(1, 1, 1, 0), 0)"),
                  (0 + 23 + 41) / 3.0);
}

static void a_cube_may_keep_its_seams(void **state)
{
    float texels[6][4];
    for (int i = 0; i < 6 * 4; i++)
        texels[i / 4][i % 4] = 10 * (i >> 2) + i % 4;
    const VkImageCreateInfo info = {.flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT,
                                    .format = VK_FORMAT_R32_SFLOAT,
                                    .extent = {2, 2},
                                    .arrayLayers = 6};
    VkImageViewCreateInfo cube =
        gpu_view_info((struct gpu_image[]){image_of(info, texels, sizeof texels)});
    cube.viewType = VK_IMAGE_VIEW_TYPE_CUBE;
    /* The upper row of +z, at its right edge. */
    const double expected[] = {[VK_SAMPLER_ADDRESS_MODE_REPEAT] = 40.5,
                               [VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT] = 41,
                               [CLAMP] = 41,
                               [VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER] = 20.5};
    VkSamplerCreateInfo sampler = linear;
    sampler.flags = VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT;
    for (sampler.addressModeU = 0; sampler.addressModeU < COUNT_OF(expected);
         sampler.addressModeU++)
        assert_floats(evaluate(gpu_view(gpu, &cube), sampler, ") uniform samplerCube",
                               "textureLod(image, vec3(1, 0.5, 1), 0)"),
                      expected[sampler.addressModeU]);
}

/* Two samplers that differ only in their last word follow each other at one access. */
static void a_custom_border_goes_through_the_swizzle(void **state)
{
    const struct gpu_image image =
        image_of((VkImageCreateInfo){.format = VK_FORMAT_R32G32B32A32_UINT}, (uint32_t[4]){0}, 16);
    VkImageViewCreateInfo swizzled = gpu_view_info(&image);
    swizzled.components = (VkComponentMapping){VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_ONE,
                                               VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_R};
    VkSamplerCustomBorderColorCreateInfoEXT border = {
        VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT,
        .customBorderColor.uint32 = {0x12345678, 5, 6}};
    const VkSamplerCreateInfo sampler = {.pNext = &border,
                                         .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                         .borderColor = VK_BORDER_COLOR_INT_CUSTOM_EXT};
    struct gpu_binding binding =
        gpu_image_binding(gpu_view(gpu, &swizzled), gpu_sampler(gpu, sampler));
    const struct prober prober = prober_create(binding, ") uniform usampler2D",
                                               "uintBitsToFloat(textureLod(image, vec2(2), 0))");
    for (uint32_t alpha = 70; alpha < 74; alpha++) {
        border.customBorderColor.uint32[3] = alpha;
        binding.image.sampler = gpu_sampler(gpu, sampler);
        prober_run(&prober, binding);
        assert_memory_equal(prober.probes->words, ((uint32_t[]){alpha, 1, 6, 0x12345678}), 16);
    }
}

static void a_border_index_has_one_owner(void **state)
{
    const VkSamplerCustomBorderColorCreateInfoEXT border = {
        VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT};
    const PFN_vkRegisterCustomBorderColorEXT take = EXTENSION(gpu, vkRegisterCustomBorderColorEXT);
    uint32_t first = 0, second, beyond = UINT32_MAX;
    assert_success(take(gpu->device, &border, VK_TRUE, &first));
    assert_success(take(gpu->device, &border, VK_FALSE, &second));
    assert_int_not_equal(first, second);
    assert_result(take(gpu->device, &border, VK_TRUE, &second),
                  VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
    EXTENSION(gpu, vkUnregisterCustomBorderColorEXT)(gpu->device, second);
    assert_success(take(gpu->device, &border, VK_TRUE, &second));
    assert_result(take(gpu->device, &border, VK_TRUE, &beyond), VK_ERROR_VALIDATION_FAILED);
    assert_message("vkRegisterCustomBorderColorEXT", "maxCustomBorderColorSamplers");
}

static void each_lane_has_its_own_offset_and_least_level(void **state)
{
    const float texels[] = {1, 2, 3, 4}, coarser[] = {10, 20};
    const struct gpu_image image = image_of(
        (VkImageCreateInfo){.format = VK_FORMAT_R32_SFLOAT, .extent = {4, 1}, .mipLevels = 2},
        texels, sizeof texels);
    gpu_upload(gpu, &image, gpu_whole_level(&image, 1), coarser, sizeof coarser);
    const VkSamplerCreateInfo sampler = {.mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR, .maxLod = 1};
    const struct gpu_binding binding = gpu_image_binding(image.view, gpu_sampler(gpu, sampler));
    const struct prober prober = prober_create(
        binding, SAMPLER_2D,
        "vec4(textureGradOffsetClampARB(image, vec2(0.1), vec2(0), vec2(0), ivec2(1, 0), q.x).x,"
        "textureLodOffset(image, vec2(0.1), 0, ivec2(p)).x,"
        "texelFetchOffset(image, ivec2(0), 0, ivec2(p)).x, 0)");
    for (int i = 0; i < PROBE_COUNT; i++)
        prober.probes[i] = (struct probe){{i % 4}, {i / 32.0f}};
    prober_run(&prober, binding);
    for (int i = 0; i < PROBE_COUNT; i++)
        assert_floats(prober.probes[i], 2 + 18 * fmin(i / 32.0, 1), 1 + i % 4, 1 + i % 4);
}

static void anisotropy_keeps_detail_across_the_long_axis(void **state)
{
    float stripes[16], grey[4] = {0.5f, 0.5f, 0.5f, 0.5f};
    for (int i = 0; i < 16; i++)
        stripes[i] = i / 4 % 2;
    const struct gpu_image image = image_of(
        (VkImageCreateInfo){.format = VK_FORMAT_R32_SFLOAT, .extent = {4, 4}, .mipLevels = 2},
        stripes, sizeof stripes);
    gpu_upload(gpu, &image, gpu_whole_level(&image, 1), grey, sizeof grey);
    const char *along_a_stripe = "textureGrad(image, vec2(0.5, 0.375), vec2(1, 0), vec2(0, 0.25))";
    VkSamplerCreateInfo sampler = linear;
    sampler.maxLod = 1;
    assert_floats(evaluate(image.view, sampler, SAMPLER_2D, along_a_stripe), 0.5);
    sampler.anisotropyEnable = VK_TRUE;
    sampler.maxAnisotropy = 4;
    assert_floats(evaluate(image.view, sampler, SAMPLER_2D, along_a_stripe), 1);
}

static void encoded_texels_have_known_values(void **state)
{
    static const struct {
        VkFormat format;
        uint64_t bits[2];
        double first_texel[4];
    } cases[] = {
        {VK_FORMAT_R8G8B8A8_SRGB, {0x80ff0880}, {0.2158605, 0.0024282, 1, 0.5019608}},
        {VK_FORMAT_R8G8B8_SNORM, {0x7fc080}, {-1, -64 / 127.0, 1, 1}},
        {VK_FORMAT_R5G6B5_UNORM_PACK16, {0xf820}, {1, 1 / 63.0, 0, 1}},
        {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, {16u << 27 | 64 << 18 | 256}, {1, 0, 0.25, 1}},
        {VK_FORMAT_B10G11R11_UFLOAT_PACK32,
         {14u << 27 | 16 << 17 | 15 << 6 | 32},
         {1.5, 2, 0.5, 1}},
        /* Two thirds of red and one of blue; then transparent black. */
        {VK_FORMAT_BC1_RGB_UNORM_BLOCK, {0x2001ff800}, {2 / 3.0, 0, 1 / 3.0, 1}},
        {VK_FORMAT_BC1_RGBA_UNORM_BLOCK, {0x3f800001f}, {0, 0, 0, 0}},
        {VK_FORMAT_BC2_UNORM_BLOCK, {5, 0x07e0}, {0, 1, 0, 1 / 3.0}},
        {VK_FORMAT_BC5_SNORM_BLOCK, {0x2817f, 0x60100}, {5 / 7.0, -1, 0, 1}},
        /* The mode with plain 10-bit end points, of which red is the largest half float. */
        {VK_FORMAT_BC6H_UFLOAT_BLOCK, {0x3ff << 5 | 3}, {65504, 0, 0, 1}},
        /* Mode 6, with a first end point of (127, 0, 0, 64) and its low bit set. */
        {VK_FORMAT_BC7_UNORM_BLOCK,
         {1ull << 63 | 64ull << 49 | 127 << 7 | 64},
         {1, 1 / 255.0, 1 / 255.0, 129 / 255.0}},
    };
    struct gpu_binding binding = gpu_image_binding(VK_NULL_HANDLE, gpu_sampler(gpu, nearest));
    const struct prober prober =
        prober_create(binding, SAMPLER_2D, "texelFetch(image, ivec2(0), 0)");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        binding.image.imageView = image_of((VkImageCreateInfo){.format = cases[i].format},
                                           cases[i].bits, sizeof cases[i].bits)
                                      .view;
        prober_run(&prober, binding);
        assert_near(prober.probes->floats, cases[i].first_texel, 4, 3e-5);
    }
}

/* These formats are exact, and lavapipe gives the same sums. */
static void random_bptc_blocks_have_known_sums(void **state)
{
    static const struct {
        VkFormat format;
        double scale; /* to whole numbers */
        uint64_t sum;
    } cases[] = {
        {VK_FORMAT_BC6H_UFLOAT_BLOCK, 0x1p24, 0x8a86ea4537e4c5e8},
        {VK_FORMAT_BC6H_SFLOAT_BLOCK, 0x1p24, 0x19fce735a51eff21},
        {VK_FORMAT_BC7_UNORM_BLOCK, 255, 0x1a8e5c5ceddc7d3f},
    };
    static uint64_t blocks[PROBE_COUNT * PROBE_COUNT][2];
    uint64_t word = 1;
    for (size_t i = 0; i < 2 * COUNT_OF(blocks); i++) {
        word = word * 6364136223846793005u + 1442695040888963407u;
        blocks[i / 2][i % 2] = (word ^ word >> 32) << (i % 2 ? 0 : i / 2 % 8 * (i % 3 == 0));
    }
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const VkImageCreateInfo info = {.format = cases[i].format,
                                        .extent = {4 * PROBE_COUNT, 4 * PROBE_COUNT}};
        const struct gpu_binding binding = gpu_image_binding(
            image_of(info, blocks, sizeof blocks).view, gpu_sampler(gpu, nearest));
        const struct prober prober =
            prober_create(binding, SAMPLER_2D, "texelFetch(image, ivec2(p), 0)");
        uint64_t sum = 0;
        for (int y = 0; y < 4 * PROBE_COUNT; y++) {
            for (int x = 0; x < PROBE_COUNT; x++)
                prober.probes[x] = (struct probe){{4 * x + (x + y) % 4, y}};
            prober_run(&prober, binding);
            for (int k = 0; k < 4 * PROBE_COUNT; k++)
                sum = sum * 31 + llrint(prober.probes[k / 4].floats[k % 4] * cases[i].scale);
        }
        assert_int_equal(sum, cases[i].sum);
    }
}

static void ycbcr_becomes_rgb(void **state)
{
    const VkSamplerYcbcrConversionCreateInfo conversion_info = {
        VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
        .format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM,
        .ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709,
        .ycbcrRange = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW,
    };
    VkSamplerYcbcrConversionInfo chained = {VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO};
    assert_success(
        vkCreateSamplerYcbcrConversion(gpu->device, &conversion_info, NULL, &chained.conversion));
    gpu_own(gpu, VK_OBJECT_TYPE_SAMPLER_YCBCR_CONVERSION, chained.conversion);

    /* White on the left, and BT.709's red on the right. */
    const uint8_t luma[] = {235, 235, 63, 63, 235, 235, 63, 63}, chroma[] = {128, 128, 102, 240};
    const VkImageCreateInfo info = {
        .imageType = VK_IMAGE_TYPE_2D, .format = conversion_info.format, .extent = {4, 2}};
    const struct gpu_image image = gpu_image_with(gpu, info, &chained);
    gpu_upload(
        gpu, &image,
        (VkBufferImageCopy){.imageSubresource = {VK_IMAGE_ASPECT_PLANE_0_BIT, .layerCount = 1},
                            .imageExtent = {4, 2, 1}},
        luma, sizeof luma);
    gpu_upload(
        gpu, &image,
        (VkBufferImageCopy){.imageSubresource = {VK_IMAGE_ASPECT_PLANE_1_BIT, .layerCount = 1},
                            .imageExtent = {2, 1, 1}},
        chroma, sizeof chroma);

    VkSamplerCreateInfo sampler = nearest;
    sampler.pNext = &chained;
    assert_floats(evaluate(image.view, sampler, SAMPLER_2D, "textureLod(image, vec2(0.4), 0)"), 1,
                  1, 1, 1);
    assert_near(evaluate(image.view, sampler, SAMPLER_2D, "textureLod(image, vec2(0.6), 0)").floats,
                (double[]){1, 0, 0, 1}, 4, 0.005);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(random_samplers_in_1d),
        TEST(random_samplers_in_2d),
        TEST_WITH(random_samplers_in_2d, "TUFF_DEBUG=interpret"),
        TEST_WITH(random_samplers_in_2d, "TUFF_ISA=sse4.2"),
        TEST(random_samplers_in_3d),
        TEST(gradients_choose_the_level),
        TEST(gathers_offsets_and_reductions),
        TEST(a_texel_of_no_weight_is_left_out),
        TEST(depth_is_compared_before_it_is_filtered),
        TEST(cube_faces_meet_without_a_seam),
        TEST(a_cube_may_keep_its_seams),
        TEST(a_custom_border_goes_through_the_swizzle),
        TEST(a_border_index_has_one_owner),
        TEST_WITH(each_lane_has_its_own_offset_and_least_level, "TUFF_DEBUG=strict"),
        TEST(anisotropy_keeps_detail_across_the_long_axis),
        TEST(encoded_texels_have_known_values),
        TEST(random_bptc_blocks_have_known_sums),
        TEST(ycbcr_becomes_rgb),
    };
    return RUN_TESTS(tests, argc, argv);
}
