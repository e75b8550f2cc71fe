/* The shader and the dispatch behind a prober. */
#include "tests/api/probe.h"

#include <stdio.h>

struct prober prober_create(struct gpu_binding image, const char *declaration,
                            const char *expression)
{
    struct prober prober = {gpu_buffer(gpu, PROBE_COUNT * sizeof(struct probe))};
    prober.probes = prober.buffer.data;
    prober.set = gpu_set(gpu, (struct gpu_binding[]){gpu_storage(prober.buffer), image}, 2);

    char source[2048];
    snprintf(
        source, sizeof source,
        "#extension GL_EXT_shader_image_load_formatted : require\n"
        "#extension GL_EXT_texture_offset_non_const : require\n"
        "#extension GL_ARB_sparse_texture_clamp : require\n"
        "layout(local_size_x = %d) in;\n"
        "struct Probe { vec4 p, q, result; };\n"
        "layout(binding = 0) buffer Probes { Probe probes[]; };\n"
        "layout(binding = 1%s image;\n"
        "void main() {\n"
        "    vec4 p = probes[gl_LocalInvocationID.x].p, q = probes[gl_LocalInvocationID.x].q;\n"
        "    probes[gl_LocalInvocationID.x].result = (%s);\n"
        "}\n",
        PROBE_COUNT, declaration, expression);
    prober.pipeline = glsl_pipeline(source, prober.set.layout);
    return prober;
}

void prober_run(const struct prober *prober, struct gpu_binding image)
{
    gpu_write_descriptor(gpu, prober->set.handle, 1, 0, image);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, prober->pipeline, &prober->set);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_barrier(commands);
    gpu_finish(gpu, commands);
}

uint32_t random_below(uint32_t limit)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 32) * limit >> 32;
}

float random_between(float low, float high)
{
    return low + (high - low) * random_below(1 << 24) * 0x1p-24f;
}

void random_bytes(void *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)data)[i] = random_below(256);
}
