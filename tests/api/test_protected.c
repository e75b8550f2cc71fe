/* TUFF_PROTECTED: the rules of protected queues, pools, memory and submissions. */
#include "tests/api/fixture.h"

#define TEST_PROTECTED(function) \
    TEST_AS(#function, function, \
            {"TUFF_PROTECTED=1", .second_queue_flags = VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT})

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

static VkCommandBuffer begin(bool is_protected, VkCommandBufferLevel level)
{
    VkCommandPool pool =
        gpu_pool(gpu, GPU_SECOND_COMPUTE, is_protected ? VK_COMMAND_POOL_CREATE_PROTECTED_BIT : 0);
    VkCommandBuffer commands = gpu_allocate_commands(gpu, pool, level);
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
                                            .queueFamilyIndex = GPU_SECOND_COMPUTE},
                      &unprotected);
    assert_null(unprotected);
    assert_success(finish(begin(true, PRIMARY), GPU_SECOND_COMPUTE, true));
    assert_success(finish(begin(false, PRIMARY), GPU_SECOND_COMPUTE, false));
    assert_result(finish(begin(false, PRIMARY), GPU_SECOND_COMPUTE, true),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("04148");
    assert_result(finish(begin(true, PRIMARY), GPU_SECOND_COMPUTE, false),
                  VK_ERROR_VALIDATION_FAILED);
    assert_message("04120");
    assert_result(finish(gpu_begin(gpu), GPU_COMPUTE, true), VK_ERROR_VALIDATION_FAILED);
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
        assert_result(finish(commands, GPU_SECOND_COMPUTE, true),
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
    assert_result(finish(commands, GPU_SECOND_COMPUTE, false), VK_ERROR_DEVICE_LOST);
    assert_message("vkCmdCopyBuffer", "read offset 0 of buffer \"secret\"");
    assert_slots(5);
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
    };
    return RUN_TESTS(tests, argc, argv);
}
