/* Creates pipelines of any kind, and compute pipelines in particular. */
#include "src/pipeline/pipeline.h"

#include "src/pipeline/shader_module.h"

/* One pipeline of a call. */
struct creation {
    const struct tuff_pipeline_kind *kind;
    const void *info;
    struct tuff_pipeline_outline outline;
    VkPipelineCreateFlags2 flags;
    const struct tuff_pipeline_layout *layout; /* NULL with descriptor heaps */
    struct tuff_compilation *compilations;     /* one for each stage */
};

static void finish_pipeline(struct tuff_object *object)
{
    struct tuff_pipeline *pipeline = (struct tuff_pipeline *)object;
    pipeline->kind->finish(pipeline);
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

static bool uses_heaps(const struct creation *creation)
{
    return creation->flags & VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT;
}

static struct creation creation_at(const struct tuff_pipeline_kind *kind, const void *infos,
                                   struct tuff_compilation *compilations, size_t index)
{
    const void *info = (const char *)infos + index * kind->info_size;
    struct creation creation = {kind, info, kind->outline(info),
                                .compilations = compilations + index * kind->max_stages};
    creation.flags = tuff_pipeline_flags(creation.outline.chain, creation.outline.flags);
    if (!uses_heaps(&creation))
        creation.layout = tuff_pipeline_layout_from_handle(creation.outline.layout);
    return creation;
}

static VkResult prepare_stage(const struct creation *creation, uint32_t index,
                              struct tuff_pipeline_cache *cache)
{
    struct tuff_compilation *compilation = &creation->compilations[index];
    const VkPipelineShaderStageCreateInfo *stage = &creation->outline.stages[index];
    const struct tuff_shader_module *module = tuff_shader_module_from_handle(stage->module);
    const VkShaderModuleCreateInfo *code = TUFF_CHAIN_FIND(stage, SHADER_MODULE_CREATE_INFO);
    if (!module && !code)
        return tuff_refuse(&compilation->device->object, compilation->call,
                           "VUID-VkPipelineShaderStageCreateInfo-stage-08771",
                           "the stage has neither a module nor chained code.");

    const struct tuff_shader_source source = {
        .stage = creation->kind->max_stages > 1 ? tuff_shader_stage_of(stage->stage)
                                                : TUFF_COMPUTE_SHADER,
        .code = module ? module->words : code->pCode,
        .code_size = module ? module->size : code->codeSize,
        .entry_point = stage->pName,
        .specialization = stage->pSpecializationInfo,
        .chain = stage->pNext,
        .uses_heaps = uses_heaps(creation),
        .set_layouts = creation->layout ? creation->layout->sets : NULL,
        .set_count = creation->layout ? creation->layout->set_count : 0,
        .module = module ? &module->object : NULL,
    };
    compilation->may_compile =
        !(creation->flags & VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT);
    return tuff_compilation_prepare(compilation, &source, cache);
}

/* Leaves all of the compilations ready, or none. */
static VkResult prepare(const struct creation *creation, struct tuff_pipeline_cache *cache)
{
    const struct tuff_pipeline_kind *kind = creation->kind;
    const struct tuff_device *device = creation->compilations->device;
    if (creation->outline.stage_count && !creation->layout && !uses_heaps(creation))
        return tuff_refuse(&device->object, kind->call, kind->layout_vuid,
                           "the pipeline has no layout.");

    VkResult result = kind->check(device, creation->info);
    for (uint32_t i = 0; result == VK_SUCCESS && i < creation->outline.stage_count; i++)
        result = prepare_stage(creation, i, cache);
    for (uint32_t i = 0; result != VK_SUCCESS && i < kind->max_stages; i++)
        creation->compilations[i].is_ready = false;
    creation->compilations->is_refused = result != VK_SUCCESS;
    return result;
}

static VkPipelineCreationFeedback feedback_of(const struct tuff_compilation *compilations,
                                              uint32_t count)
{
    VkPipelineCreationFeedback feedback = {
        VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT |
        (count ? VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT : 0)};
    for (uint32_t i = 0; i < count; i++) {
        feedback.duration += compilations[i].duration_ns;
        if (!compilations[i].is_cache_hit)
            feedback.flags = VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT;
    }
    return feedback;
}

static void give_feedback(const struct creation *creation, bool succeeded)
{
    const VkPipelineCreationFeedbackCreateInfo *request = tuff_chain_search(
        creation->outline.chain, VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO);
    if (!request)
        return;
    const VkPipelineCreationFeedback none = {0};
    const uint32_t count = creation->outline.stage_count;
    *request->pPipelineCreationFeedback =
        succeeded ? feedback_of(creation->compilations, count) : none;
    for (uint32_t i = 0; i < request->pipelineStageCreationFeedbackCount; i++)
        request->pPipelineStageCreationFeedbacks[i] =
            succeeded && i < count ? feedback_of(&creation->compilations[i], 1) : none;
}

static VkResult create(const struct creation *creation, const VkAllocationCallbacks *allocator,
                       VkPipeline *handle)
{
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < creation->outline.stage_count; i++)
        result = tuff_worse_result(result, tuff_compilation_conclude(&creation->compilations[i]));
    if (result != VK_SUCCESS)
        return result;
    struct tuff_pipeline *pipeline =
        tuff_object_create(&creation->compilations->device->registry, &pipeline_class,
                           creation->kind->pipeline_size, allocator);
    if (!pipeline)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pipeline->kind = creation->kind;
    pipeline->flags = creation->flags;
    pipeline->executable.fits_execution_sets =
        pipeline->flags & VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT;
    pipeline->executable.needs_protection =
        pipeline->flags & VK_PIPELINE_CREATE_2_PROTECTED_ACCESS_ONLY_BIT;
    pipeline->executable.forbids_protection =
        pipeline->flags & VK_PIPELINE_CREATE_2_NO_PROTECTED_ACCESS_BIT;
    if (creation->layout)
        pipeline->executable.layout = creation->layout->signature;

    for (uint32_t i = 0; result == VK_SUCCESS && i < creation->outline.stage_count; i++)
        result = tuff_executable_adopt(&pipeline->executable, &creation->compilations[i]);
    if (result == VK_SUCCESS)
        result = creation->kind->complete(pipeline, creation->info);
    if (result == VK_SUCCESS)
        *handle = tuff_pipeline_to_handle(pipeline);
    else
        tuff_object_destroy(pipeline, NULL);
    return result;
}

