/* Passes, pipelines and draws that must be refused by name, before anything runs. */
#include "tests/api/canvas.h"

#define REFUSED VK_ERROR_VALIDATION_FAILED

#define assert_refused(commands, ...)                         \
    do {                                                      \
        assert_result(vkEndCommandBuffer(commands), REFUSED); \
        assert_message(__VA_ARGS__);                          \
    } while (0)

static void a_draw_needs_a_pass_and_a_pipeline(void **state)
{
    const struct gpu_target target = canvas();
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind_graphics(commands, painter(&target), NULL);
    paint(commands, 0, 1);
    assert_refused(commands, "vkCmdDraw", "no render pass is active", "vkCmdDraw-renderpass");

    commands = begin_painting(&target);
    gpu_bind_graphics(commands, painter(&target), NULL);
    paint(commands, 0, 1);
    vkCmdEndRendering(commands);
    vkCmdDraw(commands, 3, 1, 0, 0);
    assert_refused(commands, "no render pass is active");

    commands = begin_painting(&target);
    bind_marker(commands);
    paint(commands, 0, 1);
    assert_refused(commands, "no graphics pipeline", "None-08606");

    commands = gpu_begin(gpu);
    vkCmdBindPipeline(commands, GRAPHICS, create_marker());
    assert_refused(commands, "pipelineBindPoint-00780");

    commands = gpu_begin(gpu);
    vkCmdClearAttachments(commands, 0, NULL, 0, NULL);
    assert_refused(commands, "vkCmdClearAttachments-renderpass");
}

static void only_family_0_draws(void **state)
{
    const struct gpu_target target = canvas();
    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_SECOND_COMPUTE, PRIMARY, 0);
    gpu_bind_graphics(commands, painter(&target), NULL);
    assert_refused(commands, "queue family 1 cannot run this command");
}

static void passes_begin_and_end_in_pairs(void **state)
{
    const struct gpu_target target = canvas();
    assert_refused(begin_painting(&target), "still active", "commandBuffer-00060");

    VkCommandBuffer commands = begin_painting(&target);
    gpu_begin_pass(commands, &target, (struct gpu_pass){0});
    assert_refused(commands, "already active");

    commands = gpu_begin(gpu);
    vkCmdEndRendering(commands);
    assert_refused(commands, "vkCmdEndRendering-None-06161");

    commands = begin_painting(&target);
    vkCmdEndRenderPass(commands);
    assert_refused(commands, "vkCmdEndRenderPass-renderpass");

    commands = continue_painting(0);
    vkCmdEndRendering(commands);
    assert_refused(commands, "vkCmdEndRendering-None-06161");
}

static void a_secondary_continues_a_pass_exactly_inside_one(void **state)
{
    const struct gpu_target target = canvas();
    VkCommandBuffer inner = continue_painting(0), commands = gpu_begin(gpu);
    assert_success(vkEndCommandBuffer(inner));
    vkCmdExecuteCommands(commands, 1, &inner);
    assert_refused(commands, "pCommandBuffers-00100");

    inner = marking_commands(SECONDARY, 0, 0, 1);
    commands = begin_painting(&target);
    vkCmdExecuteCommands(commands, 1, &inner);
    assert_refused(commands, "pCommandBuffers-00096");
}

static void assert_pass_refused(const struct gpu_target *target, struct gpu_pass pass,
                                const char *text)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_begin_pass(commands, target, pass);
    assert_refused(commands, "vkCmdBeginRendering", text);
}

static void every_attachment_must_hold_the_whole_pass(void **state)
{
    const struct gpu_target target = canvas();
    gpu_name(gpu, VK_OBJECT_TYPE_IMAGE_VIEW, target.colors[0].view, "strip");
    assert_pass_refused(&target, (struct gpu_pass){.area = {{1, 0}, {4, 1}}},
                        "4x1 at (1, 0), reaches outside the 4x1 of image view \"strip\"");
    assert_pass_refused(&target, (struct gpu_pass){.area = {{0, 0}, {4, 2}}}, "reaches outside");
    assert_pass_refused(&target, (struct gpu_pass){.area = {{-1, 0}, {2, 1}}}, "lies outside");
    assert_pass_refused(&target, (struct gpu_pass){.area = {{2, 0}, {UINT32_MAX, 1}}},
                        "lies outside");
    assert_pass_refused(&target, (struct gpu_pass){.view_mask = 4}, "needs 3 layers");
    assert_pass_refused(&target, (struct gpu_pass){.view_mask = 1U << 31}, "viewMask-06128");

    struct gpu_target odd = target;
    odd.layers = 2;
    assert_pass_refused(&odd, (struct gpu_pass){0}, "needs 2 layers");
    odd.layers = 0;
    assert_pass_refused(&odd, (struct gpu_pass){0}, "not 0");
}

