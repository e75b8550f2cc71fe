/* The pipeline cache, shader binaries and the disk cache. A pipeline counts as cached if it can be
 * created while compiling is forbidden. */
#include "tests/api/fixture.h"
#include "tests/support/spirv.h"

#include <ftw.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char SOURCE[] = "layout(constant_id = 0) const uint answer = 0;\n"
                             "layout(buffer_reference) buffer Result { uint value; };\n"
                             "layout(push_constant) uniform Push { Result result; };\n"
                             "void main() { result.value = answer * 3u + 1u; }\n";
static const VkSpecializationMapEntry ANSWER = {0, 0, sizeof(uint32_t)};

static struct gpu_code code;
static char root[64];
static char folder[128];

static int make_folder(void **state)
{
    strcpy(root, "/tmp/tuff-cache-XXXXXX");
    assert_non_null(mkdtemp(root));
    snprintf(folder, sizeof folder, "%s/deep/cache", root);
    return 0;
}

static int remove_file(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    return remove(path);
}

static int remove_folder(void **state)
{
    return nftw(root, remove_file, 8, FTW_DEPTH | FTW_PHYS);
}

static void open_with(const char *cache, const char *more)
{
    char environment[256];
    snprintf(environment, sizeof environment, "TUFF_CACHE=%s %s", cache, more);
    gpu = gpu_open(&(struct gpu_options){.environment = environment});
}

/* Only compiled code goes to the disk. test_tiers.c has it arrive from the background. */
static void open_compiling(const char *cache, const char *more)
{
    char options[192];
    snprintf(options, sizeof options, "TUFF_COMPILE=first %s", more);
    open_with(cache, options);
}

/* Runs what is bound, and checks that it is the shader made for `answer`. */
static void check_dispatch(VkCommandBuffer commands, uint32_t answer)
{
    const struct gpu_buffer result = gpu_buffer(gpu, sizeof(uint32_t));
    vkCmdPushConstants(commands, gpu->push_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0,
                       sizeof result.address, &result.address);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
    assert_int_equal(result.words[0], answer * 3 + 1);
}

static void check_and_destroy(VkPipeline pipeline, uint32_t answer)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    check_dispatch(commands, answer);
    vkDestroyPipeline(gpu->device, pipeline, NULL);
}

static VkResult try_pipeline(VkPipelineCache cache, uint32_t answer, VkPipelineCreateFlags flags)
{
    VkComputePipelineCreateInfo info = gpu_pipeline_info(gpu_module(gpu, code), gpu->push_layout);
    info.flags = flags;
    info.stage.pSpecializationInfo = &(VkSpecializationInfo){1, &ANSWER, sizeof answer, &answer};
    VkPipeline pipeline;
    const VkResult result = vkCreateComputePipelines(gpu->device, cache, 1, &info, NULL, &pipeline);
    if (result == VK_SUCCESS)
        check_and_destroy(pipeline, answer);
    return result;
}

static void compile(VkPipelineCache cache, uint32_t answer)
{
    assert_success(try_pipeline(cache, answer, 0));
}

static bool is_cached(VkPipelineCache cache, uint32_t answer)
{
    const VkResult result =
        try_pipeline(cache, answer, VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT);
    assert_true(result == VK_SUCCESS || result == VK_PIPELINE_COMPILE_REQUIRED);
    return result == VK_SUCCESS;
}

static VkPipelineCache make_cache(const void *data, size_t size)
{
    const VkPipelineCacheCreateInfo info = {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                                            .initialDataSize = size, .pInitialData = data};
    VkPipelineCache cache;
    assert_success(vkCreatePipelineCache(gpu->device, &info, NULL, &cache));
    return cache;
}

/* A mask of which of the answers 0 and 1 a cache with that data holds. */
static int cached_in(const void *data, size_t size)
{
    VkPipelineCache cache = make_cache(data, size);
    const int mask = is_cached(cache, 0) | is_cached(cache, 1) << 1;
    vkDestroyPipelineCache(gpu->device, cache, NULL);
    return mask;
}

