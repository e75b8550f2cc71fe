/* TUFF_PROTECTED: the rules of protected queues, pools, memory and submissions. */
#include "tests/api/canvas.h"

#include <string.h>

/* The first family has the protected queue, and the second an ordinary one. */
#define TEST_PROTECTED(function) \
    TEST_AS(                     \
        #function, function,     \
        {"TUFF_PROTECTED=1", .queue_flags[GPU_COMPUTE] = VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT})

static VkBuffer unbound_buffer(VkBufferCreateFlags flags)
{
    const VkBufferCreateInfo info = {
        VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .flags = flags, .size = 1024,
        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT |
            VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkBuffer buffer;
    assert_success(vkCreateBuffer(gpu->device, &info, NULL, &buffer));
    return gpu_own(gpu, VK_OBJECT_TYPE_BUFFER, buffer);
}

static struct gpu_buffer protected_buffer(void)
{
    struct gpu_buffer buffer = {unbound_buffer(VK_BUFFER_CREATE_PROTECTED_BIT), .size = 1024};
    VkMemoryRequirements needs;
    VkPhysicalDeviceMemoryProperties types;
    vkGetBufferMemoryRequirements(gpu->device, buffer.handle, &needs);
    vkGetPhysicalDeviceMemoryProperties(gpu->physical, &types);
    const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size,
                                       __builtin_ctz(needs.memoryTypeBits)};
    assert_true(types.memoryTypes[info.memoryTypeIndex].propertyFlags &
                VK_MEMORY_PROPERTY_PROTECTED_BIT);
    assert_success(vkAllocateMemory(gpu->device, &info, NULL, &buffer.memory));
    assert_success(vkBindBufferMemory(
        gpu->device, buffer.handle, gpu_own(gpu, VK_OBJECT_TYPE_DEVICE_MEMORY, buffer.memory), 0));
    gpu_name(gpu, VK_OBJECT_TYPE_BUFFER, buffer.handle, "secret");
    return buffer;
}

static struct gpu_target protected_canvas(void)
{
    const VkImageCreateInfo info = {
        .flags = VK_IMAGE_CREATE_PROTECTED_BIT,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = CANVAS_FORMAT,
        .extent = {CANVAS_WIDTH, 1},
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
    };
    return (struct gpu_target){CANVAS_WIDTH,          1,
                               .layers = 1,           .color_count = 1,
                               VK_SAMPLE_COUNT_1_BIT, {gpu_image_with(gpu, info, NULL)}};
}

static VkCommandBuffer allocate(bool is_protected, VkCommandBufferLevel level)
{
    const VkCommandPoolCreateFlags flags = is_protected ? VK_COMMAND_POOL_CREATE_PROTECTED_BIT : 0;
    return gpu_allocate_commands(gpu, gpu_pool(gpu, GPU_COMPUTE, flags), level);
}

static VkCommandBuffer begin(bool is_protected, VkCommandBufferLevel level)
{
    VkCommandBuffer commands = allocate(is_protected, level);
    assert_success(gpu_try_begin(commands, 0));
    return commands;
}

static VkResult finish(VkCommandBuffer commands, enum gpu_family family, bool is_protected)
{
    assert_success(vkEndCommandBuffer(commands));
    const VkProtectedSubmitInfo protection = {VK_STRUCTURE_TYPE_PROTECTED_SUBMIT_INFO, NULL,
                                              is_protected};
    const VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, &protection, .commandBufferCount = 1,
                               &commands};
    const VkResult result = vkQueueSubmit(gpu->queues[family], 1, &info, VK_NULL_HANDLE);
    return result == VK_SUCCESS ? vkQueueWaitIdle(gpu->queues[family]) : result;
}

static void it_is_off_by_default(void **state)
{
    const VkCommandPoolCreateInfo info = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                          .flags = VK_COMMAND_POOL_CREATE_PROTECTED_BIT};
    VkCommandPool pool;
    assert_result(vkCreateCommandPool(gpu->device, &info, NULL, &pool), VK_ERROR_VALIDATION_FAILED);
    assert_message("TUFF_PROTECTED=1", "02860");
}

