/* EXT's own: execution sets, the sequence index, and the rules for updating a set. */
#include "tests/api/fixture.h"

#include <string.h>

#define UPDATE_RULE(rule) "[VUID-vkUpdateIndirectExecutionSetPipelineEXT-" rule "]"

static void update(const struct generated *generated, uint32_t count, const uint32_t *indices,
                   VkPipeline pipeline)
{
    VkWriteIndirectExecutionSetPipelineEXT writes[8];
    for (uint32_t i = 0; i < count; i++)
        writes[i] = (VkWriteIndirectExecutionSetPipelineEXT){
            VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT, .index = indices[i],
            .pipeline = pipeline};
    EXTENSION(gpu, vkUpdateIndirectExecutionSetPipelineEXT)(
        gpu->device, generated->ext.indirectExecutionSet, count, writes);
}

/* The third token pushes the sequence's number as the slot. */
static void set_layout_with_sequence_index(struct generated *generated,
                                           const VkIndirectCommandsExecutionSetTokenEXT *set)
{
    const VkIndirectCommandsPushConstantTokenEXT slot = {{VK_SHADER_STAGE_COMPUTE_BIT, 0, 4}},
                                                 value = {{VK_SHADER_STAGE_COMPUTE_BIT, 4, 4}};
    const VkIndirectCommandsLayoutTokenEXT tokens[] = {
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, 0, set),
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT, 8, &slot),
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, 12, &value),
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, 16, NULL),
    };
    const VkIndirectCommandsLayoutCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
        .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
        .indirectStride = sizeof(struct generated_sequence),
        .pipelineLayout = gpu->push_layout,
        .tokenCount = COUNT_OF(tokens) - !set,
        .pTokens = tokens + !set,
    };
    generated_set_ext_layout(generated, &info);
    for (uint32_t i = 0; i < generated->options.sequence_count; i++)
        generated->sequences[i].constants[0] = 99;
}

static void test_without_a_set_the_pipeline_comes_in_the_chain(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    generated.ext.indirectExecutionSet = VK_NULL_HANDLE;
    generated.ext.pNext = &(VkGeneratedCommandsPipelineInfoEXT){
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT,
        .pipeline = generated.pipelines[0].handle};
    set_layout_with_sequence_index(&generated, NULL);
    assert_success(run_generated(&generated));
    assert_slots(10, 10, 10, 10, 0);
}

static void test_a_set_of_4096_entries(void **state)
{
    enum {
        COUNT = 4096
    };
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){
                               .pipeline_count = 3, .slot_count = COUNT, .sequence_count = COUNT});
    slots = gpu_buffer(gpu, COUNT * sizeof *slots.words);
    for (uint32_t i = 0; i < COUNT; i++) {
        generated_write_slot(&generated, i, generated.pipelines[i % 3].handle);
        generated.sequences[i] = (struct generated_sequence){COUNT - 1 - i, {i, 1}, {1, 1, 1}};
    }
    assert_success(run_generated(&generated));
    for (uint32_t i = 0; i < COUNT; i++)
        assert_int_equal(slots.words[i], 1 + (COUNT - 1 - i) % 3);
}

static void test_an_unused_slot_may_change_in_flight(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){.slot_count = 3});
    VkCommandBuffer commands = begin_generated(&generated);
    generated_execute(&generated, commands, false);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(submit_held(commands));
    generated_write_slot(&generated, 2,
                         generated_pipeline(gpu, GENERATED_EXT, marker_module(), 7).handle);
    release_held();

    generated.sequences[3].pipeline = 2;
    assert_success(gpu_run(gpu, commands));
    assert_slots(20, 40, 20, 90);
}

