/* One process captures addresses and a stream that holds them. A second process, which allocates
 * differently, gets the same addresses back and runs that stream unchanged. */
#include "tests/api/fixture.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char capture_flag[] = "--capture";

struct capture {
    struct captured_buffer metadata, slots;
    VkDeviceAddress slots_address;
    struct generated_sequence sequence;
};

static VkPipeline create_pipeline(struct gpu_buffer metadata, VkDeviceAddress replayed)
{
    const VkComputePipelineIndirectBufferInfoNV place = {
        VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_INDIRECT_BUFFER_INFO_NV,
        .deviceAddress = metadata.address,
        .size = metadata.size,
        .pipelineDeviceAddressCaptureReplay = replayed,
    };
    VkPipeline pipeline;
    assert_success(generated_try_pipeline(
        gpu, marker_module(), 6, VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV, &place, &pipeline));
    return pipeline;
}

static struct capture capture(void)
{
    struct capture captured = {0};
    replayable_buffer(&(struct captured_buffer){0});
    VkPipeline pipeline = create_pipeline(replayable_buffer(&captured.metadata), 0);
    captured.slots_address = replayable_buffer(&captured.slots).address;
    captured.sequence =
        (struct generated_sequence){generated_pipeline_address(gpu, pipeline), {1, 7}, {1, 1, 1}};
    return captured;
}

static void replay(void **state, struct capture *captured, struct gpu_buffer metadata)
{
    struct generated generated;
    init_marking_sequences(&generated, state,
                           (struct generated_options){.pipeline_count = 1, .sequence_count = 1});
    slots = replayable_buffer(&captured->slots);
    assert_int_equal(slots.address, captured->slots_address);
    generated.pipelines[0].handle = create_pipeline(metadata, captured->sequence.pipeline);
    assert_int_equal(generated_pipeline_address(gpu, generated.pipelines[0].handle),
                     captured->sequence.pipeline);
    generated.sequences[0] = captured->sequence;
    assert_success(run_generated(&generated));
    assert_slots(0, 42);
}

static struct capture capture_in_another_process(void)
{
    /* Under qemu-user, only the link's text names this program; what it opens is the emulator. */
    char program[PATH_MAX] = "", command[64];
    assert_true(readlink("/proc/self/exe", program, sizeof program - 1) > 0);
    setenv("THIS_PROGRAM", program, true);
    snprintf(command, sizeof command, "\"$THIS_PROGRAM\" %s", capture_flag);
    FILE *child = popen(command, "r");
    struct capture captured;
    assert_int_equal(fread(&captured, sizeof captured, 1, child), 1);
    assert_int_equal(pclose(child), 0);
    return captured;
}

static void test_another_process_replays_every_address(void **state)
{
    struct capture captured = capture_in_another_process();
    gpu_buffer(gpu, 1 << 20);
    replay(state, &captured, replayable_buffer(&captured.metadata));
}

static void test_the_metadata_may_move(void **state)
{
    struct capture captured = capture_in_another_process();
    replay(state, &captured, gpu_buffer(gpu, 256));
}

static void test_an_address_in_use_is_refused(void **state)
{
    struct captured_buffer captured = {0};
    replayable_buffer(&captured);
    const VkMemoryOpaqueCaptureAddressAllocateInfo address = {
        VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO,
        .opaqueCaptureAddress = captured.memory};
    const VkMemoryAllocateFlagsInfo flags = {
        VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
        .pNext = &address,
        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT |
                 VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT,
    };
    const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &flags, 1024};
    VkDeviceMemory memory;
    assert_result(vkAllocateMemory(gpu->device, &info, NULL, &memory),
                  VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
    discard_messages();
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], capture_flag) == 0) {
        void *variant = &(struct variant){0};
        fixture_open(&variant);
        const struct capture captured = capture();
        fixture_close(&variant);
        return fwrite(&captured, sizeof captured, 1, stdout) == 1 ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    const struct CMUnitTest tests[] = {
        TEST_NV(test_another_process_replays_every_address),
        TEST_NV(test_the_metadata_may_move),
        TEST(test_an_address_in_use_is_refused),
    };
    return RUN_TESTS(tests, argc, argv);
}
