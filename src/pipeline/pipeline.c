/* Creates compute pipelines. Those of one call compile in parallel. */
#include "src/pipeline/pipeline.h"

#include "src/pipeline/shader_module.h"

static const char CALL[] = "vkCreateComputePipelines";

static void finish_pipeline(struct tuff_object *object)
{
    tuff_pipeline_address_release(tuff_device_of(object),
                                  &((struct tuff_pipeline *)object)->indirect);
    tuff_executable_finish(object);
}

static const struct tuff_object_class pipeline_class = {
    .type = VK_OBJECT_TYPE_PIPELINE,
    .noun = "pipeline",
    .destroy_call = "vkDestroyPipeline",
    .pending_vuid = "VUID-vkDestroyPipeline-pipeline-00765",
    .finish = finish_pipeline,
    .renamed = tuff_executable_renamed,
};

static VkPipelineCreateFlags2 flags_of(const VkComputePipelineCreateInfo *info)
{
    const VkPipelineCreateFlags2CreateInfo *flags =
        TUFF_CHAIN_FIND(info, PIPELINE_CREATE_FLAGS_2_CREATE_INFO);
    return flags ? flags->flags : info->flags;
}

static bool uses_heaps(const VkComputePipelineCreateInfo *info)
{
    return flags_of(info) & VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT;
}

static const struct tuff_pipeline_layout *layout_of(const VkComputePipelineCreateInfo *info)
{
    return uses_heaps(info) ? NULL : tuff_pipeline_layout_from_handle(info->layout);
}

static VkResult prepare(struct tuff_compilation *compilation,
                        const VkComputePipelineCreateInfo *info, struct tuff_pipeline_cache *cache)
{
    const struct tuff_object *device = &compilation->device->object;
    const struct tuff_pipeline_layout *layout = layout_of(info);
    const struct tuff_shader_module *module = tuff_shader_module_from_handle(info->stage.module);
    const VkShaderModuleCreateInfo *code = TUFF_CHAIN_FIND(&info->stage, SHADER_MODULE_CREATE_INFO);
    if (!layout && !uses_heaps(info))
        return tuff_refuse(device, CALL, "VUID-VkComputePipelineCreateInfo-layout-parameter",
                           "the pipeline has no layout.");
    if (!module && !code)
        return tuff_refuse(device, CALL, "VUID-VkPipelineShaderStageCreateInfo-stage-08771",
                           "the stage has neither a module nor chained code.");

    const struct tuff_shader_source source = {
        .code = module ? module->words : code->pCode,
        .code_size = module ? module->size : code->codeSize,
        .entry_point = info->stage.pName,
        .specialization = info->stage.pSpecializationInfo,
        .chain = info->stage.pNext,
        .uses_heaps = uses_heaps(info),
        .set_layouts = layout ? layout->sets : NULL,
        .set_count = layout ? layout->set_count : 0,
        .module = module ? &module->object : NULL,
    };
    compilation->may_compile =
        !(flags_of(info) & VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT);
    return tuff_compilation_prepare(compilation, &source, cache);
}

static void give_feedback(const struct tuff_compilation *compilation,
                          const VkComputePipelineCreateInfo *info, bool succeeded)
{
    const VkPipelineCreationFeedbackCreateInfo *request =
        TUFF_CHAIN_FIND(info, PIPELINE_CREATION_FEEDBACK_CREATE_INFO);
    if (!request)
        return;
    VkPipelineCreationFeedback feedback = {.duration = compilation->duration_ns};
    if (succeeded)
        feedback.flags = VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT;
    if (succeeded && compilation->is_cache_hit)
        feedback.flags |= VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
    *request->pPipelineCreationFeedback = feedback;
    for (uint32_t i = 0; i < request->pipelineStageCreationFeedbackCount; i++)
        request->pPipelineStageCreationFeedbacks[i] = feedback;
}

