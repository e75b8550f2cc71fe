/* TUFF_DEBUG=sync. Each missing barrier must be named, and the mended twin pass in silence. */
#include "tests/api/fixture.h"

#define STAGE(name) VK_PIPELINE_STAGE_2_##name
#define ACCESS(name) VK_ACCESS_2_##name
#define SYNC "TUFF_DEBUG=sync"
#define TEST_GENERATED(function)                              \
    TEST_AS(#function " NV", function, {SYNC}, GENERATED_NV), \
        TEST_AS(#function " EXT", function, {SYNC}, GENERATED_EXT)

static void barrier(VkCommandBuffer commands, VkPipelineStageFlags2 after, VkAccessFlags2 flushes,
                    VkPipelineStageFlags2 before, VkAccessFlags2 shows_to)
{
    const VkMemoryBarrier2 memory = {
        VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, NULL, after, flushes, before, shows_to};
    vkCmdPipelineBarrier2(commands, &(VkDependencyInfo){VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                        .memoryBarrierCount = 1, &memory});
}

static void assert_silence(void)
{
    char messages[sizeof gpu->messages];
    gpu_take_messages(gpu, messages);
    assert_string_equal(messages, "");
}

static void dispatches_conflict_only_where_bytes_overlap(void **state)
{
    const struct slot_shader low = slot_shader(8, "void main() { a[2 * I] = 1; }"),
                             high = slot_shader(8, "void main() { a[2 * I + 1] = 2; }"),
                             reader = slot_shader(1, "void main() {\n a[99] = by_address.a[6]; }");
    VkCommandBuffer commands = gpu_begin(gpu);
    record_slot_shader(commands, low, 1);
    record_slot_shader(commands, high, 1);
    gpu_barrier(commands);
    record_slot_shader(commands, reader, 1);
    gpu_finish(gpu, commands);
    assert_silence();

    commands = gpu_begin(gpu);
    record_slot_shader(commands, low, 1);
    record_slot_shader(commands, reader, 1);
    gpu_finish(gpu, commands);
    assert_message("missing barrier",
                   "at test.comp:2, read offset 24 of buffer \"slots\", which pipeline \"tested\" "
                   "in an earlier vkCmdDispatch wrote at line 1",
                   "from COMPUTE_SHADER to COMPUTE_SHADER");
}

static void a_barrier_must_name_the_stages_and_accesses(void **state)
{
    static const struct {
        VkPipelineStageFlags2 after, before;
        VkAccessFlags2 flushes, shows_to;
        bool is_enough;
    } cases[] = {
        {STAGE(TRANSFER_BIT), STAGE(COMPUTE_SHADER_BIT), ACCESS(TRANSFER_WRITE_BIT),
         ACCESS(SHADER_READ_BIT), true},
        {STAGE(ALL_COMMANDS_BIT), STAGE(ALL_COMMANDS_BIT), ACCESS(MEMORY_WRITE_BIT),
         ACCESS(MEMORY_READ_BIT), true},
        {STAGE(COMPUTE_SHADER_BIT), STAGE(COMPUTE_SHADER_BIT), ACCESS(SHADER_WRITE_BIT),
         ACCESS(SHADER_READ_BIT)},
        {STAGE(TRANSFER_BIT), STAGE(TRANSFER_BIT), ACCESS(TRANSFER_WRITE_BIT),
         ACCESS(TRANSFER_READ_BIT)},
        {STAGE(TRANSFER_BIT), STAGE(COMPUTE_SHADER_BIT), 0, 0},
        {STAGE(TRANSFER_BIT), STAGE(FRAGMENT_SHADER_BIT), ACCESS(TRANSFER_WRITE_BIT),
         ACCESS(SHADER_READ_BIT)},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        VkCommandBuffer commands = gpu_begin(gpu);
        vkCmdFillBuffer(commands, slots.handle, 16, 16, 7);
        barrier(commands, cases[i].after, cases[i].flushes, cases[i].before, cases[i].shows_to);
        record_slot_shader(commands, slot_shader(1, "void main() { a[0] = a[5]; }"), 1);
        gpu_finish(gpu, commands);
        if (cases[i].is_enough)
            assert_silence();
        else
            assert_message("offset 20", "an earlier vkCmdFillBuffer wrote",
                           "from TRANSFER to COMPUTE_SHADER");
    }
}

static void barriers_chain(void **state)
{
    const VkPipelineStageFlags2 links[] = {
        STAGE(DRAW_INDIRECT_BIT), STAGE(VERTEX_INPUT_BIT), STAGE(FRAGMENT_SHADER_BIT),
        STAGE(ALL_GRAPHICS_BIT),  STAGE(BLIT_BIT),         STAGE(RESOLVE_BIT)};
    for (uint32_t i = 0; i < COUNT_OF(links); i++) {
        VkCommandBuffer commands = gpu_begin(gpu);
        vkCmdFillBuffer(commands, slots.handle, 0, 16, 7 + i);
        barrier(commands, STAGE(TRANSFER_BIT), ACCESS(TRANSFER_WRITE_BIT), links[i], 0);
        barrier(commands, links[i], 0, STAGE(COMPUTE_SHADER_BIT), ACCESS(SHADER_READ_BIT));
        record_slot_shader(commands, slot_shader(1, "void main() { a[9] = a[1]; }"), 1);
        gpu_finish(gpu, commands);
        assert_int_equal(slots.words[9], 7 + i);
    }
}

static void a_write_after_a_read_needs_only_to_wait(void **state)
{
    const struct slot_shader reader = slot_shader(1, "void main() { a[9] = a[1]; }");
    for (int is_mended = 1; is_mended >= 0; is_mended--) {
        assert_silence();
        VkCommandBuffer commands = gpu_begin(gpu);
        record_slot_shader(commands, reader, 1);
        if (is_mended)
            barrier(commands, STAGE(COMPUTE_SHADER_BIT), 0, STAGE(TRANSFER_BIT), 0);
        vkCmdUpdateBuffer(commands, slots.handle, 4, 4, &(uint32_t){3});
        gpu_finish(gpu, commands);
    }
    assert_message("vkCmdUpdateBuffer", "this command wrote offset 4", "vkCmdDispatch read");
}

static void an_indirect_count_is_read_before_the_shader_stage(void **state)
{
    const struct slot_shader writer = slot_shader(3, "void main() { a[I] = 0; }");
    for (int is_mended = 1; is_mended >= 0; is_mended--) {
        assert_silence();
        VkCommandBuffer commands = gpu_begin(gpu);
        record_slot_shader(commands, writer, 1);
        barrier(commands, STAGE(COMPUTE_SHADER_BIT), ACCESS(SHADER_WRITE_BIT),
                is_mended ? STAGE(DRAW_INDIRECT_BIT) : STAGE(COMPUTE_SHADER_BIT),
                ACCESS(MEMORY_READ_BIT));
        vkCmdDispatchIndirect(commands, slots.handle, 0);
        gpu_finish(gpu, commands);
    }
    assert_message("vkCmdDispatchIndirect", "from COMPUTE_SHADER to DRAW_INDIRECT");
}

static void submissions_are_ordered_by_waits_alone(void **state)
{
    VkCommandBuffer commands = marking_commands(PRIMARY, SIMULTANEOUS, 0, 1),
                    other = gpu_begin(gpu);
    vkCmdFillBuffer(other, slots.handle, 0, 4, 5);
    assert_success(vkEndCommandBuffer(other));
    assert_success(gpu_run(gpu, commands));
    assert_success(gpu_run(gpu, other));

    VkSemaphore semaphore = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_BINARY);
    assert_success(
        gpu_submit(gpu, (struct gpu_submission){.commands = other, .signal = semaphore}));
    assert_success(
        gpu_submit(gpu, (struct gpu_submission){.commands = commands, .wait = semaphore}));
    assert_success(vkDeviceWaitIdle(gpu->device));
    assert_silence();

    assert_success(gpu_submit(gpu, (struct gpu_submission){.commands = other}));
    assert_success(gpu_run(gpu, commands));
    assert_message("missing barrier", "vkCmdFillBuffer");
}

static void executing_must_wait_for_explicit_preprocessing(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){.layout_flags = EXPLICIT_PREPROCESS});
    for (int is_mended = 1; is_mended >= 0; is_mended--) {
        assert_silence();
        VkCommandBuffer commands = begin_generated(&generated);
        generated_preprocess(&generated, commands, commands);
        if (is_mended)
            barrier(commands, STAGE(COMMAND_PREPROCESS_BIT_EXT),
                    ACCESS(COMMAND_PREPROCESS_WRITE_BIT_EXT), STAGE(DRAW_INDIRECT_BIT),
                    ACCESS(INDIRECT_COMMAND_READ_BIT));
        generated_execute(&generated, commands, true);
        gpu_finish(gpu, commands);
    }
    assert_message("vkCmdExecuteGeneratedCommands", "an earlier vkCmdPreprocessGeneratedCommands",
                   "from COMMAND_PREPROCESS to DRAW_INDIRECT");
}

