/* What is loaded, stored and resolved when, in render passes and in dynamic rendering. */
#include "tests/api/canvas.h"

#define CLEAR VK_ATTACHMENT_LOAD_OP_CLEAR
#define LOAD VK_ATTACHMENT_LOAD_OP_LOAD
#define STORE VK_ATTACHMENT_STORE_OP_STORE
#define DISCARD VK_ATTACHMENT_STORE_OP_DONT_CARE
#define GENERAL VK_IMAGE_LAYOUT_GENERAL
#define COLOR_CLEAR(value)        \
    {                             \
        .color.uint32 = { value } \
    }
#define NONE 0
#define AT(index) ((index) + 1)

enum {
    MOST = 4
};

/* Adds the pushed value to its input attachment. */
static const char ADDING_SHADER[] =
    "layout(push_constant) uniform Push { uint value; };"
    "layout(binding = 0, input_attachment_index = 0) uniform usubpassInput earlier;"
    "layout(location = 0) out uint color;"
    "void main() { color = subpassLoad(earlier).x + value; }";

struct plan {
    struct {
        const struct gpu_image *image;
        VkAttachmentLoadOp load;
        VkAttachmentStoreOp store;
        VkClearValue clear;
        VkAttachmentDescriptionFlags flags;
    } attachments[MOST];
    /* Each names its attachments by AT(). The list ends with one that draws to none. */
    struct {
        uint32_t color, input, resolve, view_mask;
    } subpasses[MOST];
    bool is_imageless;
};

static VkAttachmentReference *reference(VkAttachmentReference *place, uint32_t at)
{
    *place = (VkAttachmentReference){at - 1, GENERAL};
    return at == NONE ? NULL : place;
}

static uint32_t attachment_count(const struct plan *plan)
{
    uint32_t count = 0;
    while (count < MOST && plan->attachments[count].image)
        count++;
    return count;
}

static VkResult try_render_pass(const struct plan *plan, VkRenderPass *pass)
{
    VkAttachmentDescription attachments[MOST];
    for (uint32_t i = 0; i < attachment_count(plan); i++) {
        const VkImageCreateInfo *image = &plan->attachments[i].image->info;
        attachments[i] = (VkAttachmentDescription){plan->attachments[i].flags,
                                                   image->format,
                                                   image->samples,
                                                   plan->attachments[i].load,
                                                   plan->attachments[i].store,
                                                   .initialLayout = GENERAL,
                                                   GENERAL};
    }
    VkSubpassDescription subpasses[MOST];
    VkAttachmentReference references[MOST][3];
    VkSubpassDependency dependencies[MOST];
    uint32_t masks[MOST], count = 0;
    for (; count < MOST && plan->subpasses[count].color; count++) {
        subpasses[count] = (VkSubpassDescription){
            .inputAttachmentCount = plan->subpasses[count].input != NONE,
            .pInputAttachments = reference(&references[count][0], plan->subpasses[count].input),
            .colorAttachmentCount = 1,
            .pColorAttachments = reference(&references[count][1], plan->subpasses[count].color),
            .pResolveAttachments = reference(&references[count][2], plan->subpasses[count].resolve),
        };
        masks[count] = plan->subpasses[count].view_mask;
        dependencies[count] =
            (VkSubpassDependency){count - 1,
                                  count,
                                  VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                                  VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                                  VK_ACCESS_MEMORY_WRITE_BIT,
                                  VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
    }
    const VkRenderPassMultiviewCreateInfo views = {
        VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO, NULL, count, masks};
    const VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         &views,
                                         0,
                                         attachment_count(plan),
                                         attachments,
                                         count,
                                         subpasses,
                                         count,
                                         dependencies};
    return vkCreateRenderPass(gpu->device, &info, NULL, pass);
}

static VkRenderPass render_pass(const struct plan *plan)
{
    VkRenderPass pass;
    assert_success(try_render_pass(plan, &pass));
    return gpu_own(gpu, VK_OBJECT_TYPE_RENDER_PASS, pass);
}

