/* Submission order, synchronisation and threads. CI also runs these under ThreadSanitizer, which
 * sees the driver's own transfers but not the insides of shaders. */
#include "tests/api/fixture.h"

static VkCommandBuffer copying_commands(enum gpu_family family, uint32_t from, uint32_t to)
{
    VkCommandBuffer commands = gpu_begin_on(gpu, family, PRIMARY, SIMULTANEOUS);
    gpu_barrier(commands);
    vkCmdCopyBuffer(commands, slots.handle, slots.handle, 1, &(VkBufferCopy){4 * from, 4 * to, 4});
    gpu_barrier(commands);
    assert_success(vkEndCommandBuffer(commands));
    return commands;
}

static void test_submit_returns_before_the_work_is_done(void **state)
{
    VkFence fence = gpu_fence(gpu);
    assert_success(submit_held(marking_commands(PRIMARY, 0, 0, 1)));
    assert_success(vkQueueSubmit(gpu->queues[GPU_COMPUTE], 0, NULL, fence));
    assert_result(vkWaitForFences(gpu->device, 1, &fence, VK_TRUE, 1000000), VK_TIMEOUT);
    assert_result(vkGetFenceStatus(gpu->device, fence), VK_NOT_READY);
    release_held();
    assert_success(vkGetFenceStatus(gpu->device, fence));
    assert_slots(1);
    assert_success(vkResetFences(gpu->device, 1, &fence));
    assert_result(vkGetFenceStatus(gpu->device, fence), VK_NOT_READY);
}

static void test_batches_run_in_order(void **state)
{
    enum {
        COUNT = 40
    };
    VkCommandBufferSubmitInfo commands[COUNT];
    VkSubmitInfo2 batches[COUNT / 2];
    for (uint32_t i = 0; i < COUNT; i++) {
        commands[i] =
            (VkCommandBufferSubmitInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO,
                                        .commandBuffer = copying_commands(GPU_COMPUTE, i, i + 1)};
        batches[i / 2] =
            (VkSubmitInfo2){VK_STRUCTURE_TYPE_SUBMIT_INFO_2, .commandBufferInfoCount = 2,
                            .pCommandBufferInfos = &commands[i & ~1u]};
    }
    slots.words[0] = 77;
    VkFence fence = gpu_fence(gpu);
    assert_success(vkQueueSubmit2(gpu->queues[GPU_COMPUTE], COUNT_OF(batches), batches, fence));
    assert_success(gpu_wait(gpu, fence));
    assert_int_equal(slots.words[COUNT], 77);
}

static void test_a_timeline_may_be_awaited_before_its_signal(void **state)
{
    VkSemaphore timeline = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const uint64_t start = UINT64_C(1) << 40;
    for (int family = GPU_FAMILY_COUNT - 1; family >= 0; family--)
        assert_success(gpu_submit(
            gpu, (struct gpu_submission){family, copying_commands(family, family, family + 1),
                                         timeline, timeline, start + family, start + family + 1}));
    assert_result(wait_from_host(timeline, 1, 0), VK_TIMEOUT);

    slots.words[0] = 5;
    signal_from_host(timeline, start);
    assert_success(wait_from_host(timeline, start + GPU_FAMILY_COUNT, GPU_TIMEOUT));
    assert_slots(5, 5, 5, 5);
    uint64_t value;
    assert_success(vkGetSemaphoreCounterValue(gpu->device, timeline, &value));
    assert_int_equal(value, start + GPU_FAMILY_COUNT);
}

static void test_binary_semaphores_pass_work_to_and_fro(void **state)
{
    VkSemaphore there = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY),
                back = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY);
    VkCommandBuffer add = marking_commands(PRIMARY, SIMULTANEOUS, 0, 1);
    for (uint32_t turn = 1; turn <= 100; turn++) {
        assert_success(gpu_submit(
            gpu, (struct gpu_submission){GPU_COMPUTE, add, turn > 1 ? back : NULL, there}));
        assert_success(gpu_submit(
            gpu, (struct gpu_submission){GPU_TRANSFER, copying_commands(GPU_TRANSFER, 0, turn),
                                         there, back}));
    }
    assert_success(vkDeviceWaitIdle(gpu->device));
    for (uint32_t turn = 1; turn <= 100; turn++)
        assert_int_equal(slots.words[turn], turn);
}

