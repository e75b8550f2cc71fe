/* Fetches samples into a buffer. */
#include "tests/draw/samples.h"

#include "tests/support/spirv.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

VkOffset2D sample_position(VkSampleCountFlagBits samples, uint32_t sample)
{
    /* Those of 1, 2, 4 and 8 samples, one after another. */
    static const VkOffset2D positions[] = {
        {8, 8},  {12, 12}, {4, 4}, {6, 2},  {14, 6}, {2, 10},  {10, 14}, {9, 5},
        {7, 11}, {13, 9},  {5, 3}, {3, 13}, {1, 7},  {11, 15}, {15, 1},
    };
    return positions[samples - 1 + sample];
}

VkShaderModule remembered_module(struct gpu *gpu, VkShaderStageFlagBits stage, const char *format,
                                 ...)
{
    static struct memory {
        struct memory *next;
        char *source;
        struct gpu_code code;
    } *memories;

    char *source;
    va_list arguments;
    va_start(arguments, format);
    assert_true(vasprintf(&source, format, arguments) > 0);
    va_end(arguments);
    struct memory *memory = memories;
    while (memory && strcmp(memory->source, source) != 0)
        memory = memory->next;
    if (!memory) {
        memory = malloc(sizeof *memory);
        *memory =
            (struct memory){memories, strdup(source), spirv_from_glsl_stage(stage, source, 5)};
        memories = memory;
    }
    free(source);
    assert_non_null(memory->code.words);
    return gpu_module(gpu, memory->code);
}

const union texel *read_samples(struct gpu *gpu, const struct gpu_image *image,
                                VkImageAspectFlagBits aspect, enum number_kind kind)
{
    static const char *const prefixes[] = {"", "u", "i"};
    const VkImageCreateInfo *info = &image->info;
    const uint32_t size[] = {info->extent.width, info->extent.height, info->samples};
    const uint32_t count = size[0] * size[1] * size[2];
    const struct gpu_buffer texels = gpu_buffer(gpu, count * sizeof(union texel));
    VkImageViewCreateInfo view = gpu_view_info(image);
    view.viewType = VK_IMAGE_VIEW_TYPE_2D;
    view.subresourceRange = (VkImageSubresourceRange){aspect, 0, 1, 0, 1};
    const struct gpu_binding bindings[] = {
        gpu_image_binding(gpu_view(gpu, &view), gpu_sampler(gpu, (VkSamplerCreateInfo){0})),
        gpu_storage(texels),
    };
    const struct gpu_set set = gpu_set(gpu, bindings, COUNT_OF(bindings));
    VkShaderModule module =
        remembered_module(gpu, VK_SHADER_STAGE_COMPUTE_BIT,
                          "layout(local_size_x = 128) in;\n"
                          "layout(binding = 0) uniform %ssampler2D%s image;\n"
                          "layout(binding = 1) buffer Texels { %svec4 texels[]; };\n"
                          "layout(push_constant) uniform Size { int width, height, samples; };\n"
                          "void main() {\n"
                          "    int i = int(gl_GlobalInvocationID.x), pixel = i / samples;\n"
                          "    if (pixel < width * height)\n"
                          "        texels[i] = texelFetch(image, ivec2(pixel %% width, pixel / "
                          "width), i %% samples);\n"
                          "}\n",
                          prefixes[kind], info->samples > 1 ? "MS" : "", prefixes[kind]);
    const VkComputePipelineCreateInfo pipeline = gpu_pipeline_info(module, set.layout);

    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_barrier(commands);
    gpu_bind(commands, gpu_pipeline(gpu, &pipeline), &set);
    vkCmdPushConstants(commands, set.layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof size, size);
    vkCmdDispatch(commands, (count + 127) / 128, 1, 1);
    gpu_finish(gpu, commands);
    return texels.data;
}