static void a_pipeline_cache_travels_and_survives_damage(void **state)
{
    static char storage[1 << 18];
    char *data = storage + 1; /* Vulkan promises no alignment */
    size_t size = sizeof storage - 1;
    open_with("off", "");
    VkPipelineCache caches[] = {make_cache(NULL, 0), make_cache(NULL, 0)};
    compile(caches[0], 0);
    compile(caches[1], 1);
    assert_false(is_cached(caches[0], 1));
    assert_success(vkMergePipelineCaches(gpu->device, caches[0], 1, &caches[1]));
    assert_success(vkGetPipelineCacheData(gpu->device, caches[0], &size, data));

    size_t part = size - 1;
    assert_result(vkGetPipelineCacheData(gpu->device, caches[0], &part, data + size),
                  VK_INCOMPLETE);
    assert_int_equal(cached_in(data + size, part), 1);
    vkDestroyPipelineCache(gpu->device, caches[0], NULL);
    vkDestroyPipelineCache(gpu->device, caches[1], NULL);
    gpu_close(gpu);

    open_with("off", "");
    assert_int_equal(cached_in(data, size), 3);
    assert_int_equal(cached_in(data, size - 1), 1);
    assert_int_equal(cached_in(data, 40), 0);
    for (size_t offset = 0; offset < size; offset += offset < 96 ? 1 : 211) {
        data[offset] ^= 0x10;
        assert_int_equal(cached_in(data, size), offset < part ? 0 : 1);
        data[offset] ^= 0x10;
    }
    gpu_close(gpu);

    open_with("off", "TUFF_SUBGROUP_SIZE=8");
    assert_int_equal(cached_in(data, size), 0);
    gpu_close(gpu);
}

static void a_shader_binary_runs_on_another_device_unless_damaged(void **state)
{
    static _Alignas(16) char binary[1 << 17];
    size_t size = sizeof binary;
    const uint32_t answer = 11;
    open_with("off", "");
    VkShaderCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
        .stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
        .codeSize = code.size,
        .pCode = code.words,
        .pName = "main",
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_COMPUTE_BIT, 0,
                                                      gpu->properties.limits.maxPushConstantsSize},
        .pSpecializationInfo = &(VkSpecializationInfo){1, &ANSWER, sizeof answer, &answer},
    };
    VkShaderEXT shader;
    assert_success(EXTENSION(gpu, vkCreateShadersEXT)(gpu->device, 1, &info, NULL, &shader));
    assert_success(EXTENSION(gpu, vkGetShaderBinaryDataEXT)(gpu->device, shader, &size, binary));
    EXTENSION(gpu, vkDestroyShaderEXT)(gpu->device, shader, NULL);
    gpu_close(gpu);

    open_with("off", "");
    info.codeType = VK_SHADER_CODE_TYPE_BINARY_EXT;
    info.pCode = binary;
    info.codeSize = size;
    assert_success(EXTENSION(gpu, vkCreateShadersEXT)(gpu->device, 1, &info, NULL, &shader));
    VkCommandBuffer commands = gpu_begin(gpu);
    EXTENSION(gpu, vkCmdBindShadersEXT)(commands, 1, &info.stage, &shader);
    check_dispatch(commands, answer);
    EXTENSION(gpu, vkDestroyShaderEXT)(gpu->device, shader, NULL);

    binary[size / 2] ^= 1;
    assert_result(EXTENSION(gpu, vkCreateShadersEXT)(gpu->device, 1, &info, NULL, &shader),
                  VK_INCOMPATIBLE_SHADER_BINARY_EXT);
    assert_null(shader);
    gpu_close(gpu);
}

static void a_graphics_shader_has_a_binary_that_is_checked_too(void **state)
{
    _Alignas(16) static char binary[1 << 16];
    size_t size = 0;
    const struct gpu_code vertex = spirv_from_glsl_stage(
        VK_SHADER_STAGE_VERTEX_BIT, "void main() { gl_Position = vec4(1); }", 5);
    open_with("off", "");
    const PFN_vkCreateShadersEXT create = EXTENSION(gpu, vkCreateShadersEXT);
    const PFN_vkGetShaderBinaryDataEXT get_binary = EXTENSION(gpu, vkGetShaderBinaryDataEXT);
    VkShaderCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
        .stage = VK_SHADER_STAGE_VERTEX_BIT,
        .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
        .codeSize = vertex.size,
        .pCode = vertex.words,
        .pName = "main",
    };
    VkShaderEXT shader;
    assert_success(create(gpu->device, 1, &info, NULL, &shader));
    free(vertex.words);
    gpu_own(gpu, VK_OBJECT_TYPE_SHADER_EXT, shader);
    assert_success(get_binary(gpu->device, shader, &size, NULL));
    assert_in_range(size, 1, sizeof binary);
    assert_result(get_binary(gpu->device, shader, &(size_t){size - 1}, binary), VK_INCOMPLETE);
    assert_success(get_binary(gpu->device, shader, &size, binary));

    info.codeType = VK_SHADER_CODE_TYPE_BINARY_EXT;
    info.pCode = binary;
    info.codeSize = size;
    VkShaderCreateInfoEXT infos[] = {info, info, info};
    infos[1].codeSize--;
    infos[2].stage = VK_SHADER_STAGE_COMPUTE_BIT;
    VkShaderEXT shaders[COUNT_OF(infos)];
    assert_result(create(gpu->device, COUNT_OF(infos), infos, NULL, shaders),
                  VK_INCOMPATIBLE_SHADER_BINARY_EXT);
    assert_non_null(shaders[0]);
    assert_null(shaders[1]);
    assert_null(shaders[2]);
    gpu_own(gpu, VK_OBJECT_TYPE_SHADER_EXT, shaders[0]);
    gpu_close(gpu);
}