/* `set_layout` may be null. */
static VkShaderEXT create_marker_shader(uint32_t number, const VkPushConstantRange *range,
                                        VkDescriptorSetLayout set_layout)
{
    const VkSpecializationMapEntry entry = {0, 0, sizeof number};
    const VkShaderCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
        .flags = VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT,
        .stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
        .codeSize = marker_code().size,
        .pCode = marker_code().words,
        .pName = "main",
        .setLayoutCount = set_layout != VK_NULL_HANDLE,
        .pSetLayouts = &set_layout,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = range,
        .pSpecializationInfo = &(VkSpecializationInfo){1, &entry, sizeof number, &number},
    };
    VkShaderEXT shader;
    assert_success(EXTENSION(gpu, vkCreateShadersEXT)(gpu->device, 1, &info, NULL, &shader));
    return gpu_own(gpu, VK_OBJECT_TYPE_SHADER_EXT, shader);
}

static VkIndirectExecutionSetEXT
create_shader_set(const VkIndirectExecutionSetShaderInfoEXT *shaders)
{
    const VkIndirectExecutionSetCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
        .type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT,
        .info.pShaderInfo = shaders,
    };
    VkIndirectExecutionSetEXT set;
    assert_success(EXTENSION(gpu, vkCreateIndirectExecutionSetEXT)(gpu->device, &info, NULL, &set));
    return gpu_own(gpu, VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT, set);
}

/* Replaces the set with one of shaders 3 and 5, and returns the first. */
static VkShaderEXT use_shader_set(struct generated *generated)
{
    const VkPushConstantRange range = {VK_SHADER_STAGE_COMPUTE_BIT, 0,
                                       gpu->properties.limits.maxPushConstantsSize};
    VkShaderEXT initial = create_marker_shader(3, &range, VK_NULL_HANDLE);
    const VkIndirectExecutionSetShaderInfoEXT shaders = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_INFO_EXT,
        .shaderCount = 1,
        .pInitialShaders = &initial,
        .maxShaderCount = 2,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &range,
    };
    VkIndirectExecutionSetEXT set = create_shader_set(&shaders);
    generated->ext.indirectExecutionSet = set;
    const VkWriteIndirectExecutionSetShaderEXT write = {
        VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_SHADER_EXT, .index = 1,
        .shader = create_marker_shader(5, &range, VK_NULL_HANDLE)};
    EXTENSION(gpu, vkUpdateIndirectExecutionSetShaderEXT)(gpu->device, set, 1, &write);
    return initial;
}

static void test_a_shader_set_s_own_layout_decides_what_fits(void **state)
{
    const VkPushConstantRange ranges[] = {{VK_SHADER_STAGE_COMPUTE_BIT, 0, 16},
                                          {VK_SHADER_STAGE_COMPUTE_BIT, 0, 64}};
    const struct gpu_binding bindings[] = {gpu_storage(slots), gpu_storage(slots)};
    VkDescriptorSetLayout own = gpu_set(gpu, bindings, 1).set_layout,
                          other = gpu_set(gpu, bindings, 2).set_layout;
    VkShaderEXT initial = create_marker_shader(1, &ranges[0], VK_NULL_HANDLE);
    const VkIndirectExecutionSetShaderInfoEXT shaders = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_INFO_EXT,
        .shaderCount = 1,
        .pInitialShaders = &initial,
        .pSetLayoutInfos =
            &(VkIndirectExecutionSetShaderLayoutInfoEXT){
                VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_LAYOUT_INFO_EXT, NULL, 1, &own},
        .maxShaderCount = 2,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &ranges[1],
    };
    VkIndirectExecutionSetEXT set = create_shader_set(&shaders);

    VkDescriptorSetLayout tried[] = {own, VK_NULL_HANDLE, other};
    for (size_t i = 0; i < COUNT_OF(tried); i++) {
        const VkWriteIndirectExecutionSetShaderEXT write = {
            VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_SHADER_EXT, .index = 1,
            .shader = create_marker_shader(2, &ranges[1], tried[i])};
        assert_string_equal(gpu->messages, "");
        EXTENSION(gpu, vkUpdateIndirectExecutionSetShaderEXT)(gpu->device, set, 1, &write);
    }
    assert_message("is not compatible", "pExecutionSetWrites-11140");
}

