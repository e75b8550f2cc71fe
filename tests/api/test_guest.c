/* The driver lives in someone else's process, and must leave it as it found it. */
#include "tests/api/process.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <limits.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static int count_entries(const char *path)
{
    DIR *folder = opendir(path);
    assert_non_null(folder);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

/* More than one under an emulator. */
static int threads_at_start;

/* A joined thread stays listed for a moment. */
static void assert_no_new_thread(void)
{
    for (int tries = 0; tries < 1000 && count_entries("/proc/self/task") > threads_at_start;
         tries++)
        usleep(1000);
    assert_int_equal(count_entries("/proc/self/task"), threads_at_start);
}

static bool is_llvm_mapped(void)
{
    char line[512];
    bool found = false;
    FILE *file = fopen("/proc/self/maps", "r");
    assert_non_null(file);
    while (fgets(line, sizeof line, file))
        found |= strstr(line, "libLLVM") != NULL;
    fclose(file);
    return found;
}

/* This goes first, while no device has been made. */
static void test_looking_at_the_device_starts_nothing(void **state)
{
    skip_under_sanitizers();
    VkInstance instance;
    VkPhysicalDevice physical;
    VkPhysicalDeviceProperties properties;
    assert_success(vkCreateInstance(&(VkInstanceCreateInfo){VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO},
                                    NULL, &instance));
    assert_success(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical));
    vkGetPhysicalDeviceProperties(physical, &properties);
    assert_no_new_thread();
    assert_false(is_llvm_mapped());
    vkDestroyInstance(instance, NULL);
    for (int compiles = 0; compiles < 2; compiles++) {
        struct variant variant = {{compiles ? "TUFF_COMPILE=first" : "TUFF_COMPILE=auto"}};
        fixture_open(&(void *){&variant});
        assert_success(gpu_run(gpu, marking_commands(PRIMARY, 0, 0, 1)));
        fixture_close(NULL);
        assert_int_equal(is_llvm_mapped(), compiles);
    }
}

static void test_a_thousand_rounds_leak_nothing(void **state)
{
    enum {
        WARM_UP = 20,
        ROUNDS = 1000
    };
    for (int round = 0; round < WARM_UP; round++)
        assert_int_equal(open_dispatch_and_close(), 40000);
    if (SANITIZED)
        return;

    assert_no_new_thread();
    const int descriptors = count_entries("/proc/self/fd");
    const size_t allocated = mallinfo2().uordblks, mapped = mapped_bytes();
    for (int round = 0; round < ROUNDS; round++)
        assert_int_equal(open_dispatch_and_close(), 40000);
    assert_no_new_thread();
    assert_int_equal(count_entries("/proc/self/fd"), descriptors);
    /* The allocator's own caches come and go, and it may open an arena of 64 MiB for a thread. */
    assert_in_range(mallinfo2().uordblks, 0, allocated + 32 * ROUNDS);
    assert_in_range(mapped_bytes(), 0, mapped + (256 << 20));
}

static void *dispatch_in_thread(void *sum)
{
    for (int round = 0; round < 3; round++)
        *(uint32_t *)sum += open_dispatch_and_close();
    return NULL;
}

static void test_eight_threads_use_their_own_devices(void **state)
{
    pthread_t threads[8];
    uint32_t sums[COUNT_OF(threads)] = {0};
    marker_code();
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, dispatch_in_thread, &sums[i]), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(sums[i], 3 * 40000);
}

static void test_signal_handling_is_left_alone(void **state)
{
    struct sigaction before[NSIG] = {0}, after = {0};
    sigset_t mask;
    for (int number = 1; number < SIGRTMIN; number++)
        sigaction(number, NULL, &before[number]);

    fixture_open(state);
    assert_success(gpu_run(gpu, marking_commands(PRIMARY, 0, 0, 1)));
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    for (int number = 1; number < SIGRTMIN; number++) {
        if (sigaction(number, NULL, &after) == 0)
            assert_true(after.sa_handler == before[number].sa_handler);
        assert_int_not_equal(sigismember(&mask, number), 1);
    }

    /* A thread of the driver's that took this signal would end the process. */
    sigaddset(&mask, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &mask, NULL);
    kill(getpid(), SIGUSR1);
    assert_int_equal(sigtimedwait(&mask, NULL, &(struct timespec){.tv_sec = 60}), SIGUSR1);
    pthread_sigmask(SIG_UNBLOCK, &mask, NULL);
    fixture_close(state);
}

