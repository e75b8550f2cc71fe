/* The switch from the quick tier to compiled code, which only the trace shows, and what may happen
 * to a process while a compile is running. */
#include "tests/api/process.h"
#include "tests/support/spirv.h"

#include <dlfcn.h>
#include <ftw.h>
#include <glob.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

enum {
    PATIENCE_MS = 120000,
    GROUPS = 100,
    FLAG_SLOT = SLOT_COUNT - 1
};

static const char SWITCH[] = "\"switch to compiled code\"", COMPILE[] = "\"name\":\"compile\"",
                  TRANSLATE[] = "\"translate\"";

static char root[64];
static atomic_bool holds_compiles, is_compile_held, hides_llvm;

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

/* A compile locks the disk cache before it ends, so this is a place to keep one running. */
EXPORTED int flock(int file, int operation)
{
    while (holds_compiles) {
        is_compile_held = true;
        usleep(1000);
    }
    is_compile_held = false;
    return (int)syscall(SYS_flock, file, operation);
}

#if !SANITIZED
EXPORTED void *dlopen(const char *path, int mode)
{
    void *(*real)(const char *, int) = (void *(*)(const char *, int))dlsym(RTLD_NEXT, "dlopen");
    return real(hides_llvm && path && strstr(path, "LLVM") ? "/nowhere/libLLVM.so" : path, mode);
}
#endif

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static int make_folder(void **state)
{
    strcpy(root, "/tmp/tuff-tiers-XXXXXX");
    return mkdtemp(root) ? 0 : -1;
}

static int remove_file(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    return remove(path);
}

static bool is_compiling(void)
{
    return has_thread("tuff-compiler");
}

/* A compile that has outlived its device must not spill into the next test. */
static int remove_folder(void **state)
{
    holds_compiles = false;
    for (int waited = 0; is_compiling(); waited++) {
        assert_true(waited < PATIENCE_MS);
        usleep(1000);
    }
    return nftw(root, remove_file, 8, FTW_DEPTH | FTW_PHYS);
}

static char *path_of(const char *name)
{
    static char path[128];
    snprintf(path, sizeof path, "%s/%s", root, name);
    return path;
}

/* Each device starts a new trace. */
static void open_with(const char *options)
{
    char environment[512];
    remove(path_of("trace"));
    snprintf(environment, sizeof environment,
             "TUFF_COMPILE=auto TUFF_CACHE=%s/cache TUFF_TRACE_FILE=%s/trace TUFF_DEBUG=trace %s",
             root, root, options);
    fixture_open(&(void *){&(struct variant){{environment}}});
}

static void close_device(void)
{
    fixture_close(NULL);
}

static size_t count_lines(const char *name, const char *text)
{
    FILE *file = fopen(path_of(name), "r");
    assert_non_null(file);
    size_t count = 0;
    for (char line[4096]; fgets(line, sizeof line, file);)
        count += strstr(line, text) != NULL;
    fclose(file);
    return count;
}

static void await_event(const char *event)
{
    for (int waited = 0; !count_lines("trace", event); waited++) {
        assert_true(waited < PATIENCE_MS);
        usleep(1000);
    }
}

static VkResult try_marker(VkPipelineCache cache, VkPipelineCreateFlags flags, VkPipeline *pipeline)
{
    VkComputePipelineCreateInfo info = gpu_pipeline_info(marker_module(), gpu->push_layout);
    info.flags = flags;
    const VkResult result = vkCreateComputePipelines(gpu->device, cache, 1, &info, NULL, pipeline);
    if (result == VK_SUCCESS)
        gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE, *pipeline);
    return result;
}

static void mark_and_check(VkPipeline marker, uint32_t groups)
{
    slots.words[0] = 0;
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, marker, NULL);
    push_mark(commands, 0, 3);
    vkCmdDispatch(commands, groups, 1, 1);
    gpu_finish(gpu, commands);
    assert_slots(3 * groups);
}

/* So large a dispatch asks for a compile at once. */
static void heat(VkPipeline marker)
{
    mark_and_check(marker, 1 << 21);
}

static void run_until_switched(VkPipeline marker)
{
    for (int waited = 0; !count_lines("trace", SWITCH); waited++) {
        assert_true(waited < PATIENCE_MS / 10);
        mark_and_check(marker, 1 << 15);
    }
    mark_and_check(marker, 5);
}

