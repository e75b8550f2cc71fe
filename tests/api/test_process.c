/* Processes that exit, fork, pin their threads, lock their memory or live under limits. Each test
 * runs in a child, so the driver is new to it. */
#include "tests/api/process.h"

#include <dirent.h>
#include <linux/capability.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#define MIB ((size_t)1 << 20)

static void open_fixture(const char *environment)
{
    void *variant = &(struct variant){{environment}};
    fixture_open(&variant);
}

static void close_fixture(void)
{
    fixture_close(NULL);
}

/* Enough to call in the workers. */
static void mark_many_times(void)
{
    const uint32_t before = slots.words[0];
    VkCommandBuffer commands = gpu_begin(gpu);
    bind_marker(commands);
    push_mark(commands, 0, 1);
    vkCmdDispatch(commands, 300, 300, 1);
    gpu_finish(gpu, commands);
    assert_slots(before + 90000);
}

/* exit() */

static void compile_and_close(void)
{
    create_marker();
    assert_int_equal(open_dispatch_and_close(), 40000);
    close_fixture();
}

static void open_work_and_close(void)
{
    assert_int_equal(open_dispatch_and_close(), 40000);
}

static void work_in_an_early_handler(size_t is_first_use)
{
    atexit(is_first_use ? open_work_and_close : compile_and_close);
    if (!is_first_use) {
        open_fixture(NULL);
        mark_many_times();
    }
}

static _Atomic int rounds_done;

static void *compile_for_ever(void *unused)
{
    for (;; rounds_done++)
        gpu_destroy(gpu, create_marker());
    return NULL;
}

static void let_the_thread_go_on(void)
{
    for (const int wanted = rounds_done + 3; rounds_done < wanted;)
        sched_yield();
}

static void exit_beside_a_compiling_thread(size_t unused)
{
    atexit(let_the_thread_go_on);
    open_fixture(NULL);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, compile_for_ever, NULL), 0);
    let_the_thread_go_on();
}

static void any_call_works_during_exit(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(work_in_an_early_handler, false);
    assert_child_exits_cleanly(work_in_an_early_handler, true);
    assert_child_exits_cleanly(exit_beside_a_compiling_thread, 0);
}

/* fork() */

static void go_on_with_the_device(size_t works)
{
    if (works)
        mark_many_times();
    assert_success(vkDeviceWaitIdle(gpu->device));
    close_fixture();
}

static void find_the_device_lost(size_t unused)
{
    assert_result(vkDeviceWaitIdle(gpu->device), VK_ERROR_DEVICE_LOST);
    gpu_close(gpu);
    assert_int_equal(open_dispatch_and_close(), 40000);
}

static void fork_when_idle_and_when_busy(size_t unused)
{
    open_fixture("TUFF_THREADS=3");
    for (size_t round = 0; round < 20; round++) {
        mark_many_times();
        assert_child_exits_cleanly(go_on_with_the_device, round % 2);
    }
    assert_slots(20 * 90000);

    assert_success(submit_held(marking_commands(PRIMARY, 0, 1, 5)));
    assert_child_exits_cleanly(find_the_device_lost, 0);
    release_held();
    assert_slots(20 * 90000, 5);
}

static void a_forked_child_can_use_or_destroy_the_device(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(fork_when_idle_and_when_busy, 0);
}

/* Cores */

/* A background compile would add a thread to the count, for as long as it happens to last. */
static const char three_threads_only[] = "TUFF_THREADS=3 TUFF_COMPILE=never";

static void *work_pinned(void *opens_too)
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    assert_int_equal(sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0}), 0);
    if (opens_too)
        open_fixture(three_threads_only);
    mark_many_times();
    return NULL;
}

static void start_from_a_pinned_thread(size_t opens_too)
{
    if (!opens_too)
        open_fixture(three_threads_only);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, work_pinned, opens_too ? &thread : NULL), 0);
    pthread_join(thread, NULL);

    cpu_set_t all, own;
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    int like_ours = 0;
    DIR *threads = opendir("/proc/self/task");
    for (const struct dirent *entry; (entry = readdir(threads));) {
        const pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
        like_ours += id && sched_getaffinity(id, sizeof own, &own) == 0 && CPU_EQUAL(&own, &all) &&
                     sched_getscheduler(id) == sched_getscheduler(0);
    }
    closedir(threads);
    assert_int_equal(like_ours, 1 + 3);
}

static void our_threads_are_the_process_s_whoever_starts_them(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(start_from_a_pinned_thread, false);
    assert_child_exits_cleanly(start_from_a_pinned_thread, true);
}

/* Memory */

static void set_limit(int resource, size_t bytes)
{
    assert_int_equal(setrlimit(resource, &(struct rlimit){bytes, bytes}), 0);
}

static void assert_freed_memory_comes_back_as_zeros(void)
{
    for (int round = 0; round < 2; round++) {
        const struct gpu_buffer buffer =
            gpu_buffer_with(gpu, MIB, VK_BUFFER_USAGE_TRANSFER_DST_BIT, NULL);
        assert_int_equal(buffer.words[7], 0);
        buffer.words[7] = 1;
        mlock(buffer.data, 4096);
        gpu_destroy(gpu, buffer.memory);
    }
}