static void attachments_must_agree(void **state)
{
    const struct gpu_target plain =
        canvas_with((struct gpu_target_options){.depth = VK_FORMAT_D16_UNORM});
    const struct gpu_target sampled = canvas_with((struct gpu_target_options){.samples = 4});

    struct gpu_target mixed = plain;
    mixed.colors[0] = sampled.colors[0];
    assert_pass_refused(&mixed, (struct gpu_pass){0},
                        "has 1 samples, but another attachment has 4");

    mixed = plain;
    mixed.colors[0].view = plain.depth_attachment;
    assert_pass_refused(&mixed, (struct gpu_pass){0}, "not one for a colour attachment");

    mixed = sampled;
    mixed.resolved[0] = sampled.colors[0];
    assert_pass_refused(&mixed, (struct gpu_pass){0}, "imageView-06864");
    mixed.resolved[0] = gpu_color_target(gpu, VK_FORMAT_R8_UINT, CANVAS_WIDTH, 1).colors[0];
    assert_pass_refused(&mixed, (struct gpu_pass){0}, "imageView-06865");
    mixed.resolved[0] = gpu_color_target(gpu, CANVAS_FORMAT, 1, 1).colors[0];
    assert_pass_refused(&mixed, (struct gpu_pass){0}, "reaches outside");

    VkCommandBuffer commands = begin_painting(&sampled);
    gpu_bind_graphics(commands, painter(&plain), NULL);
    paint(commands, 0, 1);
    assert_refused(commands, "rasterizationSamples is 1, but the attachments have 4");
}

static void what_a_draw_uses_must_outlive_it(void **state)
{
    static const char *const causes[] = {"image view", "image ", "had its memory freed", "pipeline",
                                         "buffer \"vertices\""};
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        const struct gpu_target target = canvas();
        const struct gpu_buffer vertices = gpu_buffer(gpu, 64);
        VkPipeline pipeline = painter(&target);
        gpu_name(gpu, VK_OBJECT_TYPE_BUFFER, vertices.handle, "vertices");
        VkCommandBuffer commands = begin_painting(&target);
        gpu_bind_graphics(commands, pipeline, NULL);
        gpu_bind_vertices(commands, 0, vertices);
        paint(commands, 0, 1);
        vkCmdEndRendering(commands);
        assert_success(vkEndCommandBuffer(commands));

        const struct gpu_image *image = &target.colors[0];
        gpu_destroy(gpu, (void *[]){image->view, image->handle, image->memory, pipeline,
                                    vertices.handle}[i]);
        assert_result(gpu_run(gpu, commands), REFUSED);
        assert_message("vkQueueSubmit", causes[i], "after it was recorded");
    }
}

static void what_is_already_gone_is_named_at_once(void **state)
{
    struct gpu_target target = canvas();
    VkPipeline pipeline = painter(&target);
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline, "brief");
    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, pipeline, NULL);
    gpu_destroy(gpu, pipeline);
    paint(commands, 0, 1);
    assert_refused(commands, "pipeline \"brief\" was destroyed after it was bound");

    gpu_name(gpu, VK_OBJECT_TYPE_IMAGE, target.colors[0].handle, "strip");
    gpu_destroy(gpu, target.colors[0].handle);
    assert_pass_refused(&target, (struct gpu_pass){0}, "image \"strip\" was destroyed");
}

static void indirect_draws_must_lie_in_their_buffers(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_buffer records = gpu_buffer(gpu, 2 * sizeof(VkDrawIndirectCommand));
    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, painter(&target), NULL);
    vkCmdDrawIndirect(commands, records.handle, 0, 3, sizeof(VkDrawIndirectCommand));
    assert_refused(commands, "drawCount-00488");

    commands = begin_painting(&target);
    gpu_bind_graphics(commands, painter(&target), NULL);
    vkCmdDrawIndirectCount(commands, records.handle, 0, records.handle, records.size, 1, 16);
    assert_refused(commands, "countBufferOffset-04129");
}