/* Threads inherit the rounding mode, and a compiler that folds constants would use it too. */
static void test_the_rounding_mode_is_neither_used_nor_changed(void **state)
{
    fesetround(FE_UPWARD);
    fixture_open(state);
    VkPipeline pipeline =
        glsl_pipeline("layout(buffer_reference) buffer Slots { float at[]; };\n"
                      "layout(push_constant) uniform Mark { uint slot, value; Slots slots; };\n"
                      "void main() {\n"
                      "    float one = 1;\n"
                      "    slots.at[0] = float(value) + 0.25;\n"
                      "    slots.at[1] = one + 1e-10;\n"
                      "}\n",
                      gpu->push_layout);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, pipeline, NULL);
    push_mark(commands, 0, 1 << 24);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
    const int mode = fegetround();
    fesetround(FE_TONEAREST);
    assert_int_equal(mode, FE_UPWARD);
    assert_slots(0x4b800000, 0x3f800000);
    fixture_close(state);
}

static void leave_work_running(size_t unused)
{
    void *variant = &(struct variant){0};
    fixture_open(&variant);
    VkCommandBuffer commands = gpu_begin(gpu);
    bind_marker(commands);
    push_mark(commands, 0, 1);
    vkCmdDispatch(commands, 65535, 65535, 65535);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(gpu_submit(gpu, (struct gpu_submission){.commands = commands}));
    while (__atomic_load_n(slots.words, __ATOMIC_RELAXED) == 0)
        sched_yield();
}

static void test_exit_with_work_running(void **state)
{
    skip_under_sanitizers();
    for (int round = 0; round < 5; round++)
        assert_child_exits_cleanly(leave_work_running, 0);
}

static void work_in_little_address_space(size_t spare_bytes)
{
    const rlim_t limit = mapped_bytes() + spare_bytes;
    assert_int_equal(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}), 0);
    jmp_buf refused;
    gpu_error_exit = &refused;
    if (setjmp(refused) == 0)
        assert_int_equal(open_dispatch_and_close(), 40000);
    else
        assert_true(spare_bytes < 1 << 30);
}

static void test_little_address_space_gives_an_error_or_works(void **state)
{
    skip_under_sanitizers();
    for (size_t spare = 8 << 20; spare <= (size_t)2 << 30; spare += spare / 2)
        assert_child_exits_cleanly(work_in_little_address_space, spare);
}

static void check_more_than_the_shadow_can_hold(size_t spare_bytes)
{
    void *variant = &(struct variant){{"TUFF_DEBUG=sync"}};
    fixture_open(&variant);
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdFillBuffer(commands, gpu_buffer(gpu, spare_bytes).handle, 0, VK_WHOLE_SIZE, 1);
    vkCmdFillBuffer(commands, slots.handle, 0, 4, 1);
    vkCmdFillBuffer(commands, slots.handle, 0, 4, 2);
    const rlim_t limit = mapped_bytes() + spare_bytes;
    assert_int_equal(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}), 0);
    gpu_finish(gpu, commands);
    assert_message("missing barrier");
}

static void test_the_checkers_go_on_when_memory_runs_out(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(check_more_than_the_shadow_can_hold, 200 << 20);
}

/* This takes the C library's place for the driver too. A real limit would count the user's other
 * processes, and does not bind root. */
static _Atomic long threads_left = LONG_MAX;

#if !SANITIZED
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
__attribute__((visibility("default"))) int pthread_create(pthread_t *thread,
                                                          const pthread_attr_t *attributes,
                                                          void *(*run)(void *), void *argument)
{
    __typeof__(pthread_create) *create = dlsym(RTLD_NEXT, "pthread_create");
    return threads_left-- > 0 ? create(thread, attributes, run, argument) : EAGAIN;
}
#endif

static void work_with_few_threads(size_t count)
{
    setenv("TUFF_THREADS", "8", true);
    threads_left = (long)count;
    jmp_buf refused;
    gpu_error_exit = &refused;
    if (setjmp(refused) == 0)
        assert_int_equal(open_dispatch_and_close(), 40000);
    else
        assert_int_equal(count, 0);
    assert_true(threads_left < 0);
}

static void test_few_threads_give_an_error_or_work(void **state)
{
    skip_under_sanitizers();
    for (size_t count = 0; count < 4; count++)
        assert_child_exits_cleanly(work_with_few_threads, count);
}

int main(int argc, char **argv)
{
    threads_at_start = count_entries("/proc/self/task");
    struct variant plain = {0};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_looking_at_the_device_starts_nothing),
        cmocka_unit_test(test_exit_with_work_running),
        cmocka_unit_test(test_the_checkers_go_on_when_memory_runs_out),
        cmocka_unit_test(test_little_address_space_gives_an_error_or_works),
        cmocka_unit_test(test_few_threads_give_an_error_or_work),
        cmocka_unit_test(test_a_thousand_rounds_leak_nothing),
        cmocka_unit_test(test_eight_threads_use_their_own_devices),
        cmocka_unit_test_prestate(test_signal_handling_is_left_alone, &plain),
        cmocka_unit_test_prestate(test_the_rounding_mode_is_neither_used_nor_changed, &plain),
    };
    return RUN_TESTS(tests, argc, argv);
}