static void a_shader_that_runs_briefly_is_never_compiled(void **state)
{
    open_with("");
    mark_and_check(create_marker(), 3);
    close_device();
    assert_int_equal(count_lines("trace", TRANSLATE), 1);
    assert_int_equal(count_lines("trace", COMPILE), 0);
}

static void the_option_says_when_to_compile(void **state)
{
    static const struct {
        const char *options;
        size_t compiles;
    } cases[] = {
        {"TUFF_COMPILE=first", 1},
        {"TUFF_COMPILE=never", 0},
        {"TUFF_COMPILE=never TUFF_DEBUG=trace,gdb", 1},
        {"TUFF_DEBUG=trace,perf", 1},
        {"TUFF_TIMEOUT_MS=4s", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char options[128];
        snprintf(options, sizeof options, "TUFF_CACHE=off %s", cases[i].options);
        open_with(options);
        VkPipeline marker = create_marker();
        assert_int_equal(count_lines("trace", COMPILE), cases[i].compiles);
        for (int round = 0; round < 3 && !cases[i].compiles; round++)
            heat(marker);
        close_device();
        assert_int_equal(count_lines("trace", COMPILE), cases[i].compiles);
        assert_int_equal(count_lines("trace", SWITCH), 0);
    }
}

/* Each workgroup counts itself, before or after it waits for the host, which waits for `event`. */
static void count_workgroups_around(const char *options, uint32_t size, const char *source,
                                    const char *event)
{
    open_with(options);
    VkCommandBuffer commands = gpu_begin(gpu);
    record_slot_shader(commands, slot_shader(size, source), GROUPS);
    assert_success(vkEndCommandBuffer(commands));
    VkFence fence = gpu_fence(gpu);
    assert_success(gpu_submit(gpu, (struct gpu_submission){.commands = commands, .fence = fence}));
    await_event(event);
    __atomic_store_n(&slots.words[FLAG_SLOT], 1, __ATOMIC_RELAXED);
    assert_success(gpu_wait(gpu, fence));
    for (uint32_t group = 0; group < GROUPS; group++)
        assert_int_equal(slots.words[group], size);
    close_device();
}

#define COUNT "atomicAdd(a[gl_WorkGroupID.x], 1);"
#define WAIT "while (a[255] == 0);"

static void a_workgroup_that_has_written_nothing_starts_again_compiled(void **state)
{
    static const char *const options[] = {"TUFF_CACHE=off", "TUFF_CACHE=off TUFF_SCHEDULE=reverse"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        count_workgroups_around(options[i], 200, "void main() {" WAIT "barrier();" COUNT "}",
                                SWITCH);
        assert_int_equal(count_lines("trace", SWITCH), 1);
    }
}

static void a_dry_run_leaves_no_mark(void **state)
{
    count_workgroups_around("", 200, "void main() {" COUNT WAIT "}", COMPILE);
}

/* The first workgroup is brief, so the dry run does not see that the others are not. */
static void a_workgroup_that_has_written_runs_to_its_end(void **state)
{
    count_workgroups_around("TUFF_THREADS=1", 200,
                            "void main() {" COUNT "if (gl_WorkGroupID.x > 0)" WAIT "}", COMPILE);
}

/* Without its own writes, the first shader would spin for ever and the second would follow null. */
static void a_dry_run_that_goes_astray_does_no_harm(void **state)
{
    holds_compiles = true;
    open_with("");
    assert_success(run_slot_shader(1, 1, "void main() { while (atomicAdd(a[0], 1) < 5); }"));
    assert_success(
        run_slot_shader(1, 1,
                        "void main() { for (uint i = 0; i < a[0]; i++) { atomicExchange(a[1], 1);"
                        "Words(uint64_t(by_address) * atomicOr(a[1], 0)).a[2]++; } }"));
    assert_slots(6, 1, 6);
    close_device();
}

/* Three invocations a workgroup never fill a vector evenly, so the switch must find a boundary. */
static void packed_workgroups_switch_in_the_middle_of_a_row(void **state)
{
    enum {
        ROW = 200000
    };
    open_with("");
    const struct slot_shader shader =
        slot_shader(3, "void main() { atomicAdd(a[gl_GlobalInvocationID.x % 6], 1); }");
    uint32_t runs = 0;
    for (; !count_lines("trace", SWITCH); runs++) {
        assert_true(runs < 10000);
        VkCommandBuffer commands = gpu_begin(gpu);
        record_slot_shader(commands, shader, ROW);
        gpu_finish(gpu, commands);
    }
    for (uint32_t slot = 0; slot < 6; slot++)
        assert_int_equal(slots.words[slot], runs * ROW / 2);
    close_device();
}

static void saved_pipelines_outlast_the_switch(void **state)
{
    for (enum generated_api api = GENERATED_NV; api <= GENERATED_EXT; api++) {
        struct generated generated;
        open_with("TUFF_CACHE=off");
        init_marking_sequences(&generated, &(void *){&(struct variant){.api = api}},
                               (struct generated_options){.sequence_count = 20});
        for (uint32_t i = 0; i < 20; i++)
            generated.sequences[i].dispatch.x = 5000;
        assert_success(run_generated(&generated));

        VkCommandBuffer commands = gpu_allocate_commands(gpu, gpu->pools[GPU_COMPUTE], PRIMARY);
        assert_success(gpu_try_begin(commands, 0));
        push_mark(commands, 0, 0);
        generated_execute(&generated, commands, false);
        gpu_barrier(commands);
        assert_success(vkEndCommandBuffer(commands));
        uint32_t runs = 1;
        for (; count_lines("trace", SWITCH) < 2; runs++) {
            assert_true(runs < 10000);
            assert_success(gpu_run(gpu, commands));
        }
        for (uint32_t i = 0; i < 20; i++)
            assert_int_equal(slots.words[i], runs * 5000 * 10 * (1 + i % 2));
        close_device();
    }
}

static VkPipelineCache make_cache(const void *data, size_t size)
{
    const VkPipelineCacheCreateInfo info = {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                                            .initialDataSize = size, .pInitialData = data};
    VkPipelineCache cache;
    assert_success(vkCreatePipelineCache(gpu->device, &info, NULL, &cache));
    return gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE_CACHE, cache);
}

