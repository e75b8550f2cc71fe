/* What VK_KHR_maintenance8, 9 and 10 add to transfers, devices and events. */
#include "tests/api/probe.h"

#include <string.h>

#define COLOR VK_IMAGE_ASPECT_COLOR_BIT
#define DEPTH VK_IMAGE_ASPECT_DEPTH_BIT
#define STENCIL VK_IMAGE_ASPECT_STENCIL_BIT
#define GENERAL VK_IMAGE_LAYOUT_GENERAL
#define MODE(name) VK_RESOLVE_MODE_##name##_BIT

static struct gpu_image texel_of(VkFormat format, VkSampleCountFlagBits samples,
                                 VkImageUsageFlags usage)
{
    const VkImageCreateInfo info = {
        .imageType = VK_IMAGE_TYPE_2D, .format = format, .samples = samples, .usage = usage};
    return gpu_image_with(gpu, info, NULL);
}

static uint32_t first_word(const struct gpu_image *image, VkImageAspectFlags aspect)
{
    VkBufferImageCopy region = gpu_whole_level(image, 0);
    region.imageSubresource.aspectMask = aspect;
    uint32_t word = 0;
    gpu_download(gpu, image, region, &word, sizeof word);
    return word;
}

/* Shaders cannot store depths, so the samples go through a colour image, and a transfer queue. */
static void fill_samples(const struct gpu_image *image, VkImageAspectFlags aspect, VkFormat twin,
                         const uint32_t samples[4])
{
    const struct gpu_image color = texel_of(twin, 4, VK_IMAGE_USAGE_STORAGE_BIT);
    const struct gpu_binding binding = gpu_image_binding(color.view, VK_NULL_HANDLE);
    const struct prober prober =
        prober_create(binding, ") writeonly uniform uimage2DMS",
                      "(imageStore(image, ivec2(0), int(p.x), uvec4(q.x) << 16 | uvec4(q.y)), q)");
    for (int i = 0; i < PROBE_COUNT; i++)
        prober.probes[i] = (struct probe){{i % 4}, {samples[i % 4] >> 16, samples[i % 4] & 0xffff}};
    prober_run(&prober, binding);

    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_TRANSFER, PRIMARY, 0);
    vkCmdCopyImage(commands, color.handle, GENERAL, image->handle, GENERAL, 1,
                   &(VkImageCopy){{COLOR, 0, 0, 1}, {0}, {aspect, 0, 0, 1}, {0}, {1, 1, 1}});
    assert_success(vkEndCommandBuffer(commands));
    assert_success(gpu_submit(gpu, (struct gpu_submission){GPU_TRANSFER, commands}));
    assert_success(vkQueueWaitIdle(gpu->queues[GPU_TRANSFER]));
}

static VkResult resolve(const struct gpu_image *from, const struct gpu_image *to,
                        VkResolveImageModeInfoKHR modes)
{
    modes.sType = VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR;
    const VkImageSubresourceLayers layers = {gpu_aspects(from->info.format), 0, 0, 1};
    const VkImageResolve2 region = {
        VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2, NULL, layers, {0}, layers, {0}, {1, 1, 1}};
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdResolveImage2(commands, &(VkResolveImageInfo2){VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2,
                                                        &modes, from->handle, GENERAL, to->handle,
                                                        GENERAL, 1, &region});
    return gpu_try_finish(gpu, commands);
}

