/* Shader modules. */
#include "src/pipeline/shader_module.h"

#include <string.h>

static const struct tuff_object_class module_class = {
    .type = VK_OBJECT_TYPE_SHADER_MODULE,
    .noun = "shader module",
};

VkResult tuff_CreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo *pCreateInfo,
                                 const VkAllocationCallbacks *pAllocator,
                                 VkShaderModule *pShaderModule)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    const size_t size = pCreateInfo->codeSize;
    if (size == 0 || size % sizeof(uint32_t) != 0)
        return tuff_refuse(&owner->object, "vkCreateShaderModule",
                           "VUID-VkShaderModuleCreateInfo-codeSize-08735",
                           "%zu bytes are not a whole number of SPIR-V words.", size);

    struct tuff_shader_module *module =
        tuff_object_create(&owner->registry, &module_class, sizeof *module + size, pAllocator);
    if (!module)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    module->size = size;
    memcpy(module->words, pCreateInfo->pCode, size);
    *pShaderModule = tuff_shader_module_to_handle(module);
    return VK_SUCCESS;
}

void tuff_DestroyShaderModule(VkDevice device, VkShaderModule shaderModule,
                              const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(shaderModule, pAllocator);
}
