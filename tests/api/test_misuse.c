/* Mistakes with command buffers get a message, and never a crash. */
#include "tests/api/fixture.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static VkCommandBuffer commands_without_their_pipeline(const char *name)
{
    VkPipeline pipeline = create_marker();
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline, "blur");
    gpu_name(gpu, VK_OBJECT_TYPE_COMMAND_BUFFER, commands, name);
    gpu_bind(commands, pipeline, NULL);
    push_mark(commands, 0, 100);
    vkCmdDispatch(commands, 1, 1, 1);
    assert_success(vkEndCommandBuffer(commands));
    gpu_destroy(gpu, pipeline);
    return commands;
}

static void test_nothing_of_a_refused_submission_runs(void **state)
{
    const VkCommandBuffer commands[] = {marking_commands(PRIMARY, ONE_TIME, 0, 1),
                                        commands_without_their_pipeline("blur pass")};
    VkSemaphore semaphore = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY);
    VkFence fence = gpu_fence(gpu);
    const VkSubmitInfo batches[] = {
        {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands[0],
         .signalSemaphoreCount = 1, .pSignalSemaphores = &semaphore},
        {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands[1]},
    };
    assert_result(vkQueueSubmit(gpu->queues[GPU_COMPUTE], 2, batches, fence),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("vkQueueSubmit: ", "\"blur pass\"", "pipeline \"blur\" was destroyed",
                   "[VUID-vkQueueSubmit-pCommandBuffers-00070]");
    assert_success(vkDeviceWaitIdle(gpu->device));
    assert_result(vkGetFenceStatus(gpu->device, fence), VK_NOT_READY);
    assert_slots(0);

    assert_success(vkQueueSubmit(gpu->queues[GPU_COMPUTE], 1, batches, VK_NULL_HANDLE));
    assert_success(gpu_submit(gpu, (struct gpu_submission){.wait = semaphore, .fence = fence}));
    assert_success(gpu_wait(gpu, fence));
    assert_slots(1);
}

static void test_submit2_names_its_own_rule(void **state)
{
    const VkCommandBufferSubmitInfo commands = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO,
                                                .commandBuffer =
                                                    commands_without_their_pipeline("pass")};
    const VkSubmitInfo2 batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO_2, .commandBufferInfoCount = 1,
                                 .pCommandBufferInfos = &commands};
    assert_result(vkQueueSubmit2(gpu->queues[GPU_COMPUTE], 1, &batch, VK_NULL_HANDLE),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("vkQueueSubmit2: ", "VUID-vkQueueSubmit2-commandBuffer-03874");
}

static void test_a_message_is_one_line_on_standard_error(void **state)
{
    VkCommandBuffer commands = commands_without_their_pipeline("two\nlines \x1b[31m %s%n");
    FILE *capture = tmpfile();
    const int saved = dup(STDERR_FILENO);
    dup2(fileno(capture), STDERR_FILENO);
    const VkResult result = gpu_run(gpu, commands);
    dup2(saved, STDERR_FILENO);
    close(saved);
    char text[2048] = "";
    assert_true(pread(fileno(capture), text, sizeof text - 1, 0) > 0);
    fclose(capture);

    assert_result(result, VK_ERROR_VALIDATION_FAILED);
    assert_memory_equal(text, "tuff: vkQueueSubmit: ", 21);
    assert_string_equal(strchr(text, '\n'), "\n");
    assert_null(strchr(text, '\x1b'));
    assert_non_null(strstr(text, "%s%n"));
    assert_message("%s%n");
}