/* A cache with no memory for a blob only costs time later. */
static void add_to_cache(const struct creation *creation, struct tuff_pipeline_cache *cache)
{
    for (uint32_t i = 0; i < creation->outline.stage_count; i++) {
        const struct tuff_compilation *compilation = &creation->compilations[i];
        tuff_pipeline_cache_add(cache, compilation->blob, tuff_blob_size(compilation->blob),
                                compilation->background);
    }
}

VkResult tuff_pipelines_create(const struct tuff_pipeline_kind *kind, VkDevice device,
                               VkPipelineCache cache_handle, uint32_t count, const void *infos,
                               const VkAllocationCallbacks *allocator, VkPipeline *handles)
{
    struct tuff_pipeline_cache *cache = tuff_pipeline_cache_from_handle(cache_handle);
    for (uint32_t i = 0; i < count; i++)
        handles[i] = VK_NULL_HANDLE;
    if (count == 0)
        return VK_SUCCESS;
    const uint32_t total = count * kind->max_stages;
    struct tuff_compilation *compilations =
        tuff_compilations_create(tuff_device_from_handle(device), kind->call, total);
    if (!compilations)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    VkResult overall = VK_SUCCESS;
    for (uint32_t i = 0; i < count; i++) {
        const struct creation creation = creation_at(kind, infos, compilations, i);
        overall = tuff_worse_result(overall, prepare(&creation, cache));
    }
    tuff_compilations_run(compilations, total);

    for (uint32_t i = 0; i < count; i++) {
        const struct creation creation = creation_at(kind, infos, compilations, i);
        if (!creation.compilations->is_refused)
            overall = tuff_worse_result(overall, create(&creation, allocator, &handles[i]));
        give_feedback(&creation, handles[i] != VK_NULL_HANDLE);
        if (handles[i] && cache)
            add_to_cache(&creation, cache);
        if (!handles[i] && (creation.flags & VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT))
            break;
    }
    tuff_compilations_destroy(compilations, total);
    return overall;
}

void tuff_DestroyPipeline(VkDevice device, VkPipeline pipeline,
                          const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(pipeline, pAllocator);
}

static struct tuff_pipeline_outline outline_compute(const void *create_info)
{
    const VkComputePipelineCreateInfo *info = create_info;
    return (struct tuff_pipeline_outline){info->pNext, info->flags, info->layout, 1, &info->stage};
}

static VkResult check_compute(const struct tuff_device *device, const void *create_info)
{
    const VkComputePipelineCreateInfo *info = create_info;
    if (tuff_pipeline_flags(info->pNext, info->flags) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR)
        return tuff_refuse(&device->object, "vkCreateComputePipelines",
                           "VUID-VkComputePipelineCreateInfo-shaderEnqueue-09177",
                           "a compute pipeline cannot be a library.");
    return VK_SUCCESS;
}

static void finish_compute(struct tuff_pipeline *pipeline)
{
    tuff_pipeline_address_release(tuff_device_of(&pipeline->executable.object),
                                  &pipeline->indirect);
}

static VkResult complete_compute(struct tuff_pipeline *pipeline, const void *create_info)
{
    const VkComputePipelineCreateInfo *info = create_info;
    return tuff_pipeline_address_claim(
        tuff_device_of(&pipeline->executable.object),
        TUFF_CHAIN_FIND(info, COMPUTE_PIPELINE_INDIRECT_BUFFER_INFO_NV), pipeline->flags,
        &pipeline->indirect);
}

VkResult tuff_CreateComputePipelines(VkDevice device, VkPipelineCache pipelineCache,
                                     uint32_t createInfoCount,
                                     const VkComputePipelineCreateInfo *pCreateInfos,
                                     const VkAllocationCallbacks *pAllocator,
                                     VkPipeline *pPipelines)
{
    static const struct tuff_pipeline_kind kind = {
        .call = "vkCreateComputePipelines",
        .layout_vuid = "VUID-VkComputePipelineCreateInfo-layout-parameter",
        .info_size = sizeof *pCreateInfos,
        .pipeline_size = sizeof(struct tuff_pipeline),
        .max_stages = 1,
        .outline = outline_compute,
        .check = check_compute,
        .complete = complete_compute,
        .finish = finish_compute,
    };
    return tuff_pipelines_create(&kind, device, pipelineCache, createInfoCount, pCreateInfos,
                                 pAllocator, pPipelines);
}