static VkFramebuffer framebuffer(VkRenderPass pass, const struct plan *plan,
                                 const VkImageView *views)
{
    VkFramebufferAttachmentImageInfo images[MOST];
    for (uint32_t i = 0; i < attachment_count(plan); i++) {
        const VkImageCreateInfo *image = &plan->attachments[i].image->info;
        images[i] =
            (VkFramebufferAttachmentImageInfo){VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO,
                                               .usage = image->usage,
                                               CANVAS_WIDTH,
                                               1,
                                               image->arrayLayers,
                                               1,
                                               &image->format};
    }
    const VkFramebufferAttachmentsCreateInfo shapes = {
        VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO, NULL, attachment_count(plan),
        images};
    const VkFramebufferCreateInfo info = {
        VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
        .pNext = plan->is_imageless ? &shapes : NULL,
        .flags = plan->is_imageless ? VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT : 0,
        .renderPass = pass,
        .attachmentCount = attachment_count(plan),
        .pAttachments = plan->is_imageless ? NULL : views,
        .width = CANVAS_WIDTH,
        .height = 1,
        .layers = 1,
    };
    VkFramebuffer made;
    assert_success(vkCreateFramebuffer(gpu->device, &info, NULL, &made));
    return gpu_own(gpu, VK_OBJECT_TYPE_FRAMEBUFFER, made);
}

static VkCommandBuffer begin_render_pass(VkRenderPass pass, const struct plan *plan, VkRect2D area,
                                         VkSubpassContents contents)
{
    VkImageView views[MOST];
    VkClearValue clears[MOST];
    for (uint32_t i = 0; i < attachment_count(plan); i++) {
        views[i] = plan->attachments[i].image->view;
        clears[i] = plan->attachments[i].clear;
    }
    const VkRenderPassAttachmentBeginInfo late = {
        VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO, NULL, attachment_count(plan), views};
    const VkRenderPassBeginInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                        plan->is_imageless ? &late : NULL,
                                        pass,
                                        framebuffer(pass, plan, views),
                                        area,
                                        attachment_count(plan),
                                        clears};
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdBeginRenderPass(commands, &info, contents);
    return commands;
}

static VkCommandBuffer begin_inline(VkRenderPass pass, const struct plan *plan)
{
    return begin_render_pass(pass, plan, CANVAS_AREA, VK_SUBPASS_CONTENTS_INLINE);
}

static void next_subpass(VkCommandBuffer commands)
{
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
}

static void finish_render_pass(VkCommandBuffer commands)
{
    vkCmdEndRenderPass(commands);
    gpu_finish(gpu, commands);
}

/* With an input, it adds to that. Without a pass, it is for dynamic rendering. */
static void bind_painter(VkCommandBuffer commands, const struct gpu_target *target,
                         VkRenderPass pass, uint32_t subpass, const struct gpu_image *input)
{
    struct gpu_set set;
    if (input) {
        set = gpu_set_for(gpu, VK_SHADER_STAGE_FRAGMENT_BIT,
                          &(struct gpu_binding){VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT,
                                                .image = {NULL, input->view, GENERAL}},
                          1);
        set.layout = gpu_pipeline_layout_for(gpu, GPU_DRAW_STAGES, set.set_layout);
    }
    struct gpu_graphics state = gpu_graphics(gpu, target, input ? &set : NULL);
    state.render_pass = pass;
    state.subpass = subpass;
    gpu_bind_graphics(commands,
                      gpu_glsl_graphics(gpu, &state, GPU_COVERING_VERTEX_SHADER,
                                        input ? ADDING_SHADER : PAINTING_SHADER),
                      input ? &set : NULL);
}

static void a_pass_loads_and_stores_only_its_area(void **state)
{
    for (int is_imageless = 0; is_imageless < 2; is_imageless++) {
        const struct gpu_target target = canvas();
        const struct plan plan = {
            {{target.colors, CLEAR, STORE, COLOR_CLEAR(5)}}, {{AT(0)}}, is_imageless};
        VkRenderPass pass = render_pass(&plan);
        VkCommandBuffer commands =
            begin_render_pass(pass, &plan, (VkRect2D){{1, 0}, {2, 1}}, VK_SUBPASS_CONTENTS_INLINE);
        bind_painter(commands, &target, pass, 0, NULL);
        paint(commands, 2, 7);
        finish_render_pass(commands);
        assert_pixels(target.colors[0], 99, 5, 7, 99);
    }
}

