/* Each draw gets the state that was bound and set when it was recorded, from whichever source. */
#include "tests/api/canvas.h"
#include "tests/support/spirv.h"

#include <stdlib.h>

#define WILD ((void *)(uintptr_t)8) /* NOLINT(performance-no-int-to-ptr) */

/* Covers the viewport, and paints the attribute of its first vertex. */
static const char PASSING_VERTEX_SHADER[] =
    "layout(location = 0) in uint attribute_value; layout(location = 0) flat out uint value;"
    "void main() { gl_Position = vec4((gl_VertexIndex % 4 & ivec2(1, 2)) * vec2(4, 2) - 1, 0, 1);"
    "              value = attribute_value; }";
static const char PASSING_FRAGMENT_SHADER[] =
    "layout(location = 0) flat in uint value; layout(location = 0) out uint color;"
    "void main() { color = value; }";

static struct gpu_buffer counting_buffer(uint32_t first)
{
    const struct gpu_buffer buffer = gpu_buffer(gpu, 16 * sizeof(uint32_t));
    for (uint32_t i = 0; i < 16; i++)
        buffer.words[i] = first + i;
    return buffer;
}

static void choose_pixel(VkCommandBuffer commands, int32_t x)
{
    vkCmdSetScissor(commands, 0, 1, &(VkRect2D){{x, 0}, {1, 1}});
}

static void static_state_wins_while_its_pipeline_is_bound(void **state)
{
    const struct gpu_target target = canvas();
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    VkPipeline never_culls = painter_with(&graphics);
    graphics.raster.cullMode = VK_CULL_MODE_FRONT_AND_BACK;
    VkPipeline always_culls = painter_with(&graphics);
    gpu_add_dynamic(&graphics, VK_DYNAMIC_STATE_CULL_MODE);
    VkPipeline asks = painter_with(&graphics);

    VkCommandBuffer commands = begin_painting(&target);
    vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
    gpu_bind_graphics(commands, asks, NULL);
    paint(commands, 0, 1);
    vkCmdSetCullMode(commands, VK_CULL_MODE_FRONT_AND_BACK);
    paint(commands, 1, 2);
    gpu_bind_graphics(commands, never_culls, NULL);
    paint(commands, 2, 3);
    gpu_bind_graphics(commands, always_culls, NULL);
    paint(commands, 3, 4);
    finish_painting(commands);
    assert_pixels(target.colors[0], 1, 0, 3, 0);
}

/* The two pipelines differ in the static part of a block whose reference is dynamic. */
static void dynamic_state_lasts_across_pipelines(void **state)
{
    const struct gpu_target target =
        canvas_with((struct gpu_target_options){.depth = VK_FORMAT_S8_UINT});
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    gpu_add_dynamic(&graphics, VK_DYNAMIC_STATE_STENCIL_REFERENCE);
    graphics.depth.stencilTestEnable = true;
    VkPipeline pipelines[2];
    for (uint32_t i = 0; i < 2; i++) {
        graphics.depth.front = graphics.depth.back =
            (VkStencilOpState){.passOp = VK_STENCIL_OP_REPLACE,
                               .compareOp = VK_COMPARE_OP_ALWAYS,
                               .writeMask = i ? 0xf0 : 0x0f,
                               .reference = 0xff};
        pipelines[i] = painter_with(&graphics);
    }

    VkCommandBuffer commands = begin_painting(&target);
    for (uint32_t x = 0; x < CANVAS_WIDTH; x++) {
        if (x % 2 == 0)
            vkCmdSetStencilReference(commands, VK_STENCIL_FACE_FRONT_AND_BACK, x ? 0x34 : 0x12);
        gpu_bind_graphics(commands, pipelines[x % 2], NULL);
        paint(commands, (int32_t)x, 1);
    }
    finish_painting(commands);
    assert_int_equal(gpu_read(gpu, &target.depth, VK_IMAGE_ASPECT_STENCIL_BIT).words[0],
                     0x30041002);
}

