/* Times what a driver spends around the work: every dispatch here is one small workgroup. */
#include "tests/bench/measure.h"
#include "tests/support/generated.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    GROUP_SIZE = 32,
    PIPELINE_COUNT = 2
};

/* shaders/tiny.comp adds `value` times its pipeline's number to each word of one slot. */
struct tiny_constants {
    uint32_t slot, value;
    VkDeviceAddress slots;
};

struct tiny {
    struct gpu *gpu;
    uint32_t count, runs;
    VkShaderModule module;
    VkPipeline pipelines[PIPELINE_COUNT];
    struct gpu_buffer slots;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence fence;
};

static struct tiny open_tiny(struct gpu *gpu, uint32_t count, uint32_t slot_count)
{
    const struct gpu_code code = measure_load_shader("tiny");
    struct tiny tiny = {gpu, count, .module = gpu_module(gpu, code)};
    free(code.words);
    for (uint32_t i = 0; i < PIPELINE_COUNT; i++)
        assert_success(
            generated_try_pipeline(gpu, tiny.module, i + 1, 0, NULL, &tiny.pipelines[i]));
    tiny.slots = gpu_buffer(gpu, sizeof(uint32_t) * GROUP_SIZE * slot_count);
    tiny.fence = gpu_fence(gpu);
    tiny.pool = gpu_pool(gpu, GPU_COMPUTE, 0);
    tiny.commands = gpu_allocate_commands(gpu, tiny.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    return tiny;
}

static void begin(const struct tiny *tiny)
{
    const struct tiny_constants constants = {0, 1, tiny->slots.address};
    assert_success(vkResetCommandPool(tiny->gpu->device, tiny->pool, 0));
    assert_success(gpu_try_begin(tiny->commands, 0));
    gpu_bind(tiny->commands, tiny->pipelines[0], NULL);
    vkCmdPushConstants(tiny->commands, tiny->gpu->push_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0,
                       sizeof constants, &constants);
}

static void end(const struct tiny *tiny)
{
    gpu_barrier(tiny->commands);
    assert_success(vkEndCommandBuffer(tiny->commands));
}

static void submit_and_wait(void *context)
{
    struct tiny *tiny = context;
    const VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                               .pCommandBuffers = &tiny->commands};
    assert_success(vkQueueSubmit(tiny->gpu->queues[GPU_COMPUTE], 1, &info, tiny->fence));
    assert_success(gpu_wait(tiny->gpu, tiny->fence));
    assert_success(vkResetFences(tiny->gpu->device, 1, &tiny->fence));
    tiny->runs++;
}

static void check_slot(const struct tiny *tiny, uint32_t slot, uint32_t added_by_a_run)
{
    for (uint32_t i = 0; i < GROUP_SIZE; i++)
        assert_int_equal(tiny->slots.words[slot * GROUP_SIZE + i], added_by_a_run * tiny->runs);
}

static double measure_generated(struct gpu *gpu, uint32_t count, enum generated_api api)
{
    struct tiny tiny = open_tiny(gpu, count, count);
    struct generated generated;
    generated_init(
        &generated, gpu,
        (struct generated_options){api, tiny.module, PIPELINE_COUNT, .sequence_count = count});
    for (uint32_t i = 0; i < count; i++)
        generated.sequences[i] = (struct generated_sequence){
            generated.pipelines[i % PIPELINE_COUNT].token, {i, i + 7}, {1, 1, 1}};
    begin(&tiny);
    generated_save_pipelines(&generated, tiny.commands);
    generated_execute(&generated, tiny.commands, false);
    end(&tiny);

    measure_warm_up(submit_and_wait, &tiny);
    const double seconds = measure_best(submit_and_wait, &tiny);
    for (uint32_t i = 0; i < count; i++)
        check_slot(&tiny, i, (i + 7) * (i % PIPELINE_COUNT + 1));
    return seconds / count;
}

double measure_generated_nv(struct gpu *gpu, uint32_t count)
{
    return gpu_has_extension(gpu, VK_NV_DEVICE_GENERATED_COMMANDS_COMPUTE_EXTENSION_NAME)
               ? measure_generated(gpu, count, GENERATED_NV)
               : NAN;
}

double measure_generated_ext(struct gpu *gpu, uint32_t count)
{
    return gpu_has_extension(gpu, VK_EXT_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME)
               ? measure_generated(gpu, count, GENERATED_EXT)
               : NAN;
}

static struct tiny record_barrier_chain(struct gpu *gpu, uint32_t count)
{
    struct tiny tiny = open_tiny(gpu, count, 1);
    begin(&tiny);
    for (uint32_t i = 0; i < count; i++) {
        vkCmdDispatch(tiny.commands, 1, 1, 1);
        gpu_barrier(tiny.commands);
    }
    end(&tiny);
    return tiny;
}

double measure_barrier_chain(struct gpu *gpu, uint32_t count)
{
    struct tiny tiny = record_barrier_chain(gpu, count);
    measure_warm_up(submit_and_wait, &tiny);
    const double seconds = measure_best(submit_and_wait, &tiny);
    check_slot(&tiny, 0, count);
    return seconds / count;
}

/* The time includes resetting the pool, since drivers share the cost between the two differently.
 */
static void record_triples(void *context)
{
    const struct tiny *tiny = context;
    begin(tiny);
    for (uint32_t i = 0; i < tiny->count; i++) {
        vkCmdBindPipeline(tiny->commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                          tiny->pipelines[i % PIPELINE_COUNT]);
        vkCmdPushConstants(tiny->commands, tiny->gpu->push_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0,
                           sizeof i, &i);
        vkCmdDispatch(tiny->commands, 1, 1, 1);
    }
    end(tiny);
}

double measure_recording(struct gpu *gpu, uint32_t count)
{
    const uint32_t triples = (count + 2) / 3;
    struct tiny tiny = open_tiny(gpu, triples, triples);
    const double seconds = measure_best(record_triples, &tiny);
    submit_and_wait(&tiny);
    for (uint32_t i = 0; i < triples; i++)
        check_slot(&tiny, i, i % PIPELINE_COUNT + 1);
    return seconds / (3 * triples);
}

static void submit_many(void *context)
{
    const struct tiny *tiny = context;
    for (uint32_t i = 0; i < tiny->count; i++)
        submit_and_wait(context);
}

double measure_submit(struct gpu *gpu, uint32_t count)
{
    struct tiny tiny = open_tiny(gpu, count, 1);
    begin(&tiny);
    vkCmdDispatch(tiny.commands, 1, 1, 1);
    end(&tiny);
    measure_warm_up(submit_and_wait, &tiny);
    const double seconds = measure_best(submit_many, &tiny);
    check_slot(&tiny, 0, 1);
    return seconds / count;
}

double measure_idle(struct gpu *gpu, uint32_t milliseconds)
{
    measure_submit(gpu, 1);
    nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL); /* a brief spin is not idling */
    const clock_t start = clock();
    nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000}, NULL);
    return (double)(clock() - start) / CLOCKS_PER_SEC / (milliseconds * 1e-3);
}

double measure_memory(struct gpu *gpu, uint32_t count)
{
    struct tiny tiny = record_barrier_chain(gpu, count);
    submit_and_wait(&tiny);
    check_slot(&tiny, 0, count);
    /* Unlike getrusage, this leaves out the program that started us. */
    FILE *status = fopen("/proc/self/status", "r");
    assert_non_null(status);
    double kibibytes = NAN;
    for (char line[256]; fgets(line, sizeof line, status);)
        sscanf(line, "VmHWM: %lf", &kibibytes);
    fclose(status);
    return kibibytes * 1024;
}