static void depth_and_stencil_resolve_by_their_own_modes(void **state)
{
    static const VkResolveModeFlagBits depth_modes[] = {MODE(SAMPLE_ZERO), MODE(AVERAGE), MODE(MIN),
                                                        MODE(MAX)};
    static const VkResolveModeFlagBits stencil_modes[] = {MODE(MAX), MODE(MIN), MODE(SAMPLE_ZERO),
                                                          MODE(MIN)};
    static const uint32_t stencils[] = {7, 200, 3, 9}, resolved_stencils[] = {200, 3, 7, 3};
    static const struct {
        VkFormat format, twin;
        uint32_t mask, samples[4], resolved[4];
    } cases[] = {
        {VK_FORMAT_D16_UNORM_S8_UINT,
         VK_FORMAT_R16_UINT,
         0xffff,
         {20, 65530, 10, 40},
         {20, 16400, 10, 65530}},
        /* The high byte is no part of the depth. */
        {VK_FORMAT_D24_UNORM_S8_UINT,
         VK_FORMAT_R32_UINT,
         0xffffff,
         {0x01fffffd, 0x7ffffffb, 0x00ffffff, 0x80fffffd},
         {0xfffffd, 0xfffffd, 0xfffffb, 0xffffff}},
        /* 0.5, 1, 0.25 and 0.25 */
        {VK_FORMAT_D32_SFLOAT_S8_UINT,
         VK_FORMAT_R32_UINT,
         UINT32_MAX,
         {0x3f000000, 0x3f800000, 0x3e800000, 0x3e800000},
         {0x3f000000, 0x3f000000, 0x3e800000, 0x3f800000}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct gpu_image from = texel_of(cases[i].format, 4, 0),
                               to = texel_of(cases[i].format, 1, 0);
        fill_samples(&from, DEPTH, cases[i].twin, cases[i].samples);
        fill_samples(&from, STENCIL, VK_FORMAT_R8_UINT, stencils);
        for (int k = 0; k < 4; k++) {
            assert_success(resolve(
                &from, &to,
                (VkResolveImageModeInfoKHR){.resolveMode = depth_modes[k], stencil_modes[k]}));
            assert_int_equal(first_word(&to, DEPTH) & cases[i].mask, cases[i].resolved[k]);
            assert_int_equal(first_word(&to, STENCIL) & 255, resolved_stencils[k]);
        }
        assert_result(resolve(&from, &to,
                              (VkResolveImageModeInfoKHR){.resolveMode = MODE(MIN), MODE(AVERAGE)}),
                      VK_ERROR_VALIDATION_FAILED);
        assert_message("vkCmdResolveImage2", "supported mode");
    }
}

static void srgb_resolves_in_either_space(void **state)
{
    const struct gpu_image from = texel_of(VK_FORMAT_R8G8B8A8_SRGB, 4, 0),
                           to = texel_of(VK_FORMAT_R8G8B8A8_SRGB, 1, 0);
    fill_samples(&from, COLOR, VK_FORMAT_R32_UINT, (uint32_t[]){0xfe0000fe, 0, 0xfe0000fe, 0});
    VkResolveImageModeInfoKHR modes = {.resolveMode = MODE(AVERAGE)};
    assert_success(resolve(&from, &to, modes));
    assert_int_equal(first_word(&to, COLOR), 0x7f0000bb);
    modes.flags = VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR;
    assert_success(resolve(&from, &to, modes));
    assert_int_equal(first_word(&to, COLOR), 0x7f00007f);
}

static void a_slice_is_blitted_to_any_layer_and_back(void **state)
{
    const struct gpu_image volume = gpu_image_with(
        gpu,
        (VkImageCreateInfo){
            .imageType = VK_IMAGE_TYPE_3D, .format = VK_FORMAT_R32_UINT, .extent = {1, 1, 4}},
        NULL);
    const struct gpu_image array = gpu_image_with(gpu,
                                                  (VkImageCreateInfo){.imageType = VK_IMAGE_TYPE_2D,
                                                                      .format = VK_FORMAT_R32_UINT,
                                                                      .arrayLayers = 3},
                                                  NULL);
    gpu_upload(gpu, &volume, gpu_whole_level(&volume, 0), (uint32_t[]){10, 11, 12, 13}, 16);
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdBlitImage(
        commands, volume.handle, GENERAL, array.handle, GENERAL, 1,
        &(VkImageBlit){
            {COLOR, 0, 0, 1}, {{0, 0, 3}, {1, 1, 4}}, {COLOR, 0, 2, 1}, {{0}, {1, 1, 1}}},
        VK_FILTER_NEAREST);
    gpu_barrier(commands);
    vkCmdBlitImage(
        commands, array.handle, GENERAL, volume.handle, GENERAL, 1,
        &(VkImageBlit){
            {COLOR, 0, 2, 1}, {{0}, {1, 1, 1}}, {COLOR, 0, 0, 1}, {{0, 0, 2}, {1, 1, 1}}},
        VK_FILTER_NEAREST);
    gpu_finish(gpu, commands);
    gpu_download(gpu, &volume, gpu_whole_level(&volume, 0), slots.words, 16);
    assert_slots(10, 13, 12, 13);
}

static void every_queue_family_copies_depth_and_shares_images(void **state)
{
    const VkFormatFeatureFlags2 depth = VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                                        VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
    VkFormatProperties3 features = {VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3};
    vkGetPhysicalDeviceFormatProperties2(
        gpu->physical, VK_FORMAT_D16_UNORM,
        &(VkFormatProperties2){VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, &features});
    assert_int_equal(features.optimalTilingFeatures &
                         (depth | VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR),
                     depth);

    VkQueueFamilyOwnershipTransferPropertiesKHR ownership = {
        VK_STRUCTURE_TYPE_QUEUE_FAMILY_OWNERSHIP_TRANSFER_PROPERTIES_KHR};
    vkGetPhysicalDeviceQueueFamilyProperties2(
        gpu->physical, &(uint32_t){1},
        &(VkQueueFamilyProperties2){VK_STRUCTURE_TYPE_QUEUE_FAMILY_PROPERTIES_2, &ownership});
    assert_int_equal(ownership.optimalImageTransferToQueueFamilies, 7);
}

static size_t cache_size(VkDevice device, VkPipelineCache cache)
{
    size_t size;
    assert_success(vkGetPipelineCacheData(device, cache, &size, NULL));
    return size;
}

static void a_device_without_queues_fills_a_cache(void **state)
{
    VkDevice device;
    VkPipelineCache cache;
    VkPipelineLayout layout;
    VkShaderModule module;
    VkPipeline pipeline;
    const struct gpu_code code = marker_code();
    assert_success(vkCreateDevice(
        gpu->physical, &(VkDeviceCreateInfo){VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO}, NULL, &device));
    assert_success(
        vkCreatePipelineCache(device,
                              &(VkPipelineCacheCreateInfo){
                                  VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, NULL,
                                  VK_PIPELINE_CACHE_CREATE_INTERNALLY_SYNCHRONIZED_MERGE_BIT_KHR},
                              NULL, &cache));
    assert_success(vkCreatePipelineLayout(
        device,
        &(VkPipelineLayoutCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, .pushConstantRangeCount = 1,
            &(VkPushConstantRange){VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(struct mark)}},
        NULL, &layout));
    assert_success(vkCreateShaderModule(
        device,
        &(VkShaderModuleCreateInfo){VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                    .codeSize = code.size, code.words},
        NULL, &module));
    const size_t empty = cache_size(device, cache);
    const VkComputePipelineCreateInfo info = gpu_pipeline_info(module, layout);
    assert_success(vkCreateComputePipelines(device, cache, 1, &info, NULL, &pipeline));
    assert_true(cache_size(device, cache) > empty);
    assert_success(vkDeviceWaitIdle(device));

    vkDestroyPipeline(device, pipeline, NULL);
    vkDestroyShaderModule(device, module, NULL);
    vkDestroyPipelineLayout(device, layout, NULL);
    vkDestroyPipelineCache(device, cache, NULL);
    vkDestroyDevice(device, NULL);
}

static void an_asymmetric_event_orders_its_work(void **state)
{
    VkEvent event = gpu_event(gpu);
    VkMemoryBarrier2 barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
                                .srcStageMask = VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT};
    const VkDependencyInfo dependency = {VK_STRUCTURE_TYPE_DEPENDENCY_INFO, NULL,
                                         VK_DEPENDENCY_ASYMMETRIC_EVENT_BIT_KHR, 1, &barrier};
    VkCommandBuffer commands = gpu_begin(gpu);
    record_mark(commands, 0, 1);
    vkCmdSetEvent2(commands, event, &dependency);
    barrier.dstStageMask = barrier.srcStageMask;
    barrier.srcAccessMask = VK_ACCESS_2_SHADER_WRITE_BIT;
    barrier.dstAccessMask = VK_ACCESS_2_SHADER_READ_BIT | VK_ACCESS_2_SHADER_WRITE_BIT;
    vkCmdWaitEvents2(commands, 1, &event, &dependency);
    record_mark(commands, 0, 2);
    gpu_barrier(commands);
    gpu_finish(gpu, commands);
    assert_slots(3);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(depth_and_stencil_resolve_by_their_own_modes),
        TEST(srgb_resolves_in_either_space),
        TEST(a_slice_is_blitted_to_any_layer_and_back),
        TEST(every_queue_family_copies_depth_and_shares_images),
        TEST(a_device_without_queues_fills_a_cache),
        TEST_WITH(an_asymmetric_event_orders_its_work, "TUFF_DEBUG=sync"),
    };
    return RUN_TESTS(tests, argc, argv);
}
