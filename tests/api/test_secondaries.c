/* What a secondary that continues a pass takes from its caller, and what it does not. Queries,
 * conditions and nesting are in test_secondaries_model.c. */
#include "tests/api/canvas.h"

#define GENERAL VK_IMAGE_LAYOUT_GENERAL
#define SECONDARIES VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT

static VkCommandBuffer continue_with(VkCommandBufferInheritanceInfo inheritance)
{
    inheritance.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO;
    const VkCommandBufferBeginInfo info = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT | SIMULTANEOUS,
        .pInheritanceInfo = &inheritance,
    };
    VkCommandBuffer commands = gpu_allocate_commands(gpu, gpu->pools[GPU_COMPUTE], SECONDARY);
    assert_success(vkBeginCommandBuffer(commands, &info));
    return commands;
}

static VkCommandBuffer continue_rendering(const struct gpu_target *target, VkRenderingFlags flags,
                                          const void *next)
{
    const VkCommandBufferInheritanceRenderingInfo rendering = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .pNext = next,
        .flags = flags,
        .colorAttachmentCount = target->color_count,
        .pColorAttachmentFormats = (VkFormat[]){CANVAS_FORMAT, CANVAS_FORMAT},
        .rasterizationSamples = target->samples,
    };
    return continue_with((VkCommandBufferInheritanceInfo){.pNext = &rendering});
}

static void end_and_execute(VkCommandBuffer caller, VkCommandBuffer secondary)
{
    assert_success(vkEndCommandBuffer(secondary));
    vkCmdExecuteCommands(caller, 1, &secondary);
}

static VkRenderPass render_pass(VkAttachmentLoadOp load)
{
    const VkAttachmentDescription attachment = {
        0, CANVAS_FORMAT, VK_SAMPLE_COUNT_1_BIT, load, .initialLayout = GENERAL, GENERAL};
    const VkSubpassDescription subpass = {.colorAttachmentCount = 1,
                                          &(VkAttachmentReference){0, GENERAL}};
    const VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         .attachmentCount = 1, &attachment, 1, &subpass};
    VkRenderPass pass;
    assert_success(vkCreateRenderPass(gpu->device, &info, NULL, &pass));
    return gpu_own(gpu, VK_OBJECT_TYPE_RENDER_PASS, pass);
}

static void execute_in_render_pass(VkCommandBuffer commands, VkRenderPass pass,
                                   const struct gpu_target *target, VkCommandBuffer secondary)
{
    const VkFramebufferCreateInfo framebuffer = {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                                 NULL,
                                                 0,
                                                 pass,
                                                 1,
                                                 &target->colors[0].view,
                                                 CANVAS_WIDTH,
                                                 1,
                                                 1};
    VkRenderPassBeginInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, .renderPass = pass,
                                  .renderArea = CANVAS_AREA, 1,
                                  &(VkClearValue){.color.uint32 = {0}}};
    assert_success(vkCreateFramebuffer(gpu->device, &framebuffer, NULL, &info.framebuffer));
    gpu_own(gpu, VK_OBJECT_TYPE_FRAMEBUFFER, info.framebuffer);
    vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(commands, 1, &secondary);
    vkCmdEndRenderPass(commands);
}

static void it_serves_any_compatible_pass_and_outlives_its_own(void **state)
{
    const struct gpu_target cleared = canvas(), loaded = canvas();
    struct gpu_graphics graphics = gpu_graphics(gpu, &cleared, NULL);
    graphics.render_pass = render_pass(VK_ATTACHMENT_LOAD_OP_DONT_CARE);
    VkCommandBuffer inner =
        continue_with((VkCommandBufferInheritanceInfo){.renderPass = graphics.render_pass});
    gpu_bind_graphics(inner, painter_with(&graphics), NULL);
    paint(inner, 1, 7);
    assert_success(vkEndCommandBuffer(inner));
    gpu_destroy(gpu, graphics.render_pass);

    VkCommandBuffer commands = gpu_begin(gpu);
    execute_in_render_pass(commands, render_pass(VK_ATTACHMENT_LOAD_OP_CLEAR), &cleared, inner);
    execute_in_render_pass(commands, render_pass(VK_ATTACHMENT_LOAD_OP_LOAD), &loaded, inner);
    gpu_finish(gpu, commands);
    assert_pixels(cleared.colors[0], 0, 7, 0, 0);
    assert_pixels(loaded.colors[0], 99, 7, 99, 99);
}

