/* The switches that change how the device behaves: poison, schedules and hiding. */
#include "tests/api/fixture.h"

#include <string.h>

static const uint32_t POISON = 0xfff5fff5;

static void uninitialised_values_are_garbage(void **state)
{
    assert_success(run_slot_shader(1, 2,
                                   "shared uint s[4];\n"
                                   "void main() { uint x, p[64]; p[a[9]] = a[9]; a[0] = s[1]; s[1] "
                                   "= 0; a[1] = x; a[2] = p[a[9] + 1]; }"));
    assert_slots(POISON, POISON, POISON);
}

static void fresh_memory_is_garbage(void **state)
{
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 64};
    assert_int_equal(gpu_buffer_from(gpu, info, NULL).words[15], POISON);
}

static void non_coherent_memory_needs_its_flushes(void **state)
{
    VkPhysicalDeviceMemoryProperties types;
    vkGetPhysicalDeviceMemoryProperties(gpu->physical, &types);
    assert_false(types.memoryTypes[0].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VkBuffer buffer;
    VkDeviceMemory memory;
    uint32_t *words;
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 1024,
                                     VK_BUFFER_USAGE_TRANSFER_SRC_BIT |
                                         VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    assert_success(vkCreateBuffer(gpu->device, &info, NULL, &buffer));
    assert_success(vkAllocateMemory(
        gpu->device,
        &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 1024},
        NULL, &memory));
    assert_success(vkBindBufferMemory(gpu->device, gpu_own(gpu, VK_OBJECT_TYPE_BUFFER, buffer),
                                      gpu_own(gpu, VK_OBJECT_TYPE_DEVICE_MEMORY, memory), 0));
    assert_success(vkMapMemory(gpu->device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&words));
    const VkMappedMemoryRange whole = {VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, NULL, memory, 0,
                                       VK_WHOLE_SIZE};

    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdCopyBuffer(commands, buffer, slots.handle, 1, &(VkBufferCopy){.size = 4});
    vkCmdFillBuffer(commands, buffer, 512, 4, 8);
    assert_success(vkEndCommandBuffer(commands));
    words[0] = 7;
    assert_success(gpu_run(gpu, commands));
    assert_slots(POISON);
    assert_int_equal(words[128], POISON);

    assert_success(vkFlushMappedMemoryRanges(gpu->device, 1, &whole));
    assert_success(vkInvalidateMappedMemoryRanges(gpu->device, 1, &whole));
    assert_int_equal(words[128], 8);
    assert_success(gpu_run(gpu, commands));
    assert_slots(7);
}

/* Each workgroup appends its number to a list whose length is in slot 0. */
static void run_workgroups_under(void **state, const char *environment, uint32_t order[100])
{
    struct variant *variant = *state;
    fixture_close(state);
    variant->options.environment = environment;
    fixture_open(state);
    assert_success(run_slot_shader(1, 100, "void main() { a[1 + atomicAdd(a[0], 1)] = I; }"));
    memcpy(order, slots.words + 1, 100 * sizeof *order);
    bool has_run[100] = {0};
    for (size_t i = 0; i < 100; i++)
        has_run[order[i]] = true;
    assert_null(memchr(has_run, false, sizeof has_run));
}

static void workgroups_take_the_chosen_order(void **state)
{
    uint32_t first[100], second[100];
    run_workgroups_under(state, "TUFF_SCHEDULE=serial", first);
    run_workgroups_under(state, "TUFF_SCHEDULE=Reverse", second);
    for (uint32_t i = 0; i < 100; i++) {
        assert_int_equal(first[i], i);
        assert_int_equal(second[i], 99 - i);
    }
    run_workgroups_under(state, "TUFF_SCHEDULE=shuffle:1", second);
    assert_memory_not_equal(first, second, sizeof first);
    run_workgroups_under(state, "TUFF_SCHEDULE=shuffle:1", first);
    assert_memory_equal(first, second, sizeof first);
    run_workgroups_under(state, "TUFF_SCHEDULE=shuffle:2", first);
    assert_memory_not_equal(first, second, sizeof first);
}

static void commands_are_reversed_up_to_a_barrier(void **state)
{
    const struct slot_shader copier = slot_shader(1, "void main() { a[1] = a[0]; }");
    for (uint32_t is_mended = 0; is_mended < 2; is_mended++) {
        slots.words[0] = 0;
        VkCommandBuffer commands = gpu_begin(gpu);
        vkCmdFillBuffer(commands, slots.handle, 0, 4, 1);
        if (is_mended)
            gpu_barrier(commands);
        record_slot_shader(commands, copier, 1);
        gpu_finish(gpu, commands);
        assert_slots(1, is_mended);
    }
}

static void sequences_are_reversed_with_their_push_constants(void **state)
{
    VkShaderModule module =
        glsl_module("layout(buffer_reference) buffer Slots { uint words[]; };\n"
                    "layout(push_constant) uniform Push { uint slot, value; Slots slots; };\n"
                    "void main() { slots.words[1 + slots.words[0]++] = slot; }\n");
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){.module = module});
    assert_success(run_generated(&generated));
    assert_slots(4, 3, 2, 1, 0);
}

static void hidden_things_are_neither_reported_nor_granted(void **state)
{
    VkPhysicalDeviceFeatures features;
    vkGetPhysicalDeviceFeatures(gpu->physical, &features);
    assert_false(features.shaderFloat64);
    assert_true(features.shaderInt64);
    assert_false(gpu_has_extension(gpu, "VK_KHR_cooperative_matrix"));
    assert_int_equal(gpu->properties.deviceType, VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU);

    const VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueCount = 1, &(float){1}};
    const VkDeviceCreateInfo info = {
        VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, &queue,
        .pEnabledFeatures = &(VkPhysicalDeviceFeatures){.shaderFloat64 = VK_TRUE}};
    VkDevice device;
    assert_result(vkCreateDevice(gpu->physical, &info, NULL, &device),
                  VK_ERROR_FEATURE_NOT_PRESENT);
    assert_message("shaderFloat64");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(uninitialised_values_are_garbage, "TUFF_DEBUG=poison"),
        TEST_WITH(uninitialised_values_are_garbage, "TUFF_DEBUG=poison,interpret"),
        TEST_WITH(fresh_memory_is_garbage, "TUFF_DEBUG=poison"),
        TEST_WITH(non_coherent_memory_needs_its_flushes, "TUFF_DEBUG=poison"),
        TEST(workgroups_take_the_chosen_order),
        TEST_WITH(commands_are_reversed_up_to_a_barrier, "TUFF_SCHEDULE=reverse"),
        TEST_WITH(sequences_are_reversed_with_their_push_constants, "TUFF_SCHEDULE=reverse"),
        TEST_WITH(hidden_things_are_neither_reported_nor_granted,
                  "TUFF_HIDE=shaderfloat64,VK_KHR_cooperative_matrix TUFF_DEVICE_TYPE=Discrete"),
    };
    return RUN_TESTS(tests, argc, argv);
}