static void preprocessing_must_wait_for_the_stream(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    for (int is_mended = 1; is_mended >= 0; is_mended--) {
        assert_silence();
        VkCommandBuffer commands = begin_generated(&generated);
        vkCmdFillBuffer(commands, generated.stream.handle,
                        offsetof(struct generated_sequence, dispatch), 12, 1);
        if (is_mended)
            gpu_barrier(commands);
        generated_execute(&generated, commands, false);
        gpu_finish(gpu, commands);
    }
    assert_message("missing barrier", "an earlier vkCmdFillBuffer wrote");
}

static void preprocessing_must_wait_for_saved_metadata(void **state)
{
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){0});
    assert_success(run_generated(&generated));
    assert_silence();
    VkCommandBuffer commands = begin_generated(&generated);
    EXTENSION(gpu, vkCmdUpdatePipelineIndirectBufferNV)(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                                                        generated.pipelines[1].handle);
    generated_execute(&generated, commands, false);
    gpu_finish(gpu, commands);
    assert_message("missing barrier", "an earlier vkCmdUpdatePipelineIndirectBufferNV wrote");
}

static void sequences_are_not_ordered_among_themselves(void **state)
{
    VkShaderModule module =
        glsl_module("layout(buffer_reference) buffer Slots { uint words[]; };\n"
                    "layout(push_constant) uniform Push { uint slot, value; Slots slots; };\n"
                    "void main() { slots.words[slot] = value; }\n");
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){.module = module});
    assert_success(run_generated(&generated));
    assert_silence();
    generated.sequences[3].constants[0] = 1;
    assert_success(run_generated(&generated));
    assert_message("in sequence 3 wrote offset 4", "in sequence 1 in an earlier");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(dispatches_conflict_only_where_bytes_overlap, SYNC),
        TEST_WITH(a_barrier_must_name_the_stages_and_accesses, SYNC),
        TEST_WITH(barriers_chain, SYNC),
        TEST_WITH(a_write_after_a_read_needs_only_to_wait, SYNC),
        TEST_WITH(an_indirect_count_is_read_before_the_shader_stage, SYNC),
        TEST_WITH(submissions_are_ordered_by_waits_alone, SYNC),
        TEST_GENERATED(executing_must_wait_for_explicit_preprocessing),
        TEST_GENERATED(preprocessing_must_wait_for_the_stream),
        TEST_AS("preprocessing_must_wait_for_saved_metadata",
                preprocessing_must_wait_for_saved_metadata, {SYNC}, GENERATED_NV),
        TEST_GENERATED(sequences_are_not_ordered_among_themselves),
    };
    return RUN_TESTS(tests, argc, argv);
}