static void only_the_first_subpass_to_use_an_attachment_clears_it(void **state)
{
    const struct gpu_target first = canvas(), second = canvas(), unused = canvas();
    const struct plan plan = {
        {{first.colors, CLEAR, STORE, COLOR_CLEAR(1)},
         {second.colors, CLEAR, STORE, COLOR_CLEAR(2)},
         {unused.colors, CLEAR, STORE, COLOR_CLEAR(3)}},
        {{AT(0)}, {AT(1)}, {AT(0)}},
    };
    VkRenderPass pass = render_pass(&plan);
    VkCommandBuffer commands = begin_inline(pass, &plan);
    for (uint32_t subpass = 0; subpass < 3; subpass++) {
        if (subpass)
            next_subpass(commands);
        bind_painter(commands, &first, pass, subpass, NULL);
        paint(commands, (int32_t)subpass, 10 + subpass);
    }
    finish_render_pass(commands);
    assert_pixels(first.colors[0], 10, 1, 12, 1);
    assert_pixels(second.colors[0], 2, 11, 2, 2);
    assert_pixels(unused.colors[0], 99, 99, 99, 99);
}

static void a_discarded_attachment_lasts_until_its_last_reader(void **state)
{
    const struct gpu_target transient = canvas(), result = canvas();
    const struct plan plan = {
        {{transient.colors, CLEAR, DISCARD, COLOR_CLEAR(1)}, {result.colors, LOAD, STORE}},
        {{AT(0)}, {AT(1), .input = AT(0)}},
    };
    VkRenderPass pass = render_pass(&plan);
    VkCommandBuffer commands = begin_inline(pass, &plan);
    bind_painter(commands, &result, pass, 0, NULL);
    paint(commands, 0, 20);
    next_subpass(commands);
    bind_painter(commands, &result, pass, 1, transient.colors);
    paint(commands, 0, 100);
    paint(commands, 1, 200);
    finish_render_pass(commands);
    assert_pixels(result.colors[0], 120, 201, 99, 99);
}

static void a_subpass_reads_what_it_clears(void **state)
{
    const struct gpu_target target = canvas();
    const struct plan plan = {{{target.colors, CLEAR, STORE, COLOR_CLEAR(5)}},
                              {{AT(0), .input = AT(0)}}};
    VkRenderPass pass = render_pass(&plan);
    VkCommandBuffer commands = begin_inline(pass, &plan);
    bind_painter(commands, &target, pass, 0, target.colors);
    paint(commands, 1, 10);
    finish_render_pass(commands);
    assert_pixels(target.colors[0], 5, 15, 5, 5);
}

static void an_alias_sees_what_its_twin_drew(void **state)
{
    const struct gpu_target shared = canvas(), result = canvas();
    const VkFlags alias = VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT;
    const struct plan plan = {
        {{shared.colors, CLEAR, STORE, COLOR_CLEAR(1), alias},
         {shared.colors, LOAD, STORE, .flags = alias},
         {result.colors, LOAD, STORE}},
        {{AT(0)}, {AT(2), .input = AT(1)}},
    };
    VkRenderPass pass = render_pass(&plan);
    VkCommandBuffer commands = begin_inline(pass, &plan);
    bind_painter(commands, &result, pass, 0, NULL);
    paint(commands, 0, 20);
    next_subpass(commands);
    bind_painter(commands, &result, pass, 1, shared.colors);
    paint(commands, 0, 100);
    paint(commands, 1, 100);
    finish_render_pass(commands);
    assert_pixels(result.colors[0], 120, 101, 99, 99);
}

static void each_view_is_cleared_when_it_is_first_used(void **state)
{
    const struct gpu_target target = canvas_with((struct gpu_target_options){.layers = 3});
    const struct plan plan = {{{target.colors, CLEAR, STORE, COLOR_CLEAR(1)}},
                              {{AT(0), .view_mask = 1}, {AT(0), .view_mask = 5}}};
    VkRenderPass pass = render_pass(&plan);
    VkCommandBuffer commands = begin_inline(pass, &plan);
    bind_painter(commands, &target, pass, 0, NULL);
    paint(commands, 0, 7);
    next_subpass(commands);
    bind_painter(commands, &target, pass, 1, NULL);
    paint(commands, 1, 8);
    finish_render_pass(commands);
    assert_pixels(target.colors[0], 7, 8, 1, 1, 99, 99, 99, 99, 1, 8, 1, 1);
}

