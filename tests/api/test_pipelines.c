/* Creating pipelines, above all from bad shaders: an error and one line, and the process goes on.
 */
#include "tests/api/fixture.h"

#include "tests/support/spirv.h"

#include <stdlib.h>
#include <string.h>

/* A little of everything, so that damage can land on many kinds of instruction. */
static const char varied_shader[] =
    "layout(local_size_x = 16, local_size_y = 2) in;\n"
    "struct Item { vec3 point; uint8_t kind; mat2 turn; };\n"
    "layout(binding = 0) buffer Items { uint count; Item items[]; };\n"
    "layout(constant_id = 0) const uint LENGTH = 3;\n"
    "shared float tile[LENGTH * 32];\n"
    "float weigh(inout Item item) { item.point.xy *= item.turn; return length(item.point); }\n"
    "void main() {\n"
    "    uint id = gl_LocalInvocationIndex;\n"
    "    float weights[4] = {1, 2, 3, 4};\n"
    "    for (uint i = id; i < items.length(); i += 32) {\n"
    "        switch (uint(items[i].kind)) {\n"
    "        case 0: continue;\n"
    "        case 1: weights[i & 3] += weigh(items[i]); break;\n"
    "        default: atomicAdd(count, subgroupAdd(i));\n"
    "        }\n"
    "    }\n"
    "    tile[id] = weights[id & 3];\n"
    "    barrier();\n"
    "    if (id < count && tile[31 - id] > 0) items[id].point = vec3(tile[0]);\n"
    "}\n";

static VkPipelineLayout storage_layout(void)
{
    const struct gpu_binding binding = gpu_storage(slots);
    return gpu_set(gpu, &binding, 1).layout;
}

static VkResult try_code(struct gpu_code code, VkPipelineLayout layout)
{
    const size_t lasting_objects = gpu->object_count;
    VkComputePipelineCreateInfo info = gpu_pipeline_info(VK_NULL_HANDLE, layout);
    VkPipeline pipeline;
    VkResult result = gpu_try_module(gpu, code, &info.stage.module);
    if (result == VK_SUCCESS)
        result = gpu_try_pipeline(gpu, &info, &pipeline);
    gpu_destroy_since(gpu, lasting_objects);
    return result;
}

static void assert_device_works(void)
{
    assert_success(gpu_run(gpu, marking_commands(PRIMARY, 0, 0, 1)));
    assert_slots(1);
}

static void test_what_is_not_spirv_is_refused(void **state)
{
    static char text[32] = "#version 450\nvoid main() {}\n";
    const struct gpu_code codes[] = {
        {(uint32_t *)text, sizeof text}, {marker_code().words, 18}, {marker_code().words, 0}};
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        assert_true(try_code(codes[i], gpu->push_layout) < 0);
        assert_message("vkCreate");
    }
    assert_device_works();
}

static void test_a_module_cut_anywhere_is_refused(void **state)
{
    VkPipelineLayout layout = storage_layout();
    const struct gpu_code whole = spirv_from_glsl(varied_shader, 5);
    assert_success(try_code(whole, layout));
    for (size_t size = 4; size < whole.size; size += 12) {
        const struct gpu_code cut = {memcpy(malloc(size), whole.words, size), size};
        if (try_code(cut, layout) >= 0)
            fail_msg("its first %zu bytes compiled", size);
        assert_message("vkCreate");
        free(cut.words);
    }
    free(whole.words);
    assert_device_works();
}

/* Some damage leaves a meaning, so either answer will do. It is not run. */
static void test_a_damaged_module_gets_an_answer(void **state)
{
    VkPipelineLayout layout = storage_layout();
    const struct gpu_code code = spirv_from_glsl(varied_shader, 5);
    const char *requested = getenv("DAMAGED_MODULES");
    const unsigned count = requested ? strtoul(requested, NULL, 10) : 300;
    unsigned refused = 0;
    for (unsigned seed = 0; seed < count; seed++) {
        unsigned random = seed * 2654435761u;
        uint32_t *word = &code.words[rand_r(&random) % (code.size / 4)];
        const uint32_t sound = *word, id_bound = code.words[3];
        const uint32_t damages[] = {0,
                                    UINT32_MAX,
                                    sound + 1,
                                    sound - 1,
                                    sound ^ 1u << rand_r(&random) % 32,
                                    rand_r(&random) % id_bound,
                                    rand_r(&random) % id_bound};
        *word = damages[rand_r(&random) % COUNT_OF(damages)];
        if (try_code(code, layout) < 0) {
            assert_message("vkCreate");
            refused++;
        }
        discard_messages();
        *word = sound;
    }
    free(code.words);
    assert_true(refused > count / 4);
    assert_device_works();
}

static void test_a_missing_entry_point_is_named(void **state)
{
    VkComputePipelineCreateInfo infos[2];
    infos[0] = infos[1] = gpu_pipeline_info(marker_module(), gpu->push_layout);
    infos[0].stage.pName = "mian";
    VkPipeline pipelines[2];
    assert_true(vkCreateComputePipelines(gpu->device, VK_NULL_HANDLE, 2, infos, NULL, pipelines) <
                0);
    assert_message("vkCreateComputePipelines", "mian");
    assert_null(pipelines[0]);
    assert_non_null(gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE, pipelines[1]));
}