static void viewports_and_scissors_are_dynamic_apart(void **state)
{
    const struct gpu_target target = canvas();
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    graphics.dynamic_count = 0;
    gpu_add_dynamic(&graphics, VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT);
    graphics.viewport.viewportCount = 0;
    graphics.viewport.pViewports = WILD;
    graphics.viewport.pScissors = &(VkRect2D){{1, 0}, {3, 1}};

    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, painter_with(&graphics), NULL);
    vkCmdSetViewportWithCount(commands, 1, &(VkViewport){0, 0, 3, 1, 0, 1});
    vkCmdPushConstants(commands, graphics.layout, GPU_DRAW_STAGES, 0, 4, &(uint32_t){7});
    vkCmdDraw(commands, 3, 1, 0, 0);
    finish_painting(commands);
    assert_pixels(target.colors[0], 0, 7, 7, 0);
}

static void pointers_to_unused_state_are_not_followed(void **state)
{
    const VkPipelineShaderStageCreateInfo stage = {
        VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_VERTEX_BIT,
        gpu_glsl_module(gpu, VK_SHADER_STAGE_VERTEX_BIT, GPU_COVERING_VERTEX_SHADER), "main"};
    const struct gpu_target target = canvas();
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    graphics.viewport.pViewports = WILD;
    graphics.viewport.pScissors = WILD;
    for (int discards = 0; discards < 2; discards++) {
        graphics.raster.rasterizerDiscardEnable = discards;
        const VkGraphicsPipelineCreateInfo info = {
            VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
            .pNext =
                &(VkPipelineRenderingCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                                 .colorAttachmentCount = discards, WILD},
            .stageCount = 1,
            .pStages = &stage,
            .pVertexInputState =
                &(VkPipelineVertexInputStateCreateInfo){
                    VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO},
            .pInputAssemblyState = &graphics.assembly,
            .pTessellationState = WILD,
            .pViewportState = discards ? WILD : &graphics.viewport,
            .pRasterizationState = &graphics.raster,
            .pMultisampleState = discards ? WILD : &graphics.multisample,
            .pDepthStencilState = WILD,
            .pColorBlendState = WILD,
            .pDynamicState =
                &(VkPipelineDynamicStateCreateInfo){
                    VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                    .dynamicStateCount = graphics.dynamic_count, graphics.dynamic},
            .layout = graphics.layout,
        };
        VkPipeline pipeline;
        assert_success(vkCreateGraphicsPipelines(gpu->device, NULL, 1, &info, NULL, &pipeline));
        gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline);
    }
}

