/* Times a kernel's run and its compilation, and checks its results against its twin's. */
#include "tests/bench/measure.h"
#include "tests/support/images.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const float tolerance = 2e-4f;

/* The kernel that was measured last, since the next round is likely to want it again. */
static struct prepared {
    const struct kernel *kernel;
    struct gpu *gpu;
    size_t lasting_objects;
    uint32_t buffer_count;
    void *twin_buffers[KERNEL_MAX_BUFFERS];
    struct gpu_buffer buffers[KERNEL_MAX_BUFFERS];
    struct gpu_image images[KERNEL_MAX_BUFFERS];
    struct gpu_set set;
    struct gpu_code code;
    VkCommandBuffer commands;
} prepared;

static uint32_t make_word(const struct kernel *kernel, enum kernel_content content, uint64_t *state)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    const uint32_t random = *state >> 32;
    union {
        float real;
        uint32_t word;
    } fraction = {(random >> 8) * 0x1p-24f};

    switch (content) {
    case KERNEL_RANDOM_WORDS:
        return random;
    case KERNEL_RANDOM_FLOATS:
        return fraction.word;
    case KERNEL_RANDOM_HALVES:
        return (random & 0x0bff0bff) | 0x30003000;
    case KERNEL_RANDOM_INDICES:
        return random % kernel->buffers[0].words;
    default:
        return 0;
    }
}

void measure_release_kernel(struct gpu *gpu)
{
    if (prepared.kernel && gpu)
        gpu_destroy_since(gpu, prepared.lasting_objects);
    for (uint32_t i = 0; i < prepared.buffer_count; i++)
        free(prepared.twin_buffers[i]);
    free(prepared.code.words);
    prepared = (struct prepared){0};
}

/* The buffer of the same number holds the image's words. */
static struct gpu_binding prepare_image(uint32_t number)
{
    struct gpu *gpu = prepared.gpu;
    const struct kernel_buffer *buffer = &prepared.kernel->buffers[number];
    struct gpu_image *image = &prepared.images[number];
    *image = gpu_image_2d(
        gpu, VK_FORMAT_R8G8B8A8_UNORM, buffer->image_width, buffer->words / buffer->image_width,
        buffer->is_sampled ? VK_IMAGE_USAGE_SAMPLED_BIT : VK_IMAGE_USAGE_STORAGE_BIT);
    gpu_upload(gpu, image, gpu_whole_level(image, 0), prepared.buffers[number].data,
               prepared.buffers[number].size);
    const VkSamplerCreateInfo bilinear = {
        .magFilter = VK_FILTER_LINEAR,
        .minFilter = VK_FILTER_LINEAR,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
    };
    return gpu_image_binding(image->view,
                             buffer->is_sampled ? gpu_sampler(gpu, bilinear) : VK_NULL_HANDLE);
}

static void prepare(struct gpu *gpu, const struct kernel *kernel)
{
    if (prepared.kernel == kernel)
        return;
    measure_release_kernel(gpu);
    prepared = (struct prepared){kernel, gpu, gpu ? gpu->object_count : 0};

    struct gpu_binding bindings[KERNEL_MAX_BUFFERS];
    uint64_t state = 1;
    for (uint32_t i = 0; i < KERNEL_MAX_BUFFERS && kernel->buffers[i].words; i++) {
        const size_t size = kernel->buffers[i].words * sizeof(uint32_t);
        assert_int_equal(posix_memalign(&prepared.twin_buffers[i], 64, size), 0);
        prepared.buffer_count++;
        for (size_t k = 0; k < kernel->buffers[i].words; k++)
            ((uint32_t *)prepared.twin_buffers[i])[k] =
                make_word(kernel, kernel->buffers[i].content, &state);
        if (gpu) {
            prepared.buffers[i] = gpu_buffer(gpu, size);
            memcpy(prepared.buffers[i].data, prepared.twin_buffers[i], size);
            bindings[i] = kernel->buffers[i].image_width ? prepare_image(i)
                                                         : gpu_storage(prepared.buffers[i]);
        }
    }
    if (gpu) {
        prepared.set = gpu_set(gpu, bindings, prepared.buffer_count);
        prepared.code = measure_load_shader(kernel->name);
    }
}

