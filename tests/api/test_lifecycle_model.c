/* Seeded random calls on pools and command buffers, against a model of the specification's chapter.
 * Strict mode refuses every illegal call, so each result reveals a state. */
#include "tests/api/fixture.h"

#include <stdlib.h>

enum {
    BUFFER_COUNT = 8,
    RESOURCE_COUNT = 3,
    POOL_COUNT = 2, /* only the first lets a buffer be reset on its own */
    SEED_COUNT = 20,
    STEP_COUNT = 1500,
};

enum state {
    FREED,
    INITIAL,
    RECORDING,
    EXECUTABLE,
    INVALID
};

struct buffer {
    VkCommandBuffer handle;
    enum state state; /* that it has, or returns to once it is no longer pending */
    bool pending;
    VkCommandBufferUsageFlags usage;
    uint32_t secondaries; /* masks of what it recorded, directly or not */
    uint32_t resources;
    uint32_t adds; /* to slot 0, each time it runs */
};

static struct {
    unsigned seed, step, random;
    VkCommandPool pools[POOL_COUNT];
    VkEvent resources[RESOURCE_COUNT];
    struct buffer buffers[BUFFER_COUNT];
    uint32_t total;
} model;

/* How often each verdict was reached, to show that the walk is not idle. */
static unsigned accepted_submissions, refused_submissions, recorded_secondaries;

#define for_each_buffer(name) \
    for (struct buffer *name = model.buffers; name < model.buffers + BUFFER_COUNT; name++)

static unsigned pick(unsigned count)
{
    return rand_r(&model.random) % count;
}

static uint32_t bit_of(const struct buffer *buffer)
{
    return 1u << (buffer - model.buffers);
}

static bool is_primary(const struct buffer *buffer)
{
    return buffer - model.buffers < BUFFER_COUNT / 2;
}

static unsigned pool_of(const struct buffer *buffer)
{
    return (buffer - model.buffers) % 4 == 3;
}

static bool expect(VkResult result, bool legal, const char *call)
{
    if (result != (legal ? VK_SUCCESS : VK_ERROR_VALIDATION_FAILED))
        fail_msg("seed %u, step %u: %s gave %d\n%s", model.seed, model.step, call, result,
                 gpu->messages);
    if (!legal)
        assert_message(call);
    return legal;
}

static void invalidate_users(uint32_t secondaries, uint32_t resources)
{
    for_each_buffer(user)
        if ((user->secondaries & secondaries) || (user->resources & resources))
            user->state = INVALID;
}

static void empty(struct buffer *buffer, enum state state)
{
    invalidate_users(bit_of(buffer), 0);
    *buffer = (struct buffer){buffer->handle, state};
}

static void begin(struct buffer *buffer)
{
    const VkCommandBufferUsageFlags usage =
        (VkFlags[]){0, 0, ONE_TIME, SIMULTANEOUS, SIMULTANEOUS}[pick(5)];
    const bool legal = !buffer->pending && buffer->state != RECORDING &&
                       (buffer->state == INITIAL || pool_of(buffer) == 0);
    if (expect(gpu_try_begin(buffer->handle, usage), legal, "vkBeginCommandBuffer")) {
        empty(buffer, RECORDING);
        buffer->usage = usage;
    }
}