struct bytes {
    size_t size;
    char data[1 << 15];
};

static void save_cache(VkPipelineCache cache, struct bytes *saved)
{
    saved->size = sizeof saved->data;
    assert_success(vkGetPipelineCacheData(gpu->device, cache, &saved->size, saved->data));
}

static VkResult try_marker_without_compiling(const char *options, const struct bytes *saved)
{
    open_with(options);
    VkPipeline marker;
    const VkResult result =
        try_marker(saved ? make_cache(saved->data, saved->size) : VK_NULL_HANDLE,
                   VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT, &marker);
    if (result == VK_SUCCESS)
        mark_and_check(marker, 7);
    close_device();
    assert_int_equal(count_lines("trace", TRANSLATE) + count_lines("trace", COMPILE), 0);
    return result;
}

static void a_pipeline_cache_gains_the_code_but_not_between_two_looks(void **state)
{
    static struct bytes before, again, after, merged;
    open_with("TUFF_CACHE=off");
    VkPipelineCache cache = make_cache(NULL, 0), other = make_cache(NULL, 0);
    VkPipeline marker;
    assert_success(try_marker(cache, 0, &marker));
    assert_success(vkMergePipelineCaches(gpu->device, other, 1, &cache));
    save_cache(cache, &before);
    run_until_switched(marker);
    gpu_destroy(gpu, marker);
    save_cache(cache, &again);
    save_cache(other, &merged);
    assert_success(try_marker(cache, 0, &marker));
    save_cache(cache, &after);
    close_device();

    assert_memory_equal(&before, &again, sizeof before);
    assert_memory_equal(&after, &merged, sizeof after);
    assert_success(try_marker_without_compiling("TUFF_CACHE=off", &before));
    assert_result(try_marker_without_compiling("TUFF_CACHE=off TUFF_COMPILE=first", &before),
                  VK_PIPELINE_COMPILE_REQUIRED);
    assert_success(try_marker_without_compiling("TUFF_CACHE=off TUFF_COMPILE=first", &after));
    assert_success(try_marker_without_compiling("TUFF_CACHE=off TUFF_COMPILE=never", &after));
}

