/* Storage images and texel buffers in shaders. */
#include "tests/api/probe.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define STORAGE VK_IMAGE_USAGE_STORAGE_BIT

static struct gpu_binding binding_of(struct gpu_image image)
{
    return gpu_image_binding(image.view, VK_NULL_HANDLE);
}

static struct prober round_tripper(struct gpu_image image, const char *qualifier)
{
    char declaration[64];
    snprintf(declaration, sizeof declaration, "%s%s) uniform image2D", *qualifier ? ", " : "",
             qualifier);
    return prober_create(binding_of(image), declaration,
                         "imageStore(image, ivec2(q), p), imageLoad(image, ivec2(q))");
}

/* A declared format is code in the shader, and most others go to the runtime. */
static void a_declared_format_changes_nothing(void **state)
{
    static const struct {
        const char *qualifier;
        VkFormat format;
        float step;
    } cases[] = {
        {"rgba8", VK_FORMAT_R8G8B8A8_UNORM, 1 / 255.0f},
        {"rgba8", VK_FORMAT_B8G8R8A8_UNORM, 1 / 255.0f},
        {"rg8_snorm", VK_FORMAT_R8G8_SNORM, 1 / 127.0f},
        {"rgba16", VK_FORMAT_R16G16B16A16_UNORM, 1 / 65535.0f},
        {"rg16f", VK_FORMAT_R16G16_SFLOAT, 0x1p-11f},
        {"rgb10_a2", VK_FORMAT_A2B10G10R10_UNORM_PACK32, 1 / 1023.0f},
        {"r11f_g11f_b10f", VK_FORMAT_B10G11R11_UFLOAT_PACK32, 0x1p-7f},
        {"rgba32f", VK_FORMAT_R32G32B32A32_SFLOAT, 0},
    };
    static const float extremes[] = {INFINITY, -INFINITY, 1e30f, 1e-7f, 65520, -3};
    const struct prober unformatted = round_tripper((struct gpu_image){0}, "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct gpu_image image = gpu_image_2d(gpu, cases[i].format, PROBE_COUNT, 1, STORAGE);
        const struct prober probers[] = {round_tripper(image, cases[i].qualifier), unformatted};
        for (size_t k = 0; k < PROBE_COUNT; k++) {
            struct probe *probe = &probers[0].probes[k];
            *probe = (struct probe){{random_between(0, 1), extremes[k % COUNT_OF(extremes)]}, {k}};
            probe->p[2] = probe->p[3] = random_between(-2, 2);
            unformatted.probes[k] = *probe;
        }
        uint8_t bytes[2][PROBE_COUNT * 16];
        for (int way = 0; way < 2; way++) {
            prober_run(&probers[way], binding_of(image));
            gpu_download(gpu, &image, gpu_whole_level(&image, 0), bytes[way], sizeof bytes[way]);
        }
        assert_memory_equal(bytes[0], bytes[1], sizeof bytes[0]);
        for (size_t k = 0; k < PROBE_COUNT; k++) {
            const float *first = probers[0].probes[k].floats,
                        *second = unformatted.probes[k].floats;
            assert_true(fabsf(first[0] - unformatted.probes[k].p[0]) <= cases[i].step * 0.501f);
            for (int channel = 0; channel < 4; channel++)
                assert_true(first[channel] == second[channel] ||
                            fabsf(first[channel] - second[channel]) < 2e-7f);
        }
    }
}

/* The view is the middle layer, so a stray access would meet the layers around it. */
static void check_outside(VkFormat format, const char *qualifier)
{
    static const float xs[] = {-1, 5, 8, -2147483648.0f, 1 << 30, 1 << 28, 2},
                       ys[] = {-1, 3, 1 << 27, -65536, 1};
    const VkImageCreateInfo info = {.imageType = VK_IMAGE_TYPE_2D,
                                    .format = format,
                                    .extent = {5, 3},
                                    .arrayLayers = 3,
                                    .usage = STORAGE};
    struct gpu_image image = gpu_image_with(gpu, info, NULL);
    uint32_t before[3 * 3 * 5], after[COUNT_OF(before)];
    memset(before, 0x3c, sizeof before);
    gpu_upload(gpu, &image, gpu_whole_level(&image, 0), before, sizeof before);
    VkImageViewCreateInfo view = gpu_view_info(&image);
    view.viewType = VK_IMAGE_VIEW_TYPE_2D;
    view.subresourceRange.baseArrayLayer = view.subresourceRange.layerCount = 1;
    image.view = gpu_view(gpu, &view);

    const struct prober prober = round_tripper(image, qualifier);
    for (size_t i = 0; i < PROBE_COUNT; i++) {
        const size_t pair = i % (COUNT_OF(xs) * COUNT_OF(ys) - 1); /* the last pair is inside */
        prober.probes[i] = (struct probe){
            {1, 1, 1, 1}, {xs[pair % COUNT_OF(xs)], ys[pair / COUNT_OF(xs)]}, .floats = {7}};
    }
    prober_run(&prober, binding_of(image));
    gpu_download(gpu, &image, gpu_whole_level(&image, 0), after, sizeof after);
    assert_memory_equal(before, after, sizeof before);
    for (size_t i = 0; i < PROBE_COUNT; i++)
        assert_int_equal(prober.probes[i].words[0], 0);
}