static void a_later_subpass_reads_a_resolve(void **state)
{
    const struct gpu_target sampled = canvas_with((struct gpu_target_options){.samples = 4});
    const struct gpu_target resolved = canvas(), result = canvas();
    const struct plan plan = {
        {{sampled.colors, CLEAR, DISCARD, COLOR_CLEAR(1)},
         {resolved.colors, CLEAR, STORE, COLOR_CLEAR(2)},
         {result.colors, LOAD, STORE}},
        {{AT(0), .resolve = AT(1)}, {AT(2), .input = AT(1)}},
    };
    VkRenderPass pass = render_pass(&plan);
    VkCommandBuffer commands = begin_inline(pass, &plan);
    bind_painter(commands, &sampled, pass, 0, NULL);
    paint(commands, 3, 7);
    next_subpass(commands);
    bind_painter(commands, &result, pass, 1, resolved.colors);
    paint(commands, 3, 10);
    finish_render_pass(commands);
    assert_pixels(resolved.colors[0], 1, 1, 1, 7);
    assert_pixels(result.colors[0], 99, 99, 99, 17);
}

static void a_secondary_continues_a_subpass(void **state)
{
    const struct gpu_target target = canvas();
    const struct plan plan = {{{target.colors, CLEAR, STORE, COLOR_CLEAR(5)}}, {{AT(0)}}};
    VkRenderPass pass = render_pass(&plan);
    VkCommandBuffer inner = gpu_allocate_commands(gpu, gpu->pools[GPU_COMPUTE], SECONDARY);
    const VkCommandBufferInheritanceInfo inheritance = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, .renderPass = pass};
    assert_success(vkBeginCommandBuffer(
        inner, &(VkCommandBufferBeginInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                           VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
                                           &inheritance}));
    bind_painter(inner, &target, pass, 0, NULL);
    paint(inner, 2, 7);
    const VkClearAttachment clear = {VK_IMAGE_ASPECT_COLOR_BIT, 0, COLOR_CLEAR(8)};
    vkCmdClearAttachments(inner, 1, &clear, 1, &(VkClearRect){{{0, 0}, {2, 1}}, 0, 1});
    paint(inner, 0, 9);
    assert_success(vkEndCommandBuffer(inner));

    VkCommandBuffer commands =
        begin_render_pass(pass, &plan, CANVAS_AREA, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(commands, 1, &inner);
    finish_render_pass(commands);
    assert_pixels(target.colors[0], 9, 8, 7, 5);
}

static void subpasses_are_counted_and_their_attachments_must_exist(void **state)
{
    const struct gpu_target target = canvas();
    struct plan plan = {{{target.colors, LOAD, STORE}}, {{AT(0)}, {AT(0)}}};
    VkRenderPass pass = render_pass(&plan);
    VkCommandBuffer commands = begin_inline(pass, &plan);
    vkCmdEndRenderPass(commands);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("subpass 0 is not the last", "None-00910");

    commands = begin_inline(pass, &plan);
    next_subpass(commands);
    next_subpass(commands);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("None-00909");

    commands = begin_inline(pass, &plan);
    gpu_destroy(gpu, pass);
    next_subpass(commands);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("was destroyed after it was begun");

    plan.subpasses[1].input = AT(1);
    assert_result(try_render_pass(&plan, &pass), VK_ERROR_VALIDATION_FAILED);
    assert_message("subpass 1 names an attachment", "attachment-00834");
}

