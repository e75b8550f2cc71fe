/* What the driver takes from the application's allocator: it gives all of it back, and survives the
 * failure of any one request. */
#include "tests/api/fixture.h"

#include <malloc.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static struct {
    atomic_long requests, live_bytes;
    long first_failure, last_failure; /* by the number of the request, from 1 */
} heap;

static void *allocate(void *user, size_t size, size_t alignment, VkSystemAllocationScope scope)
{
    const long request = ++heap.requests;
    void *memory = NULL;
    if ((request >= heap.first_failure && request <= heap.last_failure) ||
        posix_memalign(&memory, alignment < sizeof memory ? sizeof memory : alignment, size) != 0)
        return NULL;
    heap.live_bytes += malloc_usable_size(memory);
    return memset(memory, 0xcd, size);
}

static void release(void *user, void *memory)
{
    heap.live_bytes -= malloc_usable_size(memory);
    free(memory);
}

static void *reallocate(void *user, void *old, size_t size, size_t alignment,
                        VkSystemAllocationScope scope)
{
    void *memory = size ? allocate(user, size, alignment, scope) : NULL;
    const size_t old_size = malloc_usable_size(old);
    if (memory && old)
        memcpy(memory, old, old_size < size ? old_size : size);
    if (memory || !size)
        release(user, old);
    return memory;
}

static const VkAllocationCallbacks allocator = {NULL, allocate, reallocate, release};

static void fail_requests(long first, long last)
{
    heap.requests = 0;
    heap.first_failure = first;
    heap.last_failure = last;
}

static void record_many(VkCommandBuffer commands, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        vkCmdUpdateBuffer(commands, slots.handle, 512, 512, (uint32_t[128]){i});
}

static long bytes_for_a_long_recording(VkCommandBuffer commands)
{
    const long before = heap.live_bytes;
    assert_success(gpu_try_begin(commands, 0));
    record_many(commands, 4000);
    assert_success(vkEndCommandBuffer(commands));
    return heap.live_bytes - before;
}

static void test_a_pool_recycles_its_memory(void **state)
{
    VkCommandPool pool = gpu->pools[GPU_COMPUTE];
    VkCommandBuffer commands = gpu_allocate_commands(gpu, pool, PRIMARY);
    assert_true(bytes_for_a_long_recording(commands) >= 4000 * 512);
    assert_success(vkResetCommandPool(gpu->device, pool, 0));
    assert_int_equal(bytes_for_a_long_recording(commands), 0);

    vkFreeCommandBuffers(gpu->device, pool, 1, &commands);
    assert_int_equal(bytes_for_a_long_recording(gpu_allocate_commands(gpu, pool, PRIMARY)), 0);
}

static void test_release_and_trim_return_memory(void **state)
{
    VkCommandPool pool = gpu->pools[GPU_COMPUTE];
    VkCommandBuffer kept = marking_commands(PRIMARY, 0, 0, 1),
                    commands = gpu_allocate_commands(gpu, pool, PRIMARY);
    const long before = heap.live_bytes;

    long grown = bytes_for_a_long_recording(commands);
    assert_success(vkResetCommandBuffer(commands, VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT));
    vkTrimCommandPool(gpu->device, pool, 0);
    assert_true(heap.live_bytes - before < grown / 20);
    assert_success(gpu_run(gpu, kept));
    assert_slots(1);

    grown = bytes_for_a_long_recording(commands);
    assert_success(
        vkResetCommandPool(gpu->device, pool, VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT));
    assert_true(heap.live_bytes - before < grown / 20);
}

static void test_a_failed_allocation_of_buffers_leaves_none(void **state)
{
    VkCommandBuffer commands[6];
    const VkCommandBufferAllocateInfo info = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = gpu->pools[GPU_COMPUTE],
        .commandBufferCount = COUNT_OF(commands),
    };
    const long before = heap.live_bytes;
    memset(commands, 0xff, sizeof commands);
    fail_requests(4, 4);
    assert_result(vkAllocateCommandBuffers(gpu->device, &info, commands),
                  VK_ERROR_OUT_OF_HOST_MEMORY);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        assert_null(commands[i]);
    assert_int_equal(heap.live_bytes, before);
}

