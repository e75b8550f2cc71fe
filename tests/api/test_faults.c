/* Ways to lose the device, and what is left afterwards. */
#include "tests/api/fixture.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static VkDeviceFaultInfoEXT fault;
static VkDeviceFaultAddressInfoEXT fault_address;

static uint32_t read_fault(void)
{
    const PFN_vkGetDeviceFaultInfoEXT get = EXTENSION(gpu, vkGetDeviceFaultInfoEXT);
    VkDeviceFaultCountsEXT counts = {VK_STRUCTURE_TYPE_DEVICE_FAULT_COUNTS_EXT};
    assert_success(get(gpu->device, &counts, NULL));
    fault = (VkDeviceFaultInfoEXT){VK_STRUCTURE_TYPE_DEVICE_FAULT_INFO_EXT,
                                   .pAddressInfos = &fault_address};
    assert_success(get(gpu->device, &counts, &fault));
    return counts.addressInfoCount;
}

static void reopen(void **state)
{
    fixture_close(state);
    fixture_open(state);
}

static void a_wild_address_touches_nothing_and_is_reported(void **state)
{
    static const struct {
        const char *statement;
        bool is_write;
    } cases[] = {
        {"wild.a[0] = 1", true},
        {"wild.a[I] = 1", true},
        {"wild.a[I * I % 64] = 1", true},
        {"wild.a[16 * I] = 1; wild.a[16 * I + 1] = 2", true},
        {"atomicAdd(wild.a[0], 1)", true},
        {"atomicOr(wild.a[I], 1)", true},
        {"a[8] = wild.a[0] + wild.a[1]", false},
        {"a[8 + I] = wild.a[I]", false},
        {"for (uint i = 1; i != 2; i = wild.a[I * i]) a[8] = i", false},
    };
    static uint32_t host_words[1024], zeros[1024];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const uint64_t address = i % 2 ? (uintptr_t)host_words : 0x10;
        char source[256], text[32];
        snprintf(source, sizeof source,
                 "void main() { Words wild = Words(uvec2(a[0], a[1])); %s; }", cases[i].statement);
        memcpy(slots.data, &address, sizeof address);
        assert_result(run_slot_shader(64, 1, source), VK_ERROR_DEVICE_LOST);
        snprintf(text, sizeof text, "address %#" PRIx64, address);
        assert_message("pipeline \"tested\"", cases[i].is_write ? "wrote" : "read", text,
                       "The device is lost");
        assert_memory_equal(host_words, zeros, sizeof zeros);

        assert_int_equal(read_fault(), 1);
        assert_non_null(strstr(fault.description, text));
        assert_int_equal(fault_address.reportedAddress, address);
        assert_int_equal(fault_address.addressType,
                         cases[i].is_write ? VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT
                                           : VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_EXT);
        reopen(state);
    }
}

static void a_wild_address_names_its_sequence(void **state)
{
    VkShaderModule module = glsl_module(
        "layout(buffer_reference) buffer Slots { uint words[]; };\n"
        "layout(push_constant) uniform Push { uint slot, value; Slots slots; };\n"
        "void main() { (slot == 2 ? Slots(uvec2(64, 0)) : slots).words[slot] = value; }\n");
    struct generated generated;
    init_marking_sequences(&generated, state, (struct generated_options){.module = module});
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, generated.pipelines[0].handle, "even");
    assert_result(run_generated(&generated), VK_ERROR_DEVICE_LOST);
    assert_message("pipeline \"even\" in sequence 2 wrote to address 0x48");
}

static void workgroups_that_wait_for_a_faulted_one_give_up(void **state)
{
    assert_result(run_slot_shader(1, 64,
                                  "void main() { if (I == 0) a[1] = Words(uvec2(16, I)).a[0];\n"
                                  "  while (atomicAdd(a[0], 0) != I); atomicAdd(a[0], 1); }"),
                  VK_ERROR_DEVICE_LOST);
    assert_message("address 0x10");
}