static void memory_and_resources_must_agree(void **state)
{
    const struct gpu_buffer secret = protected_buffer();
    void *data;
    assert_result(vkMapMemory(gpu->device, secret.memory, 0, VK_WHOLE_SIZE, 0, &data),
                  VK_ERROR_MEMORY_MAP_FAILED);
    assert_message("00682");
    assert_result(vkBindBufferMemory(gpu->device, unbound_buffer(0), secret.memory, 0),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("01899");
    assert_result(vkBindBufferMemory(gpu->device, unbound_buffer(VK_BUFFER_CREATE_PROTECTED_BIT),
                                     slots.memory, 0),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("01898");
}

static void queues_batches_and_command_buffers_must_agree(void **state)
{
    VkQueue unprotected;
    vkGetDeviceQueue2(gpu->device,
                      &(VkDeviceQueueInfo2){VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2,
                                            .queueFamilyIndex = GPU_COMPUTE},
                      &unprotected);
    assert_null(unprotected);
    assert_success(finish(begin(true, PRIMARY), GPU_COMPUTE, true));
    assert_success(finish(begin(false, PRIMARY), GPU_COMPUTE, false));
    assert_result(finish(begin(false, PRIMARY), GPU_COMPUTE, true), VK_ERROR_VALIDATION_FAILED);
    assert_message("04148");
    assert_result(finish(begin(true, PRIMARY), GPU_COMPUTE, false), VK_ERROR_VALIDATION_FAILED);
    assert_message("04120");
    assert_result(
        finish(gpu_begin_on(gpu, GPU_SECOND_COMPUTE, PRIMARY, 0), GPU_SECOND_COMPUTE, true),
        VK_ERROR_VALIDATION_FAILED);
    assert_message("06448");
}

static void some_commands_cannot_be_protected(void **state)
{
    VkCommandBuffer commands = begin(true, PRIMARY), secondary = begin(false, SECONDARY);
    assert_success(vkEndCommandBuffer(secondary));
    vkCmdExecuteCommands(commands, 1, &secondary);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("01820");

    commands = begin(true, PRIMARY);
    bind_marker(commands);
    vkCmdDispatchIndirect(commands, slots.handle, 0);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("02711");
}

/* The secret cannot be read back, but it can decide whether the shader breaks a rule. */
static void protected_work_reads_anything_but_writes_only_protected_memory(void **state)
{
    const struct gpu_buffer secret = protected_buffer();
    const struct slot_shader leaker =
        slot_shader(1, "void main() { a[1] = a[0]; if (a[0] == 42) by_address.a[1] = 1; }");
    gpu_write_descriptor(gpu, leaker.set.handle, 0, 0, gpu_storage(secret));
    for (uint32_t value = 41; value <= 42; value++) {
        slots.words[0] = value;
        VkCommandBuffer commands = begin(true, PRIMARY);
        vkCmdCopyBuffer(commands, slots.handle, secret.handle, 1, &(VkBufferCopy){.size = 4});
        gpu_barrier(commands);
        record_slot_shader(commands, leaker, 1);
        assert_result(finish(commands, GPU_COMPUTE, true),
                      value == 42 ? VK_ERROR_DEVICE_LOST : VK_SUCCESS);
    }
    assert_message("wrote offset 4 of buffer \"slots\"", "02712");
    assert_slots(42, 0);
}

static void unprotected_work_cannot_read_protected_memory(void **state)
{
    const struct gpu_buffer secret = protected_buffer();
    slots.words[0] = 5;
    VkCommandBuffer commands = begin(false, PRIMARY);
    vkCmdCopyBuffer(commands, secret.handle, slots.handle, 1, &(VkBufferCopy){.size = 4});
    assert_result(finish(commands, GPU_COMPUTE, false), VK_ERROR_DEVICE_LOST);
    assert_message("vkCmdCopyBuffer", "read offset 0 of buffer \"secret\"");
    assert_slots(5);
}

static VkCommandBuffer begin_drawing(bool is_protected, const struct gpu_target *target,
                                     VkRenderingFlags flags)
{
    VkCommandBuffer commands = begin(is_protected, PRIMARY);
    gpu_begin_pass(commands, target, (struct gpu_pass){.color.uint32 = {3}, .flags = flags});
    gpu_bind_graphics(commands, painter(target), NULL);
    return commands;
}

/* Loses the device, by a forbidden write, unless the picture's pixels are those of the guess. */
static VkResult guess_pixels(const struct gpu_target *target, const uint32_t guess[CANVAS_WIDTH])
{
    const struct gpu_buffer secret = protected_buffer();
    const struct slot_shader judge = slot_shader(
        CANVAS_WIDTH, "void main() { if (a[I] != by_address.a[I]) by_address.a[I] = 0; }");
    gpu_write_descriptor(gpu, judge.set.handle, 0, 0, gpu_storage(secret));
    memcpy(slots.words, guess, CANVAS_WIDTH * sizeof *guess);
    const VkBufferImageCopy region = gpu_whole_level(&target->colors[0], 0);
    VkCommandBuffer commands = begin(true, PRIMARY);
    gpu_barrier(commands);
    vkCmdCopyImageToBuffer(commands, target->colors[0].handle, VK_IMAGE_LAYOUT_GENERAL,
                           secret.handle, 1, &region);
    gpu_barrier(commands);
    record_slot_shader(commands, judge, 1);
    return finish(commands, GPU_COMPUTE, true);
}

static void protected_primaries_and_secondaries_draw(void **state)
{
    const struct gpu_target target = protected_canvas();
    const VkCommandBufferInheritanceRenderingInfo rendering = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .flags = VK_RENDERING_CONTENTS_INLINE_BIT_KHR,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &target.colors[0].info.format,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT,
    };
    const VkCommandBufferBeginInfo info = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
        VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
        &(VkCommandBufferInheritanceInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                          &rendering}};
    VkCommandBuffer inner = allocate(true, SECONDARY);
    assert_success(vkBeginCommandBuffer(inner, &info));
    gpu_bind_graphics(inner, painter(&target), NULL);
    paint(inner, 1, 8);
    const VkClearAttachment clear = {VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color.uint32 = {9}}};
    vkCmdClearAttachments(inner, 1, &clear, 1, &(VkClearRect){{{2, 0}, {1, 1}}, 0, 1});
    assert_success(vkEndCommandBuffer(inner));

    VkCommandBuffer commands = begin_drawing(
        true, &target, rendering.flags | VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT);
    paint(commands, 0, 7);
    vkCmdExecuteCommands(commands, 1, &inner);
    vkCmdEndRendering(commands);
    assert_success(finish(commands, GPU_COMPUTE, true));

    assert_success(guess_pixels(&target, (uint32_t[]){7, 8, 9, 3}));
    assert_result(guess_pixels(&target, (uint32_t[]){7, 8, 9, 4}), VK_ERROR_DEVICE_LOST);
    assert_message("wrote offset 12 of buffer \"slots\"");
}