static void save_marker_binary(struct bytes *saved)
{
    const VkPushConstantRange range = {VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(struct mark)};
    const VkShaderCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
        .stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
        .codeSize = marker_code().size,
        .pCode = marker_code().words,
        .pName = "main",
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &range,
    };
    VkShaderEXT shader;
    assert_success(EXTENSION(gpu, vkCreateShadersEXT)(gpu->device, 1, &info, NULL, &shader));
    saved->size = sizeof saved->data;
    assert_success(
        EXTENSION(gpu, vkGetShaderBinaryDataEXT)(gpu->device, shader, &saved->size, saved->data));
    EXTENSION(gpu, vkDestroyShaderEXT)(gpu->device, shader, NULL);
}

static void the_disk_cache_has_the_code_for_the_next_device(void **state)
{
    static struct bytes before, after;
    assert_result(try_marker_without_compiling("", NULL), VK_PIPELINE_COMPILE_REQUIRED);
    open_with("");
    save_marker_binary(&before);
    run_until_switched(create_marker());
    close_device();

    assert_success(try_marker_without_compiling("TUFF_COMPILE=first", NULL));
    open_with("");
    save_marker_binary(&after);
    heat(create_marker());
    close_device();
    assert_int_equal(count_lines("trace", TRANSLATE) + count_lines("trace", COMPILE) +
                         count_lines("trace", SWITCH),
                     0);
    assert_memory_equal(&before, &after, sizeof before);
}

static void await_held_compile(void)
{
    for (int waited = 0; !is_compile_held; waited++) {
        assert_true(waited < PATIENCE_MS);
        usleep(1000);
    }
}

static void destroying_does_not_wait_for_a_compile(void **state)
{
    holds_compiles = true;
    open_with("");
    VkPipeline markers[] = {create_marker(), create_marker(), create_marker()};
    for (size_t i = 0; i < COUNT_OF(markers); i++)
        heat(markers[i]);
    await_held_compile();
    gpu_destroy(gpu, markers[0]);
    close_device();
    assert_true(is_compile_held);

    /* Its work is not lost either. */
    holds_compiles = false;
    for (int waited = 0; try_marker_without_compiling("", NULL) != VK_SUCCESS; waited++) {
        assert_true(waited < PATIENCE_MS);
        usleep(1000);
    }
}

/* LLVM is busy with this for a good while after it returns. */
static struct slot_shader start_long_compile(void)
{
    char source[8192];
    size_t length =
        snprintf(source, sizeof source,
                 "void main() { if (a[0] == 0) return; uint x = gl_GlobalInvocationID.x;");
    for (int i = 0; i < 100; i++)
        length += snprintf(source + length, sizeof source - length,
                           "if (x %% %du == 1) x += a[x * %du & 255];", i + 2, i);
    snprintf(source + length, sizeof source - length, "a[1] = x; }");
    const struct slot_shader shader = slot_shader(1, source);
    VkCommandBuffer commands = gpu_begin(gpu);
    record_slot_shader(commands, shader, 1 << 24);
    gpu_finish(gpu, commands);
    return shader;
}

static void pipelines_and_devices_go_while_llvm_works(void **state)
{
    for (int round = 0; round < 6; round++) {
        open_with("TUFF_CACHE=off");
        const struct slot_shader shader = start_long_compile();
        usleep(round * 5000);
        if (round % 2)
            gpu_destroy(gpu, shader.pipeline);
        close_device();
    }
    open_with("TUFF_CACHE=off");
    run_until_switched(create_marker());
    close_device();
}

static void exit_during_compile(size_t delay_ms)
{
    holds_compiles = true;
    open_with("");
    start_long_compile();
    usleep(delay_ms * 1000);
    if (delay_ms % 2)
        close_device();
}

static void a_process_exits_while_llvm_works(void **state)
{
    skip_under_sanitizers();
    for (size_t delay_ms = 0; delay_ms < 100; delay_ms += 1 + delay_ms / 2)
        assert_child_exits_cleanly(exit_during_compile, delay_ms);
}

static VkPipeline inherited_marker;

static bool has_code_on_disk(void)
{
    glob_t found = {0};
    const bool has_code = glob(path_of("cache/*.tuff"), 0, NULL, &found) == 0;
    globfree(&found);
    return has_code;
}

/* A child writes no trace. */
static void go_on_in_child(size_t waits_for_code)
{
    holds_compiles = false;
    heat(inherited_marker);
    for (int waited = 0; waits_for_code && !has_code_on_disk(); waited++) {
        assert_true(waited < PATIENCE_MS);
        usleep(1000);
    }
    heat(inherited_marker);
    close_device();
}

