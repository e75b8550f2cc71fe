/* The TUFF_* options, as an application sees them. */
#include "tests/api/fixture.h"
#include "tests/support/spirv.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char printed[4096];

/* Opens a device with one option set, and keeps what that put on standard error. */
static void open_with(const char *name, const char *value)
{
    FILE *capture = tmpfile();
    const int original = dup(STDERR_FILENO);
    dup2(fileno(capture), STDERR_FILENO);
    setenv(name, value, true);
    gpu = gpu_open(&(struct gpu_options){0});
    unsetenv(name);
    dup2(original, STDERR_FILENO);
    close(original);

    const ssize_t length = pread(fileno(capture), printed, sizeof printed - 1, 0);
    printed[length > 0 ? length : 0] = '\0';
    fclose(capture);
}

static void assert_printed(const char *text)
{
    if (!strstr(printed, text))
        fail_msg("expected \"%s\" in: %s", text, printed);
}

static uint32_t subgroup_size_in_shader(uint32_t groups)
{
    const struct gpu_code code =
        spirv_from_glsl("layout(local_size_x = 128) in;\n"
                        "layout(binding = 0) buffer Result { uint size; };\n"
                        "void main() { atomicMax(size, subgroupAdd(1u)); }\n",
                        5);
    const struct gpu_buffer result = gpu_buffer(gpu, sizeof(uint32_t));
    const struct gpu_set set = gpu_set(gpu, (struct gpu_binding[]){gpu_storage(result)}, 1);
    const VkComputePipelineCreateInfo info = gpu_pipeline_info(gpu_module(gpu, code), set.layout);
    free(code.words);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, gpu_pipeline(gpu, &info), &set);
    vkCmdDispatch(commands, groups, 1, 1);
    gpu_finish(gpu, commands);
    return result.words[0];
}

static uint32_t rows_of_first_matrix_shape(void)
{
    const PFN_vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR list =
        (PFN_vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR)vkGetInstanceProcAddr(
            gpu->instance, "vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR");
    VkCooperativeMatrixPropertiesKHR shape = {VK_STRUCTURE_TYPE_COOPERATIVE_MATRIX_PROPERTIES_KHR};
    assert_int_equal(list(gpu->physical, &(uint32_t){1}, &shape), VK_INCOMPLETE);
    return shape.MSize;
}

static void the_subgroup_size_is_reported_and_used(void **state)
{
    static const struct {
        const char *text;
        uint32_t size;
    } cases[] = {{"4", 4}, {" 64 ", 64}, {"128", 128}, {"", 32}, {"48", 32}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_with("TUFF_SUBGROUP_SIZE", cases[i].text);
        assert_int_equal(gpu->subgroup_size, cases[i].size);
        assert_int_equal(subgroup_size_in_shader(1), cases[i].size);
        assert_int_equal(rows_of_first_matrix_shape(), cases[i].size < 16 ? 8 : 16);
        gpu_close(gpu);
        if (i + 1 < COUNT_OF(cases))
            assert_null(strstr(printed, "tuff:"));
    }
    assert_printed(
        "tuff: TUFF_SUBGROUP_SIZE: ignoring the unknown value \"48\". The choices are 4, "
        "8, 16, 32, 64, 128.\n");
}

static size_t count_threads(void)
{
    glob_t found;
    assert_int_equal(glob("/proc/self/task/*", 0, NULL, &found), 0);
    const size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static void threads_start_with_the_work_that_needs_them(void **state)
{
    setenv("TUFF_COMPILE", "first", true); /* or there might be a thread for that too */
    open_with("TUFF_THREADS", "5");
    unsetenv("TUFF_COMPILE");
    assert_non_null(strstr(gpu->properties.deviceName, "5 threads"));
    const size_t idle = count_threads();
    subgroup_size_in_shader(1);
    assert_int_equal(count_threads(), idle + 1);
    subgroup_size_in_shader(20000);
    assert_int_equal(count_threads(), idle + 5);
    gpu_close(gpu);
}

static void a_bad_number_gets_a_warning(void **state)
{
    static const char *const values[] = {"0", "-1", "2x", "1025", "99999999999999999999", "a\nb"};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        open_with("TUFF_THREADS", values[i]);
        gpu_close(gpu);
        assert_printed("Give a whole number from 1 to 1024.\n");
    }
    assert_printed("tuff: TUFF_THREADS: ignoring \"a b\".");
}

static void switches_ignore_case_and_spaces_and_each_other(void **state)
{
    open_with("TUFF_DEBUG", " Loud,, STRICT ");
    assert_printed("tuff: TUFF_DEBUG: ignoring the unknown value \"Loud\". The choices are help, ");
    VkCommandBuffer commands =
        gpu_allocate_commands(gpu, gpu_pool(gpu, GPU_COMPUTE, 0), VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    assert_result(vkResetCommandBuffer(commands, 0), VK_ERROR_VALIDATION_FAILED);
    gpu_close(gpu);
}

static void a_misspelt_name_gets_a_warning(void **state)
{
    static const char *const cases[][3] = {
        {"TUFF_DEGUB", "sync",
         "TUFF_DEGUB is not an option, and is ignored. Did you mean TUFF_DEBUG?"},
        {"tuff_threads", "1", "Did you mean TUFF_THREADS?"},
        {"TUFF_TIMEOUT", "2s", "Did you mean TUFF_TIMEOUT_MS?"},
        {"TUFF_MAKE_IT_FASTER", "1", "TUFF_DEBUG=help lists them."},
        {"TUFF_SKIP_PASSES", "fold;unrol", "ignoring \"unrol\", which is not an optional pass"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_with(cases[i][0], cases[i][1]);
        gpu_close(gpu);
        assert_printed(cases[i][2]);
        assert_null(strstr(strchr(printed, '\n'), "tuff:"));
    }
}

static void help_lists_every_option(void **state)
{
    static const char *const words[] = {
        "TUFF_DEBUG",       "TUFF_THREADS", "TUFF_SUBGROUP_SIZE", "TUFF_ISA",
        "TUFF_SKIP_PASSES", "TUFF_CACHE",   "TUFF_CACHE_SIZE",    "strict",
        "interpret",        "avx2",         "TUFF_COMPILE",
    };
    open_with("TUFF_DEBUG", "help");
    gpu_close(gpu);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        assert_printed(words[i]);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_subgroup_size_is_reported_and_used),
        cmocka_unit_test(threads_start_with_the_work_that_needs_them),
        cmocka_unit_test(a_bad_number_gets_a_warning),
        cmocka_unit_test(switches_ignore_case_and_spaces_and_each_other),
        cmocka_unit_test(a_misspelt_name_gets_a_warning),
        cmocka_unit_test(help_lists_every_option),
    };
    return RUN_TESTS(tests, argc, argv);
}
