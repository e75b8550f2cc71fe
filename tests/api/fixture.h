/* What every API test starts with: a fresh device, and a shader that leaves a mark. A test fails if
 * the driver says anything that the test did not take with assert_message. */
#pragma once

#include "tests/support/generated.h"
#include "tests/support/gpu.h"

enum {
    SLOT_COUNT = 256
};

struct variant {
    struct gpu_options options;
    enum generated_api api;
};

#define TEST_AS(name, function, ...)                                   \
    {                                                                  \
        name, function, fixture_open, fixture_close, &(struct variant) \
        {                                                              \
            __VA_ARGS__                                                \
        }                                                              \
    }
#define TEST(function) TEST_AS(#function, function, {0})
#define TEST_WITH(function, environment) TEST_AS(#function " " environment, function, {environment})
#define TEST_NV(function) TEST_AS(#function " NV", function, .api = GENERATED_NV)
#define TEST_EXT(function) TEST_AS(#function " EXT", function, .api = GENERATED_EXT)
#define TEST_NV_AND_EXT(function) TEST_NV(function), TEST_EXT(function)

/* Reports as TAP. An argument picks tests by name, with wildcards. */
#define RUN_TESTS(tests, argc, argv) \
    (fixture_configure(argc, argv), cmocka_run_group_tests(tests, NULL, NULL))

/* Exactly one message has come since the last, and it holds each of the texts. */
#define assert_message(...) \
    fixture_check_message((const char *[]){__VA_ARGS__, NULL}, __FILE__, __LINE__)

/* The first slots hold these values. */
#define assert_slots(...)                                                                 \
    fixture_check_slots((uint32_t[]){__VA_ARGS__}, COUNT_OF(((uint32_t[]){__VA_ARGS__})), \
                        __FILE__, __LINE__)

#define PRIMARY VK_COMMAND_BUFFER_LEVEL_PRIMARY
#define SECONDARY VK_COMMAND_BUFFER_LEVEL_SECONDARY
#define ONE_TIME VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT
#define EXPLICIT_PREPROCESS 1u /* the flag of both extensions */
#define SIMULTANEOUS VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT

/* Each workgroup of the marker adds `value` times its pipeline's number to one slot. */
struct mark {
    uint32_t slot, value;
    VkDeviceAddress slots;
};

/* Zeros ask for new addresses. */
struct captured_buffer {
    uint64_t buffer, memory;
};

extern struct gpu *gpu;
extern struct gpu_buffer slots;

void fixture_configure(int argc, char **argv);
int fixture_open(void **state);
int fixture_close(void **state);
void fixture_check_message(const char *const *texts, const char *file, int line);
void fixture_check_slots(const uint32_t *values, size_t count, const char *file, int line);
void discard_messages(void);

struct gpu_code marker_code(void);
VkShaderModule marker_module(void);
VkPipeline create_marker(void);
VkShaderModule glsl_module(const char *source);
VkPipeline glsl_pipeline(const char *source, VkPipelineLayout layout);

/* A pipeline named "tested" with the slots at binding 0, as `uint a[]`, and their address as the
 * push constant `by_address.a`. The source starts at line 1 of test.comp. */
struct slot_shader {
    VkPipeline pipeline;
    struct gpu_set set;
};

struct slot_shader slot_shader(uint32_t workgroup_size, const char *source);
void record_slot_shader(VkCommandBuffer commands, struct slot_shader shader, uint32_t groups);
VkResult run_slot_shader(uint32_t workgroup_size, uint32_t groups, const char *source);

void push_mark(VkCommandBuffer commands, uint32_t slot, uint32_t value);
/* These use a marker of number 1 that the fixture keeps. */
void bind_marker(VkCommandBuffer commands);
void record_mark(VkCommandBuffer commands, uint32_t slot, uint32_t value);
/* An ended command buffer that marks once. */
VkCommandBuffer marking_commands(VkCommandBufferLevel level, VkCommandBufferUsageFlags flags,
                                 uint32_t slot, uint32_t value);
/* An ended command buffer that executes `secondary`. */
VkCommandBuffer calling_commands(VkCommandBufferLevel level, VkCommandBufferUsageFlags flags,
                                 VkCommandBuffer secondary);

void begin_condition(VkCommandBuffer commands, VkBuffer predicate, VkDeviceSize offset,
                     bool inverted);
/* The queue sets one event and then waits for the host to set the other. */
void record_pause(VkCommandBuffer commands, VkEvent reached, VkEvent go_on);
void wait_for_event(VkEvent event);

VkPhysicalDeviceMemoryBudgetPropertiesEXT read_budget(VkDeviceSize *heap_size);

/* As large as the slots. It takes the addresses in `captured`, or else stores its own there. */
struct gpu_buffer replayable_buffer(struct captured_buffer *captured);

/* Submits work that stays pending until release_held, which waits for it. */
VkResult submit_held(VkCommandBuffer commands);
void release_held(void);
void signal_from_host(VkSemaphore timeline, uint64_t value);
VkResult wait_from_host(VkSemaphore timeline, uint64_t value, uint64_t timeout);

/* Markers 1 and 2 under the variant's extension. Sequence i adds 10 to slot i through marker
 * 1 + i % 2, unless `options` says otherwise. */
void init_marking_sequences(struct generated *generated, void **state,
                            struct generated_options options);
/* Begins a primary that has saved the pipelines and pushed the slots' address. */
VkCommandBuffer begin_generated(const struct generated *generated);
VkResult run_generated(const struct generated *generated);