/* The limit keeps a failure from filling the machine. Locking needs a right that few users have. */
static void lock_memory(size_t is_late)
{
    set_limit(RLIMIT_AS, 4096 * MIB);
    setenv("TUFF_COMPILE", "first", true);
    if (is_late)
        open_fixture("TUFF_THREADS=4");
    const size_t before = resident_bytes();
    if (mlockall(is_late ? MCL_CURRENT | MCL_FUTURE : MCL_FUTURE) != 0 ||
        sbrk(64 * MIB) == (void *)-1)
        return;
    if (!is_late)
        open_fixture("TUFF_THREADS=4");
    create_marker(); /* which opens LLVM */
    const size_t opened = resident_bytes();
    assert_in_range(opened, 0, before + 700 * MIB);

    gpu_buffer_with(gpu, 512 * MIB, VK_BUFFER_USAGE_TRANSFER_DST_BIT, NULL);
    mark_many_times();
    assert_in_range(resident_bytes(), 0, opened + 40 * MIB);
    assert_freed_memory_comes_back_as_zeros();
}

/* As an ordinary user does, who may lock only a little. */
static void lock_memory_under_a_limit(size_t unused)
{
    assert_int_equal(open_dispatch_and_close(), 40000);
    struct __user_cap_data_struct none[2] = {0};
    syscall(SYS_capset, &(struct __user_cap_header_struct){_LINUX_CAPABILITY_VERSION_3}, none);
    if (mlockall(MCL_FUTURE) == 0)
        assert_int_equal(open_dispatch_and_close(), 40000);
}

static void mlockall_commits_nothing_unused(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(lock_memory, false);
    assert_child_exits_cleanly(lock_memory, true);
    assert_child_exits_cleanly(lock_memory_under_a_limit, 0);
}

/* RLIMIT_DATA counts writable pages, as strict overcommit does. */
static void allocate_the_budget(size_t resource)
{
    set_limit((int)resource, mapped_bytes() + 1500 * MIB);
    open_fixture("TUFF_THREADS=2");
    mark_many_times();
    VkDeviceSize heap_size;
    const VkDeviceSize budget = read_budget(&heap_size).heapBudget[0];
    assert_in_range(heap_size, budget, 1500 * MIB);

    const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                       .allocationSize = 16 * MIB};
    for (int round = 0; round < 2; round++) {
        VkDeviceMemory memories[100];
        size_t count = 0;
        for (void *data; vkAllocateMemory(gpu->device, &info, NULL, &memories[count]) == VK_SUCCESS;
             count++) {
            assert_success(vkMapMemory(gpu->device, memories[count], 0, VK_WHOLE_SIZE, 0, &data));
            *(char *)data = 1;
        }
        assert_in_range(count * info.allocationSize, budget - 2 * info.allocationSize, heap_size);
        assert_true(count * info.allocationSize > 500 * MIB);
        mark_many_times();
        while (count)
            vkFreeMemory(gpu->device, memories[--count], NULL);
    }
    assert_freed_memory_comes_back_as_zeros();
    if (resource == RLIMIT_DATA)
        assert_ptr_not_equal(mmap(NULL, 1000 * MIB, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
                             MAP_FAILED);
}

static void the_budget_can_be_allocated_under_rlimits(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(allocate_the_budget, RLIMIT_AS);
    assert_child_exits_cleanly(allocate_the_budget, RLIMIT_DATA);
}

/* Mappings */

static size_t count_mappings(void)
{
    size_t count = 0;
    FILE *file = fopen("/proc/self/maps", "r");
    for (int letter; (letter = getc(file)) != EOF;)
        count += letter == '\n';
    fclose(file);
    return count;
}

static void create_many_pipelines(size_t count)
{
    setenv("TUFF_COMPILE", "first", true);
    open_fixture(NULL);
    VkPipelineCache cache;
    assert_success(vkCreatePipelineCache(
        gpu->device, &(VkPipelineCacheCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO},
        NULL, &cache));
    const VkComputePipelineCreateInfo info = gpu_pipeline_info(marker_module(), gpu->push_layout);
    const size_t before = count_mappings();
    VkPipeline pipeline = VK_NULL_HANDLE;
    for (size_t i = 0; i < count; i++) {
        VkPipeline previous = pipeline;
        assert_success(vkCreateComputePipelines(gpu->device, cache, 1, &info, NULL, &pipeline));
        if (i % 3 == 1)
            vkDestroyPipeline(gpu->device, previous, NULL);
    }
    assert_in_range(count_mappings(), 0, before + count / 50);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, pipeline, NULL);
    push_mark(commands, 0, 3);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
    assert_slots(3);

    /* Alternating rights use up the mappings that are left. The quick tier needs none. */
    char *pages = mmap(NULL, (size_t)4096 << 22, PROT_NONE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    for (size_t page = 1; page < 1 << 22; page += 2) {
        if (mprotect(pages + page * 4096, 4096, PROT_READ) != 0) {
            assert_success(vkCreateComputePipelines(gpu->device, cache, 1, &info, NULL, &pipeline));
            break;
        }
    }
}

static void kernels_share_mappings(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(create_many_pipelines, 3000);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_call_works_during_exit),
        cmocka_unit_test(a_forked_child_can_use_or_destroy_the_device),
        cmocka_unit_test(our_threads_are_the_process_s_whoever_starts_them),
        cmocka_unit_test(mlockall_commits_nothing_unused),
        cmocka_unit_test(the_budget_can_be_allocated_under_rlimits),
        cmocka_unit_test(kernels_share_mappings),
    };
    return RUN_TESTS(tests, argc, argv);
}
