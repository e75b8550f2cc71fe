/* Runs shaders for client.py, in a process of its own so that a crash fails only one test.
 *
 * A request is three words (a verb, an argument, a byte count) and those bytes.
 * A reply is two words (a signed value, a byte count) and those bytes. */
#include "tests/support/spirv.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum verb {
    VERB_DEVICE,     /* bytes: its environment. Replies with its subgroup size */
    VERB_GLSL,       /* argument: SPIR-V's minor version. Replies with the SPIR-V */
    VERB_ASSEMBLY,   /* likewise */
    VERB_BUFFER,     /* argument: whether it is uniform. Fills the next binding */
    VERB_PUSH,       /* bytes: the push constants */
    VERB_SPECIALIZE, /* argument: the id. bytes: the value */
    VERB_RUN,        /* bytes: the group count. Replies with the VkResult and the messages, then
                        once for each buffer with whether its guards are whole, and its bytes */
};

enum {
    MAX_BUFFERS = 16,
    MAX_CONSTANTS = 16,
    MAX_DEVICES = 96,
    GUARD_BYTES = 256,
    GUARD_VALUE = 0xa5,
};

/* Shaders find each buffer's address after the test's own push constants. */
struct push_constants {
    uint8_t own[128];
    VkDeviceAddress addresses[MAX_BUFFERS];
};

struct job {
    struct gpu_buffer buffers[MAX_BUFFERS];
    struct gpu_binding bindings[MAX_BUFFERS];
    uint32_t buffer_count;
    VkSpecializationMapEntry constants[MAX_CONSTANTS];
    uint64_t constant_values[MAX_CONSTANTS];
    uint32_t constant_count;
    struct push_constants push;
};

struct server {
    FILE *replies;
    struct {
        char *environment;
        struct gpu *gpu;
    } devices[MAX_DEVICES];
    size_t device_count;
    struct gpu *gpu;
    size_t lasting_objects;
    struct gpu_code code;
    struct job job;
};

static void reply(struct server *server, int32_t value, const void *bytes, uint32_t size)
{
    fwrite((uint32_t[]){value, size}, sizeof(uint32_t), 2, server->replies);
    if (size)
        fwrite(bytes, 1, size, server->replies);
    fflush(server->replies);
}

static void choose_device(struct server *server, const char *environment)
{
    size_t i = 0;
    while (i < server->device_count && strcmp(server->devices[i].environment, environment) != 0)
        i++;
    if (i == server->device_count) {
        assert_true(server->device_count++ < MAX_DEVICES);
        server->devices[i].environment = strdup(environment);
        server->devices[i].gpu = gpu_open(&(struct gpu_options){.environment = environment});
    }
    server->gpu = server->devices[i].gpu;
    server->lasting_objects = server->gpu->object_count;
    reply(server, server->gpu->subgroup_size, NULL, 0);
}

static void set_code(struct server *server, struct gpu_code code)
{
    free(server->code.words);
    server->code = code;
    reply(server, 0, code.words, code.size);
}

static void add_buffer(struct server *server, bool uniform, const void *bytes, uint32_t size)
{
    struct job *job = &server->job;
    const uint32_t i = job->buffer_count++;
    assert_true(i < MAX_BUFFERS);
    const struct gpu_buffer buffer = gpu_buffer(server->gpu, size + 2 * GUARD_BYTES);
    memset(buffer.data, GUARD_VALUE, buffer.size);
    memcpy((char *)buffer.data + GUARD_BYTES, bytes, size);
    job->buffers[i] = buffer;
    job->bindings[i] = (struct gpu_binding){
        uniform ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
        {buffer.handle, GUARD_BYTES, size},
    };
    job->push.addresses[i] = buffer.address + GUARD_BYTES;
}

static void add_constant(struct job *job, uint32_t id, const void *bytes, uint32_t size)
{
    const uint32_t i = job->constant_count++;
    assert_true(i < MAX_CONSTANTS && size <= sizeof *job->constant_values);
    job->constants[i] = (VkSpecializationMapEntry){id, i * sizeof *job->constant_values, size};
    memcpy(&job->constant_values[i], bytes, size);
}