static void test_a_recording_error_waits_for_the_end(void **state)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    fail_requests(1, 1);
    record_many(commands, 4000);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_OUT_OF_HOST_MEMORY);
    assert_result(gpu_run(gpu, commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("invalid");

    assert_success(gpu_try_begin(commands, 0));
    record_mark(commands, 0, 1);
    gpu_finish(gpu, commands);
    assert_slots(1);
}

static void use_commands_and_descriptors(void)
{
    gpu_name(gpu, VK_OBJECT_TYPE_BUFFER, slots.handle, "slots");
    const struct gpu_binding binding = gpu_storage(slots);
    const struct gpu_set set = gpu_set(gpu, &binding, 1);
    const VkComputePipelineCreateInfo info =
        gpu_pipeline_info(gpu_module(gpu, marker_code()), set.layout);
    const VkPipelineCacheCreateInfo cache_info = {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO};
    VkPipelineCache cache;
    VkPipeline pipeline;
    assert_success(vkCreatePipelineCache(gpu->device, &cache_info, &allocator, &cache));
    gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE_CACHE, cache);
    assert_success(vkCreateComputePipelines(gpu->device, cache, 1, &info, &allocator, &pipeline));
    gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline);

    const VkQueryPoolCreateInfo query_info = {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                              .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                              .queryCount = 1};
    VkQueryPool queries;
    assert_success(vkCreateQueryPool(gpu->device, &query_info, &allocator, &queries));
    gpu_own(gpu, VK_OBJECT_TYPE_QUERY_POOL, queries);
    const VkPrivateDataSlotCreateInfo slot_info = {VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO};
    VkPrivateDataSlot slot;
    assert_success(vkCreatePrivateDataSlot(gpu->device, &slot_info, &allocator, &slot));
    gpu_own(gpu, VK_OBJECT_TYPE_PRIVATE_DATA_SLOT, slot);
    assert_success(
        vkSetPrivateData(gpu->device, VK_OBJECT_TYPE_PIPELINE, (uintptr_t)pipeline, slot, 1));

    VkCommandBuffer secondary = gpu_begin_on(gpu, GPU_COMPUTE, SECONDARY, 0);
    gpu_bind(secondary, pipeline, &set);
    push_mark(secondary, 0, 1);
    vkCmdDispatch(secondary, 3, 1, 1);
    record_many(secondary, 200);
    vkCmdResetQueryPool(secondary, queries, 0, 1);
    for (int i = 0; i < 12; i++)
        vkCmdSetEvent(secondary, gpu_event(gpu), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    assert_success(vkEndCommandBuffer(secondary));

    const struct gpu_submission submission = {
        .commands = calling_commands(PRIMARY, 0, secondary),
        .signal = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY),
        .fence = gpu_fence(gpu),
    };
    assert_success(gpu_submit(gpu, submission));
    assert_success(gpu_wait(gpu, submission.fence));
    assert_slots(3);
}

static void use_generated_commands(enum generated_api api)
{
    struct generated generated;
    void *variant = &(struct variant){.api = api};
    init_marking_sequences(
        &generated, &variant,
        (struct generated_options){.module = gpu_module(gpu, marker_code()), .pipeline_count = 1});
    assert_success(run_generated(&generated));
    assert_slots(10, 10, 10, 10);
}

static void use_nv(void)
{
    use_generated_commands(GENERATED_NV);
}

static void use_ext(void)
{
    use_generated_commands(GENERATED_EXT);
}

static void attempt(void (*use)(void))
{
    jmp_buf failed;
    gpu_error_exit = &failed;
    switch (setjmp(failed)) {
    case VK_SUCCESS:
        gpu_open_at(&(struct gpu_options){.allocator = &allocator}, &gpu);
        slots = gpu_buffer(gpu, SLOT_COUNT * sizeof *slots.words);
        use();
        break;
    case VK_ERROR_OUT_OF_HOST_MEMORY:
        break;
    default:
        gpu_error_exit = NULL;
        fail_msg("failing request %ld gave another error", heap.first_failure);
    }
    gpu_error_exit = NULL;
    assert_string_equal(gpu->messages, "");
    gpu_close(gpu);
}

static void test_each_allocation_may_fail(void **state)
{
    void (*const uses[])(void) = {use_commands_and_descriptors, use_nv, use_ext};
    for (size_t i = 0; i < COUNT_OF(uses); i++)
        for (int lasting = 0; lasting <= 1; lasting++) {
            long request = 0;
            do {
                request++;
                fail_requests(request, lasting ? INT32_MAX : request);
                attempt(uses[i]);
                if (heap.live_bytes != 0)
                    fail_msg("use %zu leaks %ld bytes when request %ld fails", i,
                             (long)heap.live_bytes, request);
            } while (heap.requests >= request);
            assert_true(request > 20);
        }
}

static void test_each_allocation_of_an_instance_may_fail(void **state)
{
    const VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    VkResult result;
    long request = 0;
    do {
        request++;
        fail_requests(request, INT32_MAX);
        VkInstance instance;
        result = vkCreateInstance(&info, &allocator, &instance);
        if (result == VK_SUCCESS)
            vkDestroyInstance(instance, &allocator);
        assert_int_equal(heap.live_bytes, 0);
    } while (heap.requests >= request);
    assert_success(result);
}

#define TEST_COUNTED(function) TEST_AS(#function, function, {.allocator = &allocator})

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_COUNTED(test_a_pool_recycles_its_memory),
        TEST_COUNTED(test_release_and_trim_return_memory),
        TEST_COUNTED(test_a_failed_allocation_of_buffers_leaves_none),
        TEST_COUNTED(test_a_recording_error_waits_for_the_end),
        cmocka_unit_test(test_each_allocation_may_fail),
        cmocka_unit_test(test_each_allocation_of_an_instance_may_fail),
    };
    return RUN_TESTS(tests, argc, argv);
}