static void test_a_blocked_queue_holds_up_no_other(void **state)
{
    const VkFence fences[] = {gpu_fence(gpu), gpu_fence(gpu)};
    assert_success(submit_held(VK_NULL_HANDLE));
    assert_success(gpu_submit(gpu, (struct gpu_submission){GPU_COMPUTE, .fence = fences[0]}));
    slots.words[0] = 3;
    assert_success(gpu_submit(
        gpu, (struct gpu_submission){GPU_SECOND_COMPUTE, copying_commands(GPU_SECOND_COMPUTE, 0, 1),
                                     .fence = fences[1]}));

    assert_success(vkWaitForFences(gpu->device, 2, fences, VK_FALSE, GPU_TIMEOUT));
    assert_result(vkWaitForFences(gpu->device, 2, fences, VK_TRUE, 0), VK_TIMEOUT);
    assert_slots(3, 3);
    release_held();
}

static void test_events_pass_between_host_and_device(void **state)
{
    VkEvent from_device = gpu_event(gpu), from_host = gpu_event(gpu);
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdFillBuffer(commands, slots.handle, 0, 4, 8);
    record_pause(commands, from_device, from_host);
    vkCmdCopyBuffer(commands, slots.handle, slots.handle, 1, &(VkBufferCopy){4, 8, 4});
    vkCmdResetEvent2(commands, from_device, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(gpu_submit(gpu, (struct gpu_submission){.commands = commands}));

    wait_for_event(from_device);
    slots.words[1] = slots.words[0] + 1;
    assert_success(vkSetEvent(gpu->device, from_host));
    assert_success(vkQueueWaitIdle(gpu->queues[GPU_COMPUTE]));
    assert_slots(8, 9, 9);
    assert_result(vkGetEventStatus(gpu->device, from_device), VK_EVENT_RESET);
}

static void test_a_signalled_fence_lets_everything_go(void **state)
{
    VkFence fence = gpu_fence(gpu);
    const size_t lasting_objects = gpu->object_count;
    for (uint32_t round = 0; round < 300; round++) {
        const struct gpu_buffer source = gpu_buffer(gpu, 4);
        source.words[0] = round;
        VkCommandBuffer commands =
            gpu_allocate_commands(gpu, gpu_pool(gpu, GPU_COMPUTE, 0), PRIMARY);
        assert_success(gpu_try_begin(commands, 0));
        vkCmdCopyBuffer(commands, source.handle, slots.handle, 1, &(VkBufferCopy){.size = 4});
        assert_success(vkEndCommandBuffer(commands));
        assert_success(gpu_submit(
            gpu, (struct gpu_submission){.commands = commands,
                                         .signal = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY),
                                         .fence = fence}));
        while (vkGetFenceStatus(gpu->device, fence) == VK_NOT_READY)
            continue;
        gpu_destroy_since(gpu, lasting_objects);
        assert_success(vkResetFences(gpu->device, 1, &fence));
        assert_slots(round);
    }
}

enum {
    THREAD_COUNT = GPU_TRANSFER,
    ROUND_COUNT = 60,
    GROUP_COUNT = 3000
};

struct submitter {
    pthread_t thread;
    enum gpu_family family;
    VkFence fence;
    VkPipeline pipeline;
    const struct generated *generated;
    VkResult result;
};

/* cmocka can fail only on the main thread, so this keeps its first error for later. */
static void *record_and_submit(void *argument)
{
    struct submitter *submitter = argument;
    VkCommandBuffer commands = gpu_allocate_commands(gpu, gpu->pools[submitter->family], PRIMARY);
    for (int round = 0; round < ROUND_COUNT && submitter->result == VK_SUCCESS; round++) {
        submitter->result |= gpu_try_begin(commands, ONE_TIME);
        gpu_bind(commands, submitter->pipeline, NULL);
        push_mark(commands, SLOT_COUNT - 1, 1);
        vkCmdDispatch(commands, GROUP_COUNT, 1, 1);
        generated_execute(submitter->generated, commands, false);
        submitter->result |= vkEndCommandBuffer(commands);
        submitter->result |= gpu_submit(
            gpu, (struct gpu_submission){submitter->family, commands, .fence = submitter->fence});
        submitter->result |= gpu_wait(gpu, submitter->fence);
        submitter->result |= vkResetFences(gpu->device, 1, &submitter->fence);
    }
    return NULL;
}