static void protected_draws_are_direct_and_uncounted(void **state)
{
    const struct gpu_target target = protected_canvas();
    VkCommandBuffer commands = begin_drawing(true, &target, 0);
    vkCmdDrawIndirect(commands, slots.handle, 0, 1, 0);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("vkCmdDrawIndirect", "02711");

    commands = begin_drawing(true, &target, 0);
    vkCmdBindIndexBuffer(commands, slots.handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexedIndirectCount(commands, slots.handle, 0, slots.handle, 0, 1, 20);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("vkCmdDrawIndexedIndirectCount", "02711");

    const VkQueryPoolCreateInfo info = {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                        .queryType = VK_QUERY_TYPE_OCCLUSION, 1};
    VkQueryPool pool;
    assert_success(vkCreateQueryPool(gpu->device, &info, NULL, &pool));
    commands = begin_drawing(true, &target, 0);
    vkCmdBeginQuery(commands, gpu_own(gpu, VK_OBJECT_TYPE_QUERY_POOL, pool), 0, 0);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("01885");
}

static void a_protected_pass_cannot_draw_to_an_unprotected_image(void **state)
{
    const struct gpu_target target = canvas();
    VkCommandBuffer commands = begin_drawing(true, &target, 0);
    vkCmdEndRendering(commands);
    assert_result(finish(commands, GPU_COMPUTE, true), VK_ERROR_DEVICE_LOST);
    assert_message("must not write unprotected memory");
}

static void an_unprotected_pass_cannot_draw_to_a_protected_image(void **state)
{
    const struct gpu_target target = protected_canvas();
    VkCommandBuffer commands = begin_drawing(false, &target, 0);
    vkCmdEndRendering(commands);
    assert_result(finish(commands, GPU_COMPUTE, false), VK_ERROR_DEVICE_LOST);
    assert_message("must not use protected memory");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(it_is_off_by_default),
        TEST_PROTECTED(memory_and_resources_must_agree),
        TEST_PROTECTED(queues_batches_and_command_buffers_must_agree),
        TEST_PROTECTED(some_commands_cannot_be_protected),
        TEST_PROTECTED(protected_work_reads_anything_but_writes_only_protected_memory),
        TEST_PROTECTED(unprotected_work_cannot_read_protected_memory),
        TEST_PROTECTED(protected_primaries_and_secondaries_draw),
        TEST_PROTECTED(protected_draws_are_direct_and_uncounted),
        TEST_PROTECTED(a_protected_pass_cannot_draw_to_an_unprotected_image),
        TEST_PROTECTED(an_unprotected_pass_cannot_draw_to_a_protected_image),
    };
    return RUN_TESTS(tests, argc, argv);
}