static void outside_reads_zero_and_writes_nothing(void **state)
{
    check_outside(VK_FORMAT_R32_SFLOAT, "r32f");
    check_outside(VK_FORMAT_R8G8B8A8_UNORM, "");
    check_outside(VK_FORMAT_R16G16_SNORM, "");
}

static void atomics_count_every_lane(void **state)
{
    const struct gpu_image image = gpu_image_2d(gpu, VK_FORMAT_R32_UINT, 2, 2, STORAGE);
    const struct prober prober = prober_create(binding_of(image), ", r32ui) uniform uimage2D",
                                               "vec4(imageAtomicAdd(image, ivec2(p), 2))");
    for (int i = 0; i < PROBE_COUNT; i++)
        prober.probes[i] = (struct probe){{i % 4, i % 4 == 1}};
    prober_run(&prober, binding_of(image));
    gpu_download(gpu, &image, gpu_whole_level(&image, 0), slots.words, 16);
    assert_slots(PROBE_COUNT / 2, 0, 0, PROBE_COUNT / 2);
}

static void queries_describe_the_view(void **state)
{
    const VkImageCreateInfo info = {.imageType = VK_IMAGE_TYPE_2D,
                                    .format = VK_FORMAT_R8_UNORM,
                                    .extent = {20, 3},
                                    .mipLevels = 4,
                                    .arrayLayers = 5};
    const struct gpu_image image = gpu_image_with(gpu, info, NULL);
    VkImageViewCreateInfo view = gpu_view_info(&image);
    view.subresourceRange = (VkImageSubresourceRange){
        VK_IMAGE_ASPECT_COLOR_BIT, 1, VK_REMAINING_MIP_LEVELS, 1, VK_REMAINING_ARRAY_LAYERS};
    struct gpu_binding binding =
        gpu_image_binding(gpu_view(gpu, &view), gpu_sampler(gpu, (VkSamplerCreateInfo){0}));
    const struct prober prober =
        prober_create(binding, ") uniform sampler2DArray",
                      "vec4(textureSize(image, 1), textureQueryLevels(image))");
    prober_run(&prober, binding);
    assert_memory_equal(prober.probes->floats, ((float[]){5, 1, 4, 3}), 16);

    binding.image.imageView = VK_NULL_HANDLE;
    prober_run(&prober, binding);
    assert_memory_equal(prober.probes->floats, ((float[]){0, 0, 0, 0}), 16);
}

static void a_texel_buffer_ends_with_its_view(void **state)
{
    const VkBufferViewCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                         .buffer = slots.handle, .format = VK_FORMAT_R16_UINT,
                                         .offset = 16, .range = 6};
    struct gpu_binding binding = {VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER};
    assert_success(vkCreateBufferView(gpu->device, &info, NULL, &binding.texels));
    gpu_own(gpu, VK_OBJECT_TYPE_BUFFER_VIEW, binding.texels);
    const struct prober prober =
        prober_create(binding, ") uniform uimageBuffer",
                      "imageStore(image, int(gl_LocalInvocationID.x) - 9, "
                      "uvec4(gl_LocalInvocationID.x)), vec4(imageSize(image))");
    prober_run(&prober, binding);
    assert_slots(0, 0, 0, 0, 10 << 16 | 9, 11, 0);
    assert_true(prober.probes->floats[0] == 3);
}

static void samples_are_kept_apart(void **state)
{
    const VkImageCreateInfo info = {.imageType = VK_IMAGE_TYPE_2D,
                                    .format = VK_FORMAT_R32_SFLOAT,
                                    .extent = {PROBE_COUNT / 4},
                                    .samples = 4,
                                    .usage = STORAGE};
    const struct gpu_binding binding = binding_of(gpu_image_with(gpu, info, NULL));
    const struct prober prober =
        prober_create(binding, ", r32f) uniform image2DMS",
                      "imageStore(image, ivec2(q), int(q.z), p), imageLoad(image, ivec2(q), "
                      "int(q.z)) + imageSamples(image)");
    for (int i = 0; i < PROBE_COUNT; i++)
        prober.probes[i] = (struct probe){{i}, {i >> 2, 0, i & 3}};
    prober_run(&prober, binding);
    for (int i = 0; i < PROBE_COUNT; i++)
        assert_true(prober.probes[i].floats[0] == i + 4);
}