static void test_a_stream_lasts_as_long_as_any_import_of_its_pages(void **state)
{
    static _Alignas(4096) char pages[2 * 4096];
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    memcpy(pages, generated.sequences, generated.ext.indirectAddressSize);
    generated.ext.indirectAddress = (uintptr_t)pages;
    for (uint32_t first = 0; first < 2; first++) {
        const struct gpu_buffer imports[] = {gpu_imported_buffer(gpu, pages, sizeof pages),
                                             gpu_imported_buffer(gpu, pages, sizeof pages / 2)};
        VkCommandBuffer commands = begin_generated(&generated);
        generated_execute(&generated, commands, false);
        assert_success(vkEndCommandBuffer(commands));

        assert_success(submit_held(commands));
        gpu_destroy(gpu, imports[first].memory);
        release_held();
        assert_success(gpu_run(gpu, commands));
        assert_slots(20 + 20 * first, 40 + 40 * first);

        gpu_destroy(gpu, imports[!first].memory);
        assert_result(gpu_run(gpu, commands), VK_ERROR_VALIDATION_FAILED);
        assert_message("is invalid: memory", "was destroyed");
    }
}

static void test_a_set_of_shader_objects(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    VkShaderEXT initial = use_shader_set(&generated);
    set_layout_with_sequence_index(
        &generated,
        &(VkIndirectCommandsExecutionSetTokenEXT){
            VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT, VK_SHADER_STAGE_COMPUTE_BIT});

    VkCommandBuffer commands = gpu_begin(gpu);
    EXTENSION(gpu, vkCmdBindShadersEXT)(
        commands, 1, &(VkShaderStageFlagBits){VK_SHADER_STAGE_COMPUTE_BIT}, &initial);
    push_mark(commands, 4, 1);
    vkCmdDispatch(commands, 1, 1, 1);
    EXTENSION(gpu, vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &generated.ext);
    gpu_finish(gpu, commands);
    assert_slots(30, 50, 30, 50, 3);
}

static void test_11035_a_set_of_shaders_takes_no_pipeline(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    use_shader_set(&generated);
    generated_write_slot(&generated, 1, generated.pipelines[0].handle);
    assert_message(UPDATE_RULE("indirectExecutionSet-11035"));
}

static void assert_set_unchanged(const struct generated *generated)
{
    assert_success(run_generated(generated));
    assert_slots(10, 20, 10, 20);
}

static void test_11037_no_more_writes_than_slots(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    update(&generated, 3, (uint32_t[]){1, 0, 2}, generated.pipelines[0].handle);
    assert_message(UPDATE_RULE("executionSetWriteCount-11037"));
    assert_set_unchanged(&generated);
}

static void test_11042_no_slot_is_written_twice(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    gpu_name(gpu, VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT, generated.ext.indirectExecutionSet,
             "materials");
    update(&generated, 2, (uint32_t[]){1, 1}, generated.pipelines[0].handle);
    assert_message("\"materials\"", UPDATE_RULE("pExecutionSetWrites-11042"));
    assert_set_unchanged(&generated);
}

static void test_11026_and_11027_a_write_needs_a_slot_and_a_bindable_pipeline(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    update(&generated, 2, (uint32_t[]){1, 2}, generated.pipelines[0].handle);
    assert_message("VUID-VkWriteIndirectExecutionSetPipelineEXT-index-11026");
    generated_write_slot(&generated, 1, create_marker());
    assert_message("VUID-VkWriteIndirectExecutionSetPipelineEXT-pipeline-11027");
    assert_set_unchanged(&generated);
}