static void test_the_wrong_level_or_family_is_refused(void **state)
{
    assert_result(gpu_run(gpu, marking_commands(SECONDARY, 0, 0, 1)), VK_ERROR_VALIDATION_FAILED);
    assert_message("00075");
    VkCommandBuffer primary = marking_commands(PRIMARY, 0, 0, 1);
    assert_result(gpu_submit(gpu, (struct gpu_submission){GPU_TRANSFER, primary}),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("00074");

    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdExecuteCommands(commands, 1, &primary);
    assert_message("00088");
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);

    commands = gpu_begin_on(gpu, GPU_TRANSFER, PRIMARY, 0);
    vkCmdDispatch(commands, 1, 1, 1);
    assert_message("VUID-vkCmdDispatch-commandBuffer-cmdpool");
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_slots(0);
}

static void test_a_transfer_past_the_end_is_refused(void **state)
{
    const struct gpu_buffer small = gpu_buffer(gpu, 16);
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdCopyBuffer(commands, slots.handle, small.handle, 1, &(VkBufferCopy){.size = 20});
    assert_message("vkCmdCopyBuffer", "00116");
    assert_result(gpu_try_finish(gpu, commands), VK_ERROR_VALIDATION_FAILED);

    commands = gpu_begin(gpu);
    vkCmdFillBuffer(commands, small.handle, UINT64_MAX - 3, 8, 1);
    assert_message("vkCmdFillBuffer");
    assert_result(gpu_try_finish(gpu, commands), VK_ERROR_VALIDATION_FAILED);
}

/* Leaves the queue inside the command buffer, with a mark still to come. */
static VkCommandBuffer submit_and_stop_midway(VkCommandPool pool, VkEvent go_on)
{
    VkEvent reached = gpu_event(gpu);
    VkCommandBuffer commands = gpu_allocate_commands(gpu, pool, PRIMARY);
    gpu_name(gpu, VK_OBJECT_TYPE_COMMAND_BUFFER, commands, "busy");
    assert_success(gpu_try_begin(commands, 0));
    record_pause(commands, reached, go_on);
    record_mark(commands, 0, 1);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(gpu_submit(gpu, (struct gpu_submission){.commands = commands}));
    wait_for_event(reached);
    return commands;
}

static void test_running_work_outlives_its_command_buffer(void **state)
{
    const char *const calls[] = {"vkResetCommandBuffer", "vkBeginCommandBuffer",
                                 "vkResetCommandPool", "vkFreeCommandBuffers",
                                 "vkDestroyCommandPool"};
    for (size_t way = 0; way < COUNT_OF(calls); way++) {
        VkEvent go_on = gpu_event(gpu);
        VkCommandPool pool =
            gpu_pool(gpu, GPU_COMPUTE, VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT);
        VkCommandBuffer commands = submit_and_stop_midway(pool, go_on);
        if (way == 0)
            vkResetCommandBuffer(commands, VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT);
        else if (way == 1)
            gpu_try_begin(commands, 0);
        else if (way == 2)
            vkResetCommandPool(gpu->device, pool, VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT);
        else if (way == 3)
            vkFreeCommandBuffers(gpu->device, pool, 1, &commands);
        else
            gpu_destroy(gpu, pool);

        /* This would take over the memory, had it been given up. */
        commands = gpu_allocate_commands(gpu, way == 4 ? gpu->pools[GPU_COMPUTE] : pool, PRIMARY);
        assert_success(gpu_try_begin(commands, 0));
        for (int i = 0; i < 50; i++)
            record_mark(commands, 0, 1000);

        assert_success(vkSetEvent(gpu->device, go_on));
        assert_success(vkQueueWaitIdle(gpu->queues[GPU_COMPUTE]));
        assert_message(calls[way], "\"busy\"", "pending", "VUID-");
        assert_slots(way + 1);
    }
}