/* Two members of its buffer overlap, which is invalid but has a clear meaning. */
static VkResult try_overlapping_members(void)
{
    const struct gpu_code code =
        spirv_from_assembly("OpCapability Shader\n"
                            "OpMemoryModel Logical GLSL450\n"
                            "OpEntryPoint GLCompute %main \"main\" %data\n"
                            "OpExecutionMode %main LocalSize 1 1 1\n"
                            "OpDecorate %block Block\n"
                            "OpMemberDecorate %block 0 Offset 0\n"
                            "OpMemberDecorate %block 1 Offset 0\n"
                            "OpDecorate %data DescriptorSet 0\n"
                            "OpDecorate %data Binding 0\n"
                            "%void = OpTypeVoid\n"
                            "%function = OpTypeFunction %void\n"
                            "%uint = OpTypeInt 32 0\n"
                            "%one = OpConstant %uint 1\n"
                            "%block = OpTypeStruct %uint %uint\n"
                            "%block_pointer = OpTypePointer StorageBuffer %block\n"
                            "%word_pointer = OpTypePointer StorageBuffer %uint\n"
                            "%data = OpVariable %block_pointer StorageBuffer\n"
                            "%main = OpFunction %void None %function\n"
                            "%entry = OpLabel\n"
                            "%word = OpAccessChain %word_pointer %data %one\n"
                            "OpStore %word %one\n"
                            "OpReturn\n"
                            "OpFunctionEnd\n",
                            5);
    const VkResult result = try_code(code, storage_layout());
    free(code.words);
    return result;
}

static void test_a_disliked_module_compiles_with_one_warning(void **state)
{
    assert_success(try_overlapping_members());
    assert_message("overlaps");
}

static void test_strict_mode_refuses_a_disliked_module(void **state)
{
    assert_true(try_overlapping_members() < 0);
    assert_message("overlaps");
}

static void run_size_reporter(const void *stage_next)
{
    VkComputePipelineCreateInfo info = gpu_pipeline_info(
        glsl_module(
            "layout(local_size_x = 128) in;\n"
            "layout(buffer_reference) buffer Slots { uint size, lanes; };\n"
            "layout(push_constant) uniform Mark { uvec2 unused; Slots slots; };\n"
            "void main() { slots.size = gl_SubgroupSize; slots.lanes = subgroupAdd(1); }\n"),
        gpu->push_layout);
    info.stage.pNext = stage_next;
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, gpu_pipeline(gpu, &info), NULL);
    push_mark(commands, 0, 0);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
}

static void test_a_pipeline_may_require_any_subgroup_size(void **state)
{
    run_size_reporter(NULL);
    assert_int_equal(gpu->subgroup_size, 64);
    assert_slots(64, 64);
    for (uint32_t size = 4; size <= 128; size *= 2) {
        run_size_reporter(&(VkPipelineShaderStageRequiredSubgroupSizeCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO, NULL,
            size});
        assert_slots(size, size);
    }
}

static VkBool32 keep_printed(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                             VkDebugUtilsMessageTypeFlagsEXT types,
                             const VkDebugUtilsMessengerCallbackDataEXT *data, void *lines)
{
    *(int *)lines += strstr(data->pMessage, "lane 2 has 1.5 and 2, 7") != NULL;
    return VK_FALSE;
}

static void test_a_shader_prints_to_the_messenger(void **state)
{
    int lines = 0;
    const VkDebugUtilsMessengerCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
        .pfnUserCallback = keep_printed,
        .pUserData = &lines,
    };
    VkDebugUtilsMessengerEXT messenger;
    assert_success(
        EXTENSION(gpu, vkCreateDebugUtilsMessengerEXT)(gpu->instance, &info, NULL, &messenger));
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(
        commands,
        glsl_pipeline(
            "#extension GL_EXT_debug_printf : require\n"
            "layout(local_size_x = 8) in;\n"
            "void main() {\n"
            "    uint id = gl_LocalInvocationIndex;\n"
            "    if (id % 4 == 2)\n"
            "        debugPrintfEXT(\"lane %u has %.1f and %v2d\", id, id * 0.75, ivec2(id, 7));\n"
            "}\n",
            gpu->push_layout),
        NULL);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
    EXTENSION(gpu, vkDestroyDebugUtilsMessengerEXT)(gpu->instance, messenger, NULL);
    assert_int_equal(lines, 1);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(test_what_is_not_spirv_is_refused),
        TEST(test_a_module_cut_anywhere_is_refused),
        TEST(test_a_damaged_module_gets_an_answer),
        TEST(test_a_missing_entry_point_is_named),
        TEST(test_a_disliked_module_compiles_with_one_warning),
        TEST_WITH(test_strict_mode_refuses_a_disliked_module, "TUFF_DEBUG=strict"),
        TEST_WITH(test_a_pipeline_may_require_any_subgroup_size, "TUFF_SUBGROUP_SIZE=64"),
        TEST(test_a_shader_prints_to_the_messenger),
        TEST_WITH(test_a_shader_prints_to_the_messenger, "TUFF_DEBUG=interpret"),
    };
    return RUN_TESTS(tests, argc, argv);
}