static void shader_objects_bring_the_commands_of_absent_extensions(void **state)
{
    open_with("off", "");
    assert_non_null(vkGetDeviceProcAddr(gpu->device, "vkCmdSetColorBlendAdvancedEXT"));
    assert_non_null(vkGetDeviceProcAddr(gpu->device, "vkCmdSetViewportSwizzleNV"));
    assert_null(vkGetDeviceProcAddr(gpu->device, "vkCmdDrawMeshTasksEXT"));
    gpu_close(gpu);
}

static void one_call_compiles_many_and_reports_each(void **state)
{
    enum {
        COUNT = 8,
        FORBIDDEN = 5
    };
    open_with("off", "TUFF_THREADS=4");
    uint32_t answers[COUNT];
    VkSpecializationInfo constants[COUNT];
    VkComputePipelineCreateInfo infos[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) {
        answers[i] = 100 + i;
        constants[i] = (VkSpecializationInfo){1, &ANSWER, sizeof *answers, &answers[i]};
        infos[i] = gpu_pipeline_info(gpu_module(gpu, code), gpu->push_layout);
        infos[i].stage.pSpecializationInfo = &constants[i];
    }
    infos[FORBIDDEN].flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT;

    for (int returns_early = 0; returns_early < 2; returns_early++) {
        VkPipeline pipelines[COUNT];
        assert_result(vkCreateComputePipelines(gpu->device, NULL, COUNT, infos, NULL, pipelines),
                      VK_PIPELINE_COMPILE_REQUIRED);
        for (uint32_t i = 0; i < COUNT; i++) {
            if (i == FORBIDDEN || (returns_early && i > FORBIDDEN))
                assert_null(pipelines[i]);
            else
                check_and_destroy(pipelines[i], answers[i]);
        }
        infos[FORBIDDEN].flags |= VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT;
    }
    gpu_close(gpu);
}

/* Returns the number of entries on disk, with the path of the first and the size of all. */
static size_t list_entries(char first[PATH_MAX], size_t *bytes)
{
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/*.tuff", folder);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    const size_t count = found.gl_pathc;
    snprintf(first, PATH_MAX, "%s", count ? found.gl_pathv[0] : "");
    struct stat status;
    for (size_t i = 0; bytes && i < count && stat(found.gl_pathv[i], &status) == 0; i++)
        *bytes += (size_t)status.st_size;
    globfree(&found);
    return count;
}

static void the_disk_cache_is_private_and_heals(void **state)
{
    open_compiling(folder, "");
    assert_false(is_cached(NULL, 7));
    compile(NULL, 7);
    gpu_close(gpu);

    char entry[PATH_MAX];
    struct stat status;
    assert_int_equal(list_entries(entry, NULL), 1);
    assert_true(stat(folder, &status) == 0 && (status.st_mode & 0777) == 0700);
    assert_true(stat(entry, &status) == 0 && (status.st_mode & 0777) == 0600);

    open_compiling(folder, "");
    assert_true(is_cached(NULL, 7));
    assert_false(is_cached(NULL, 8));
    for (int damage = 0; damage < 4; damage++) {
        if (damage == 0)
            assert_int_equal(chmod(entry, 0666), 0);
        else
            assert_int_equal(truncate(entry, damage == 1 ? 0 : status.st_size - 1), 0);
        if (damage == 3)
            assert_int_equal(truncate(entry, status.st_size + 1), 0);
        assert_false(is_cached(NULL, 7));
        compile(NULL, 7);
        assert_true(is_cached(NULL, 7));
    }
    gpu_close(gpu);

    const char *isa = getenv("TUFF_ISA");
    const char *const other_code[] = {
        "TUFF_DEBUG=interpret",
        "TUFF_SUBGROUP_SIZE=64",
        "TUFF_DEBUG=strict",
        isa && strcmp(isa, "sse4.2") == 0 ? "TUFF_ISA=avx2" : "TUFF_ISA=sse4.2",
    };
    for (size_t i = 0; i < COUNT_OF(other_code); i++) {
        open_compiling(folder, other_code[i]);
        assert_false(is_cached(NULL, 7));
        gpu_close(gpu);
    }
}

static void the_default_folder_is_under_the_cache_home(void **state)
{
    char home[128];
    char entry[PATH_MAX];
    snprintf(home, sizeof home, "XDG_CACHE_HOME=%s", root);
    snprintf(folder, sizeof folder, "%s/tuff", root);
    for (size_t expected = 0; expected < 2; expected++) {
        open_compiling(expected ? "" : "OFF", home);
        compile(NULL, 1);
        gpu_close(gpu);
        assert_int_equal(list_entries(entry, NULL), expected);
    }
}

static void make_old_file(const char *name, off_t size)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_int_equal(ftruncate(fileno(file), size), 0);
    assert_int_equal(futimens(fileno(file), (struct timespec[]){{1, 0}, {1, 0}}), 0);
    fclose(file);
}

static void the_limit_evicts_the_oldest_and_nothing_else(void **state)
{
    open_compiling(folder, "TUFF_CACHE_SIZE=1");
    compile(NULL, 0);
    make_old_file("notes.txt", 1 << 21);
    for (int i = 0; i < 12; i++) {
        char name[64];
        snprintf(name, sizeof name, "%032x.tuff", i);
        make_old_file(name, 100000);
    }
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/ledger-1", folder);
    assert_int_equal(remove(path), 0); /* so that the planted entries are counted */

    size_t count = 0;
    bool has_evicted_again = false;
    for (uint32_t answer = 1; !has_evicted_again; answer++) {
        compile(NULL, answer);
        size_t bytes = 0;
        const size_t previous = count;
        count = list_entries(path, &bytes);
        assert_true(bytes <= 1 << 20 && answer < 300);
        has_evicted_again = count <= previous;
    }
    assert_true(is_cached(NULL, 0));
    snprintf(path, sizeof path, "%s/notes.txt", folder);
    assert_int_equal(access(path, F_OK), 0);
    gpu_close(gpu);
}