static void record(void)
{
    struct gpu *gpu = prepared.gpu;
    const struct kernel *kernel = prepared.kernel;
    const VkComputePipelineCreateInfo info =
        gpu_pipeline_info(gpu_module(gpu, prepared.code), prepared.set.layout);
    VkPipeline pipeline = gpu_pipeline(gpu, &info);

    VkCommandBuffer commands =
        gpu_allocate_commands(gpu, gpu_pool(gpu, GPU_COMPUTE, 0), VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    assert_success(gpu_try_begin(commands, 0));
    for (uint32_t i = 0; i < prepared.buffer_count; i++)
        if (kernel->buffers[i].content == KERNEL_RESULT_COUNTERS) {
            vkCmdFillBuffer(commands, prepared.buffers[i].handle, 0, VK_WHOLE_SIZE, 0);
            gpu_barrier(commands);
        }
    gpu_bind(commands, pipeline, &prepared.set);
    vkCmdDispatch(commands, kernel->group_count[0], kernel->group_count[1], kernel->group_count[2]);
    gpu_barrier(commands);
    assert_success(vkEndCommandBuffer(commands));
    prepared.commands = commands;
}

static size_t count_wrong_pixels(uint32_t number)
{
    const struct gpu_buffer *buffer = &prepared.buffers[number];
    const struct gpu_image *image = &prepared.images[number];
    const uint8_t *bytes = buffer->data, *twin_bytes = prepared.twin_buffers[number];
    gpu_download(prepared.gpu, image, gpu_whole_level(image, 0), buffer->data, buffer->size);
    size_t wrong = 0;
    for (size_t k = 0; k < buffer->size; k++)
        wrong += abs(bytes[k] - twin_bytes[k]) > 2;
    return wrong;
}

static void check_results(void)
{
    const struct kernel *kernel = prepared.kernel;
    for (uint32_t i = 0; i < prepared.buffer_count; i++) {
        const struct kernel_buffer *buffer = &kernel->buffers[i];
        const uint32_t *words = prepared.buffers[i].data, *twin_words = prepared.twin_buffers[i];
        const float *floats = prepared.buffers[i].data, *twin_floats = prepared.twin_buffers[i];
        const bool has_pixels = buffer->content == KERNEL_RESULT_PIXELS;
        size_t wrong = has_pixels ? count_wrong_pixels(i) : 0;
        for (size_t k = 0; k < buffer->words && !has_pixels; k++)
            wrong += buffer->content == KERNEL_RESULT_FLOATS
                         ? !(fabsf(floats[k] - twin_floats[k]) <=
                             tolerance * (0.1f + fabsf(twin_floats[k])))
                         : words[k] != twin_words[k];
        if (wrong > kernel->chaotic_share * buffer->words)
            fail_msg("%s: %zu of buffer %u's %zu values differ from its twin's", kernel->name,
                     wrong, i, buffer->words);
    }
}

static void run_twin(void *unused)
{
    prepared.kernel->twin(prepared.twin_buffers);
}

static void run_shader(void *unused)
{
    assert_success(gpu_run(prepared.gpu, prepared.commands));
}

double measure_kernel(struct gpu *gpu, const struct kernel *kernel)
{
    prepare(gpu, kernel);
    if (!gpu)
        return measure_best(run_twin, NULL);
    if (!prepared.commands) {
        run_twin(NULL);
        record();
        measure_warm_up(run_shader, NULL);
    }
    const double seconds = measure_best(run_shader, NULL);
    check_results();
    return seconds;
}

double measure_job(struct gpu *gpu, const struct kernel *kernel, uint32_t runs)
{
    measure_release_kernel(gpu);
    prepare(gpu, kernel);
    run_twin(NULL);
    const double start = measure_clock();
    record();
    for (uint32_t i = 0; i < runs; i++)
        run_shader(NULL);
    const double seconds = measure_clock() - start;
    check_results();
    return seconds;
}

static double compile_and_start(struct gpu *gpu, VkPipelineCache cache)
{
    const size_t lasting_objects = gpu->object_count;
    const double start = measure_clock();
    const VkComputePipelineCreateInfo info =
        gpu_pipeline_info(gpu_module(gpu, prepared.code), prepared.set.layout);
    VkPipeline pipeline;
    assert_success(vkCreateComputePipelines(gpu->device, cache, 1, &info, NULL, &pipeline));
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline), &prepared.set);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
    const double seconds = measure_clock() - start;
    gpu_destroy_since(gpu, lasting_objects);
    return seconds;
}

static VkPipelineCache create_cache(struct gpu *gpu, const void *data, size_t size)
{
    const VkPipelineCacheCreateInfo info = {
        VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
        .initialDataSize = size,
        .pInitialData = data,
    };
    VkPipelineCache cache;
    assert_success(vkCreatePipelineCache(gpu->device, &info, NULL, &cache));
    return gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE_CACHE, cache);
}

double measure_compile(struct gpu *gpu, const struct kernel *kernel, bool from_pipeline_cache)
{
    prepare(gpu, kernel);
    prepared.code.words[2]++; /* the generator's version, which makes it new to any cache */
    if (!from_pipeline_cache)
        return compile_and_start(gpu, VK_NULL_HANDLE);

    /* The cache goes through its bytes, as between two runs of a program. */
    VkPipelineCache cache = create_cache(gpu, NULL, 0);
    compile_and_start(gpu, cache);
    size_t size;
    assert_success(vkGetPipelineCacheData(gpu->device, cache, &size, NULL));
    void *data = malloc(size);
    assert_success(vkGetPipelineCacheData(gpu->device, cache, &size, data));
    cache = create_cache(gpu, data, size);
    free(data);
    return compile_and_start(gpu, cache);
}
