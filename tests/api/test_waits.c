/* What a poll or a wait does besides answering: sleeping, stopping a lost device, and calling
 * messengers. */
#include "tests/api/fixture.h"

#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static void submit_slot_shader(enum gpu_family family, uint32_t groups, const char *source,
                               VkFence fence)
{
    VkCommandBuffer commands = gpu_begin_on(gpu, family, PRIMARY, 0);
    record_slot_shader(commands, slot_shader(1, source), groups);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(gpu_submit(gpu, (struct gpu_submission){family, commands, .fence = fence}));
}

static void await_slot(size_t slot)
{
    while (!__atomic_load_n(&slots.words[slot], __ATOMIC_ACQUIRE))
        sched_yield();
}

/* Keeps every core busy until slot 1 is set. */
static VkFence occupy_the_device(void)
{
    VkFence fence = gpu_fence(gpu);
    submit_slot_shader(GPU_COMPUTE, 100000,
                       "void main() { atomicOr(a[0], 1); while (atomicOr(a[1], 0) == 0); }", fence);
    await_slot(0);
    return fence;
}

static void release_the_device(VkFence fence)
{
    __atomic_store_n(&slots.words[1], 1, __ATOMIC_RELEASE);
    assert_success(gpu_wait(gpu, fence));
}

static long count_sleeps(void)
{
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
}

static void work_for_microseconds(long count)
{
    struct timespec start, now;
    clock_gettime(CLOCK_MONOTONIC, &start);
    do
        clock_gettime(CLOCK_MONOTONIC, &now);
    while ((now.tv_sec - start.tv_sec) * 1000000 + (now.tv_nsec - start.tv_nsec) / 1000 < count);
}

/* A page fault may sleep too. */
enum {
    FEW_SLEEPS = 20
};

static void scanning_or_working_between_polls_never_sleeps(void **state)
{
    VkFence fences[] = {occupy_the_device(), gpu_fence(gpu)};
    VkEvent events[] = {gpu_event(gpu), gpu_event(gpu)}, done = gpu_event(gpu);
    VkSemaphore timelines[] = {gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE),
                               gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE)};
    const long before = count_sleeps();
    assert_success(vkSetEvent(gpu->device, done));
    for (int i = 0; i < 2000; i++) {
        assert_result(vkGetFenceStatus(gpu->device, fences[0]), VK_NOT_READY);
        assert_result(vkGetEventStatus(gpu->device, done), VK_EVENT_SET);
    }
    for (int i = 0; i < 2000; i++)
        assert_result(vkGetFenceStatus(gpu->device, fences[i % 2]), VK_NOT_READY);
    for (int i = 0; i < 2000; i++)
        assert_result(vkWaitForFences(gpu->device, 2, fences, VK_FALSE, 0), VK_TIMEOUT);
    for (int i = 0; i < 2000; i++)
        assert_result(vkGetEventStatus(gpu->device, events[i % 2]), VK_EVENT_RESET);
    for (int i = 0; i < 2000; i++)
        assert_result(wait_from_host(timelines[i % 2], 1, 0), VK_TIMEOUT);
    for (int i = 0; i < 100; i++) {
        assert_result(vkGetFenceStatus(gpu->device, fences[0]), VK_NOT_READY);
        work_for_microseconds(95);
    }
    const long sleeps = count_sleeps() - before;
    release_the_device(fences[0]);
    assert_in_range(sleeps, 0, FEW_SLEEPS);
}

static void spinning_sleeps_only_while_the_device_wants_the_core(void **state)
{
    VkFence never = gpu_fence(gpu);
    long before = count_sleeps();
    for (int i = 0; i < 2000; i++)
        assert_result(vkGetFenceStatus(gpu->device, never), VK_NOT_READY);
    assert_in_range(count_sleeps() - before, 0, FEW_SLEEPS);

    VkFence fence = occupy_the_device();
    before = count_sleeps();
    for (int i = 0; i < 1000000 && count_sleeps() - before <= FEW_SLEEPS; i++)
        assert_result(vkGetFenceStatus(gpu->device, fence), VK_NOT_READY);
    const long sleeps = count_sleeps() - before;
    release_the_device(fence);
    assert_true(sleeps > FEW_SLEEPS);
}

static VkResult ask_in_one_way(int way, VkFence fence)
{
    uint64_t value;
    switch (way) {
    case 0:
        return gpu_wait(gpu, fence);
    case 1:
        return vkGetFenceStatus(gpu->device, fence);
    case 2:
        return vkQueueWaitIdle(gpu->queues[GPU_TRANSFER]);
    case 3:
        return vkQueueSubmit(gpu->queues[GPU_TRANSFER], 0, NULL, VK_NULL_HANDLE);
    case 4:
        return vkGetEventStatus(gpu->device, gpu_event(gpu));
    default:
        return vkGetSemaphoreCounterValue(gpu->device,
                                          gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE), &value);
    }
}

