/* Streams of draws that are wrong, and the rules of layouts and execution sets that draw. */
#include "tests/api/draw_stream.h"

#define PIPELINE_RULE(rule) "[VUID-vkUpdateIndirectExecutionSetPipelineEXT-" rule "]"
#define SHADER_RULE(rule) "[VUID-vkUpdateIndirectExecutionSetShaderEXT-" rule "]"
#define COLOR "layout(location = 0) out vec4 color;"

/* In each of these, sequence 1 is the first that is wrong. */
#define assert_sequence_lost(...)                                 \
    do {                                                          \
        assert_result(stream_run(&stream), VK_ERROR_DEVICE_LOST); \
        assert_message("sequence 1 ", __VA_ARGS__);               \
    } while (0)

static struct scene scene;
static struct draw_stream stream;

static enum scene_form form_of(void **state)
{
    return ((const struct variant *)*state)->api == GENERATED_NV ? NV_GROUPS : EXT_PIPELINES;
}

/* The first has material 0, and the second material 2. Returns that one. */
static struct draw_sequence *init_two_sequences(enum scene_form form, struct stream_options options)
{
    options.count = 2;
    options.chooses = options.is_indexed = options.binds_indices = true;
    options.binding_mask = 3;
    scene_init(&scene, (struct scene_options){form});
    stream_init(&stream, &scene, options);
    for (uint32_t i = 0; i < 2; i++) {
        stream.sequences[0].choices[i] = form == EXT_SHADERS ? i : 0;
        stream.sequences[1].choices[i] = form == EXT_SHADERS ? 4 + i : 2;
    }
    return &stream.sequences[1];
}

static struct draw_sequence *init(enum scene_form form)
{
    return init_two_sequences(form, (struct stream_options){0});
}

static void test_a_wild_vertex_buffer(void **state)
{
    init(form_of(state))->vertices[1].bufferAddress = 0x1000;
    assert_sequence_lost("binding 1", "0x1000", "not in device memory");
}

static void test_an_index_buffer_in_host_memory(void **state)
{
    init(form_of(state))->indices.bufferAddress = (uintptr_t)&scene;
    assert_sequence_lost("index buffer", "not in device memory");
}

static void test_an_unknown_index_type(void **state)
{
    init(form_of(state))->indices.indexType = 57;
    assert_sequence_lost("57 is not an index type");
}

static void test_counted_draws_that_leave_device_memory(void **state)
{
    static _Alignas(4096) char pages[4096];
    struct draw_sequence *sequence = init_two_sequences(
        EXT_PIPELINES, (struct stream_options){.is_counted = true, .max_draw_count = 2});
    const VkDeviceAddress end =
        gpu_imported_buffer(gpu, pages, sizeof pages).address + sizeof pages;
    sequence->counted = (VkDrawIndirectCountIndirectCommandEXT){end - 40, 20, 3};
    assert_success(stream_run(&stream));
    sequence->counted.stride = 24;
    assert_sequence_lost("2 draws", "24 bytes apart");
}

static void test_a_group_out_of_range(void **state)
{
    init(NV_GROUPS)->choices[0] = MATERIAL_COUNT;
    assert_sequence_lost("shader group 3", "index-02945");
}

static void test_an_empty_slot(void **state)
{
    init(EXT_PIPELINES)->choices[0] = 7;
    assert_sequence_lost("slot 7", "empty");
}

static void test_an_index_past_the_set(void **state)
{
    init(EXT_SHADERS)->choices[1] = SCENE_SLOTS;
    assert_sequence_lost("past the end of the execution set");
}

static void test_a_shader_of_another_stage(void **state)
{
    init(EXT_SHADERS)->choices[1] = 2;
    assert_sequence_lost("slot 2", "a vertex shader, not a fragment shader");
}

static void test_a_destroyed_pipeline(void **state)
{
    init(EXT_PIPELINES);
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, scene.chosen[2], "doomed");
    gpu_destroy(gpu, scene.chosen[2]);
    assert_sequence_lost("stale", "\"doomed\"");
}

