/* What NV's and EXT's generated commands both do. */
#include "tests/api/fixture.h"

/* The two extensions give this flag different values. */
static VkFlags unordered_flag(void **state)
{
    return ((const struct variant *)*state)->api == GENERATED_NV
               ? (VkFlags)VK_INDIRECT_COMMANDS_LAYOUT_USAGE_UNORDERED_SEQUENCES_BIT_NV
               : (VkFlags)VK_INDIRECT_COMMANDS_LAYOUT_USAGE_UNORDERED_SEQUENCES_BIT_EXT;
}

static void test_each_sequence_has_its_pipeline_constants_and_count(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){.pipeline_count = 3, .sequence_count = 5});
    generated.sequences[1].constants[1] = 7;
    generated.sequences[3].dispatch = (VkDispatchIndirectCommand){2, 3, 4};
    generated.sequences[4].dispatch.y = 0;
    assert_success(run_generated(&generated));
    assert_slots(10, 14, 30, 240, 0, 0);
}

static void test_the_stream_is_read_each_time_it_runs(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    VkCommandBuffer commands = begin_generated(&generated);
    bind_marker(commands);
    const struct mark edit = {offsetof(struct generated_sequence, constants[1]) / 4, 100,
                              generated.stream.address};
    vkCmdPushConstants(commands, gpu->push_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof edit,
                       &edit);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_barrier(commands);
    push_mark(commands, 0, 0);
    generated_execute(&generated, commands, false);
    assert_success(vkEndCommandBuffer(commands));

    assert_success(gpu_run(gpu, commands));
    assert_slots(110, 20);
    assert_success(gpu_run(gpu, commands));
    assert_slots(110 + 210, 40);
}

static void test_a_count_in_memory_is_clamped(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    const struct gpu_buffer count = gpu_buffer(gpu, 8);
    generated.nv.sequencesCountBuffer = count.handle;
    generated.nv.sequencesCountOffset = 4;
    generated.ext.sequenceCountAddress = count.address + 4;

    assert_success(run_generated(&generated));
    assert_slots(0);
    count.words[1] = 3;
    assert_success(run_generated(&generated));
    assert_slots(10, 20, 10, 0);
    count.words[1] = UINT32_MAX;
    assert_success(run_generated(&generated));
    assert_slots(20, 40, 20, 20, 0);
}

static void test_preprocessed_on_another_queue_and_executed_many_times(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){.layout_flags = EXPLICIT_PREPROCESS});
    VkSemaphore ready = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);

    VkCommandBuffer execute = gpu_begin(gpu);
    for (int i = 0; i < 3; i++) {
        push_mark(execute, 0, 0);
        generated_execute(&generated, execute, true);
        gpu_barrier(execute);
    }
    assert_success(vkEndCommandBuffer(execute));

    VkCommandBuffer preprocess = gpu_begin_on(gpu, GPU_SECOND_COMPUTE, PRIMARY, 0),
                    snapshot = gpu_begin(gpu);
    push_mark(snapshot, 0, 0);
    generated_preprocess(&generated, preprocess, snapshot);
    vkFreeCommandBuffers(gpu->device, gpu->pools[GPU_COMPUTE], 1, &snapshot);
    assert_success(vkEndCommandBuffer(preprocess));

    VkCommandBuffer save = gpu_begin_on(gpu, GPU_TRANSFER, PRIMARY, 0);
    generated_save_pipelines(&generated, save);
    assert_success(vkEndCommandBuffer(save));

    assert_success(
        gpu_submit(gpu, (struct gpu_submission){GPU_COMPUTE, execute, ready, .wait_value = 2}));
    assert_success(gpu_submit(
        gpu, (struct gpu_submission){GPU_SECOND_COMPUTE, preprocess, ready, ready, 1, 2}));
    assert_success(gpu_submit(
        gpu, (struct gpu_submission){GPU_TRANSFER, save, .signal = ready, .signal_value = 1}));
    assert_success(vkDeviceWaitIdle(gpu->device));
    assert_slots(30, 60, 30, 60);

    /* What runs is the packets, not the stream. */
    generated.sequences[0].constants[1] = 999;
    assert_success(gpu_run(gpu, execute));
    assert_slots(60, 120, 60, 120);
}

static void test_a_secondary_executes_them(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    VkCommandBuffer secondary = gpu_begin_on(gpu, GPU_COMPUTE, SECONDARY, 0);
    generated_save_pipelines(&generated, secondary);
    push_mark(secondary, 0, 0);
    generated_execute(&generated, secondary, false);
    assert_success(vkEndCommandBuffer(secondary));
    assert_success(gpu_run(gpu, calling_commands(PRIMARY, 0, secondary)));
    assert_slots(10, 20, 10, 20);
}

static void test_a_condition_skips_only_the_execution(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){.layout_flags = EXPLICIT_PREPROCESS});
    VkCommandBuffer commands = gpu_begin(gpu);
    push_mark(commands, 0, 0);
    begin_condition(commands, gpu_buffer(gpu, 4).handle, 0, false);
    generated_save_pipelines(&generated, commands);
    generated_preprocess(&generated, commands, commands);
    gpu_barrier(commands);
    generated_execute(&generated, commands, true);
    EXTENSION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
    push_mark(commands, 0, 0);
    generated_execute(&generated, commands, true);
    gpu_finish(gpu, commands);
    assert_slots(10, 20, 10, 20);
}

static void test_a_million_sequences(void **state)
{
    enum {
        COUNT = 1048576
    };
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){.sequence_count = COUNT / 8});
    const VkDeviceSize eighth = generated.preprocess.size;
    init_marking_sequences(
        &generated, state,
        (struct generated_options){.sequence_count = COUNT, .layout_flags = unordered_flag(state)});
    assert_in_range(generated.preprocess.size, eighth, 8 * eighth);

    slots = gpu_buffer(gpu, COUNT * sizeof *slots.words);
    for (uint32_t i = 0; i < COUNT; i++)
        generated.sequences[i].constants[0] = generated.sequences[i].constants[1] = i;
    assert_success(run_generated(&generated));
    for (uint32_t i = 0; i < COUNT; i++)
        if (slots.words[i] != i * (1 + i % 2))
            fail_msg("sequence %u left %u", i, slots.words[i]);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_NV_AND_EXT(test_each_sequence_has_its_pipeline_constants_and_count),
        TEST_NV_AND_EXT(test_the_stream_is_read_each_time_it_runs),
        TEST_NV_AND_EXT(test_a_count_in_memory_is_clamped),
        TEST_NV_AND_EXT(test_preprocessed_on_another_queue_and_executed_many_times),
        TEST_NV_AND_EXT(test_a_secondary_executes_them),
        TEST_NV_AND_EXT(test_a_condition_skips_only_the_execution),
        TEST_NV_AND_EXT(test_a_million_sequences),
    };
    return RUN_TESTS(tests, argc, argv);
}