/* None of these ends by itself, and none looks as if it were waiting. */
static const struct {
    uint32_t groups;
    const char *source;
} endless[] = {
    {1, "void main() { for (uint i = 1; i != 0; i |= 1) by_address.a[i++ % 64 / 2] = i; }"},
    {2, "shared uint s; void main() { do { by_address.a[I] = ++s | 1; barrier(); } while "
        "(by_address.a[9] == 0); }"},
    {2000000000, "void main() { atomicOr(by_address.a[I * I % 61], I | 1); }"},
    {1, "#define BRIEF(i) for (uint i = 0; i < 60; i++)\n"
        "void main() { BRIEF(c) BRIEF(d) BRIEF(e) BRIEF(f) BRIEF(g) BRIEF(h) BRIEF(i) BRIEF(j) "
        "atomicOr(by_address.a[i ^ j], c + d + e + f + g + h + 1); }"},
};

static void nothing_runs_once_the_loss_is_returned(void **state)
{
    enum {
        PAGE = 4096
    };
    for (int way = 0; way < 6; way++) {
        void *page = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        const struct gpu_buffer own_slots = slots;
        VkFence fence = gpu_fence(gpu);
        slots = gpu_imported_buffer(gpu, page, PAGE);
        const size_t which = way % COUNT_OF(endless);
        submit_slot_shader(GPU_COMPUTE, endless[which].groups, endless[which].source, fence);
        await_slot(0);
        slots = own_slots;
        submit_slot_shader(GPU_SECOND_COMPUTE, 1, "void main() { Words(uvec2(16, I)).a[0] = 1; }",
                           VK_NULL_HANDLE);

        while (ask_in_one_way(way, fence) != VK_ERROR_DEVICE_LOST)
            usleep(100);
        mprotect(page, PAGE, PROT_NONE);
        assert_message("wrote to address 0x10");
        fixture_close(state);
        munmap(page, PAGE);
        fixture_open(state);
    }
}

static struct {
    pthread_t application;
    int count, foreign_count;
    char last[64];
} heard;

static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                     VkDebugUtilsMessageTypeFlagsEXT types,
                     const VkDebugUtilsMessengerCallbackDataEXT *data, void *user)
{
    if (strncmp(data->pMessage, "tuff: ", strlen("tuff: ")) == 0) {
        heard.count++;
        heard.foreign_count += !pthread_equal(pthread_self(), heard.application);
        snprintf(heard.last, sizeof heard.last, "%s", data->pMessage);
    }
    return VK_FALSE;
}

#define OF_INSTANCE(name) ((PFN_##name)vkGetInstanceProcAddr(gpu->instance, #name))

static void messengers_hear_on_our_thread_at_the_next_wait(void **state)
{
    static const char source[] = "#extension GL_EXT_debug_printf : require\n"
                                 "void main() { for (int i = 0; i < 3; i++) debugPrintfEXT(\"line "
                                 "%d\", i); atomicOr(a[0], 1); }";
    const VkDebugUtilsMessengerCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
        .pfnUserCallback = hear,
    };
    VkDebugUtilsMessengerEXT messenger;
    assert_success(
        OF_INSTANCE(vkCreateDebugUtilsMessengerEXT)(gpu->instance, &info, NULL, &messenger));
    heard.application = pthread_self();
    for (int way = 0; way <= 6; way++) {
        VkFence fence = gpu_fence(gpu);
        heard.count = 0;
        slots.words[0] = 0;
        submit_slot_shader(GPU_COMPUTE, 1, source, fence);
        await_slot(0);
        assert_int_equal(heard.count, 0);
        if (way < 6)
            ask_in_one_way(way, fence);
        else
            OF_INSTANCE(vkDestroyDebugUtilsMessengerEXT)(gpu->instance, messenger, NULL);
        assert_int_equal(heard.count, 3);
        assert_string_equal(heard.last, "tuff: debugPrintfEXT: line 2");
        assert_success(gpu_wait(gpu, fence));
    }
    assert_int_equal(heard.foreign_count, 0);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(scanning_or_working_between_polls_never_sleeps),
        TEST(spinning_sleeps_only_while_the_device_wants_the_core),
        TEST(nothing_runs_once_the_loss_is_returned),
        TEST_WITH(nothing_runs_once_the_loss_is_returned, "TUFF_THREADS=1"),
        TEST_WITH(nothing_runs_once_the_loss_is_returned, "TUFF_DEBUG=interpret"),
        TEST(messengers_hear_on_our_thread_at_the_next_wait),
    };
    return RUN_TESTS(tests, argc, argv);
}
