/* Occlusion queries, statistics and timestamps around draws. */
#include "tests/api/canvas.h"

#define STATISTIC(name) VK_QUERY_PIPELINE_STATISTIC_##name##_BIT
#define PRECISE VK_QUERY_CONTROL_PRECISE_BIT

enum {
    QUERY_COUNT = 4
};

static VkQueryPool query_pool(VkQueryType type, VkQueryPipelineStatisticFlags statistics)
{
    const VkQueryPoolCreateInfo info = {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = type,
                                        QUERY_COUNT, statistics};
    VkQueryPool pool;
    assert_success(vkCreateQueryPool(gpu->device, &info, NULL, &pool));
    vkResetQueryPool(gpu->device, pool, 0, QUERY_COUNT);
    return gpu_own(gpu, VK_OBJECT_TYPE_QUERY_POOL, pool);
}

/* Into the slots. */
static VkResult read_queries(VkQueryPool pool, uint32_t count, uint32_t values_each)
{
    return vkGetQueryPoolResults(gpu->device, pool, 0, count, slots.size, slots.data,
                                 values_each * sizeof(uint32_t), 0);
}

static void an_occlusion_query_counts_only_its_own_draws(void **state)
{
    const struct gpu_target target =
        canvas_with((struct gpu_target_options){.depth = VK_FORMAT_D16_UNORM, .samples = 4});
    VkQueryPool pool = query_pool(VK_QUERY_TYPE_OCCLUSION, 0);
    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, painter(&target), NULL);
    paint(commands, 0, 1);
    vkCmdBeginQuery(commands, pool, 0, PRECISE);
    paint(commands, 1, 1);
    paint(commands, 2, 1);
    vkCmdEndQuery(commands, pool, 0);
    paint(commands, 3, 1);
    vkCmdBeginQuery(commands, pool, 1, PRECISE);
    paint(commands, 3, 2); /* which is no nearer */
    vkCmdEndQuery(commands, pool, 1);
    finish_painting(commands);
    assert_success(read_queries(pool, 2, 1));
    assert_slots(8, 0);
}

static void statistics_and_occlusion_run_together(void **state)
{
    const struct gpu_target target = canvas();
    VkQueryPool occlusion = query_pool(VK_QUERY_TYPE_OCCLUSION, 0);
    VkQueryPool statistics =
        query_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS,
                   STATISTIC(INPUT_ASSEMBLY_VERTICES) | STATISTIC(INPUT_ASSEMBLY_PRIMITIVES) |
                       STATISTIC(CLIPPING_INVOCATIONS) | STATISTIC(COMPUTE_SHADER_INVOCATIONS));
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdBeginQuery(commands, statistics, 0, 0);
    record_slot_shader(commands, slot_shader(5, "void main() { a[100 + I] = 1; }"), 1);
    gpu_begin_pass(commands, &target, (struct gpu_pass){0});
    gpu_bind_graphics(commands, painter(&target), NULL);
    paint(commands, 0, 1);
    vkCmdBeginQuery(commands, occlusion, 0, PRECISE);
    vkCmdDraw(commands, 3, 3, 0, 0);
    vkCmdEndQuery(commands, occlusion, 0);
    vkCmdEndRendering(commands);
    vkCmdEndQuery(commands, statistics, 0);
    gpu_finish(gpu, commands);
    assert_success(read_queries(statistics, 1, 4));
    assert_slots(12, 4, 4, 5);
    assert_success(read_queries(occlusion, 1, 1));
    assert_slots(3);
}

static void a_secondary_draws_into_its_primarys_query(void **state)
{
    const struct gpu_target target = canvas();
    VkQueryPool pool = query_pool(VK_QUERY_TYPE_OCCLUSION, 0);
    VkCommandBuffer inner = continue_painting(0), commands = gpu_begin(gpu);
    gpu_bind_graphics(inner, painter(&target), NULL);
    paint(inner, 0, 1);
    assert_success(vkEndCommandBuffer(inner));
    vkCmdBeginQuery(commands, pool, 0, PRECISE);
    gpu_begin_pass(commands, &target,
                   (struct gpu_pass){.flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT});
    vkCmdExecuteCommands(commands, 2, (VkCommandBuffer[]){inner, inner});
    vkCmdEndRendering(commands);
    vkCmdEndQuery(commands, pool, 0);
    gpu_finish(gpu, commands);
    assert_success(read_queries(pool, 1, 1));
    assert_slots(2);
}

static void with_multiview_a_query_takes_a_slot_for_each_view(void **state)
{
    const uint32_t views = 0xb;
    const struct gpu_target target = canvas_with((struct gpu_target_options){.layers = 4});
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    graphics.view_mask = views;
    VkQueryPool occlusion = query_pool(VK_QUERY_TYPE_OCCLUSION, 0);
    VkQueryPool times = query_pool(VK_QUERY_TYPE_TIMESTAMP, 0);
    VkCommandBuffer inner = continue_painting(views), commands = gpu_begin(gpu);
    gpu_bind_graphics(inner, painter_with(&graphics), NULL);
    vkCmdBeginQuery(inner, occlusion, 0, PRECISE);
    paint(inner, 0, 1);
    vkCmdEndQuery(inner, occlusion, 0);
    vkCmdWriteTimestamp(inner, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, times, 0);
    assert_success(vkEndCommandBuffer(inner));
    gpu_begin_pass(commands, &target,
                   (struct gpu_pass){.flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT,
                                     .view_mask = views});
    vkCmdExecuteCommands(commands, 1, &inner);
    finish_painting(commands);

    assert_success(read_queries(times, 3, 1));
    assert_result(read_queries(times, 4, 1), VK_NOT_READY);
    assert_success(read_queries(occlusion, 3, 1));
    assert_int_equal(slots.words[0] + slots.words[1] + slots.words[2], 3);

    inner = continue_painting(views);
    vkCmdBeginQuery(inner, occlusion, QUERY_COUNT - 2, 0);
    assert_result(vkEndCommandBuffer(inner), VK_ERROR_VALIDATION_FAILED);
    assert_message("3 queries from 2 reach past the 4");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(an_occlusion_query_counts_only_its_own_draws),
        TEST(statistics_and_occlusion_run_together),
        TEST(a_secondary_draws_into_its_primarys_query),
        TEST(with_multiview_a_query_takes_a_slot_for_each_view),
    };
    return RUN_TESTS(tests, argc, argv);
}
