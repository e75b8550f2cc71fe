/* A stream or a preprocess buffer that is wrong loses the device, and says which sequence and why.
 */
#include "tests/api/fixture.h"

/* In each of these, sequence 1 is the first that is wrong. */
#define assert_sequence_lost(result, ...)            \
    do {                                             \
        assert_result(result, VK_ERROR_DEVICE_LOST); \
        assert_message("sequence 1 ", __VA_ARGS__);  \
        assert_int_equal(slots.words[1], 0);         \
    } while (0)

static VkResult execute_without_saving(const struct generated *generated, bool preprocessed)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    push_mark(commands, 0, 0);
    generated_execute(generated, commands, preprocessed);
    return gpu_try_finish(gpu, commands);
}

static void test_unsaved_metadata(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    generated.options.pipeline_count = 1;
    assert_sequence_lost(run_generated(&generated), "unsaved", "vkCmdExecuteGeneratedCommandsNV",
                         "VUID-");
}

static void test_an_address_that_is_no_pipeline(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    generated.sequences[1].pipeline = 0x1000;
    assert_sequence_lost(run_generated(&generated), "0x1000");
}

static void reopen(void **state)
{
    fixture_close(state);
    fixture_open(state);
}

static void test_a_flipped_bit_in_any_word_of_the_metadata(void **state)
{
    for (size_t word = 0; word < generated_metadata_requirements(gpu, marker_module()).size / 4;
         word++) {
        struct generated generated;
        init_marking_sequences(&generated, state, (struct generated_options){0});
        gpu_finish(gpu, begin_generated(&generated));
        generated.pipelines[1].metadata.words[word] ^= 1u << (5 * word % 32);
        assert_sequence_lost(execute_without_saving(&generated, false), "corrupt");
        reopen(state);
    }
}

static void test_a_pipeline_that_is_gone(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    gpu_finish(gpu, begin_generated(&generated));
    gpu_destroy(gpu, generated.pipelines[1].handle);
    create_marker(); /* which may take its place in the driver's tables */
    assert_sequence_lost(execute_without_saving(&generated, false), "pipeline");
}

static void test_stale_metadata_under_a_live_address(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){.pipeline_count = 3, .sequence_count = 2});
    const struct generated_pipeline *live = &generated.pipelines[1],
                                    *doomed = &generated.pipelines[2];
    VkCommandBuffer commands = begin_generated(&generated);
    vkCmdCopyBuffer(commands, doomed->metadata.handle, live->metadata.handle, 1,
                    &(VkBufferCopy){.size = live->metadata.size});
    gpu_finish(gpu, commands);
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, doomed->handle, "doomed");
    gpu_destroy(gpu, doomed->handle);
    assert_sequence_lost(execute_without_saving(&generated, false), "stale", "\"doomed\"");
}

static void test_an_empty_slot(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){.slot_count = 8});
    generated.sequences[1].pipeline = 5;
    assert_sequence_lost(run_generated(&generated), "slot 5", "empty",
                         "vkCmdExecuteGeneratedCommandsEXT");
}

static void test_an_index_past_the_set(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    generated.sequences[1].pipeline = 2;
    assert_sequence_lost(run_generated(&generated), "index 2", "past");
}

static void test_a_group_count_above_the_limit(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    generated.sequences[1].dispatch.y = gpu->properties.limits.maxComputeWorkGroupCount[1] + 1;
    assert_sequence_lost(run_generated(&generated), "maxComputeWorkGroupCount");
}

static void test_a_sequence_count_above_the_limit(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    generated.nv.sequencesCount = generated.ext.maxSequenceCount = UINT32_MAX;
    assert_result(run_generated(&generated), VK_ERROR_VALIDATION_FAILED);
    assert_message("maxIndirectSequenceCount", "VUID-");
}

static void test_a_preprocess_buffer_that_is_too_small(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){.sequence_count = 64});
    generated.nv.preprocessSize = generated.ext.preprocessSize = generated.preprocess.size / 2;
    assert_result(run_generated(&generated), VK_ERROR_VALIDATION_FAILED);
    assert_message("preprocess", "VUID-");
}

static void preprocess(struct generated *generated, void **state)
{
    init_marking_sequences(
        generated, state,
        (struct generated_options){.sequence_count = 2, .layout_flags = EXPLICIT_PREPROCESS});
    VkCommandBuffer commands = begin_generated(generated);
    generated_preprocess(generated, commands, commands);
    gpu_finish(gpu, commands);
}

static void test_a_buffer_that_was_never_preprocessed(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){.layout_flags = EXPLICIT_PREPROCESS});
    assert_result(execute_without_saving(&generated, true), VK_ERROR_DEVICE_LOST);
    assert_message("sequence 0 ", "never preprocessed");
    assert_slots(0, 0, 0, 0);
}