static void test_threads_use_their_own_queues_and_shared_pipelines(void **state)
{
    enum {
        SEQUENCE_COUNT = 8 * SLOT_COUNT
    };
    struct generated generated[THREAD_COUNT];
    struct submitter submitters[THREAD_COUNT];
    VkPipeline pipeline = create_marker();
    for (int i = 0; i < THREAD_COUNT; i++) {
        init_marking_sequences(&generated[i], state,
                               (struct generated_options){.sequence_count = SEQUENCE_COUNT});
        gpu_finish(gpu, begin_generated(&generated[i]));
        submitters[i] = (struct submitter){.family = i, gpu_fence(gpu), pipeline, &generated[i]};
    }
    for (int i = 0; i < THREAD_COUNT; i++)
        assert_int_equal(
            pthread_create(&submitters[i].thread, NULL, record_and_submit, &submitters[i]), 0);
    for (int i = 0; i < 10; i++)
        gpu_destroy(gpu, create_marker());
    for (int i = 0; i < THREAD_COUNT; i++)
        pthread_join(submitters[i].thread, NULL);

    for (int i = 0; i < THREAD_COUNT; i++)
        assert_success(submitters[i].result);
    const uint32_t runs = THREAD_COUNT * ROUND_COUNT;
    assert_slots(80 * runs, 160 * runs);
    assert_int_equal(slots.words[SLOT_COUNT - 1], (160 + GROUP_COUNT) * runs);
}

static void test_one_command_buffer_runs_on_two_queues_at_once(void **state)
{
    enum {
        RUNS = 50
    };
    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_COMPUTE, PRIMARY, SIMULTANEOUS);
    VkCommandBuffer secondary = marking_commands(SECONDARY, SIMULTANEOUS, 0, 1);
    vkCmdExecuteCommands(commands, 2, (VkCommandBuffer[]){secondary, secondary});
    assert_success(vkEndCommandBuffer(commands));

    const VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                               .pCommandBuffers = &commands};
    VkQueue queues[2] = {gpu->queues[GPU_COMPUTE]};
    vkGetDeviceQueue(gpu->device, gpu->families[GPU_COMPUTE], 1, &queues[1]);
    for (int i = 0; i < RUNS; i++)
        assert_success(vkQueueSubmit(queues[i % 2], 1, &info, VK_NULL_HANDLE));
    assert_success(vkDeviceWaitIdle(gpu->device));
    assert_slots(2 * RUNS);
}

static void test_large_transfers_finish_before_the_barrier(void **state)
{
    enum {
        WORDS = (1 << 20) + 3
    };
    const struct gpu_buffer first = gpu_buffer(gpu, 4 * WORDS), second = gpu_buffer(gpu, 4 * WORDS);
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdFillBuffer(commands, first.handle, 0, VK_WHOLE_SIZE, 0x01020304);
    gpu_barrier(commands);
    vkCmdCopyBuffer(commands, first.handle, second.handle, 1, &(VkBufferCopy){.size = first.size});
    gpu_finish(gpu, commands);
    for (size_t i = 0; i < WORDS; i++)
        if (second.words[i] != 0x01020304)
            fail_msg("word %zu is %#x", i, second.words[i]);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(test_submit_returns_before_the_work_is_done),
        TEST(test_batches_run_in_order),
        TEST(test_a_timeline_may_be_awaited_before_its_signal),
        TEST(test_binary_semaphores_pass_work_to_and_fro),
        TEST(test_a_blocked_queue_holds_up_no_other),
        TEST(test_events_pass_between_host_and_device),
        TEST(test_a_signalled_fence_lets_everything_go),
        TEST_NV_AND_EXT(test_threads_use_their_own_queues_and_shared_pipelines),
        TEST_WITH(test_threads_use_their_own_queues_and_shared_pipelines, "TUFF_THREADS=1"),
        TEST_WITH(test_threads_use_their_own_queues_and_shared_pipelines, "TUFF_THREADS=7"),
        TEST(test_one_command_buffer_runs_on_two_queues_at_once),
        TEST(test_large_transfers_finish_before_the_barrier),
    };
    return RUN_TESTS(tests, argc, argv);
}