static void test_a_destroyed_pipeline_that_lent_a_group(void **state)
{
    init(NV_GROUPS);
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, scene.lender, "doomed");
    VkCommandBuffer commands = gpu_begin(gpu);
    scene_begin(&scene, commands);
    stream_execute(&stream, commands);
    vkCmdEndRendering(commands);
    assert_success(vkEndCommandBuffer(commands));
    gpu_destroy(gpu, scene.lender);
    assert_result(gpu_run(gpu, commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("\"doomed\"", "destroyed");

    assert_result(stream_run(&stream), VK_ERROR_VALIDATION_FAILED);
    assert_message("vkCmdExecuteGeneratedCommandsNV", "\"doomed\"", "destroyed");
    commands = gpu_begin(gpu);
    EXTENSION(gpu, vkCmdBindPipelineShaderGroupNV)(commands, VK_PIPELINE_BIND_POINT_GRAPHICS,
                                                   scene.chosen[0], 2);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("vkCmdBindPipelineShaderGroupNV", "\"doomed\"", "destroyed");
}

static void preprocess(enum scene_form form)
{
    init_two_sequences(form, (struct stream_options){.is_preprocessed = true});
    VkCommandBuffer commands = gpu_begin(gpu);
    stream_preprocess(&stream, commands);
    gpu_finish(gpu, commands);
}

static VkResult execute(void)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    scene_begin(&scene, commands);
    stream_execute(&stream, commands);
    vkCmdEndRendering(commands);
    return gpu_try_finish(gpu, commands);
}

/* The fuzz target damages every other word. */
static void test_a_damaged_packet(void **state)
{
    preprocess(form_of(state));
    assert_success(execute());
    stream.preprocess.words[stream.preprocess.size / 4 - 3] ^= 0x100;
    assert_result(execute(), VK_ERROR_DEVICE_LOST);
    assert_message("sequence 1 ", "corrupt");
}

static void test_packets_of_a_layout_with_other_tokens(void **state)
{
    preprocess(form_of(state));
    const struct gpu_buffer packets = stream.preprocess;
    stream.options.renames_types = true;
    stream_init(&stream, &scene, stream.options);
    stream.preprocess = packets;
    assert_result(execute(), VK_ERROR_DEVICE_LOST);
    assert_message("another layout");
}

static void test_a_shader_that_went_after_preprocessing(void **state)
{
    preprocess(EXT_SHADERS);
    gpu_destroy(gpu, scene.shaders[2][1]);
    assert_result(execute(), VK_ERROR_DEVICE_LOST);
    assert_message("sequence 1 ", "stale");
}

static void test_draws_outside_a_pass(void **state)
{
    init(form_of(state));
    VkCommandBuffer commands = gpu_begin(gpu);
    scene_bind(&scene, commands);
    stream_execute(&stream, commands);
    assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("vkCmdExecuteGeneratedCommands", "no render pass");
}

static void assert_layout_refused(VkIndirectCommandsTokenTypeNV first,
                                  VkIndirectCommandsTokenTypeNV second, const char *text)
{
    VkIndirectCommandsLayoutTokenNV tokens[] = {generated_nv_token(gpu, first, 0, 0),
                                                generated_nv_token(gpu, second, 0, 16)};
    tokens[0].vertexBindingUnit = gpu->properties.limits.maxVertexInputBindings;
    const VkIndirectCommandsLayoutCreateInfoNV info = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NV, .tokenCount = COUNT_OF(tokens),
        tokens, 1, &(uint32_t){64}};
    VkIndirectCommandsLayoutNV layout;
    assert_result(
        EXTENSION(gpu, vkCreateIndirectCommandsLayoutNV)(gpu->device, &info, NULL, &layout),
        VK_ERROR_VALIDATION_FAILED);
    assert_message(text);
}

