/* NV's own: pipeline metadata in device memory, streams, and the rules of the metadata's calls. */
#include "tests/api/fixture.h"

#include <string.h>

#define PLACE_RULE(rule) "[VUID-VkComputePipelineIndirectBufferInfoNV-" rule "]"
#define SAVE_RULE(rule) "[VUID-vkCmdUpdatePipelineIndirectBufferNV-" rule "]"
#define BINDABLE VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV

static void test_copying_metadata_changes_which_pipeline_runs(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    const struct gpu_buffer *first = &generated.pipelines[0].metadata,
                            *second = &generated.pipelines[1].metadata;
    VkCommandBuffer commands = begin_generated(&generated);
    vkCmdCopyBuffer(commands, second->handle, first->handle, 1,
                    &(VkBufferCopy){.size = first->size});
    gpu_barrier(commands);
    generated_execute(&generated, commands, false);
    gpu_finish(gpu, commands);
    assert_slots(20, 20, 20, 20);
}

static void test_metadata_is_written_when_the_command_runs(void **state)
{
    static const uint8_t zeros[4096];
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    const struct gpu_buffer *metadata = &generated.pipelines[0].metadata;
    VkCommandBuffer commands = begin_generated(&generated);
    assert_success(vkEndCommandBuffer(commands));
    assert_success(submit_held(commands));
    assert_memory_equal(metadata->data, zeros, metadata->size);
    release_held();
    assert_memory_not_equal(metadata->data, zeros, metadata->size);
    assert_int_equal(generated_pipeline_address(gpu, generated.pipelines[0].handle),
                     generated.pipelines[0].token);
}

static void test_an_index_buffer_remaps_every_stream(void **state)
{
    /* The address lies at an offset that is only a multiple of four. */
    struct __attribute__((packed)) first_record {
        uint32_t padding;
        VkDeviceAddress pipeline;
        VkDispatchIndirectCommand dispatch;
    };
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){.sequence_count = 3});
    const struct gpu_buffer first = gpu_buffer(gpu, 4 * sizeof(struct first_record)),
                            second = gpu_buffer(gpu, 48), indices = gpu_buffer(gpu, 16);
    for (uint32_t i = 0; i < 4; i++) {
        ((struct first_record *)first.data)[i] =
            (struct first_record){0, generated.pipelines[i % 2].token, {i + 1, 1, 1}};
        memcpy(&second.words[4 + 2 * i], (uint32_t[]){i, 100}, 8);
    }
    memcpy(indices.data, (uint32_t[]){9999, 3, 0, 3}, indices.size);

    const VkIndirectCommandsLayoutTokenNV tokens[] = {
        generated_nv_token(gpu, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PIPELINE_NV, 0, 4),
        generated_nv_token(gpu, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_NV, 1, 0),
        generated_nv_token(gpu, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_NV, 0, 12),
    };
    const VkIndirectCommandsLayoutCreateInfoNV info = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NV,
        .flags = VK_INDIRECT_COMMANDS_LAYOUT_USAGE_INDEXED_SEQUENCES_BIT_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .tokenCount = COUNT_OF(tokens),
        .pTokens = tokens,
        .streamCount = 2,
        .pStreamStrides = (uint32_t[]){sizeof(struct first_record), 8},
    };
    generated_set_nv_layout(&generated, &info);
    generated.nv.streamCount = 2;
    generated.nv.pStreams = (VkIndirectCommandsStreamNV[]){{first.handle}, {second.handle, 16}};
    generated.nv.sequencesIndexBuffer = indices.handle;
    generated.nv.sequencesIndexOffset = 4;
    assert_success(run_generated(&generated));
    assert_slots(100, 0, 0, 2 * 4 * 2 * 100);

    indices.words[2] = 4;
    assert_result(run_generated(&generated), VK_ERROR_DEVICE_LOST);
    assert_message("sequence 1 ", "past the end");
}

static void test_without_a_pipeline_token_the_bound_state_runs_and_survives(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    const VkIndirectCommandsLayoutTokenNV token =
        generated_nv_token(gpu, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_NV, 0,
                           offsetof(struct generated_sequence, dispatch));
    const VkIndirectCommandsLayoutCreateInfoNV info = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .tokenCount = 1,
        .pTokens = &token,
        .streamCount = 1,
        .pStreamStrides = &(uint32_t){sizeof(struct generated_sequence)},
    };
    generated.nv.pipeline = create_marker();
    generated_set_nv_layout(&generated, &info);

    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, generated.nv.pipeline, NULL);
    push_mark(commands, 1, 3);
    generated_execute(&generated, commands, false);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
    assert_slots(0, 15);
}