static void record_commands(struct buffer *buffer)
{
    const uint32_t value = 1 + pick(1000), resource = pick(3 * RESOURCE_COUNT);
    record_mark(buffer->handle, 0, value);
    buffer->adds += value;
    if (resource < RESOURCE_COUNT) {
        vkCmdSetEvent(buffer->handle, model.resources[resource],
                      VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
        buffer->resources |= 1u << resource;
    }
}

static void record_secondary(struct buffer *buffer)
{
    struct buffer *secondary = &model.buffers[BUFFER_COUNT / 2 + pick(BUFFER_COUNT / 2)];
    const uint32_t reached = bit_of(secondary) | secondary->secondaries;
    const bool exclusive = !(secondary->usage & SIMULTANEOUS);
    if (secondary->state != EXECUTABLE || (exclusive && secondary->pending))
        return;
    for_each_buffer(other)
        if ((bit_of(other) & reached & buffer->secondaries) && !(other->usage & SIMULTANEOUS))
            return;

    vkCmdExecuteCommands(buffer->handle, 1, &secondary->handle);
    if (exclusive)
        invalidate_users(bit_of(secondary), 0);
    buffer->secondaries |= reached;
    buffer->resources |= secondary->resources;
    buffer->adds += secondary->adds;
    recorded_secondaries++;
}

static void end(struct buffer *buffer)
{
    if (expect(vkEndCommandBuffer(buffer->handle), buffer->state == RECORDING,
               "vkEndCommandBuffer"))
        buffer->state = EXECUTABLE;
}

static void submit(struct buffer *buffer)
{
    const uint32_t running = bit_of(buffer) | buffer->secondaries;
    bool legal = is_primary(buffer) && buffer->state == EXECUTABLE;
    for_each_buffer(part)
        if ((bit_of(part) & running) && part->pending && !(part->usage & SIMULTANEOUS))
            legal = false;
    ++*(legal ? &accepted_submissions : &refused_submissions);
    if (!expect(submit_held(buffer->handle), legal, "vkQueueSubmit"))
        return;

    model.total += buffer->adds;
    for_each_buffer(part) {
        if (!(bit_of(part) & running))
            continue;
        part->pending = true;
        if (part->usage & ONE_TIME) {
            part->state = INVALID;
            invalidate_users(bit_of(part), 0);
        }
    }
}

static void complete(struct buffer *unused)
{
    release_held();
    for_each_buffer(buffer)
        buffer->pending = false;
    if (slots.words[0] != model.total)
        fail_msg("seed %u, step %u: the marks sum to %u, not %u", model.seed, model.step,
                 slots.words[0], model.total);
}

static void reset(struct buffer *buffer)
{
    if (expect(vkResetCommandBuffer(buffer->handle, pick(2)),
               !buffer->pending && pool_of(buffer) == 0, "vkResetCommandBuffer"))
        empty(buffer, INITIAL);
}

static void reset_pool(struct buffer *member)
{
    complete(NULL);
    assert_success(vkResetCommandPool(gpu->device, model.pools[pool_of(member)], pick(2)));
    for_each_buffer(buffer)
        if (pool_of(buffer) == pool_of(member) && buffer->state != FREED)
            empty(buffer, INITIAL);
}

static void trim_pool(struct buffer *member)
{
    vkTrimCommandPool(gpu->device, model.pools[pool_of(member)], 0);
}

static void free_buffer(struct buffer *buffer)
{
    if (buffer->pending)
        complete(NULL);
    vkFreeCommandBuffers(gpu->device, model.pools[pool_of(buffer)], 1, &buffer->handle);
    empty(buffer, FREED);
}

static void replace_resource(struct buffer *unused)
{
    const unsigned resource = pick(RESOURCE_COUNT);
    complete(NULL);
    gpu_destroy(gpu, model.resources[resource]);
    model.resources[resource] = gpu_event(gpu);
    invalidate_users(0, 1u << resource);
}

static const struct {
    void (*call)(struct buffer *buffer);
    unsigned weights[INVALID + 1]; /* by the buffer's state */
} calls[] = {
    {begin, {[INITIAL] = 80, 2, 6, 60}},          {record_commands, {[RECORDING] = 30}},
    {record_secondary, {[RECORDING] = 40}},       {end, {[INITIAL] = 3, 30, 2, 5}},
    {submit, {[INITIAL] = 5, 3, 60, 20}},         {complete, {[INITIAL] = 3, 3, 20, 10}},
    {reset, {[INITIAL] = 2, 1, 3, 10}},           {reset_pool, {[INITIAL] = 1, 1, 1, 3}},
    {trim_pool, {[INITIAL] = 2, 2, 2, 2}},        {free_buffer, {[INITIAL] = 2, 1, 2, 10}},
    {replace_resource, {[INITIAL] = 1, 1, 2, 1}},
};

static void take_step(void)
{
    struct buffer *buffer = &model.buffers[pick(BUFFER_COUNT)];
    if (buffer->state == FREED) {
        buffer->handle = gpu_allocate_commands(gpu, model.pools[pool_of(buffer)],
                                               is_primary(buffer) ? PRIMARY : SECONDARY);
        buffer->state = INITIAL;
        return;
    }
    size_t call;
    do
        call = pick(COUNT_OF(calls));
    while (pick(100) >= calls[call].weights[buffer->state]);
    calls[call].call(buffer);
}

static void test_random_calls_follow_the_model(void **state)
{
    for (unsigned seed = 0; seed < SEED_COUNT; seed++) {
        model = (__typeof__(model)){seed, .random = seed, .total = slots.words[0]};
        for (int i = 0; i < POOL_COUNT; i++)
            model.pools[i] =
                gpu_pool(gpu, GPU_COMPUTE, i ? 0 : VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT);
        for (int i = 0; i < RESOURCE_COUNT; i++)
            model.resources[i] = gpu_event(gpu);
        for (; model.step < STEP_COUNT; model.step++)
            take_step();
        complete(NULL);
    }
    assert_true(accepted_submissions > 500 && refused_submissions > 500 &&
                recorded_secondaries > 500);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(test_random_calls_follow_the_model, "TUFF_DEBUG=strict"),
    };
    return RUN_TESTS(tests, argc, argv);
}