static void a_disk_that_takes_nothing_costs_only_speed(void **state)
{
    open_compiling("/dev/null/cache", "");
    compile(NULL, 2);
    assert_false(is_cached(NULL, 2));
    gpu_close(gpu);

    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    open_compiling(folder, "");
    /* The first live pipeline has LLVM read /proc/cpuinfo, which qemu-user writes as a file. */
    const VkComputePipelineCreateInfo first =
        gpu_pipeline_info(gpu_module(gpu, code), gpu->push_layout);
    gpu_pipeline(gpu, &first);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){16, usual.rlim_max});
    const VkResult result = try_pipeline(NULL, 2, 0);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_success(result);
    assert_false(is_cached(NULL, 2));
    gpu_close(gpu);
}

static void processes_share_a_folder(void **state)
{
    enum {
        PROCESSES = 4,
        ANSWERS = 6
    };
    pid_t children[PROCESSES];
    fflush(NULL);
    for (uint32_t i = 0; i < PROCESSES; i++) {
        children[i] = fork();
        assert_true(children[i] >= 0);
        if (children[i] == 0) {
            setenv("CMOCKA_TEST_ABORT", "1", true);
            open_compiling(folder, "");
            for (uint32_t answer = 0; answer < ANSWERS; answer++)
                compile(NULL, (answer + i / 2) % ANSWERS);
            gpu_close(gpu);
            _exit(0);
        }
    }
    for (uint32_t i = 0; i < PROCESSES; i++) {
        int status;
        assert_int_equal(waitpid(children[i], &status, 0), children[i]);
        assert_int_equal(status, 0);
    }

    open_compiling(folder, "");
    for (uint32_t answer = 0; answer < ANSWERS; answer++)
        assert_true(is_cached(NULL, answer));
    gpu_close(gpu);
}

int main(int argc, char **argv)
{
#define ON_DISK(name) cmocka_unit_test_setup_teardown(name, make_folder, remove_folder)
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pipeline_cache_travels_and_survives_damage),
        cmocka_unit_test(a_shader_binary_runs_on_another_device_unless_damaged),
        cmocka_unit_test(a_graphics_shader_has_a_binary_that_is_checked_too),
        cmocka_unit_test(shader_objects_bring_the_commands_of_absent_extensions),
        cmocka_unit_test(one_call_compiles_many_and_reports_each),
        ON_DISK(the_disk_cache_is_private_and_heals),
        ON_DISK(the_default_folder_is_under_the_cache_home),
        ON_DISK(the_limit_evicts_the_oldest_and_nothing_else),
        ON_DISK(a_disk_that_takes_nothing_costs_only_speed),
        ON_DISK(processes_share_a_folder),
    };
    code = spirv_from_glsl(SOURCE, 5);
    const int failures = RUN_TESTS(tests, argc, argv);
    free(code.words);
    return failures;
}