static void after_a_loss_every_wait_returns(void **state)
{
    VkFence never = gpu_fence(gpu);
    VkSemaphore timeline = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    assert_success(
        gpu_submit(gpu, (struct gpu_submission){GPU_TRANSFER, .wait = timeline, .wait_value = 1}));
    assert_result(
        run_slot_shader(1, 1, "void main() { uvec2 zero = uvec2(0); Words(zero).a[0] = 1; }"),
        VK_ERROR_DEVICE_LOST);
    discard_messages();
    assert_result(vkWaitForFences(gpu->device, 1, &never, VK_TRUE, UINT64_MAX),
                  VK_ERROR_DEVICE_LOST);
    assert_result(wait_from_host(timeline, 1, UINT64_MAX), VK_ERROR_DEVICE_LOST);
    assert_result(vkQueueWaitIdle(gpu->queues[GPU_TRANSFER]), VK_ERROR_DEVICE_LOST);
    assert_result(vkDeviceWaitIdle(gpu->device), VK_ERROR_DEVICE_LOST);
    reopen(state);
    assert_success(run_slot_shader(1, 1, "void main() { a[0] = 5; }"));
    assert_slots(5);
}

static void an_endless_dispatch_is_stopped_and_named(void **state)
{
    static const struct {
        uint32_t groups;
        const char *source;
    } cases[] = {
        {2, "void main() { uint x = a[I]; while (x % 2 == 0) x += 2; a[I] = x; }"},
        {1, "shared uint s; void main() { s = a[0]; do barrier(); while (s == 0); a[1] = 1; }"},
        {2000000000, "void main() { atomicAdd(a[I % 7], I); }"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_result(run_slot_shader(64, cases[i].groups, cases[i].source), VK_ERROR_DEVICE_LOST);
        assert_message("pipeline \"tested\" ran for more than TUFF_TIMEOUT_MS, 30 ms");
        assert_int_equal(read_fault(), 0);
        assert_non_null(strstr(fault.description, "TUFF_TIMEOUT_MS"));
        reopen(state);
    }
}

static void a_dispatch_within_the_timeout_is_left_alone(void **state)
{
    assert_success(
        run_slot_shader(1, 1, "void main() { for (uint i = 0; i < 99999; i++) a[0] += i & 1; }"));
    assert_slots(49999);
}

static void the_chosen_submission_loses_the_device(void **state)
{
    VkCommandBuffer commands = marking_commands(PRIMARY, 0, 0, 1);
    assert_success(gpu_run(gpu, commands));
    assert_success(gpu_run(gpu, commands));
    assert_result(gpu_run(gpu, commands), VK_ERROR_DEVICE_LOST);
    assert_message("call number 3 loses the device, as TUFF_FAULT asks");
    assert_slots(2);
}

static void only_the_chosen_allocation_fails(void **state)
{
    const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                       .allocationSize = 64};
    for (int call = 2; call <= 4; call++) { /* the slots were the first */
        VkDeviceMemory memory = VK_NULL_HANDLE;
        assert_result(vkAllocateMemory(gpu->device, &info, NULL, &memory),
                      call == 3 ? VK_ERROR_OUT_OF_DEVICE_MEMORY : VK_SUCCESS);
        vkFreeMemory(gpu->device, memory, NULL);
    }
    assert_message("vkAllocateMemory: call number 3 runs out of memory");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(a_wild_address_touches_nothing_and_is_reported),
        TEST_WITH(a_wild_address_touches_nothing_and_is_reported, "TUFF_DEBUG=interpret"),
        TEST_NV_AND_EXT(a_wild_address_names_its_sequence),
        TEST_WITH(workgroups_that_wait_for_a_faulted_one_give_up, "TUFF_THREADS=4"),
        TEST(after_a_loss_every_wait_returns),
        TEST_WITH(an_endless_dispatch_is_stopped_and_named, "TUFF_TIMEOUT_MS=30"),
        TEST_WITH(an_endless_dispatch_is_stopped_and_named,
                  "TUFF_TIMEOUT_MS=30 TUFF_SCHEDULE=serial"),
        TEST_WITH(an_endless_dispatch_is_stopped_and_named,
                  "TUFF_TIMEOUT_MS=30 TUFF_COMPILE=never"),
        TEST_WITH(a_dispatch_within_the_timeout_is_left_alone, "TUFF_TIMEOUT_MS=600000"),
        TEST_WITH(the_chosen_submission_loses_the_device, "TUFF_FAULT=lost@submit:3"),
        TEST_WITH(only_the_chosen_allocation_fails, "TUFF_FAULT=lost@submit:9,OOM@alloc:3"),
    };
    return RUN_TESTS(tests, argc, argv);
}