static void a_child_compiles_for_itself(void **state)
{
    skip_under_sanitizers();
    holds_compiles = true;
    open_with("");
    heat(inherited_marker = create_marker());
    await_held_compile();
    assert_child_exits_cleanly(go_on_in_child, true);
    assert_true(is_compile_held);
    holds_compiles = false;
    run_until_switched(inherited_marker);
    close_device();
}

static void fork_during_compile(size_t rounds)
{
    open_with("TUFF_CACHE=off");
    inherited_marker = create_marker();
    start_long_compile();
    while (rounds--)
        assert_child_exits_cleanly(go_on_in_child, false);
    run_until_switched(inherited_marker);
}

static void a_process_forks_while_llvm_works(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(fork_during_compile, 5);
}

static void run_without_llvm(size_t compiles_first)
{
    hides_llvm = true;
    assert_non_null(freopen(path_of("errors"), "w", stderr));
    open_with(compiles_first ? "TUFF_COMPILE=first" : "");
    for (int waited = 0; count_lines("trace", COMPILE) < 3; waited++) {
        assert_true(waited < 1000);
        heat(create_marker());
    }
    assert_int_equal(count_lines("trace", SWITCH), 0);
    close_device();
}

static void without_llvm_it_says_so_once_and_goes_on(void **state)
{
    skip_under_sanitizers();
    for (size_t compiles_first = 0; compiles_first < 2; compiles_first++) {
        assert_child_exits_cleanly(run_without_llvm, compiles_first);
        assert_int_equal(count_lines("errors", "LLVM"), 1);
        assert_int_equal(count_lines("errors", "tuff: LLVM could not be loaded: /nowhere"), 1);
    }
}

static void run_huge_shader(size_t ifs)
{
    char *source;
    size_t size;
    FILE *text = open_memstream(&source, &size);
    fputs("void main() { uint x = I + a[0];", text);
    for (size_t i = 0; i < ifs; i++)
        fputs("if ((x & 1) == 0) a[I + 1]++; x++;", text);
    fputs("}", text);
    fclose(text);
    assert_non_null(freopen(path_of("errors"), "w", stderr));
    open_with("TUFF_COMPILE=first");
    assert_success(run_slot_shader(8, 1, source));
    assert_slots(0, ifs / 2, ifs / 2);
}

static void a_huge_shader_stays_in_the_quick_tier(void **state)
{
    skip_under_sanitizers();
    assert_child_exits_cleanly(run_huge_shader, 2000);
    assert_int_equal(count_lines("errors", "too large for LLVM"), 1);
}

int main(int argc, char **argv)
{
#define IN_FOLDER(name) cmocka_unit_test_setup_teardown(name, make_folder, remove_folder)
    const struct CMUnitTest tests[] = {
        /* These come first, so that their children are the first to open LLVM. */
        IN_FOLDER(without_llvm_it_says_so_once_and_goes_on),
        IN_FOLDER(a_process_exits_while_llvm_works),
        IN_FOLDER(a_process_forks_while_llvm_works),
        IN_FOLDER(a_huge_shader_stays_in_the_quick_tier),
        IN_FOLDER(a_child_compiles_for_itself),
        IN_FOLDER(a_shader_that_runs_briefly_is_never_compiled),
        IN_FOLDER(a_workgroup_that_has_written_nothing_starts_again_compiled),
        IN_FOLDER(a_dry_run_leaves_no_mark),
        IN_FOLDER(a_dry_run_that_goes_astray_does_no_harm),
        IN_FOLDER(a_workgroup_that_has_written_runs_to_its_end),
        IN_FOLDER(packed_workgroups_switch_in_the_middle_of_a_row),
        IN_FOLDER(saved_pipelines_outlast_the_switch),
        IN_FOLDER(a_pipeline_cache_gains_the_code_but_not_between_two_looks),
        IN_FOLDER(the_disk_cache_has_the_code_for_the_next_device),
        IN_FOLDER(destroying_does_not_wait_for_a_compile),
        IN_FOLDER(pipelines_and_devices_go_while_llvm_works),
        IN_FOLDER(the_option_says_when_to_compile),
    };
    return RUN_TESTS(tests, argc, argv);
}