static void test_layouts_that_make_no_sense(void **state)
{
#define NV(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_NV
    assert_layout_refused(NV(PIPELINE), NV(DRAW), "cannot go with a draw");
    assert_layout_refused(NV(INDEX_BUFFER), NV(DISPATCH), "pipelineBindPoint-09089");
    assert_layout_refused(NV(VERTEX_BUFFER), NV(DRAW), "maxVertexInputBindings");
    assert_layout_refused(NV(DRAW), NV(DRAW), "token 0 is out of place");
    assert_layout_refused(NV(SHADER_GROUP), NV(INDEX_BUFFER), "token 1 is out of place");
    assert_layout_refused(NV(SHADER_GROUP), NV(DRAW_TASKS), "no meshes");
}

/* Into the slot that the second sequence then chooses. */
static void write_fragment_shader(const char *source)
{
    if (scene.form == EXT_SHADERS)
        scene_write_shader(scene.set, 9,
                           scene_glsl_shader(VK_SHADER_STAGE_FRAGMENT_BIT, source, VK_NULL_HANDLE));
    else
        scene_write_pipeline(
            &scene, 9,
            scene_ext_pipeline(scene.state, scene.modules[0],
                               source ? gpu_glsl_module(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, source)
                                      : VK_NULL_HANDLE));
    stream.sequences[1].choices[scene.form == EXT_SHADERS] = 9;
}

static void check_fragment_rules(enum scene_form form, const char *outputs, const char *depth,
                                 const char *mask, const char *stencil)
{
    init(form);
    write_fragment_shader(
        COLOR "void main() { if (gl_FragCoord.x > gl_SampleMaskIn[0]) discard; color.x = 1; }");
    write_fragment_shader("layout(location = 1) out vec4 color; void main() { color = vec4(1); }");
    assert_message(outputs);
    write_fragment_shader(
        "layout(location = 0) out ivec4 color; void main() { color = ivec4(1); }");
    assert_message(outputs);
    write_fragment_shader(COLOR "void main() { color = vec4(1); gl_FragDepth = 0; }");
    assert_message(depth);
    write_fragment_shader(COLOR "void main() { color = vec4(1); gl_SampleMask[0] = 1; }");
    assert_message(mask);
    write_fragment_shader("#extension GL_ARB_shader_stencil_export : require\n" COLOR
                          "void main() { color = vec4(1); gl_FragStencilRefARB = 1; }");
    assert_message(stencil);
}

static void test_pipelines_with_other_fragment_outputs(void **state)
{
    check_fragment_rules(EXT_PIPELINES, PIPELINE_RULE("initialPipeline-11147"),
                         PIPELINE_RULE("initialPipeline-11098"),
                         PIPELINE_RULE("initialPipeline-11086"),
                         PIPELINE_RULE("initialPipeline-11085"));
}

static void test_shaders_with_other_fragment_outputs(void **state)
{
    check_fragment_rules(EXT_SHADERS, SHADER_RULE("None-11148"), SHADER_RULE("FragDepth-11054"),
                         SHADER_RULE("SampleMask-11050"), SHADER_RULE("StencilExportEXT-11003"));
}

static void write_pipeline(struct gpu_graphics graphics)
{
    scene_write_pipeline(&scene, 9,
                         scene_ext_pipeline(graphics, scene.modules[0], scene.modules[1]));
    stream.sequences[1].choices[0] = 9;
}

static void test_a_pipeline_with_other_state_is_refused(void **state)
{
    init(EXT_PIPELINES);
    struct gpu_graphics graphics = scene.state;
    graphics.raster.cullMode = VK_CULL_MODE_NONE;
    write_pipeline(graphics);
    assert_message(PIPELINE_RULE("None-11040"));
    graphics = scene.state;
    gpu_add_dynamic(&graphics, VK_DYNAMIC_STATE_DEPTH_BIAS);
    write_pipeline(graphics);
    assert_message(PIPELINE_RULE("None-11040"));
    assert_sequence_lost("slot 9", "empty");
}

static void test_a_pipeline_with_other_state_is_tolerated(void **state)
{
    init(EXT_PIPELINES);
    scene.state.raster.cullMode = VK_CULL_MODE_NONE;
    write_pipeline(scene.state);
    assert_message(PIPELINE_RULE("None-11040"));
    assert_success(stream_run(&stream));
}

