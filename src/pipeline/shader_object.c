/* VK_EXT_shader_object. A shader's binary is its blob. It may never change, so it has machine code
 * only under TUFF_COMPILE=first; otherwise its key finds that in the disk cache. */
#include "src/pipeline/executable.h"

#include <stdlib.h>
#include <string.h>

struct tuff_shader_object {
    struct tuff_executable executable;
    struct tuff_blob *blob;
};
TUFF_DEFINE_HANDLE(tuff_shader_object, VkShaderEXT)

static const char CALL[] = "vkCreateShadersEXT";

static void finish_shader(struct tuff_object *object)
{
    free(((struct tuff_shader_object *)object)->blob);
    tuff_executable_finish(object);
}

static const struct tuff_object_class shader_class = {
    .type = VK_OBJECT_TYPE_SHADER_EXT,
    .noun = "shader",
    .destroy_call = "vkDestroyShaderEXT",
    .pending_vuid = "VUID-vkDestroyShaderEXT-shader-08482",
    .finish = finish_shader,
    .renamed = tuff_executable_renamed,
};

static const uint8_t *binary_uuid(const struct tuff_compilation *compilation)
{
    return compilation->device->instance->physical.properties.shaderBinaryUUID;
}

static VkResult prepare_binary(struct tuff_compilation *compilation,
                               const VkShaderCreateInfoEXT *info)
{
    const size_t size = tuff_blob_verify(binary_uuid(compilation), info->pCode, info->codeSize);
    if (size == 0)
        return VK_INCOMPATIBLE_SHADER_BINARY_EXT;
    compilation->owned_blob = tuff_blob_copy(info->pCode, size);
    if (!compilation->owned_blob)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    compilation->key = compilation->owned_blob->key;
    compilation->request.stage = tuff_shader_stage_of(info->stage);
    compilation->blob = compilation->owned_blob;
    compilation->is_ready = true;
    return VK_SUCCESS;
}

static VkResult prepare(struct tuff_compilation *compilation, const VkShaderCreateInfoEXT *info)
{
    if (info->setLayoutCount > TUFF_MAX_DESCRIPTOR_SETS)
        return tuff_refuse(&compilation->device->object, CALL, NULL,
                           "%u sets are more than maxBoundDescriptorSets.", info->setLayoutCount);
    if (info->stage != VK_SHADER_STAGE_COMPUTE_BIT &&
        tuff_shader_stage_of(info->stage) == TUFF_COMPUTE_SHADER)
        return tuff_refuse(&compilation->device->object, CALL, NULL,
                           "Tuff has no shaders of stage 0x%x.", info->stage);
    if (info->codeType == VK_SHADER_CODE_TYPE_BINARY_EXT)
        return prepare_binary(compilation, info);
    const struct tuff_shader_source source = {
        .stage = tuff_shader_stage_of(info->stage),
        .code = info->pCode,
        .code_size = info->codeSize,
        .entry_point = info->pName,
        .specialization = info->pSpecializationInfo,
        .chain = info->pNext,
        .uses_heaps = info->flags & VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT,
        .set_layouts = info->pSetLayouts,
        .set_count = info->setLayoutCount,
    };
    return tuff_compilation_prepare(compilation, &source, NULL);
}

static VkResult fill_shader(struct tuff_shader_object *shader, struct tuff_compilation *compilation,
                            const VkShaderCreateInfoEXT *info)
{
    shader->executable.layout = tuff_sign_set_layouts(info->pSetLayouts, info->setLayoutCount);
    shader->executable.fits_execution_sets =
        info->flags & VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT;
    return tuff_executable_adopt(&shader->executable, compilation);
}

/* The same whatever the caches held. Returns NULL for lack of memory. */
static struct tuff_blob *make_binary(const struct tuff_compilation *compilation,
                                     const VkShaderCreateInfoEXT *info)
{
    const struct tuff_blob *blob = compilation->blob;
    if (info->codeType == VK_SHADER_CODE_TYPE_BINARY_EXT)
        return tuff_blob_copy(
            info->pCode, tuff_blob_verify(binary_uuid(compilation), info->pCode, info->codeSize));
    if (compilation->device->instance->options.compile == TUFF_COMPILE_MODE_FIRST ||
        !tuff_shader_has_code(tuff_blob_binary(blob)))
        return tuff_blob_copy(blob, tuff_blob_size(blob));
    const struct tuff_shader_binary stripped = tuff_shader_strip(tuff_blob_binary(blob));
    struct tuff_blob *binary = stripped.bytes
                                   ? tuff_blob_create(binary_uuid(compilation), &blob->key,
                                                      &stripped, tuff_blob_warning(blob).text)
                                   : NULL;
    free(stripped.bytes);
    return binary;
}

static VkResult create(struct tuff_compilation *compilation, const VkShaderCreateInfoEXT *info,
                       const VkAllocationCallbacks *allocator, VkShaderEXT *handle)
{
    VkResult result = tuff_compilation_conclude(compilation);
    if (result != VK_SUCCESS)
        return result == VK_ERROR_UNKNOWN ? VK_ERROR_INITIALIZATION_FAILED : result;
    if (compilation->program->info.stage != compilation->request.stage)
        return VK_INCOMPATIBLE_SHADER_BINARY_EXT;

    struct tuff_shader_object *shader = tuff_object_create(
        &compilation->device->registry, &shader_class, sizeof *shader, allocator);
    if (!shader)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    shader->blob = make_binary(compilation, info);
    if (!shader->blob)
        result = VK_ERROR_OUT_OF_HOST_MEMORY;
    else
        result = fill_shader(shader, compilation, info);
    if (result == VK_SUCCESS)
        *handle = tuff_shader_object_to_handle(shader);
    else
        tuff_object_destroy(shader, NULL);
    return result;
}

VkResult tuff_CreateShadersEXT(VkDevice device, uint32_t createInfoCount,
                               const VkShaderCreateInfoEXT *pCreateInfos,
                               const VkAllocationCallbacks *pAllocator, VkShaderEXT *pShaders)
{
    for (uint32_t i = 0; i < createInfoCount; i++)
        pShaders[i] = VK_NULL_HANDLE;
    if (createInfoCount == 0)
        return VK_SUCCESS;
    struct tuff_compilation *compilations =
        tuff_compilations_create(tuff_device_from_handle(device), CALL, createInfoCount);
    if (!compilations)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    VkResult overall = VK_SUCCESS;
    for (uint32_t i = 0; i < createInfoCount; i++)
        overall = tuff_worse_result(overall, prepare(&compilations[i], &pCreateInfos[i]));
    tuff_compilations_run(compilations, createInfoCount);
    for (uint32_t i = 0; i < createInfoCount; i++) {
        if (compilations[i].is_ready)
            overall = tuff_worse_result(
                overall, create(&compilations[i], &pCreateInfos[i], pAllocator, &pShaders[i]));
    }
    tuff_compilations_destroy(compilations, createInfoCount);
    return overall;
}

void tuff_DestroyShaderEXT(VkDevice device, VkShaderEXT shader,
                           const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(shader, pAllocator);
}

VkResult tuff_GetShaderBinaryDataEXT(VkDevice device, VkShaderEXT shader, size_t *pDataSize,
                                     void *pData)
{
    const struct tuff_blob *blob = tuff_shader_object_from_handle(shader)->blob;
    if (pData && *pDataSize < tuff_blob_size(blob)) {
        *pDataSize = 0;
        return VK_INCOMPLETE;
    }
    *pDataSize = tuff_blob_size(blob);
    if (pData)
        memcpy(pData, blob, tuff_blob_size(blob));
    return VK_SUCCESS;
}