static VkResult dispatch(struct server *server, const uint32_t group_count[3])
{
    struct gpu *gpu = server->gpu;
    const struct job *job = &server->job;
    const struct gpu_set set = gpu_set(gpu, job->bindings, job->buffer_count);
    VkComputePipelineCreateInfo info = gpu_pipeline_info(VK_NULL_HANDLE, set.layout);
    info.stage.pSpecializationInfo = &(VkSpecializationInfo){
        job->constant_count, job->constants, sizeof job->constant_values, job->constant_values};

    VkPipeline pipeline = VK_NULL_HANDLE;
    VkResult result = gpu_try_module(gpu, server->code, &info.stage.module);
    if (result == VK_SUCCESS)
        result = gpu_try_pipeline(gpu, &info, &pipeline);
    if (result != VK_SUCCESS)
        return result;

    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, pipeline, &set);
    const uint32_t limit = gpu->properties.limits.maxPushConstantsSize;
    vkCmdPushConstants(commands, set.layout, VK_SHADER_STAGE_COMPUTE_BIT, 0,
                       limit < sizeof job->push ? limit : sizeof job->push, &job->push);
    vkCmdDispatch(commands, group_count[0], group_count[1], group_count[2]);
    return gpu_try_finish(gpu, commands);
}

static bool guards_are_whole(const struct gpu_buffer *buffer)
{
    const uint8_t *bytes = buffer->data;
    for (size_t i = 0; i < GUARD_BYTES; i++)
        if (bytes[i] != GUARD_VALUE || bytes[buffer->size - 1 - i] != GUARD_VALUE)
            return false;
    return true;
}

static void run_job(struct server *server, const uint32_t group_count[3])
{
    const VkResult result = dispatch(server, group_count);
    char messages[sizeof server->gpu->messages];
    gpu_take_messages(server->gpu, messages);
    reply(server, result, messages, strlen(messages));
    for (uint32_t i = 0; i < server->job.buffer_count; i++) {
        const struct gpu_buffer *buffer = &server->job.buffers[i];
        reply(server, guards_are_whole(buffer), (char *)buffer->data + GUARD_BYTES,
              buffer->size - 2 * GUARD_BYTES);
    }
    gpu_destroy_since(server->gpu, server->lasting_objects);
    server->job = (struct job){0};
}

static void serve(struct server *server, enum verb verb, uint32_t argument, const void *bytes,
                  uint32_t size)
{
    switch (verb) {
    case VERB_DEVICE:
        choose_device(server, bytes);
        break;
    case VERB_GLSL:
        set_code(server, spirv_from_glsl(bytes, argument));
        break;
    case VERB_ASSEMBLY:
        set_code(server, spirv_from_assembly(bytes, argument));
        break;
    case VERB_BUFFER:
        add_buffer(server, argument, bytes, size);
        break;
    case VERB_PUSH:
        assert_true(size <= sizeof server->job.push.own);
        memcpy(server->job.push.own, bytes, size);
        break;
    case VERB_SPECIALIZE:
        add_constant(&server->job, argument, bytes, size);
        break;
    case VERB_RUN:
        run_job(server, bytes);
        break;
    }
}

int main(void)
{
    /* A layer that prints must not break into the replies. */
    struct server server = {.replies = fdopen(dup(STDOUT_FILENO), "w")};
    dup2(STDERR_FILENO, STDOUT_FILENO);

    for (uint32_t header[3]; fread(header, sizeof header, 1, stdin) == 1;) {
        const uint32_t size = header[2];
        char *bytes = calloc(size + 1, 1);
        assert_int_equal(fread(bytes, 1, size, stdin), size);
        serve(&server, header[0], header[1], bytes, size);
        free(bytes);
    }
    for (size_t i = 0; i < server.device_count; i++) {
        gpu_close(server.devices[i].gpu);
        free(server.devices[i].environment);
    }
    free(server.code.words);
    return fclose(server.replies);
}