static void test_pending_work_outlives_what_it_uses(void **state)
{
    VkPipeline pipeline = create_marker();
    const struct gpu_buffer source = gpu_buffer(gpu, 1 << 20);
    source.words[0] = 7;
    VkCommandBuffer secondary = marking_commands(SECONDARY, 0, 2, 9), commands = gpu_begin(gpu);
    gpu_bind(commands, pipeline, NULL);
    push_mark(commands, 0, 5);
    vkCmdDispatch(commands, 1, 1, 1);
    vkCmdCopyBuffer(commands, source.handle, slots.handle, 1, &(VkBufferCopy){0, 4, 4});
    vkCmdExecuteCommands(commands, 1, &secondary);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(submit_held(commands));

    gpu_destroy(gpu, pipeline);
    assert_message("vkDestroyPipeline", "00765");
    gpu_destroy(gpu, source.memory);
    assert_message("vkFreeMemory", "00677");
    vkFreeCommandBuffers(gpu->device, gpu->pools[GPU_COMPUTE], 1, &secondary);
    assert_message("vkFreeCommandBuffers", "00047");
    release_held();
    assert_slots(5, 7, 9);
}

static VkCommandBuffer commands_whose_set_was_rewritten(void)
{
    const struct gpu_binding binding = gpu_storage(slots);
    const struct gpu_set set = gpu_set(gpu, &binding, 1);
    gpu_name(gpu, VK_OBJECT_TYPE_DESCRIPTOR_SET, set.handle, "inputs");
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands,
             glsl_pipeline("layout(binding = 0) buffer B { uint x; };\n"
                           "void main() { x++; }\n",
                           set.layout),
             &set);
    vkCmdDispatch(commands, 1, 1, 1);
    assert_success(vkEndCommandBuffer(commands));
    gpu_write_descriptor(gpu, set.handle, 0, 0, binding);
    return commands;
}

static void test_a_rewritten_set_warns_once_and_runs(void **state)
{
    VkCommandBuffer commands = commands_whose_set_was_rewritten();
    assert_success(gpu_run(gpu, commands));
    assert_message("\"inputs\"", "rewritten", "VUID-");
    assert_success(gpu_run(gpu, commands));
    assert_slots(2);
}

static void test_strict_mode_refuses_a_rewritten_set(void **state)
{
    assert_result(gpu_run(gpu, commands_whose_set_was_rewritten()), VK_ERROR_VALIDATION_FAILED);
    assert_message("\"inputs\"", "rewritten", "VUID-");
    assert_slots(0);
}

static void test_a_group_count_above_the_limit_is_reported(void **state)
{
    const uint32_t too_many = gpu->properties.limits.maxComputeWorkGroupCount[2] + 1;
    VkCommandBuffer commands = gpu_begin(gpu);
    bind_marker(commands);
    vkCmdDispatch(commands, 1, 1, too_many);
    assert_message("vkCmdDispatch", "00388");
    assert_result(gpu_try_finish(gpu, commands), VK_ERROR_VALIDATION_FAILED);

    const struct gpu_buffer count = gpu_buffer(gpu, sizeof(VkDispatchIndirectCommand));
    *(VkDispatchIndirectCommand *)count.data = (VkDispatchIndirectCommand){1, 1, too_many};
    commands = gpu_begin(gpu);
    bind_marker(commands);
    push_mark(commands, 0, 1);
    vkCmdDispatchIndirect(commands, count.handle, 0);
    assert_result(gpu_try_finish(gpu, commands), VK_ERROR_DEVICE_LOST);
    assert_message("00419");
    assert_slots(0);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(test_nothing_of_a_refused_submission_runs),
        TEST(test_submit2_names_its_own_rule),
        TEST(test_a_message_is_one_line_on_standard_error),
        TEST(test_the_wrong_level_or_family_is_refused),
        TEST(test_a_transfer_past_the_end_is_refused),
        TEST(test_running_work_outlives_its_command_buffer),
        TEST(test_pending_work_outlives_what_it_uses),
        TEST(test_a_rewritten_set_warns_once_and_runs),
        TEST_WITH(test_strict_mode_refuses_a_rewritten_set, "TUFF_DEBUG=strict"),
        TEST(test_a_group_count_above_the_limit_is_reported),
    };
    return RUN_TESTS(tests, argc, argv);
}
