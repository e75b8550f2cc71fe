/* TUFF_DEBUG=bounds and races on seeded patterns of access, against a search of every pair. */
#include "tests/api/fixture.h"
#include "tests/api/probe.h"

#include <stdio.h>
#include <string.h>

enum {
    TRIALS = 60,
    GROUP_SIZE = 128,
    INVOCATIONS = 2 * GROUP_SIZE,
    DATA_BYTES = 1200000, /* more than two pages of the shadow hold */
    BORDER = 512 * 1024,  /* between such pages */
};

#define OFF UINT32_MAX

static const struct element {
    const char *type;
    uint32_t bytes;
} elements[] = {{"uint", 4}, {"uint", 4}, {"uvec3", 12}, {"uint8_t", 1}, {"u16vec3", 6}};

/* Each invocation makes two accesses, with or without a barrier between them. */
struct trial {
    struct element element;
    bool writes[2], has_barrier;
    uint32_t (*indices)[INVOCATIONS];
};

/* Stretches of equal steps, each past the last or else anywhere, with some invocations left out. */
static void plan_access(uint32_t *indices, uint32_t next, uint32_t count)
{
    static const int32_t steps[] = {1, 1, 1, 2, 3, -1, 40};
    for (uint32_t i = 0; i < INVOCATIONS;) {
        const int32_t step = random_below(60) ? steps[random_below(COUNT_OF(steps))] : 0;
        const uint32_t length = 1 + random_below(50);
        const bool has_holes = !random_below(4);
        if (!random_below(8))
            next = random_below(6) ? random_below(count) : count - random_below(40);
        uint32_t index = step < 0 ? next + length - 1 : next;
        for (uint32_t end = i + length; i < end && i < INVOCATIONS; i++, index += step)
            indices[i] = has_holes && random_below(2) ? OFF : index;
        next += length * (step > 0 ? step : 1);
    }
}

static void plan(struct trial *trial, VkDeviceAddress data)
{
    trial->element = elements[random_below(COUNT_OF(elements))];
    trial->writes[0] = random_below(2);
    trial->writes[1] = !trial->writes[0] || random_below(2);
    trial->has_barrier = random_below(2);
    const uint32_t bytes = trial->element.bytes;
    const uint32_t border = (uint32_t)(2 * (uint64_t)BORDER - data % BORDER) / bytes;
    plan_access(trial->indices[0], border - random_below(100), DATA_BYTES / bytes);
    memcpy(trial->indices[1], trial->indices[0], sizeof trial->indices[0]);
    if (random_below(2))
        trial->indices[1][random_below(INVOCATIONS)] = trial->indices[0][random_below(INVOCATIONS)];
}

static bool is_outside(const struct trial *trial, uint32_t index)
{
    return index >= DATA_BYTES / trial->element.bytes;
}

static bool leaves_the_buffer(const struct trial *trial)
{
    for (uint32_t i = 0; i < 2 * INVOCATIONS; i++)
        if (trial->indices[i % 2][i / 2] != OFF && is_outside(trial, trial->indices[i % 2][i / 2]))
            return true;
    return false;
}

static bool has_race(const struct trial *trial)
{
    for (uint32_t a = 0; a < 2 * INVOCATIONS; a++)
        for (uint32_t b = 0; b < a / 2 * 2; b++) {
            const uint32_t index = trial->indices[a % 2][a / 2];
            const bool is_ordered =
                trial->has_barrier && a % 2 != b % 2 && a / 2 / GROUP_SIZE == b / 2 / GROUP_SIZE;
            if (index == trial->indices[b % 2][b / 2] && !is_outside(trial, index) &&
                (trial->writes[a % 2] || trial->writes[b % 2]) && !is_ordered)
                return true;
        }
    return false;
}

static void run(const struct trial *trial, const struct gpu_set *set)
{
    static const char *const accesses[] = {"value += data[at]", "data[at] = value"};
    char source[1024];
    snprintf(source, sizeof source,
             "#extension GL_EXT_scalar_block_layout : require\n"
             "#define T %s\n"
             "layout(local_size_x = %d) in;\n"
             "layout(binding = 0) buffer Plan { uint indices[2][%d]; };\n"
             "layout(binding = 1, scalar) coherent buffer Data { T data[]; };\n"
             "void main() {\n"
             "    T value = T(1);\n"
             "    uint at = indices[0][gl_GlobalInvocationID.x];\n"
             "    if (at != ~0u) %s;\n"
             "    %s\n"
             "    at = indices[1][gl_GlobalInvocationID.x];\n"
             "    if (at != ~0u) %s;\n"
             "}\n",
             trial->element.type, GROUP_SIZE, INVOCATIONS, accesses[trial->writes[0]],
             trial->has_barrier ? "memoryBarrierBuffer(); barrier();" : "",
             accesses[trial->writes[1]]);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, glsl_pipeline(source, set->layout), set);
    vkCmdDispatch(commands, INVOCATIONS / GROUP_SIZE, 1, 1);
    gpu_finish(gpu, commands);
}

static void findings_match_a_search(void **state)
{
    const struct gpu_buffer indices = gpu_buffer(gpu, sizeof(uint32_t[2][INVOCATIONS])),
                            data = gpu_buffer(gpu, DATA_BYTES);
    const struct gpu_set set =
        gpu_set(gpu, (struct gpu_binding[]){gpu_storage(indices), gpu_storage(data)}, 2);
    unsigned races = 0, overruns = 0;
    for (unsigned round = 0; round < TRIALS; round++) {
        struct trial trial = {.indices = indices.data};
        plan(&trial, data.address);
        run(&trial, &set);
        char messages[sizeof gpu->messages];
        gpu_take_messages(gpu, messages);
        const bool is_race_told = strstr(messages, "data race");
        /* Where elements share a word, one may push another out of the shadow. */
        if (trial.element.bytes % sizeof(uint32_t) == 0 || is_race_told)
            assert_int_equal(is_race_told, has_race(&trial));
        assert_int_equal(strstr(messages, "out of range") != NULL, leaves_the_buffer(&trial));
        races += is_race_told;
        overruns += leaves_the_buffer(&trial);
    }
    assert_in_range(races, TRIALS / 8, TRIALS - TRIALS / 8);
    assert_in_range(overruns, 1, TRIALS / 2);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(findings_match_a_search, "TUFF_DEBUG=bounds,races"),
        TEST_WITH(findings_match_a_search, "TUFF_DEBUG=bounds,sync,races TUFF_SUBGROUP_SIZE=128"),
    };
    return RUN_TESTS(tests, argc, argv);
}