static VkPipeline passing_pipeline(const struct gpu_target *target, uint32_t stride,
                                   bool has_dynamic_stride)
{
    struct gpu_graphics graphics = gpu_graphics(gpu, target, NULL);
    gpu_add_binding(&graphics, stride, VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&graphics, VK_FORMAT_R32_UINT, sizeof(uint32_t));
    if (has_dynamic_stride)
        gpu_add_dynamic(&graphics, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
    return gpu_glsl_graphics(gpu, &graphics, PASSING_VERTEX_SHADER, PASSING_FRAGMENT_SHADER);
}

static void vertex_buffers_have_offsets_sizes_and_strides(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_buffer low = counting_buffer(100), high = counting_buffer(200);
    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_vertices(commands, 0, low);
    gpu_bind_graphics(commands, passing_pipeline(&target, 4, false), NULL);
    choose_pixel(commands, 0);
    vkCmdDraw(commands, 3, 1, 4, 0);

    vkCmdBindVertexBuffers(commands, 0, 1, &high.handle, &(VkDeviceSize){8});
    choose_pixel(commands, 1);
    vkCmdDraw(commands, 3, 1, 4, 0);

    gpu_bind_graphics(commands, passing_pipeline(&target, 4, true), NULL);
    vkCmdBindVertexBuffers2(commands, 0, 1, &low.handle, &(VkDeviceSize){0}, NULL,
                            &(VkDeviceSize){8});
    choose_pixel(commands, 2);
    vkCmdDraw(commands, 3, 1, 4, 0);

    paint(commands, 3, 0);
    vkCmdBindVertexBuffers2(commands, 0, 1, &low.handle, &(VkDeviceSize){0}, &(VkDeviceSize){32},
                            &(VkDeviceSize){8});
    vkCmdDraw(commands, 3, 1, 4, 0);
    finish_painting(commands);
    assert_pixels(target.colors[0], 105, 207, 109, 0);
}

static void every_kind_of_draw_finds_its_vertices(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_buffer indices = gpu_buffer_of(gpu, (uint16_t[]){9, 9, 9, 4, 5, 6}, 12);
    const struct gpu_buffer plain =
        gpu_buffer_of(gpu, (VkDrawIndirectCommand[]){{3, 1, 0}, {3, 1, 4}, {3, 1, 8}},
                      3 * sizeof(VkDrawIndirectCommand));
    const struct gpu_buffer indexed = gpu_buffer_of(
        gpu, &(VkDrawIndexedIndirectCommand){3, 1, 1, 8}, sizeof(VkDrawIndexedIndirectCommand));
    slots.words[0] = 2;
    slots.words[1] = 1000;

    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, passing_pipeline(&target, 4, false), NULL);
    gpu_bind_vertices(commands, 0, counting_buffer(100));
    vkCmdBindIndexBuffer(commands, indices.handle, 4, VK_INDEX_TYPE_UINT16);
    choose_pixel(commands, 0);
    vkCmdDrawIndexed(commands, 3, 1, 1, -4, 0);
    choose_pixel(commands, 1);
    vkCmdDrawIndirectCount(commands, plain.handle, 0, slots.handle, 0, 3,
                           sizeof(VkDrawIndirectCommand));
    vkCmdDrawIndirect(commands, plain.handle, 0, 0, 0);
    choose_pixel(commands, 2);
    vkCmdDrawIndirectCount(commands, plain.handle, 0, slots.handle, 4, 1000,
                           sizeof(VkDrawIndirectCommand));
    choose_pixel(commands, 3);
    vkCmdDrawIndexedIndirect(commands, indexed.handle, 0, 1, 0);
    finish_painting(commands);
    assert_pixels(target.colors[0], 101, 105, 109, 113);
}

static VkShaderEXT shader_object(VkShaderStageFlagBits stage, const char *source)
{
    const struct gpu_code code = spirv_from_glsl_stage(stage, source, 5);
    const VkPushConstantRange range = {GPU_DRAW_STAGES, 0,
                                       gpu->properties.limits.maxPushConstantsSize};
    const VkShaderCreateInfoEXT info = gpu_draw_shader_info(stage, code, &range);
    VkShaderEXT shader;
    assert_success(EXTENSION(gpu, vkCreateShadersEXT)(gpu->device, 1, &info, NULL, &shader));
    free(code.words);
    return gpu_own(gpu, VK_OBJECT_TYPE_SHADER_EXT, shader);
}

static void bind_shader(VkCommandBuffer commands, VkShaderStageFlagBits stage, const char *source)
{
    EXTENSION(gpu, vkCmdBindShadersEXT)(commands, 1, &stage,
                                        &(VkShaderEXT){shader_object(stage, source)});
}

