/* Graphics pipelines from GLSL. They are apart so that only their callers need glslang. */
#include "tests/support/drawing.h"
#include "tests/support/spirv.h"

#include <stdlib.h>

VkShaderModule gpu_glsl_module(struct gpu *gpu, VkShaderStageFlagBits stage, const char *source)
{
    const struct gpu_code code = spirv_from_glsl_stage(stage, source, 5);
    assert_non_null(code.words);
    VkShaderModule module = gpu_module(gpu, code);
    free(code.words);
    return module;
}

VkPipeline gpu_glsl_graphics(struct gpu *gpu, const struct gpu_graphics *state, const char *vertex,
                             const char *fragment)
{
    VkShaderModule vertex_module = gpu_glsl_module(gpu, VK_SHADER_STAGE_VERTEX_BIT, vertex);
    VkShaderModule fragment_module =
        fragment ? gpu_glsl_module(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, fragment) : VK_NULL_HANDLE;
    return gpu_graphics_pipeline(gpu, state, vertex_module, fragment_module);
}