/* Each pass turns the image upside down and adds one, so it needs all of the pass before. */
static void passes_without_a_barrier_run_in_order(void **state)
{
    enum {
        SIDE = 512,
        PASSES = 16
    };
    struct gpu_image images[2];
    struct gpu_set sets[2];
    for (int i = 0; i < 2; i++)
        images[i] = gpu_image_2d(gpu, VK_FORMAT_R32_UINT, SIDE, SIDE, STORAGE);
    for (int i = 0; i < 2; i++)
        sets[i] =
            gpu_set(gpu, (struct gpu_binding[]){binding_of(images[i]), binding_of(images[!i])}, 2);
    VkPipeline pipeline = glsl_pipeline(
        "layout(local_size_x = 64) in;\n"
        "layout(binding = 0, r32ui) uniform uimage2D source;\n"
        "layout(binding = 1, r32ui) uniform uimage2D result;\n"
        "void main() {\n"
        "    ivec2 at = ivec2(gl_GlobalInvocationID.xy);\n"
        "    imageStore(result, at, imageLoad(source, imageSize(source) - 1 - at) + 1);\n"
        "}\n",
        sets[0].layout);
    VkCommandBuffer commands = gpu_begin(gpu);
    for (int pass = 0; pass < PASSES; pass++) {
        gpu_bind(commands, pipeline, &sets[pass % 2]);
        vkCmdDispatch(commands, SIDE / 64, SIDE, 1);
    }
    gpu_finish(gpu, commands);
    static uint32_t texels[SIDE * SIDE];
    gpu_download(gpu, &images[0], gpu_whole_level(&images[0], 0), texels, sizeof texels);
    for (size_t i = 0; i < COUNT_OF(texels); i++)
        assert_int_equal(texels[i], PASSES);
}

static void only_storage_sees_the_slices_of_a_view(void **state)
{
    VkImageViewSlicedCreateInfoEXT slices = {VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT,
                                             .sliceOffset = 1, .sliceCount = 2};
    const VkImageCreateInfo info = {.imageType = VK_IMAGE_TYPE_3D,
                                    .format = VK_FORMAT_R32_SFLOAT,
                                    .extent = {1, 1, 4},
                                    .usage = STORAGE | VK_IMAGE_USAGE_SAMPLED_BIT};
    const struct gpu_image image = gpu_image_with(gpu, info, &slices);
    gpu_upload(gpu, &image, gpu_whole_level(&image, 0), (float[]){10, 11, 12, 13}, 16);
    struct prober prober = prober_create(binding_of(image), ", r32f) uniform image3D",
                                         "vec4(imageSize(image).z, imageLoad(image, ivec3(0)).x, "
                                         "imageLoad(image, ivec3(0, 0, 2)).x, 0)");
    prober_run(&prober, binding_of(image));
    assert_memory_equal(prober.probes->floats, ((float[]){2, 11, 0}), 12);

    const struct gpu_binding sampled =
        gpu_image_binding(image.view, gpu_sampler(gpu, (VkSamplerCreateInfo){0}));
    prober = prober_create(sampled, ") uniform sampler3D",
                           "vec4(textureSize(image, 0).z, texelFetch(image, ivec3(0), 0).xxx)");
    prober_run(&prober, sampled);
    assert_memory_equal(prober.probes->floats, ((float[]){4, 10}), 8);

    VkImageViewCreateInfo too_deep = gpu_view_info(&image);
    too_deep.pNext = &slices;
    slices.sliceCount = 4;
    assert_result(vkCreateImageView(gpu->device, &too_deep, NULL, &(VkImageView){0}),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("vkCreateImageView", "slices");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(a_declared_format_changes_nothing),
        TEST(outside_reads_zero_and_writes_nothing),
        TEST_WITH(outside_reads_zero_and_writes_nothing, "TUFF_DEBUG=interpret"),
        TEST(atomics_count_every_lane),
        TEST(queries_describe_the_view),
        TEST(a_texel_buffer_ends_with_its_view),
        TEST(samples_are_kept_apart),
        TEST_WITH(passes_without_a_barrier_run_in_order, "TUFF_THREADS=4"),
        TEST(only_storage_sees_the_slices_of_a_view),
    };
    return RUN_TESTS(tests, argc, argv);
}