static void state_must_be_within_the_limits(void **state)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdSetViewport(commands, gpu->properties.limits.maxViewports, 1, &(VkViewport){0});
    assert_refused(commands, "vkCmdSetViewport", "past the limit");

    commands = gpu_begin(gpu);
    gpu_bind_vertices(commands, gpu->properties.limits.maxVertexInputBindings, slots);
    assert_refused(commands, "firstBinding-00625");

    commands = gpu_begin(gpu);
    vkCmdBindIndexBuffer(commands, slots.handle, slots.size + 4, VK_INDEX_TYPE_UINT32);
    assert_refused(commands, "offset-08782");

    commands = gpu_begin(gpu);
    EXTENSION(gpu, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_16_BIT);
    assert_refused(commands, "not 16");
}

static void assert_pipeline_refused(const struct gpu_graphics *state, const char *text)
{
    VkPipeline pipeline;
    VkShaderModule vertex =
        gpu_glsl_module(gpu, VK_SHADER_STAGE_VERTEX_BIT, GPU_COVERING_VERTEX_SHADER);
    assert_result(gpu_try_graphics_pipeline(gpu, state, vertex, NULL, &pipeline), REFUSED);
    assert_message("vkCreateGraphicsPipelines", text);
}

static void a_pipeline_that_cannot_draw_is_not_made(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_graphics good = gpu_graphics(gpu, &target, NULL);
    struct gpu_graphics bad = good;
    bad.next = &(VkGraphicsPipelineLibraryCreateInfoEXT){
        VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
        .flags = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT};
    assert_pipeline_refused(&bad, "is no library");

    bad = good;
    bad.layout = VK_NULL_HANDLE;
    assert_pipeline_refused(&bad, "no layout");

    bad = good;
    bad.viewport.viewportCount = gpu->properties.limits.maxViewports + 1;
    assert_pipeline_refused(&bad, "maxViewports");

    bad = good;
    bad.multisample.rasterizationSamples = VK_SAMPLE_COUNT_16_BIT;
    assert_pipeline_refused(&bad, "not 16");

    bad = good;
    gpu_add_binding(&bad, 16, VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&bad, VK_FORMAT_BC1_RGB_UNORM_BLOCK, 0);
    assert_pipeline_refused(&bad, "not one for vertex buffers");
    bad.attributes[0] = (VkVertexInputAttributeDescription){32, 0, VK_FORMAT_R32_SFLOAT};
    assert_pipeline_refused(&bad, "beyond the limits");
}

static void an_unbound_vertex_buffer_is_refused_if_strict(void **state)
{
    const struct gpu_target target = canvas();
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    gpu_add_binding(&graphics, 16, VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&graphics, VK_FORMAT_R32G32B32A32_SFLOAT, 0);
    VkPipeline pipeline = gpu_glsl_graphics(
        gpu, &graphics, "layout(location = 0) in vec4 p; void main() { gl_Position = p; }", NULL);
    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, pipeline, NULL);
    paint(commands, 0, 1);
    assert_refused(commands, "binding 0, which has no vertex buffer");
}

static void a_secondary_does_not_inherit_the_viewport(void **state)
{
    const struct gpu_target target = canvas();
    for (int has_viewport = 0; has_viewport < 2; has_viewport++) {
        VkCommandBuffer commands = continue_painting(0);
        gpu_bind_graphics(commands, painter(&target), NULL);
        if (has_viewport)
            vkCmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, 1, 1});
        vkCmdDraw(commands, 3, 1, 0, 0);
        assert_refused(commands, has_viewport ? "the scissor is" : "the viewport is",
                       "not been set");
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(a_draw_needs_a_pass_and_a_pipeline),
        TEST(only_family_0_draws),
        TEST(passes_begin_and_end_in_pairs),
        TEST(a_secondary_continues_a_pass_exactly_inside_one),
        TEST(every_attachment_must_hold_the_whole_pass),
        TEST(attachments_must_agree),
        TEST(what_a_draw_uses_must_outlive_it),
        TEST(what_is_already_gone_is_named_at_once),
        TEST(indirect_draws_must_lie_in_their_buffers),
        TEST(state_must_be_within_the_limits),
        TEST(a_pipeline_that_cannot_draw_is_not_made),
        TEST_WITH(an_unbound_vertex_buffer_is_refused_if_strict, "TUFF_DEBUG=strict"),
        TEST_WITH(a_secondary_does_not_inherit_the_viewport, "TUFF_DEBUG=strict"),
    };
    return RUN_TESTS(tests, argc, argv);
}
