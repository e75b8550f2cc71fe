/* Each arrow between a command buffer's five states. A submission shows the state: only an
 * executable buffer runs, and the message for any other says what it is. */
#include "tests/api/fixture.h"

#define assert_unfit(commands, ...)                                        \
    do {                                                                   \
        assert_result(gpu_run(gpu, commands), VK_ERROR_VALIDATION_FAILED); \
        assert_message("vkQueueSubmit", __VA_ARGS__);                      \
    } while (0)

static void test_allocated_is_initial_and_begun_is_recording(void **state)
{
    VkCommandBuffer commands = gpu_allocate_commands(gpu, gpu->pools[GPU_COMPUTE], PRIMARY);
    assert_unfit(commands, "initial", "00070");
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("vkEndCommandBuffer", "00059");

    assert_success(gpu_try_begin(commands, 0));
    record_mark(commands, 0, 1);
    assert_unfit(commands, "recording", "00070");
    assert_result(gpu_try_begin(commands, 0), VK_ERROR_VALIDATION_FAILED);
    assert_message("vkBeginCommandBuffer", "00049");

    gpu_finish(gpu, commands);
    assert_slots(1);
}

static void test_pending_returns_to_executable(void **state)
{
    VkCommandBuffer commands = marking_commands(PRIMARY, 0, 0, 1);
    assert_success(submit_held(commands));
    assert_slots(0);
    assert_unfit(commands, "pending", "00071");
    release_held();
    assert_success(gpu_run(gpu, commands));
    assert_slots(2);
}

static void test_one_time_submit_ends_invalid(void **state)
{
    VkCommandBuffer commands = marking_commands(PRIMARY, ONE_TIME, 0, 1);
    assert_success(gpu_run(gpu, commands));
    assert_unfit(commands, "invalid", "one-time");
    assert_slots(1);
}

static void test_simultaneous_use_may_be_pending_many_times(void **state)
{
    VkCommandBuffer commands = marking_commands(PRIMARY, SIMULTANEOUS, 0, 1);
    for (int i = 0; i < 5; i++)
        assert_success(submit_held(commands));
    release_held();
    assert_slots(5);
}

enum {
    STATE_RECORDING,
    STATE_EXECUTABLE,
    STATE_INVALID,
    STATE_COUNT
};

static VkCommandBuffer commands_in_state(int wanted)
{
    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_COMPUTE, PRIMARY, ONE_TIME);
    record_mark(commands, 0, wanted == STATE_INVALID ? 0 : 100);
    if (wanted != STATE_RECORDING)
        assert_success(vkEndCommandBuffer(commands));
    if (wanted == STATE_INVALID)
        assert_success(gpu_run(gpu, commands));
    return commands;
}

static void test_every_reset_leads_to_initial(void **state)
{
    for (int from = 0; from < STATE_COUNT; from++)
        for (VkFlags release = 0; release <= 1; release++) {
            VkCommandBuffer commands = commands_in_state(from);
            assert_success(vkResetCommandBuffer(commands, release));
            assert_unfit(commands, "initial");

            commands = commands_in_state(from);
            assert_success(vkResetCommandPool(gpu->device, gpu->pools[GPU_COMPUTE], release));
            assert_unfit(commands, "initial");

            assert_success(gpu_try_begin(commands, 0));
            record_mark(commands, 0, 1);
            gpu_finish(gpu, commands);
        }
    assert_slots(2 * STATE_COUNT);
}

static void test_begin_resets_implicitly(void **state)
{
    for (int from = STATE_EXECUTABLE; from <= STATE_INVALID; from++) {
        VkCommandBuffer commands = commands_in_state(from);
        assert_success(gpu_try_begin(commands, 0));
        record_mark(commands, 0, 1);
        gpu_finish(gpu, commands);
    }
    assert_slots(2);
}

static void test_reset_forgets_bound_state(void **state)
{
    VkCommandBuffer commands = marking_commands(PRIMARY, 0, 0, 1);
    assert_success(gpu_try_begin(commands, 0));
    vkCmdDispatch(commands, 1, 1, 1);
    assert_message("vkCmdDispatch", "08606");
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_unfit(commands, "invalid");
}

static void test_only_a_resettable_pool_lets_one_buffer_reset(void **state)
{
    VkCommandPool pool = gpu_pool(gpu, GPU_COMPUTE, VK_COMMAND_POOL_CREATE_TRANSIENT_BIT);
    VkCommandBuffer commands = gpu_allocate_commands(gpu, pool, PRIMARY);
    assert_success(gpu_try_begin(commands, 0));
    record_mark(commands, 0, 1);
    assert_success(vkEndCommandBuffer(commands));

    assert_result(vkResetCommandBuffer(commands, 0), VK_ERROR_VALIDATION_FAILED);
    assert_message("00046");
    assert_result(gpu_try_begin(commands, 0), VK_ERROR_VALIDATION_FAILED);
    assert_message("00050");
    assert_success(gpu_run(gpu, commands));
    assert_slots(1);
}