static void it_inherits_attachment_locations_at_any_depth(void **state)
{
    const struct gpu_target target =
        canvas_with((struct gpu_target_options){.colors[1] = CANVAS_FORMAT});
    const VkRenderingAttachmentLocationInfo swapped = {
        VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO, NULL, 2,
        (uint32_t[]){VK_ATTACHMENT_UNUSED, 0}};
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    graphics.next = &swapped;
    VkPipeline pipeline = painter_with(&graphics);

    const VkRenderingFlags flags = VK_RENDERING_CONTENTS_INLINE_BIT_KHR;
    VkCommandBuffer callers[] = {gpu_begin(gpu), continue_rendering(&target, flags, &swapped),
                                 continue_rendering(&target, flags, &swapped)};
    gpu_begin_pass(callers[0], &target, (struct gpu_pass){.flags = flags | SECONDARIES});
    EXTENSION(gpu, vkCmdSetRenderingAttachmentLocationsKHR)(callers[0], &swapped);
    for (int depth = 2; depth >= 0; depth--) {
        if (depth < 2)
            end_and_execute(callers[depth], callers[depth + 1]);
        gpu_bind_graphics(callers[depth], pipeline, NULL);
        paint(callers[depth], depth, 10 + depth);
    }
    finish_painting(callers[0]);
    assert_pixels(target.colors[0], 0, 0, 0, 0);
    assert_pixels(target.colors[1], 10, 11, 12, 0);
}

static void its_barrier_shows_it_what_others_drew(void **state)
{
    const struct gpu_target target = canvas();
    struct gpu_binding input = gpu_image_binding(target.colors[0].view, VK_NULL_HANDLE);
    input.type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
    const struct gpu_set set = gpu_set_for(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, &input, 1);
    const struct gpu_graphics graphics = gpu_graphics(gpu, &target, &set);
    VkPipeline doubler = gpu_glsl_graphics(
        gpu, &graphics, GPU_COVERING_VERTEX_SHADER,
        "layout(binding = 0, input_attachment_index = 0) uniform usubpassInput earlier;"
        "layout(location = 0) out uint color;"
        "void main() { color = 2 * subpassLoad(earlier).x; }");

    VkCommandBuffer first = continue_painting(0), second = continue_painting(0);
    gpu_bind_graphics(first, painter(&target), NULL);
    paint(first, 2, 5);
    const VkMemoryBarrier barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
                                     VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                     VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
    vkCmdPipelineBarrier(second, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                         VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_DEPENDENCY_BY_REGION_BIT, 1,
                         &barrier, 0, NULL, 0, NULL);
    gpu_bind_graphics(second, doubler, &set);
    paint(second, 2, 0);

    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_begin_pass(commands, &target, (struct gpu_pass){.flags = SECONDARIES});
    end_and_execute(commands, first);
    end_and_execute(commands, second);
    vkCmdExecuteCommands(commands, 1, &second);
    finish_painting(commands);
    assert_pixels(target.colors[0], 0, 0, 20, 0);
}

static void it_draws_every_view(void **state)
{
    const struct gpu_target target = canvas_with((struct gpu_target_options){.layers = 3});
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    graphics.view_mask = 5;
    VkCommandBuffer outer = continue_painting(5), inner = continue_painting(5);
    gpu_bind_graphics(inner, painter_with(&graphics), NULL);
    paint(inner, 3, 7);
    end_and_execute(outer, inner);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_begin_pass(commands, &target, (struct gpu_pass){.flags = SECONDARIES, .view_mask = 5});
    end_and_execute(commands, outer);
    finish_painting(commands);
    assert_pixels(target.colors[0], 0, 0, 0, 7, 99, 99, 99, 99, 0, 0, 0, 7);
}

static void it_draws_with_its_callers_heap(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_buffer heap =
        gpu_buffer_with(gpu, 1024, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT, NULL);
    const VkResourceDescriptorInfoEXT resource = {
        VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, .type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
        .data.pAddressRange = &(VkDeviceAddressRangeEXT){slots.address, slots.size}};
    assert_success(EXTENSION(gpu, vkWriteResourceDescriptorsEXT)(
        gpu->device, 1, &resource, &(VkHostAddressRangeEXT){heap.data, 64}));
    slots.words[0] = 6;

    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    graphics.layout = VK_NULL_HANDLE;
    graphics.next =
        &(VkPipelineCreateFlags2CreateInfo){VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO,
                                            NULL, VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
    VkPipeline pipeline = gpu_glsl_graphics(
        gpu, &graphics, GPU_COVERING_VERTEX_SHADER,
        "#extension GL_EXT_descriptor_heap : require\n"
        "layout(descriptor_heap) readonly buffer Words { uint first; } heap[];"
        "layout(location = 0) out uint color; void main() { color = heap[0].first; }");

    const VkBindHeapInfoEXT binding = {VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT,
                                       .heapRange = {heap.address, heap.size}};
    const VkCommandBufferInheritanceDescriptorHeapInfoEXT heaps = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_DESCRIPTOR_HEAP_INFO_EXT,
        .pResourceHeapBindInfo = &binding};
    const VkRenderingFlags flags = VK_RENDERING_CONTENTS_INLINE_BIT_KHR;
    VkCommandBuffer commands = gpu_begin(gpu), inner = continue_rendering(&target, flags, &heaps);
    EXTENSION(gpu, vkCmdBindResourceHeapEXT)(commands, &binding);
    gpu_begin_pass(commands, &target, (struct gpu_pass){.flags = flags | SECONDARIES});
    gpu_bind_graphics(inner, pipeline, NULL);
    paint(inner, 0, 0);
    end_and_execute(commands, inner);
    gpu_bind_graphics(commands, pipeline, NULL);
    paint(commands, 2, 0);
    finish_painting(commands);
    assert_pixels(target.colors[0], 6, 0, 6, 0);
}

