/* Large allocations and bindings, imported memory and the budget. */
#include "tests/api/fixture.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static void test_the_limits_are_a_desktop_s(void **state)
{
    const VkPhysicalDeviceLimits *limits = &gpu->properties.limits;
    assert_int_equal(gpu->properties.deviceType, VK_PHYSICAL_DEVICE_TYPE_CPU);
    assert_true(gpu->properties.apiVersion >= VK_API_VERSION_1_4);
    assert_int_equal(limits->maxComputeWorkGroupInvocations, 1024);
    assert_int_equal(limits->maxComputeSharedMemorySize, 65536);
    assert_int_equal(limits->maxPushConstantsSize, 4096);
    assert_int_equal(limits->maxStorageBufferRange, UINT32_MAX);
}

static void test_the_budget_follows_allocations(void **state)
{
    VkDeviceSize heap_size;
    const VkDeviceSize before = read_budget(&heap_size).heapUsage[0];
    const struct gpu_buffer buffer = gpu_buffer(gpu, 8 << 20);
    const VkPhysicalDeviceMemoryBudgetPropertiesEXT budget = read_budget(&heap_size);
    assert_in_range(budget.heapUsage[0] - before, 8 << 20, 9 << 20);
    assert_in_range(budget.heapBudget[0], 1, heap_size);
    gpu_destroy(gpu, buffer.memory);
    assert_int_equal(read_budget(&heap_size).heapUsage[0], before);
}

static void test_an_allocation_may_fill_the_heap_but_not_exceed_it(void **state)
{
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO};
    gpu_destroy(gpu, slots.memory);
    read_budget(&info.allocationSize);
    VkDeviceMemory memory;
    assert_success(vkAllocateMemory(gpu->device, &info, NULL, &memory));
    vkFreeMemory(gpu->device, memory, NULL);
    info.allocationSize = UINT64_MAX - 7;
    assert_result(vkAllocateMemory(gpu->device, &info, NULL, &memory),
                  VK_ERROR_OUT_OF_DEVICE_MEMORY);
    discard_messages();
}

static size_t resident_within(void *start, size_t size)
{
    const size_t page = getpagesize(), count = size / page;
    unsigned char *pages = malloc(count);
    assert_int_equal(mincore(start, count * page, pages), 0);
    size_t resident = 0;
    for (size_t i = 0; i < count; i++)
        resident += (pages[i] & 1) * page;
    free(pages);
    return resident;
}

static void test_a_binding_of_4_gib_is_committed_only_where_touched(void **state)
{
    const VkDeviceSize size = UINT64_C(1) << 32;
    VkDeviceSize heap_size;
    read_budget(&heap_size);
    if (heap_size <= size)
        skip();
    const struct gpu_buffer huge =
        gpu_buffer_with(gpu, size, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, NULL);
    const struct gpu_binding binding = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                        {huge.handle, 0, UINT32_MAX}};
    const struct gpu_set set = gpu_set(gpu, &binding, 1);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands,
             glsl_pipeline("layout(local_size_x = 64) in;\n"
                           "layout(binding = 0) buffer Huge { uint words[]; };\n"
                           "void main() {\n"
                           "    uint i = gl_LocalInvocationIndex;\n"
                           "    words[(1 << 30) - 64 + i] = words.length();\n"
                           "    words[(1 << 29) - 1000 + i * i] = i + 1;\n"
                           "}\n",
                           set.layout),
             &set);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);

    for (uint32_t i = 0; i < 64; i++) {
        assert_int_equal(huge.words[(1 << 30) - 64 + i], i < 63 ? (1 << 30) - 1 : 0);
        assert_int_equal(huge.words[(1 << 29) - 1000 + i * i], i + 1);
    }
    assert_true(resident_within(huge.data, size) < size / 64);
}

static void test_a_shader_writes_imported_host_memory(void **state)
{
    enum {
        SIZE = 1 << 16
    };
    static _Alignas(SIZE) uint32_t words[SIZE / 4] = {5};
    const VkExternalMemoryHandleTypeFlagBits type =
        VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
    VkMemoryHostPointerPropertiesEXT properties = {
        VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
    assert_success(
        EXTENSION(gpu, vkGetMemoryHostPointerPropertiesEXT)(gpu->device, type, words, &properties));

    slots = gpu_imported_buffer(gpu, words, SIZE);
    assert_success(gpu_run(gpu, marking_commands(PRIMARY, 0, 0, 2)));
    gpu_destroy(gpu, slots.memory);
    assert_int_equal(words[0], 7);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(test_the_limits_are_a_desktop_s),
        TEST(test_the_budget_follows_allocations),
        TEST(test_an_allocation_may_fill_the_heap_but_not_exceed_it),
        TEST(test_a_binding_of_4_gib_is_committed_only_where_touched),
        TEST(test_a_shader_writes_imported_host_memory),
    };
    return RUN_TESTS(tests, argc, argv);
}
