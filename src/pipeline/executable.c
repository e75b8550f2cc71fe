/* Gives the shaders of a pipeline or a shader object their places in the device's kernel table. */
#include "src/pipeline/executable.h"

VkResult tuff_executable_adopt(struct tuff_executable *executable,
                               struct tuff_compilation *compilation)
{
    struct tuff_kernel *kernel =
        tuff_kernel_add(&executable->object.registry->engine->kernels, compilation->program);
    if (!kernel)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    executable->kernels[compilation->request.stage] = kernel;
    compilation->program = NULL;
    return VK_SUCCESS;
}

void tuff_executable_share(struct tuff_executable *executable, const struct tuff_executable *other)
{
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        if (other->kernels[stage] && !executable->kernels[stage])
            tuff_kernel_share(&executable->object.registry->engine->kernels,
                              executable->kernels[stage] = other->kernels[stage]);
    }
}

void tuff_executable_finish(struct tuff_object *object)
{
    const struct tuff_executable *executable = (struct tuff_executable *)object;
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        if (executable->kernels[stage])
            tuff_kernel_remove(&object->registry->engine->kernels, executable->kernels[stage]);
    }
}

void tuff_executable_renamed(struct tuff_object *object)
{
    const struct tuff_executable *executable = (struct tuff_executable *)object;
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        if (executable->kernels[stage])
            tuff_kernel_set_name(&object->registry->engine->kernels, executable->kernels[stage],
                                 object->name);
    }
}
