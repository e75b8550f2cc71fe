/* Opens and closes each API test's device, and makes the marks by which tests see what ran. */
#include "tests/api/fixture.h"

#include "tests/support/spirv.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct gpu *gpu;
struct gpu_buffer slots;

static struct {
    VkShaderModule module;
    VkPipeline marker;
    VkSemaphore gate;
    uint64_t gate_value;
} kept;

void fixture_configure(int argc, char **argv)
{
    cmocka_set_message_output(CM_OUTPUT_TAP);
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
}

int fixture_open(void **state)
{
    const struct variant *variant = *state;
    gpu = gpu_open(&variant->options);
    slots = gpu_buffer(gpu, SLOT_COUNT * sizeof *slots.words);
    memset(&kept, 0, sizeof kept);
    kept.gate = gpu_semaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    return 0;
}

int fixture_close(void **state)
{
    char messages[sizeof gpu->messages];
    gpu_take_messages(gpu, messages);
    signal_from_host(kept.gate, kept.gate_value + 1); /* a failed test may have left work held */
    gpu_close(gpu);
    assert_string_equal(messages, "");
    return 0;
}

void fixture_check_message(const char *const *texts, const char *file, int line)
{
    char messages[sizeof gpu->messages];
    gpu_take_messages(gpu, messages);
    const char *end = strchr(messages, '\n');
    const char *problem =
        !end || end[1] || strncmp(messages, "tuff: ", 6) != 0 ? "one tuff: line" : NULL;
    for (; *texts && !problem; texts++)
        problem = strstr(messages, *texts) ? NULL : *texts;
    if (problem) {
        print_error("%s:%d: wanted '%s' in '%s'\n", file, line, problem, messages);
        _fail(file, line);
    }
}

void discard_messages(void)
{
    char messages[sizeof gpu->messages];
    gpu_take_messages(gpu, messages);
}

void fixture_check_slots(const uint32_t *values, size_t count, const char *file, int line)
{
    for (size_t i = 0; i < count; i++)
        if (slots.words[i] != values[i]) {
            print_error("%s:%d: slot %zu is %u, not %u\n", file, line, i, slots.words[i],
                        values[i]);
            _fail(file, line);
        }
}

struct gpu_code marker_code(void)
{
    static struct gpu_code code;
    if (!code.words)
        code = spirv_from_glsl(
            "layout(constant_id = 0) const uint NUMBER = 1;\n"
            "layout(buffer_reference) buffer Slots { uint at[]; };\n"
            "layout(push_constant) uniform Mark { uint slot, value; Slots slots; };\n"
            "void main() { atomicAdd(slots.at[slot], value * NUMBER); }\n",
            5);
    return code;
}

VkShaderModule marker_module(void)
{
    if (!kept.module)
        kept.module = gpu_module(gpu, marker_code());
    return kept.module;
}

VkPipeline create_marker(void)
{
    const VkComputePipelineCreateInfo info = gpu_pipeline_info(marker_module(), gpu->push_layout);
    return gpu_pipeline(gpu, &info);
}

VkShaderModule glsl_module(const char *source)
{
    const struct gpu_code code = spirv_from_glsl(source, 5);
    assert_non_null(code.words);
    VkShaderModule module = gpu_module(gpu, code);
    free(code.words);
    return module;
}

VkPipeline glsl_pipeline(const char *source, VkPipelineLayout layout)
{
    const VkComputePipelineCreateInfo info = gpu_pipeline_info(glsl_module(source), layout);
    return gpu_pipeline(gpu, &info);
}

struct slot_shader slot_shader(uint32_t workgroup_size, const char *source)
{
    char *text;
    assert_true(asprintf(&text,
                         "#pragma debug(on)\n"
                         "layout(local_size_x = %u) in;\n"
                         "layout(binding = 0) coherent buffer Slots { uint a[]; };\n"
                         "layout(buffer_reference) buffer Words { uint a[]; };\n"
                         "layout(push_constant) uniform Push { Words by_address; };\n"
                         "#define I gl_GlobalInvocationID.x\n"
                         "#line 1\n%s",
                         workgroup_size, source) > 0);
    struct slot_shader shader = {.set =
                                     gpu_set(gpu, (struct gpu_binding[]){gpu_storage(slots)}, 1)};
    shader.pipeline = glsl_pipeline(text, shader.set.layout);
    free(text);
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, shader.pipeline, "tested");
    gpu_name(gpu, VK_OBJECT_TYPE_BUFFER, slots.handle, "slots");
    return shader;
}

void record_slot_shader(VkCommandBuffer commands, struct slot_shader shader, uint32_t groups)
{
    gpu_bind(commands, shader.pipeline, &shader.set);
    vkCmdPushConstants(commands, shader.set.layout, VK_SHADER_STAGE_COMPUTE_BIT, 0,
                       sizeof slots.address, &slots.address);
    vkCmdDispatch(commands, groups, 1, 1);
}

VkResult run_slot_shader(uint32_t workgroup_size, uint32_t groups, const char *source)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    record_slot_shader(commands, slot_shader(workgroup_size, source), groups);
    return gpu_try_finish(gpu, commands);
}

void push_mark(VkCommandBuffer commands, uint32_t slot, uint32_t value)
{
    const struct mark mark = {slot, value, slots.address};
    vkCmdPushConstants(commands, gpu->push_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof mark,
                       &mark);
}

void bind_marker(VkCommandBuffer commands)
{
    if (!kept.marker)
        kept.marker = create_marker();
    gpu_bind(commands, kept.marker, NULL);
}

void record_mark(VkCommandBuffer commands, uint32_t slot, uint32_t value)
{
    bind_marker(commands);
    push_mark(commands, slot, value);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_barrier(commands);
}