static void set_all_state(VkCommandBuffer commands)
{
    vkCmdSetViewportWithCount(commands, 1, &(VkViewport){0, 0, CANVAS_WIDTH, 1, 0, 1});
    vkCmdSetScissorWithCount(commands, 1, &CANVAS_AREA);
    vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    vkCmdSetPrimitiveRestartEnable(commands, false);
    vkCmdSetRasterizerDiscardEnable(commands, false);
    vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
    vkCmdSetDepthTestEnable(commands, false);
    vkCmdSetDepthBiasEnable(commands, false);
    vkCmdSetStencilTestEnable(commands, false);
    EXTENSION(gpu, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_FILL);
    EXTENSION(gpu, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_1_BIT);
    EXTENSION(gpu, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_1_BIT, &(VkSampleMask){1});
    EXTENSION(gpu, vkCmdSetAlphaToCoverageEnableEXT)(commands, false);
    EXTENSION(gpu, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &(VkBool32){false});
    EXTENSION(gpu, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &(VkFlags){VK_COLOR_COMPONENT_R_BIT});
    EXTENSION(gpu, vkCmdSetLogicOpEnableEXT)(commands, false);
    EXTENSION(gpu, vkCmdSetVertexInputEXT)(
        commands, 1,
        &(VkVertexInputBindingDescription2EXT){
            VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, .binding = 5, 4,
            VK_VERTEX_INPUT_RATE_INSTANCE, 2},
        1,
        &(VkVertexInputAttributeDescription2EXT){
            VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT, .binding = 5,
            VK_FORMAT_R32_UINT});
}

static void shader_objects_and_pipelines_take_turns(void **state)
{
    const struct gpu_target target = canvas();
    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, painter(&target), NULL);
    paint(commands, 0, 1);

    bind_shader(commands, VK_SHADER_STAGE_VERTEX_BIT, PASSING_VERTEX_SHADER);
    bind_shader(commands, VK_SHADER_STAGE_FRAGMENT_BIT, PASSING_FRAGMENT_SHADER);
    set_all_state(commands);
    gpu_bind_vertices(commands, 5, counting_buffer(100));
    choose_pixel(commands, 1);
    vkCmdDraw(commands, 3, 6, 0, 1);

    bind_shader(commands, VK_SHADER_STAGE_FRAGMENT_BIT, PAINTING_SHADER);
    paint(commands, 2, 6);
    EXTENSION(gpu, vkCmdSetLogicOpEnableEXT)(commands, true);
    EXTENSION(gpu, vkCmdSetLogicOpEXT)(commands, VK_LOGIC_OP_XOR);
    paint(commands, 2, 3);

    gpu_bind_graphics(commands, painter(&target), NULL);
    paint(commands, 3, 4);
    paint(commands, 3, 4);
    finish_painting(commands);
    assert_pixels(target.colors[0], 1, 103, 5, 4);
}

static void secondaries_draw_in_order_and_under_the_condition(void **state)
{
    const struct gpu_target target = canvas();
    VkPipeline pipeline = painter(&target);
    VkCommandBuffer inner[2], outer = continue_painting(0);
    for (uint32_t i = 0; i < 2; i++) {
        inner[i] = continue_painting(0);
        gpu_bind_graphics(inner[i], pipeline, NULL);
        paint(inner[i], 0, i + 1);
        paint(inner[i], (int32_t)i + 1, i + 1);
        assert_success(vkEndCommandBuffer(inner[i]));
    }
    vkCmdExecuteCommands(outer, 2, inner);
    assert_success(vkEndCommandBuffer(outer));

    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_begin_pass(commands, &target,
                   (struct gpu_pass){.flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT |
                                              VK_RENDERING_CONTENTS_INLINE_BIT_KHR});
    vkCmdExecuteCommands(commands, 1, &outer);
    begin_condition(commands, slots.handle, 0, false);
    gpu_bind_graphics(commands, pipeline, NULL);
    paint(commands, 3, 9);
    EXTENSION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
    finish_painting(commands);
    assert_pixels(target.colors[0], 2, 1, 2, 0);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(static_state_wins_while_its_pipeline_is_bound),
        TEST(dynamic_state_lasts_across_pipelines),
        TEST(viewports_and_scissors_are_dynamic_apart),
        TEST(pointers_to_unused_state_are_not_followed),
        TEST(vertex_buffers_have_offsets_sizes_and_strides),
        TEST(every_kind_of_draw_finds_its_vertices),
        TEST(shader_objects_and_pipelines_take_turns),
        TEST(secondaries_draw_in_order_and_under_the_condition),
    };
    return RUN_TESTS(tests, argc, argv);
}