static void a_framebuffer_notices_that_its_view_is_gone(void **state)
{
    const struct gpu_target target = canvas();
    const struct plan plan = {{{target.colors, CLEAR, STORE}}, {{AT(0)}}};
    VkRenderPass pass = render_pass(&plan);
    VkRenderPassBeginInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, NULL, pass,
                                  framebuffer(pass, &plan, &target.colors[0].view), CANVAS_AREA};
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("needs 1 clear values, not 0");

    info.clearValueCount = 1;
    info.pClearValues = &plan.attachments[0].clear;
    gpu_name(gpu, VK_OBJECT_TYPE_IMAGE_VIEW, target.colors[0].view, "back buffer");
    gpu_destroy(gpu, target.colors[0].view);
    commands = gpu_begin(gpu);
    vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("image view \"back buffer\" was destroyed");
}

/* Depth alone is resolved, so the stencil of the resolve attachment keeps its clear value. */
static void depth_and_stencil_load_and_resolve_apart(void **state)
{
    const VkFormat format = VK_FORMAT_D32_SFLOAT_S8_UINT;
    const struct gpu_target sampled =
        canvas_with((struct gpu_target_options){.depth = format, .samples = 4});
    const struct gpu_target resolved = canvas_with((struct gpu_target_options){.depth = format});
    VkAttachmentDescription2 attachments[2];
    VkAttachmentReference2 references[2];
    for (uint32_t i = 0; i < 2; i++) {
        attachments[i] = (VkAttachmentDescription2){VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
                                                    .format = format,
                                                    i ? 1 : 4,
                                                    CLEAR,
                                                    STORE,
                                                    CLEAR,
                                                    STORE,
                                                    GENERAL,
                                                    GENERAL};
        references[i] =
            (VkAttachmentReference2){VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, NULL, i, GENERAL};
    }
    const VkSubpassDescriptionDepthStencilResolve resolve = {
        VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE, NULL,
        VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_NONE, &references[1]};
    const VkSubpassDescription2 subpass = {VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2, &resolve,
                                           .pDepthStencilAttachment = &references[0]};
    const VkRenderPassCreateInfo2 info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
                                          .attachmentCount = 2, attachments, 1, &subpass};
    VkRenderPass pass;
    assert_success(vkCreateRenderPass2(gpu->device, &info, NULL, &pass));

    struct gpu_image images[] = {sampled.depth, resolved.depth};
    images[0].view = sampled.depth_attachment;
    images[1].view = resolved.depth_attachment;
    const struct plan plan = {{{&images[0], .clear.depthStencil = {0.25F, 1}},
                               {&images[1], .clear.depthStencil = {0.75F, 0x102}}}};
    finish_render_pass(begin_inline(gpu_own(gpu, VK_OBJECT_TYPE_RENDER_PASS, pass), &plan));
    assert_true(((float *)gpu_read(gpu, &images[1], VK_IMAGE_ASPECT_DEPTH_BIT).data)[3] == 0.25F);
    assert_int_equal(gpu_read(gpu, &images[1], VK_IMAGE_ASPECT_STENCIL_BIT).words[0], 0x02020202);
}

static void a_pass_resumes_in_another_command_buffer(void **state)
{
    const struct gpu_target target = canvas();
    VkPipeline pipeline = painter(&target);
    const VkRenderingFlags flags[] = {VK_RENDERING_SUSPENDING_BIT,
                                      VK_RENDERING_SUSPENDING_BIT | VK_RENDERING_RESUMING_BIT,
                                      VK_RENDERING_RESUMING_BIT};
    VkCommandBuffer parts[COUNT_OF(flags)];
    for (uint32_t i = 0; i < COUNT_OF(flags); i++) {
        parts[i] = gpu_begin(gpu);
        gpu_begin_pass(parts[i], &target,
                       (struct gpu_pass){.color.uint32 = {5}, .flags = flags[i]});
        gpu_bind_graphics(parts[i], pipeline, NULL);
        paint(parts[i], (int32_t)i, 10 + i);
        vkCmdEndRendering(parts[i]);
        assert_success(vkEndCommandBuffer(parts[i]));
    }
    const VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .commandBufferCount = COUNT_OF(parts), parts};
    assert_success(vkQueueSubmit(gpu->queues[GPU_COMPUTE], 1, &submit, VK_NULL_HANDLE));
    assert_success(vkQueueWaitIdle(gpu->queues[GPU_COMPUTE]));
    assert_pixels(target.colors[0], 10, 11, 12, 5);
}