/* Padding may be spoilt freely. Otherwise nothing may run that the stream did not ask for. */
static void test_a_flipped_bit_in_any_word_of_the_preprocess_buffer(void **state)
{
    size_t caught = 0;
    for (size_t word = 0, count = 1; word < count; word++) {
        struct generated generated;
        preprocess(&generated, state);
        count = generated.preprocess.size / 4;
        generated.preprocess.words[word] ^= 1u << (7 * word % 32);
        const VkResult result = execute_without_saving(&generated, true);
        if (result == VK_SUCCESS) {
            assert_slots(10, 20);
        } else {
            assert_result(result, VK_ERROR_DEVICE_LOST);
            assert_message("sequence ", "corrupt");
            assert_true(slots.words[0] == 0 || slots.words[0] == 10);
            assert_int_equal(slots.words[1], 0);
            caught++;
        }
        reopen(state);
    }
    assert_true(caught >= 2 * (sizeof(VkDispatchIndirectCommand) + 8) / 4);
}

static void test_a_pipeline_that_went_after_preprocessing(void **state)
{
    struct generated generated;
    preprocess(&generated, state);
    gpu_destroy(gpu, generated.pipelines[1].handle);
    assert_sequence_lost(execute_without_saving(&generated, true), "stale");
}

struct waiter {
    pthread_t thread;
    VkFence fence;
    VkSemaphore timeline;
    VkResult result;
};

static void *wait_in_thread(void *argument)
{
    struct waiter *waiter = argument;
    waiter->result = waiter->fence      ? gpu_wait(gpu, waiter->fence)
                     : waiter->timeline ? wait_from_host(waiter->timeline, 1, GPU_TIMEOUT)
                                        : vkQueueWaitIdle(gpu->queues[GPU_TRANSFER]);
    return NULL;
}

static void test_every_waiter_wakes(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    generated.sequences[1].pipeline = 12345;
    VkCommandBuffer commands = begin_generated(&generated);
    generated_execute(&generated, commands, false);
    assert_success(vkEndCommandBuffer(commands));

    VkSemaphore start = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE),
                never = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    struct waiter waiters[] = {
        {.fence = gpu_fence(gpu)}, {.fence = gpu_fence(gpu)}, {.timeline = never}, {0}};
    assert_success(
        gpu_submit(gpu, (struct gpu_submission){GPU_COMPUTE, commands, start, .wait_value = 1,
                                                .fence = waiters[0].fence}));
    assert_success(
        gpu_submit(gpu, (struct gpu_submission){GPU_TRANSFER, .wait = never, .wait_value = 1,
                                                .fence = waiters[1].fence}));
    for (size_t i = 0; i < COUNT_OF(waiters); i++)
        assert_int_equal(pthread_create(&waiters[i].thread, NULL, wait_in_thread, &waiters[i]), 0);
    assert_result(wait_from_host(never, 1, 20000000), VK_TIMEOUT); /* so that they fall asleep */
    signal_from_host(start, 1);
    for (size_t i = 0; i < COUNT_OF(waiters); i++)
        pthread_join(waiters[i].thread, NULL);

    for (size_t i = 0; i < COUNT_OF(waiters); i++)
        assert_result(waiters[i].result, VK_ERROR_DEVICE_LOST);
    assert_message("sequence 1 ");
    assert_result(gpu_submit(gpu, (struct gpu_submission){GPU_SECOND_COMPUTE}),
                  VK_ERROR_DEVICE_LOST);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_NV(test_unsaved_metadata),
        TEST_NV(test_an_address_that_is_no_pipeline),
        TEST_NV(test_a_flipped_bit_in_any_word_of_the_metadata),
        TEST_NV_AND_EXT(test_a_pipeline_that_is_gone),
        TEST_NV(test_stale_metadata_under_a_live_address),
        TEST_EXT(test_an_empty_slot),
        TEST_EXT(test_an_index_past_the_set),
        TEST_NV_AND_EXT(test_a_group_count_above_the_limit),
        TEST_NV_AND_EXT(test_a_sequence_count_above_the_limit),
        TEST_NV_AND_EXT(test_a_preprocess_buffer_that_is_too_small),
        TEST_NV_AND_EXT(test_a_buffer_that_was_never_preprocessed),
        TEST_NV_AND_EXT(test_a_flipped_bit_in_any_word_of_the_preprocess_buffer),
        TEST_NV_AND_EXT(test_a_pipeline_that_went_after_preprocessing),
        TEST_NV_AND_EXT(test_every_waiter_wakes),
    };
    return RUN_TESTS(tests, argc, argv);
}