static void test_entries_with_other_stages(void **state)
{
    init(EXT_SHADERS);
    scene_write_shader(scene.fragment_set, 9, scene.shaders[0][0]);
    assert_message("pInitialShaders-11033");
    init(EXT_PIPELINES);
    write_fragment_shader(NULL);
    assert_message(PIPELINE_RULE("initialPipeline-11152"));
    assert_sequence_lost("slot 9", "empty");
}

static void test_a_stage_s_layout_may_lack_the_sets_of_another(void **state)
{
    const struct gpu_binding bindings[] = {gpu_storage(slots), gpu_storage(slots)};
    VkDescriptorSetLayout own = gpu_set_for(gpu, GPU_DRAW_STAGES, bindings, 1).set_layout,
                          other = gpu_set_for(gpu, GPU_DRAW_STAGES, bindings, 2).set_layout;
    const VkShaderEXT shaders[] = {
        scene_glsl_shader(VK_SHADER_STAGE_VERTEX_BIT, "void main() {}", own),
        scene_glsl_shader(VK_SHADER_STAGE_FRAGMENT_BIT, "void main() {}", own)};
    const VkIndirectExecutionSetShaderLayoutInfoEXT layouts[] = {
        {VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_LAYOUT_INFO_EXT},
        {VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_LAYOUT_INFO_EXT, NULL, 1, &own}};
    const VkIndirectExecutionSetShaderInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_INFO_EXT, NULL, 2, shaders, layouts, 3};
    VkIndirectExecutionSetEXT set =
        scene_create_set(VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT,
                         (VkIndirectExecutionSetInfoEXT){.pShaderInfo = &info});
    scene_write_shader(set, 2, shaders[0]);
    assert_string_equal(gpu->messages, "");
    scene_write_shader(set, 2,
                       scene_glsl_shader(VK_SHADER_STAGE_VERTEX_BIT, "void main() {}", other));
    assert_message(SHADER_RULE("pExecutionSetWrites-11140"));
}

static void test_a_set_that_tessellates_after_a_pipeline_that_does_not(void **state)
{
    struct scene tessellated;
    scene_init(&tessellated, (struct scene_options){EXT_PIPELINES, .tessellates = true});
    init(EXT_PIPELINES);
    scene.set = tessellated.set;
    assert_result(stream_run(&stream), VK_ERROR_VALIDATION_FAILED);
    assert_message("indirectCommandsLayout-11053");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_NV_AND_EXT(test_a_wild_vertex_buffer),
        TEST_NV_AND_EXT(test_an_index_buffer_in_host_memory),
        TEST_NV_AND_EXT(test_an_unknown_index_type),
        TEST(test_counted_draws_that_leave_device_memory),
        TEST(test_a_group_out_of_range),
        TEST(test_an_empty_slot),
        TEST(test_an_index_past_the_set),
        TEST(test_a_shader_of_another_stage),
        TEST(test_a_destroyed_pipeline),
        TEST(test_a_destroyed_pipeline_that_lent_a_group),
        TEST_NV_AND_EXT(test_a_damaged_packet),
        TEST_NV_AND_EXT(test_packets_of_a_layout_with_other_tokens),
        TEST(test_a_shader_that_went_after_preprocessing),
        TEST_NV_AND_EXT(test_draws_outside_a_pass),
        TEST(test_layouts_that_make_no_sense),
        TEST_WITH(test_pipelines_with_other_fragment_outputs, "TUFF_DEBUG=strict"),
        TEST_WITH(test_shaders_with_other_fragment_outputs, "TUFF_DEBUG=strict"),
        TEST_WITH(test_a_pipeline_with_other_state_is_refused, "TUFF_DEBUG=strict"),
        TEST(test_a_pipeline_with_other_state_is_tolerated),
        TEST(test_entries_with_other_stages),
        TEST(test_a_stage_s_layout_may_lack_the_sets_of_another),
        TEST(test_a_set_that_tessellates_after_a_pipeline_that_does_not),
    };
    return RUN_TESTS(tests, argc, argv);
}