static void enable_local_read(VkBaseOutStructure *chain)
{
    static VkPhysicalDeviceDynamicRenderingLocalReadFeatures features = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES, NULL, true};
    features.pNext = chain->pNext;
    chain->pNext = (VkBaseOutStructure *)&features;
}

static void a_local_read_sees_the_clear_and_then_earlier_draws(void **state)
{
    const struct gpu_target target = canvas();
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_begin_pass(commands, &target, (struct gpu_pass){.color.uint32 = {5}});
    bind_painter(commands, &target, VK_NULL_HANDLE, 0, target.colors);
    paint(commands, 1, 10);
    const VkMemoryBarrier barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
                                     VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                     VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                         VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_DEPENDENCY_BY_REGION_BIT, 1,
                         &barrier, 0, NULL, 0, NULL);
    paint(commands, 1, 100);
    paint(commands, 2, 100);
    finish_painting(commands);
    assert_pixels(target.colors[0], 5, 115, 105, 5);
}

static void slices_of_a_volume_are_layers(void **state)
{
    const VkImageCreateInfo info = {
        .flags = VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT,
        .imageType = VK_IMAGE_TYPE_3D,
        .format = CANVAS_FORMAT,
        .extent = {CANVAS_WIDTH, 1, 3},
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
    };
    struct gpu_target target = canvas();
    target.colors[0] = gpu_image_with(gpu, info, NULL);
    VkImageViewCreateInfo view = gpu_view_info(&target.colors[0]);
    view.viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
    for (uint32_t first = 0; first < 2; first++) {
        view.subresourceRange.baseArrayLayer = first;
        view.subresourceRange.layerCount = target.layers = 3 - first;
        target.colors[0].view = gpu_view(gpu, &view);
        VkCommandBuffer commands = gpu_begin(gpu);
        gpu_begin_pass(commands, &target, (struct gpu_pass){.color.uint32 = {first + 1}});
        gpu_bind_graphics(commands, painter(&target), NULL);
        paint(commands, (int32_t)first, 7);
        finish_painting(commands);
    }
    assert_pixels(target.colors[0], 7, 1, 1, 1, 2, 7, 2, 2, 2, 2, 2, 2);
}

/* Nothing but the pass's own dependencies lies between the fill and the dispatch. */
static void a_pass_orders_everything_for_the_checker(void **state)
{
    const struct gpu_target target = canvas();
    const struct slot_shader reader = slot_shader(1, "void main() { a[9] = a[1]; }");
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdFillBuffer(commands, slots.handle, 0, 16, 7);
    gpu_begin_pass(commands, &target, (struct gpu_pass){0});
    gpu_bind_graphics(commands, painter(&target), NULL);
    paint(commands, 0, 3);
    vkCmdEndRendering(commands);
    record_slot_shader(commands, reader, 1);
    gpu_finish(gpu, commands);
    assert_int_equal(slots.words[9], 7);
    assert_pixels(target.colors[0], 3, 0, 0, 0);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(a_pass_loads_and_stores_only_its_area),
        TEST(only_the_first_subpass_to_use_an_attachment_clears_it),
        TEST(a_discarded_attachment_lasts_until_its_last_reader),
        TEST_WITH(a_discarded_attachment_lasts_until_its_last_reader,
                  "TUFF_DEBUG=sync,races,bounds"),
        TEST(a_subpass_reads_what_it_clears),
        TEST(an_alias_sees_what_its_twin_drew),
        TEST(each_view_is_cleared_when_it_is_first_used),
        TEST(a_later_subpass_reads_a_resolve),
        TEST(a_secondary_continues_a_subpass),
        TEST(subpasses_are_counted_and_their_attachments_must_exist),
        TEST(a_framebuffer_notices_that_its_view_is_gone),
        TEST(depth_and_stencil_load_and_resolve_apart),
        TEST(a_pass_resumes_in_another_command_buffer),
        TEST_AS("local read", a_local_read_sees_the_clear_and_then_earlier_draws,
                {.edit_features = enable_local_read}),
        TEST(slices_of_a_volume_are_layers),
        TEST_WITH(a_pass_orders_everything_for_the_checker, "TUFF_DEBUG=sync"),
    };
    return RUN_TESTS(tests, argc, argv);
}