static void test_destroying_what_it_recorded_invalidates(void **state)
{
    VkPipeline pipeline = create_marker();
    VkEvent event = gpu_event(gpu);
    const struct gpu_buffer filled = gpu_buffer(gpu, 64), freed = gpu_buffer(gpu, 64),
                            bound = gpu_buffer(gpu, 64);
    const struct gpu_binding binding = gpu_storage(bound);
    const struct gpu_set set = gpu_set(gpu, &binding, 1);
    VkPipeline writer = glsl_pipeline("layout(binding = 0) buffer B { uint x; };\n"
                                      "void main() { x = 1; }\n",
                                      set.layout);

    VkCommandBuffer commands[5];
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        commands[i] = gpu_begin(gpu);
    gpu_bind(commands[0], pipeline, NULL);
    vkCmdSetEvent(commands[1], event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    vkCmdFillBuffer(commands[2], filled.handle, 0, 4, 1);
    vkCmdFillBuffer(commands[3], freed.handle, 0, 4, 1);
    gpu_bind(commands[4], writer, &set);
    vkCmdDispatch(commands[4], 1, 1, 1);

    void *const doomed[] = {pipeline, event, filled.handle, freed.memory, bound.handle};
    const char *const nouns[] = {"pipeline", "event", "buffer", "memory", "buffer"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_success(vkEndCommandBuffer(commands[i]));
        assert_success(gpu_run(gpu, commands[i]));
        gpu_destroy(gpu, doomed[i]);
        assert_unfit(commands[i], "invalid", nouns[i]);
    }
}

static void test_destroying_anything_else_does_not(void **state)
{
    VkCommandBuffer commands = marking_commands(PRIMARY, 0, 0, 1);
    gpu_destroy(gpu, create_marker());
    gpu_destroy(gpu, gpu_buffer(gpu, 64).handle);
    gpu_destroy(gpu, marker_module());
    gpu_destroy(gpu, gpu->push_layout);
    assert_success(gpu_run(gpu, commands));
    assert_slots(1);
}

static void test_a_new_object_at_the_same_address_does_not_revive_it(void **state)
{
    VkEvent event = gpu_event(gpu);
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    assert_success(vkEndCommandBuffer(commands));
    gpu_destroy(gpu, event);
    for (int i = 0; i < 8; i++)
        vkCmdSetEvent(gpu_begin(gpu), gpu_event(gpu), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    assert_unfit(commands, "invalid");
}

static void test_recording_becomes_invalid_too(void **state)
{
    VkPipeline pipeline = create_marker();
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, pipeline, NULL);
    gpu_destroy(gpu, pipeline);
    vkCmdDispatch(commands, 1, 1, 1);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("pipeline", "destroyed");
}

static void test_a_secondary_takes_its_callers_with_it(void **state)
{
    enum {
        RESET,
        BEGUN_AGAIN,
        FREED,
        RECORDED_ELSEWHERE,
        WAY_COUNT
    };
    for (int way = 0; way < WAY_COUNT; way++) {
        VkCommandBuffer inner = marking_commands(SECONDARY, 0, 0, 1);
        VkCommandBuffer primary =
            calling_commands(PRIMARY, 0, calling_commands(SECONDARY, 0, inner));
        assert_success(gpu_run(gpu, primary));
        gpu_name(gpu, VK_OBJECT_TYPE_COMMAND_BUFFER, inner, "inner");

        if (way == RESET)
            assert_success(vkResetCommandBuffer(inner, 0));
        else if (way == BEGUN_AGAIN)
            assert_success(gpu_try_begin(inner, 0));
        else if (way == FREED)
            vkFreeCommandBuffers(gpu->device, gpu->pools[GPU_COMPUTE], 1, &inner);
        else
            calling_commands(PRIMARY, 0, inner);
        assert_unfit(primary, "invalid", "\"inner\"");
    }
    assert_slots(WAY_COUNT);
}

static void test_a_primary_leaves_its_secondary_alone(void **state)
{
    VkCommandBuffer secondary = marking_commands(SECONDARY, SIMULTANEOUS, 0, 1);
    VkCommandBuffer first = calling_commands(PRIMARY, 0, secondary),
                    second = calling_commands(PRIMARY, 0, secondary);
    assert_success(submit_held(first));
    assert_success(submit_held(second));
    release_held();
    vkFreeCommandBuffers(gpu->device, gpu->pools[GPU_COMPUTE], 1, &first);
    assert_success(gpu_run(gpu, second));
    assert_slots(3);
}

static void test_a_one_time_secondary_invalidates_its_primary(void **state)
{
    VkCommandBuffer primary =
        calling_commands(PRIMARY, 0, marking_commands(SECONDARY, ONE_TIME, 0, 1));
    assert_success(gpu_run(gpu, primary));
    assert_unfit(primary, "invalid", "one-time");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(test_allocated_is_initial_and_begun_is_recording),
        TEST(test_pending_returns_to_executable),
        TEST(test_one_time_submit_ends_invalid),
        TEST(test_simultaneous_use_may_be_pending_many_times),
        TEST(test_every_reset_leads_to_initial),
        TEST(test_begin_resets_implicitly),
        TEST(test_reset_forgets_bound_state),
        TEST_WITH(test_only_a_resettable_pool_lets_one_buffer_reset, "TUFF_DEBUG=strict"),
        TEST(test_destroying_what_it_recorded_invalidates),
        TEST(test_destroying_anything_else_does_not),
        TEST(test_a_new_object_at_the_same_address_does_not_revive_it),
        TEST(test_recording_becomes_invalid_too),
        TEST(test_a_secondary_takes_its_callers_with_it),
        TEST(test_a_primary_leaves_its_secondary_alone),
        TEST(test_a_one_time_secondary_invalidates_its_primary),
    };
    return RUN_TESTS(tests, argc, argv);
}