static VkComputePipelineIndirectBufferInfoNV metadata_place(struct gpu_buffer buffer)
{
    return (VkComputePipelineIndirectBufferInfoNV){
        VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_INDIRECT_BUFFER_INFO_NV,
        .deviceAddress = buffer.address,
        .size = generated_metadata_requirements(gpu, marker_module()).size,
    };
}

#define assert_place_refused(place, flags, rule)                                                  \
    do {                                                                                          \
        VkPipeline refused;                                                                       \
        assert_result(generated_try_pipeline(gpu, marker_module(), 1, flags, &(place), &refused), \
                      VK_ERROR_VALIDATION_FAILED);                                                \
        assert_message("vkCreateComputePipelines", PLACE_RULE(rule));                             \
    } while (0)

static void test_09010_metadata_needs_the_bindable_flag(void **state)
{
    const VkComputePipelineIndirectBufferInfoNV place = metadata_place(slots);
    assert_place_refused(place, 0, "flags-09010");
}

static void test_09011_metadata_must_be_aligned(void **state)
{
    VkComputePipelineIndirectBufferInfoNV place = metadata_place(slots);
    place.deviceAddress += generated_metadata_requirements(gpu, marker_module()).alignment / 2;
    assert_place_refused(place, BINDABLE, "deviceAddress-09011");
}

static void test_09012_metadata_needs_a_buffer_with_both_usages(void **state)
{
    const struct gpu_buffer buffers[] = {
        gpu_buffer_with(gpu, 1024, VK_BUFFER_USAGE_TRANSFER_DST_BIT, NULL),
        gpu_buffer_with(gpu, 1024, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, NULL),
        {.address = 4096},
    };
    for (size_t i = 0; i < COUNT_OF(buffers); i++) {
        const VkComputePipelineIndirectBufferInfoNV place = metadata_place(buffers[i]);
        assert_place_refused(place, BINDABLE, "deviceAddress-09012");
    }
}

static void test_09013_metadata_needs_its_size(void **state)
{
    VkComputePipelineIndirectBufferInfoNV place = metadata_place(slots);
    place.size--;
    assert_place_refused(place, BINDABLE, "size-09013");
}

static void test_09014_replay_needs_its_feature(void **state)
{
    VkComputePipelineIndirectBufferInfoNV place =
        metadata_place(replayable_buffer(&(struct captured_buffer){0}));
    place.pipelineDeviceAddressCaptureReplay = place.deviceAddress;
    assert_place_refused(place, BINDABLE, "pipelineDeviceAddressCaptureReplay-09014");
}

static void test_09015_replay_needs_replayable_memory(void **state)
{
    VkComputePipelineIndirectBufferInfoNV place = metadata_place(slots);
    place.pipelineDeviceAddressCaptureReplay = place.deviceAddress;
    assert_place_refused(place, BINDABLE, "pipelineDeviceAddressCaptureReplay-09015");
}

static void test_09016_a_replayed_pipeline_must_be_recreated(void **state)
{
    VkComputePipelineIndirectBufferInfoNV place =
        metadata_place(replayable_buffer(&(struct captured_buffer){0}));
    VkPipeline pipeline;
    assert_success(generated_try_pipeline(gpu, marker_module(), 1, BINDABLE, &place, &pipeline));
    place.pipelineDeviceAddressCaptureReplay = generated_pipeline_address(gpu, pipeline);
    assert_place_refused(place, BINDABLE, "pipelineDeviceAddressCaptureReplay-09016");

    gpu_destroy(gpu, pipeline);
    assert_success(generated_try_pipeline(gpu, marker_module(), 1, BINDABLE, &place, &pipeline));
}

static void test_09017_a_replayed_address_must_be_aligned(void **state)
{
    VkComputePipelineIndirectBufferInfoNV place =
        metadata_place(replayable_buffer(&(struct captured_buffer){0}));
    place.pipelineDeviceAddressCaptureReplay = place.deviceAddress + 4;
    assert_place_refused(place, BINDABLE, "pipelineDeviceAddressCaptureReplay-09017");
}

static VkResult save(VkPipelineBindPoint bind_point, VkPipeline pipeline)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    EXTENSION(gpu, vkCmdUpdatePipelineIndirectBufferNV)(commands, bind_point, pipeline);
    return gpu_try_finish(gpu, commands);
}