static void it_resumes_another_ones_transform_feedback(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    VkPipeline pipeline = gpu_glsl_graphics(
        gpu, &graphics,
        "layout(push_constant) uniform Push { uint value; };"
        "layout(location = 0, xfb_offset = 0) out uint captured;"
        "void main() { captured = value + gl_VertexIndex; gl_Position = vec4(0, 0, 0, 1); }",
        PAINTING_SHADER);
    const struct gpu_buffer captured =
        gpu_buffer_with(gpu, 64, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT, NULL);
    const struct gpu_buffer counter =
        gpu_buffer_with(gpu, 4, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT, NULL);

    VkCommandBuffer commands = gpu_begin(gpu);
    for (uint32_t resumes = 0; resumes < 2; resumes++) {
        VkCommandBuffer inner = continue_painting(0);
        gpu_bind_graphics(inner, pipeline, NULL);
        EXTENSION(gpu, vkCmdBindTransformFeedbackBuffersEXT)(inner, 0, 1, &captured.handle,
                                                             &(VkDeviceSize){0}, NULL);
        EXTENSION(gpu, vkCmdBeginTransformFeedbackEXT)(inner, 0, resumes, &counter.handle, NULL);
        paint(inner, 0, resumes ? 20 : 10);
        EXTENSION(gpu, vkCmdEndTransformFeedbackEXT)(inner, 0, 1, &counter.handle, NULL);
        gpu_begin_pass(commands, &target, (struct gpu_pass){.flags = SECONDARIES});
        end_and_execute(commands, inner);
        vkCmdEndRendering(commands);
        gpu_barrier(commands);
    }
    gpu_finish(gpu, commands);
    const uint32_t expected[] = {10, 11, 12, 20, 21, 22};
    assert_memory_equal(captured.words, expected, sizeof expected);
    assert_int_equal(counter.words[0], sizeof expected);
}

static void its_pipeline_does_not_pass_to_its_caller(void **state)
{
    const struct gpu_target target = canvas();
    VkCommandBuffer outer = continue_painting(0), inner = continue_painting(0);
    gpu_bind_graphics(inner, painter(&target), NULL);
    end_and_execute(outer, inner);
    paint(outer, 0, 1);
    assert_result(vkEndCommandBuffer(outer), VK_ERROR_VALIDATION_FAILED);
    assert_message("no graphics pipeline");
}

static void the_primary_depends_on_what_a_nested_one_draws_with(void **state)
{
    const struct gpu_target target = canvas();
    VkPipeline pipeline = painter(&target);
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline, "brush");
    VkCommandBuffer outer = continue_painting(0), inner = continue_painting(0);
    gpu_bind_graphics(inner, pipeline, NULL);
    paint(inner, 0, 1);
    end_and_execute(outer, inner);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_begin_pass(commands, &target, (struct gpu_pass){.flags = SECONDARIES});
    end_and_execute(commands, outer);
    vkCmdEndRendering(commands);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(gpu_run(gpu, commands));

    gpu_destroy(gpu, pipeline);
    assert_result(gpu_run(gpu, commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("pipeline \"brush\" was destroyed");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(it_serves_any_compatible_pass_and_outlives_its_own),
        TEST(it_inherits_attachment_locations_at_any_depth),
        TEST(its_barrier_shows_it_what_others_drew),
        TEST(it_draws_every_view),
        TEST(it_draws_with_its_callers_heap),
        TEST(it_resumes_another_ones_transform_feedback),
        TEST(its_pipeline_does_not_pass_to_its_caller),
        TEST(the_primary_depends_on_what_a_nested_one_draws_with),
    };
    return RUN_TESTS(tests, argc, argv);
}