static VkResult create(struct tuff_compilation *compilation,
                       const VkComputePipelineCreateInfo *info,
                       const VkAllocationCallbacks *allocator, VkPipeline *handle)
{
    VkResult result = tuff_compilation_conclude(compilation);
    if (result != VK_SUCCESS)
        return result;
    struct tuff_pipeline *pipeline = tuff_object_create(
        &compilation->device->registry, &pipeline_class, sizeof *pipeline, allocator);
    if (!pipeline)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pipeline->flags = flags_of(info);
    pipeline->executable.fits_execution_sets =
        pipeline->flags & VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT;
    pipeline->executable.needs_protection =
        pipeline->flags & VK_PIPELINE_CREATE_2_PROTECTED_ACCESS_ONLY_BIT;
    pipeline->executable.forbids_protection =
        pipeline->flags & VK_PIPELINE_CREATE_2_NO_PROTECTED_ACCESS_BIT;
    if (layout_of(info))
        pipeline->executable.layout = layout_of(info)->signature;

    result = tuff_pipeline_address_claim(
        compilation->device, TUFF_CHAIN_FIND(info, COMPUTE_PIPELINE_INDIRECT_BUFFER_INFO_NV),
        pipeline->flags, &pipeline->indirect);
    if (result == VK_SUCCESS)
        result = tuff_executable_adopt(&pipeline->executable, compilation);
    if (result == VK_SUCCESS)
        *handle = tuff_pipeline_to_handle(pipeline);
    else
        tuff_object_destroy(pipeline, NULL);
    return result;
}

VkResult tuff_CreateComputePipelines(VkDevice device, VkPipelineCache pipelineCache,
                                     uint32_t createInfoCount,
                                     const VkComputePipelineCreateInfo *pCreateInfos,
                                     const VkAllocationCallbacks *pAllocator,
                                     VkPipeline *pPipelines)
{
    struct tuff_pipeline_cache *cache = tuff_pipeline_cache_from_handle(pipelineCache);
    for (uint32_t i = 0; i < createInfoCount; i++)
        pPipelines[i] = VK_NULL_HANDLE;
    if (createInfoCount == 0)
        return VK_SUCCESS;
    struct tuff_compilation *compilations =
        tuff_compilations_create(tuff_device_from_handle(device), CALL, createInfoCount);
    if (!compilations)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    VkResult overall = VK_SUCCESS;
    for (uint32_t i = 0; i < createInfoCount; i++)
        overall = tuff_worse_result(overall, prepare(&compilations[i], &pCreateInfos[i], cache));
    tuff_compilations_run(compilations, createInfoCount);

    for (uint32_t i = 0; i < createInfoCount; i++) {
        struct tuff_compilation *compilation = &compilations[i];
        if (compilation->is_ready)
            overall = tuff_worse_result(
                overall, create(compilation, &pCreateInfos[i], pAllocator, &pPipelines[i]));
        give_feedback(compilation, &pCreateInfos[i], pPipelines[i] != VK_NULL_HANDLE);
        /* A cache with no memory for the blob only costs time later. */
        if (pPipelines[i] && cache)
            tuff_pipeline_cache_add(cache, compilation->blob, tuff_blob_size(compilation->blob),
                                    compilation->background);
        if (!pPipelines[i] &&
            (flags_of(&pCreateInfos[i]) & VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT))
            break;
    }
    tuff_compilations_destroy(compilations, createInfoCount);
    return overall;
}

void tuff_DestroyPipeline(VkDevice device, VkPipeline pipeline,
                          const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(pipeline, pAllocator);
}

void tuff_CmdBindPipeline(VkCommandBuffer commandBuffer, VkPipelineBindPoint pipelineBindPoint,
                          VkPipeline pipeline)
{
    struct tuff_command_buffer *recorder =
        tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, "vkCmdBindPipeline");
    struct tuff_executable *executable = (struct tuff_executable *)pipeline;
    if (!recorder || pipelineBindPoint != VK_PIPELINE_BIND_POINT_COMPUTE)
        return;
    const bool is_protected = tuff_command_buffer_is_protected(recorder);
    if (TUFF_UNLIKELY(executable && (is_protected ? executable->forbids_protection
                                                  : executable->needs_protection)))
        tuff_record_refuse(recorder, "vkCmdBindPipeline",
                           is_protected ? "VUID-vkCmdBindPipeline-pipelineProtectedAccess-07408"
                                        : "VUID-vkCmdBindPipeline-pipelineProtectedAccess-07409",
                           "%s was created for %sprotected command buffers only.",
                           tuff_describe(&executable->object).text, is_protected ? "un" : "");
    else
        tuff_record_bind(recorder, executable);
}
