/* Makes, paints and checks the small targets of the API tests. */
#include "tests/api/canvas.h"

void canvas_check(const struct gpu_image *image, const uint32_t *values, size_t count,
                  const char *file, int line)
{
    const uint32_t *pixels = gpu_read(gpu, image, VK_IMAGE_ASPECT_COLOR_BIT).words;
    for (size_t i = 0; i < count; i++)
        if (pixels[i] != values[i]) {
            print_error("%s:%d: pixel %zu is %u, not %u\n", file, line, i, pixels[i], values[i]);
            _fail(file, line);
        }
}

struct gpu_target canvas_with(struct gpu_target_options options)
{
    options.width = CANVAS_WIDTH;
    options.height = 1;
    options.colors[0] = CANVAS_FORMAT;
    options.usage |= VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    const struct gpu_target target = gpu_target(gpu, options);
    VkCommandBuffer commands = gpu_begin(gpu);
    for (uint32_t i = 0; i < target.color_count; i++)
        vkCmdClearColorImage(
            commands, target.colors[i].handle, VK_IMAGE_LAYOUT_GENERAL,
            &(VkClearColorValue){.uint32 = {99}}, 1,
            &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, target.layers});
    gpu_finish(gpu, commands);
    return target;
}

struct gpu_target canvas(void)
{
    return canvas_with((struct gpu_target_options){0});
}

VkPipeline painter_with(const struct gpu_graphics *state)
{
    return gpu_glsl_graphics(gpu, state, GPU_COVERING_VERTEX_SHADER, PAINTING_SHADER);
}

VkPipeline painter(const struct gpu_target *target)
{
    const struct gpu_graphics state = gpu_graphics(gpu, target, NULL);
    return painter_with(&state);
}

void paint(VkCommandBuffer commands, int32_t x, uint32_t value)
{
    VkPipelineLayout layout = gpu_pipeline_layout_for(gpu, GPU_DRAW_STAGES, VK_NULL_HANDLE);
    vkCmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, CANVAS_WIDTH, 1, 0, 1});
    vkCmdSetScissor(commands, 0, 1, &(VkRect2D){{x, 0}, {1, 1}});
    vkCmdPushConstants(commands, layout, GPU_DRAW_STAGES, 0, sizeof value, &value);
    vkCmdDraw(commands, 3, 1, 0, 0);
}

VkCommandBuffer begin_painting(const struct gpu_target *target)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_begin_pass(commands, target, (struct gpu_pass){0});
    return commands;
}

void finish_painting(VkCommandBuffer commands)
{
    vkCmdEndRendering(commands);
    gpu_finish(gpu, commands);
}

VkCommandBuffer continue_painting(uint32_t view_mask)
{
    const VkCommandBufferInheritanceRenderingInfo rendering = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .viewMask = view_mask,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &(VkFormat){CANVAS_FORMAT},
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT,
    };
    const VkCommandBufferBeginInfo info = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT | SIMULTANEOUS,
        .pInheritanceInfo =
            &(VkCommandBufferInheritanceInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                              &rendering, .occlusionQueryEnable = true,
                                              .queryFlags = VK_QUERY_CONTROL_PRECISE_BIT},
    };
    VkCommandBuffer commands = gpu_allocate_commands(gpu, gpu->pools[GPU_COMPUTE], SECONDARY);
    assert_success(vkBeginCommandBuffer(commands, &info));
    return commands;
}