#define assert_save_refused(bind_point, pipeline, rule)                         \
    do {                                                                        \
        assert_result(save(VK_PIPELINE_BIND_POINT_##bind_point, pipeline),      \
                      VK_ERROR_VALIDATION_FAILED);                              \
        assert_message("vkCmdUpdatePipelineIndirectBufferNV", SAVE_RULE(rule)); \
    } while (0)

static void test_09009_and_09021_metadata_needs_its_feature(void **state)
{
    const VkComputePipelineIndirectBufferInfoNV place = metadata_place(slots);
    assert_place_refused(place, BINDABLE, "deviceGeneratedComputePipelines-09009");
    assert_save_refused(COMPUTE, create_marker(), "deviceGeneratedComputePipelines-09021");
}

static void test_09018_only_the_compute_bind_point_saves(void **state)
{
    VkPipeline pipeline = generated_pipeline(gpu, GENERATED_NV, marker_module(), 1).handle;
    assert_save_refused(GRAPHICS, pipeline, "pipelineBindPoint-09018");
    assert_success(save(VK_PIPELINE_BIND_POINT_COMPUTE, pipeline));
}

static void test_09019_only_a_bindable_pipeline_saves(void **state)
{
    assert_save_refused(COMPUTE, create_marker(), "pipeline-09019");
}

static void test_09020_saving_needs_a_valid_place(void **state)
{
    VkPipeline placeless;
    assert_success(generated_try_pipeline(gpu, marker_module(), 1, BINDABLE, NULL, &placeless));
    assert_save_refused(COMPUTE, placeless, "pipeline-09020");

    const struct generated_pipeline homeless =
        generated_pipeline(gpu, GENERATED_NV, marker_module(), 1);
    gpu_destroy(gpu, homeless.metadata.handle);
    gpu_destroy(gpu, homeless.metadata.memory);
    assert_save_refused(COMPUTE, homeless.handle, "pipeline-09020");
}

static void test_the_implicit_rules_of_saving(void **state)
{
    assert_save_refused(COMPUTE, VK_NULL_HANDLE, "pipeline-parameter");

    struct gpu *other = gpu_open(&(struct gpu_options){0});
    VkPipeline foreign =
        generated_pipeline(other, GENERATED_NV, gpu_module(other, marker_code()), 1).handle;
    assert_save_refused(COMPUTE, foreign, "commonparent");
    gpu_close(other);

    VkCommandBuffer idle = gpu_allocate_commands(gpu, gpu->pools[GPU_COMPUTE], PRIMARY);
    EXTENSION(gpu, vkCmdUpdatePipelineIndirectBufferNV)(
        idle, VK_PIPELINE_BIND_POINT_COMPUTE,
        generated_pipeline(gpu, GENERATED_NV, marker_module(), 1).handle);
    assert_message(SAVE_RULE("commandBuffer-recording"));
}

static VkPhysicalDeviceDeviceGeneratedCommandsComputeFeaturesNV *
compute_features(VkBaseOutStructure *chain)
{
    return gpu_find_structure(
        chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_COMPUTE_FEATURES_NV);
}

static void without_pipelines(VkBaseOutStructure *chain)
{
    compute_features(chain)->deviceGeneratedComputePipelines = VK_FALSE;
}

static void without_replay(VkBaseOutStructure *chain)
{
    compute_features(chain)->deviceGeneratedComputeCaptureReplay = VK_FALSE;
}

#define TEST_EDITED(function, edit) TEST_AS(#function, function, {.edit_features = (edit)})

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_NV(test_copying_metadata_changes_which_pipeline_runs),
        TEST_NV(test_metadata_is_written_when_the_command_runs),
        TEST_NV(test_an_index_buffer_remaps_every_stream),
        TEST_NV(test_without_a_pipeline_token_the_bound_state_runs_and_survives),
        TEST_EDITED(test_09009_and_09021_metadata_needs_its_feature, without_pipelines),
        TEST(test_09010_metadata_needs_the_bindable_flag),
        TEST(test_09011_metadata_must_be_aligned),
        TEST(test_09012_metadata_needs_a_buffer_with_both_usages),
        TEST(test_09013_metadata_needs_its_size),
        TEST_EDITED(test_09014_replay_needs_its_feature, without_replay),
        TEST(test_09015_replay_needs_replayable_memory),
        TEST(test_09016_a_replayed_pipeline_must_be_recreated),
        TEST(test_09017_a_replayed_address_must_be_aligned),
        TEST(test_09018_only_the_compute_bind_point_saves),
        TEST(test_09019_only_a_bindable_pipeline_saves),
        TEST(test_09020_saving_needs_a_valid_place),
        TEST(test_the_implicit_rules_of_saving),
    };
    return RUN_TESTS(tests, argc, argv);
}