static void test_11039_layouts_must_be_compatible(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    VkPipelineLayout own = gpu->push_layout;
    gpu->push_layout = gpu_pipeline_layout(gpu, VK_NULL_HANDLE);
    generated_write_slot(&generated, 1,
                         generated_pipeline(gpu, GENERATED_EXT, marker_module(), 2).handle);
    assert_string_equal(gpu->messages, "");

    const struct gpu_binding binding = gpu_storage(slots);
    gpu->push_layout = gpu_set(gpu, &binding, 1).layout;
    generated_write_slot(&generated, 1,
                         generated_pipeline(gpu, GENERATED_EXT, marker_module(), 9).handle);
    assert_message(UPDATE_RULE("None-11039"));
    gpu->push_layout = own;
    assert_set_unchanged(&generated);
}

static void test_11038_a_slot_in_use_must_stay(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    VkEvent reached = gpu_event(gpu), go_on = gpu_event(gpu);
    VkCommandBuffer commands = begin_generated(&generated);
    generated_execute(&generated, commands, false);
    record_pause(commands, reached, go_on);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(gpu_submit(gpu, (struct gpu_submission){.commands = commands}));
    wait_for_event(reached);
    generated_write_slot(&generated, 1, generated.pipelines[0].handle);
    assert_success(vkSetEvent(gpu->device, go_on));
    assert_success(vkQueueWaitIdle(gpu->queues[GPU_COMPUTE]));
    assert_message(UPDATE_RULE("None-11038"));

    /* Which slots a stream uses is known only once it is read, so here the message comes then. */
    assert_success(submit_held(commands));
    generated_write_slot(&generated, 1, generated.pipelines[1].handle);
    release_held();
    assert_message(UPDATE_RULE("None-11038"));
    assert_slots(20, 40, 20, 40);
}

static void test_the_implicit_rules_of_an_update(void **state)
{
    struct generated generated, foreign;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    update(&generated, 0, NULL, VK_NULL_HANDLE);
    assert_message(UPDATE_RULE("executionSetWriteCount-arraylength"));
    EXTENSION(gpu, vkUpdateIndirectExecutionSetPipelineEXT)(
        gpu->device, generated.ext.indirectExecutionSet, 1, NULL);
    assert_message(UPDATE_RULE("pExecutionSetWrites-parameter"));
    update(&(struct generated){0}, 1, (uint32_t[]){1}, generated.pipelines[0].handle);
    assert_message(UPDATE_RULE("indirectExecutionSet-parameter"));

    struct gpu *other = gpu_open(&(struct gpu_options){0});
    generated_init(&foreign, other,
                   (struct generated_options){GENERATED_EXT, gpu_module(other, marker_code()), 2,
                                              .sequence_count = 1});
    update(&foreign, 1, (uint32_t[]){1}, generated.pipelines[0].handle);
    gpu_close(other);
    assert_message(UPDATE_RULE("indirectExecutionSet-parent"));
    assert_set_unchanged(&generated);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_EXT(test_without_a_set_the_pipeline_comes_in_the_chain),
        TEST_EXT(test_a_set_of_4096_entries),
        TEST_EXT(test_an_unused_slot_may_change_in_flight),
        TEST_EXT(test_a_set_of_shader_objects),
        TEST_EXT(test_11035_a_set_of_shaders_takes_no_pipeline),
        TEST_EXT(test_11037_no_more_writes_than_slots),
        TEST_EXT(test_11042_no_slot_is_written_twice),
        TEST_EXT(test_11026_and_11027_a_write_needs_a_slot_and_a_bindable_pipeline),
        TEST_EXT(test_a_shader_set_s_own_layout_decides_what_fits),
        TEST_EXT(test_a_stream_lasts_as_long_as_any_import_of_its_pages),
        TEST_EXT(test_11039_layouts_must_be_compatible),
        TEST_EXT(test_11038_a_slot_in_use_must_stay),
        TEST_EXT(test_the_implicit_rules_of_an_update),
    };
    return RUN_TESTS(tests, argc, argv);
}
