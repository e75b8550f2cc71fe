/* What ordinary commands do: transfers, dispatches, secondaries, conditions and queries. */
#include "tests/api/fixture.h"

static void test_transfers_touch_only_their_range(void **state)
{
    uint32_t words[] = {0x11223344, 0x55667788};
    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_TRANSFER, PRIMARY, 0);
    vkCmdFillBuffer(commands, slots.handle, 4, 8, 9);
    vkCmdUpdateBuffer(commands, slots.handle, 16, sizeof words, words);
    words[0] = 0; /* it was copied when it was recorded */
    gpu_barrier(commands);
    vkCmdCopyBuffer(commands, slots.handle, slots.handle, 2,
                    (VkBufferCopy[]){{17, 25, 2}, {4, 28, 1}});
    assert_success(vkEndCommandBuffer(commands));
    assert_success(gpu_submit(gpu, (struct gpu_submission){GPU_TRANSFER, commands}));
    assert_success(vkQueueWaitIdle(gpu->queues[GPU_TRANSFER]));
    assert_slots(0, 9, 9, 0, 0x11223344, 0x55667788, 0x00223300, 9, 0);
}

static void test_each_dispatch_keeps_its_own_push_constants(void **state)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    bind_marker(commands);
    push_mark(commands, 0, 3);
    for (uint32_t slot = 0; slot < 4; slot++) {
        vkCmdPushConstants(commands, gpu->push_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof slot,
                           &slot);
        vkCmdDispatch(commands, slot, 2, 5);
    }
    gpu_finish(gpu, commands);
    assert_slots(0, 30, 60, 90);
}

static void test_all_4096_bytes_of_push_constants_arrive(void **state)
{
    VkPipeline pipeline = glsl_pipeline(
        "layout(local_size_x = 255) in;\n"
        "layout(buffer_reference) buffer Slots { uint at[]; };\n"
        "layout(push_constant) uniform Push { uvec2 unused; Slots slots; uvec4 rows[255]; };\n"
        "void main() { slots.at[gl_LocalInvocationIndex] = rows[gl_LocalInvocationIndex].w; }\n",
        gpu->push_layout);
    uint32_t words[1020];
    for (uint32_t i = 0; i < COUNT_OF(words); i++)
        words[i] = i;
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdPushConstants(commands, gpu->push_layout, VK_SHADER_STAGE_COMPUTE_BIT, 16, sizeof words,
                       words);
    push_mark(commands, 0, 0);
    gpu_bind(commands, pipeline, NULL);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
    for (uint32_t i = 0; i < 255; i++)
        assert_int_equal(slots.words[i], 4 * i + 3);
}

static void test_an_indirect_count_is_read_when_it_runs(void **state)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    record_mark(commands, 1, 2);
    record_mark(commands, 2, 3);
    record_mark(commands, 3, 4);
    push_mark(commands, 0, 1);
    vkCmdDispatchIndirect(commands, slots.handle, 4);
    gpu_finish(gpu, commands);
    assert_slots(24);
}

static void test_a_base_shifts_the_ids_but_not_the_count(void **state)
{
    VkComputePipelineCreateInfo info = gpu_pipeline_info(
        glsl_module("layout(buffer_reference) buffer Slots { uint at[]; };\n"
                    "layout(push_constant) uniform Mark { uvec2 unused; Slots slots; };\n"
                    "void main() {\n"
                    "    slots.at[gl_WorkGroupID.x] = 100 * gl_WorkGroupID.z + 10 * "
                    "gl_GlobalInvocationID.y + gl_NumWorkGroups.x;\n"
                    "}\n"),
        gpu->push_layout);
    info.flags = VK_PIPELINE_CREATE_DISPATCH_BASE_BIT;
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdSetDeviceMask(commands, 1);
    gpu_bind(commands, gpu_pipeline(gpu, &info), NULL);
    push_mark(commands, 0, 0);
    vkCmdDispatchBase(commands, 1, 4, 7, 2, 1, 1);
    gpu_finish(gpu, commands);
    assert_slots(0, 742, 742, 0);
}

static void test_secondaries_nest(void **state)
{
    VkCommandBuffer commands = marking_commands(SECONDARY, SIMULTANEOUS, 0, 1);
    for (int level = 1; level <= 5; level++) {
        VkCommandBuffer inner = commands;
        commands = gpu_begin_on(gpu, GPU_COMPUTE, level < 5 ? SECONDARY : PRIMARY, SIMULTANEOUS);
        vkCmdExecuteCommands(commands, 2, (VkCommandBuffer[]){inner, inner});
        record_mark(commands, 1, 1);
        assert_success(vkEndCommandBuffer(commands));
    }
    assert_success(gpu_run(gpu, commands));
    assert_slots(32, 31);
}

