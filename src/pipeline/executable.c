/* Gives a pipeline or a shader object its place in the device's kernel table. */
#include "src/pipeline/executable.h"

VkResult tuff_executable_adopt(struct tuff_executable *executable,
                               struct tuff_compilation *compilation)
{
    executable->kernel =
        tuff_kernel_add(&executable->object.registry->engine->kernels, compilation->program);
    if (!executable->kernel)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    compilation->program = NULL;
    return VK_SUCCESS;
}

void tuff_executable_finish(struct tuff_object *object)
{
    const struct tuff_executable *executable = (struct tuff_executable *)object;
    if (executable->kernel)
        tuff_kernel_remove(&object->registry->engine->kernels, executable->kernel);
}

void tuff_executable_renamed(struct tuff_object *object)
{
    const struct tuff_executable *executable = (struct tuff_executable *)object;
    if (executable->kernel)
        tuff_kernel_set_name(&object->registry->engine->kernels, executable->kernel, object->name);
}