VkCommandBuffer marking_commands(VkCommandBufferLevel level, VkCommandBufferUsageFlags flags,
                                 uint32_t slot, uint32_t value)
{
    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_COMPUTE, level, flags);
    record_mark(commands, slot, value);
    assert_success(vkEndCommandBuffer(commands));
    return commands;
}

VkCommandBuffer calling_commands(VkCommandBufferLevel level, VkCommandBufferUsageFlags flags,
                                 VkCommandBuffer secondary)
{
    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_COMPUTE, level, flags);
    vkCmdExecuteCommands(commands, 1, &secondary);
    assert_success(vkEndCommandBuffer(commands));
    return commands;
}

void begin_condition(VkCommandBuffer commands, VkBuffer predicate, VkDeviceSize offset,
                     bool inverted)
{
    const VkConditionalRenderingBeginInfoEXT info = {
        VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT,
        .buffer = predicate,
        .offset = offset,
        .flags = inverted ? VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT : 0,
    };
    EXTENSION(gpu, vkCmdBeginConditionalRenderingEXT)(commands, &info);
}

void record_pause(VkCommandBuffer commands, VkEvent reached, VkEvent go_on)
{
    const VkMemoryBarrier barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
                                     VK_ACCESS_HOST_WRITE_BIT, VK_ACCESS_MEMORY_READ_BIT};
    gpu_barrier(commands);
    vkCmdSetEvent(commands, reached, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    vkCmdWaitEvents(commands, 1, &go_on, VK_PIPELINE_STAGE_HOST_BIT,
                    VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 1, &barrier, 0, NULL, 0, NULL);
}

void wait_for_event(VkEvent event)
{
    while (vkGetEventStatus(gpu->device, event) == VK_EVENT_RESET)
        sched_yield();
}

VkPhysicalDeviceMemoryBudgetPropertiesEXT read_budget(VkDeviceSize *heap_size)
{
    VkPhysicalDeviceMemoryBudgetPropertiesEXT budget = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
    VkPhysicalDeviceMemoryProperties2 properties = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, &budget};
    vkGetPhysicalDeviceMemoryProperties2(gpu->physical, &properties);
    *heap_size = properties.memoryProperties.memoryHeaps[0].size;
    return budget;
}

struct gpu_buffer replayable_buffer(struct captured_buffer *captured)
{
    const VkBufferOpaqueCaptureAddressCreateInfo buffer_address = {
        VK_STRUCTURE_TYPE_BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO, NULL, captured->buffer};
    const VkBufferCreateInfo info = {
        VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .pNext = &buffer_address,
        .flags = VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT,
        .size = SLOT_COUNT * sizeof *slots.words,
        .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT,
    };
    const VkMemoryOpaqueCaptureAddressAllocateInfo memory_address = {
        VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO, NULL, captured->memory};
    const VkMemoryAllocateFlagsInfo flags = {
        VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
        .pNext = &memory_address,
        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT |
                 VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT,
    };
    const struct gpu_buffer buffer = gpu_buffer_from(gpu, info, &flags);
    memset(buffer.data, 0, buffer.size);

    const VkBufferDeviceAddressInfo of_buffer = {VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, NULL,
                                                 buffer.handle};
    const VkDeviceMemoryOpaqueCaptureAddressInfo of_memory = {
        VK_STRUCTURE_TYPE_DEVICE_MEMORY_OPAQUE_CAPTURE_ADDRESS_INFO, NULL, buffer.memory};
    captured->buffer = vkGetBufferOpaqueCaptureAddress(gpu->device, &of_buffer);
    captured->memory = vkGetDeviceMemoryOpaqueCaptureAddress(gpu->device, &of_memory);
    return buffer;
}

VkResult submit_held(VkCommandBuffer commands)
{
    return gpu_submit(gpu, (struct gpu_submission){.commands = commands,
                                                   .wait = kept.gate,
                                                   .wait_value = kept.gate_value + 1});
}

void release_held(void)
{
    signal_from_host(kept.gate, ++kept.gate_value);
    assert_success(vkQueueWaitIdle(gpu->queues[GPU_COMPUTE]));
}

void signal_from_host(VkSemaphore timeline, uint64_t value)
{
    const VkSemaphoreSignalInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO,
                                        .semaphore = timeline, .value = value};
    const VkResult result = vkSignalSemaphore(gpu->device, &info);
    assert_true(result == VK_SUCCESS || result == VK_ERROR_DEVICE_LOST);
}

VkResult wait_from_host(VkSemaphore timeline, uint64_t value, uint64_t timeout)
{
    const VkSemaphoreWaitInfo info = {
        VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
        .semaphoreCount = 1,
        .pSemaphores = &timeline,
        .pValues = &value,
    };
    return vkWaitSemaphores(gpu->device, &info, timeout);
}

void init_marking_sequences(struct generated *generated, void **state,
                            struct generated_options options)
{
    options.api = ((const struct variant *)*state)->api;
    options.module = options.module ? options.module : marker_module();
    options.pipeline_count = options.pipeline_count ? options.pipeline_count : 2;
    options.sequence_count = options.sequence_count ? options.sequence_count : 4;
    generated_init(generated, gpu, options);
    for (uint32_t i = 0; i < options.sequence_count; i++)
        generated->sequences[i] =
            (struct generated_sequence){generated->pipelines[i % options.pipeline_count].token,
                                        {i % SLOT_COUNT, 10},
                                        {1, 1, 1}};
}

VkCommandBuffer begin_generated(const struct generated *generated)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    generated_save_pipelines(generated, commands);
    push_mark(commands, 0, 0);
    return commands;
}

VkResult run_generated(const struct generated *generated)
{
    VkCommandBuffer commands = begin_generated(generated);
    generated_execute(generated, commands, false);
    return gpu_try_finish(gpu, commands);
}