static void test_a_condition_skips_dispatches_but_not_transfers(void **state)
{
    const VkCommandBufferInheritanceConditionalRenderingInfoEXT inherited = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_CONDITIONAL_RENDERING_INFO_EXT,
        .conditionalRenderingEnable = VK_TRUE,
    };
    const VkCommandBufferBeginInfo begin_info = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = SIMULTANEOUS,
        .pInheritanceInfo =
            &(VkCommandBufferInheritanceInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                              &inherited},
    };
    VkCommandBuffer secondary = gpu_allocate_commands(gpu, gpu->pools[GPU_COMPUTE], SECONDARY);
    assert_success(vkBeginCommandBuffer(secondary, &begin_info));
    record_mark(secondary, 1, 1);
    assert_success(vkEndCommandBuffer(secondary));

    const struct gpu_buffer predicate = gpu_buffer(gpu, 8);
    VkCommandBuffer commands = gpu_begin(gpu);
    for (uint32_t way = 0; way < 4; way++) {
        vkCmdFillBuffer(commands, predicate.handle, 4, 4, way & 1 ? 0x100 : 0);
        gpu_barrier(commands);
        begin_condition(commands, predicate.handle, 4, way & 2);
        record_mark(commands, 0, 1 << way);
        vkCmdExecuteCommands(commands, 1, &secondary);
        vkCmdFillBuffer(commands, slots.handle, 12 + 4 * way, 4, 7);
        EXTENSION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
        record_mark(commands, 2, 1);
    }
    gpu_finish(gpu, commands);
    assert_slots(2 + 4, 2, 4, 7, 7, 7, 7);
}

static VkQueryPool create_queries(VkQueryType type)
{
    const VkQueryPoolCreateInfo info = {
        VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
        .queryType = type,
        .queryCount = 2,
        .pipelineStatistics = VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT,
    };
    VkQueryPool pool;
    assert_success(vkCreateQueryPool(gpu->device, &info, NULL, &pool));
    vkResetQueryPool(gpu->device, pool, 0, 2);
    return gpu_own(gpu, VK_OBJECT_TYPE_QUERY_POOL, pool);
}

static void test_timestamps_rise(void **state)
{
    VkQueryPool pool = create_queries(VK_QUERY_TYPE_TIMESTAMP);
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, pool, 0);
    vkCmdFillBuffer(commands, gpu_buffer(gpu, 1 << 20).handle, 0, VK_WHOLE_SIZE, 1);
    vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 1);
    uint64_t times[2];
    assert_result(vkGetQueryPoolResults(gpu->device, pool, 0, 2, sizeof times, times, 8,
                                        VK_QUERY_RESULT_64_BIT),
                  VK_NOT_READY);
    gpu_finish(gpu, commands);
    assert_success(vkGetQueryPoolResults(gpu->device, pool, 0, 2, sizeof times, times, 8,
                                         VK_QUERY_RESULT_64_BIT));
    assert_true(times[0] < times[1]);
}

static void test_statistics_count_invocations(void **state)
{
    VkQueryPool pool = create_queries(VK_QUERY_TYPE_PIPELINE_STATISTICS);
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    VkPipeline wide = glsl_pipeline("layout(local_size_x = 5, local_size_y = 2) in;\n"
                                    "void main() {}\n",
                                    gpu->push_layout);
    VkCommandBuffer commands = begin_generated(&generated);
    record_mark(commands, 9, 1);
    vkCmdBeginQuery(commands, pool, 0, 0);
    generated_execute(&generated, commands, false);
    gpu_bind(commands, wide, NULL);
    vkCmdDispatch(commands, 3, 1, 2);
    vkCmdEndQuery(commands, pool, 0);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_barrier(commands);
    vkCmdCopyQueryPoolResults(commands, pool, 0, 1, slots.handle, 0, 8,
                              VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    gpu_finish(gpu, commands);
    assert_slots(4 + 60, 1);
}

static void test_private_data_belongs_to_one_slot_and_object(void **state)
{
    const VkPrivateDataSlotCreateInfo info = {VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO};
    const uintptr_t commands = (uintptr_t)gpu_begin(gpu);
    for (int round = 0; round < 2; round++) {
        VkPrivateDataSlot slot;
        uint64_t value;
        assert_success(vkCreatePrivateDataSlot(gpu->device, &info, NULL, &slot));
        vkGetPrivateData(gpu->device, VK_OBJECT_TYPE_COMMAND_BUFFER, commands, slot, &value);
        assert_int_equal(value, 0);
        assert_success(vkSetPrivateData(gpu->device, VK_OBJECT_TYPE_COMMAND_BUFFER, commands, slot,
                                        UINT64_MAX));
        vkGetPrivateData(gpu->device, VK_OBJECT_TYPE_COMMAND_BUFFER, commands, slot, &value);
        assert_int_equal(value, UINT64_MAX);
        vkGetPrivateData(gpu->device, VK_OBJECT_TYPE_BUFFER, (uintptr_t)slots.handle, slot, &value);
        assert_int_equal(value, 0);
        vkDestroyPrivateDataSlot(gpu->device, slot, NULL);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(test_transfers_touch_only_their_range),
        TEST(test_each_dispatch_keeps_its_own_push_constants),
        TEST(test_all_4096_bytes_of_push_constants_arrive),
        TEST(test_an_indirect_count_is_read_when_it_runs),
        TEST(test_a_base_shifts_the_ids_but_not_the_count),
        TEST(test_secondaries_nest),
        TEST(test_a_condition_skips_dispatches_but_not_transfers),
        TEST(test_timestamps_rise),
        TEST_NV_AND_EXT(test_statistics_count_invocations),
        TEST(test_private_data_belongs_to_one_slot_and_object),
    };
    return RUN_TESTS(tests, argc, argv);
}
