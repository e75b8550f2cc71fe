/* Creates graphics pipelines and their libraries. Shaders do not depend on state or on each other,
 * so linking libraries only shares their kernels and merges their state. */
#include "src/graphics/graphics_pipeline.h"

#include "src/command/subpass.h"
#include "src/graphics/pipeline_state.h"

#define VUID(rule) "VUID-VkGraphicsPipelineCreateInfo-" rule

static const char CALL[] = "vkCreateGraphicsPipelines";

static uint32_t count_libraries(const VkGraphicsPipelineCreateInfo *info)
{
    const VkPipelineLibraryCreateInfoKHR *libraries =
        TUFF_CHAIN_FIND(info, PIPELINE_LIBRARY_CREATE_INFO_KHR);
    return libraries ? libraries->libraryCount : 0;
}

static const struct tuff_graphics_pipeline *library_at(const VkGraphicsPipelineCreateInfo *info,
                                                       uint32_t index)
{
    const VkPipelineLibraryCreateInfoKHR *libraries =
        TUFF_CHAIN_FIND(info, PIPELINE_LIBRARY_CREATE_INFO_KHR);
    return tuff_graphics_pipeline_of(libraries->pLibraries[index]);
}

static bool is_library(const VkGraphicsPipelineCreateInfo *info)
{
    return tuff_pipeline_flags(info->pNext, info->flags) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR;
}

/* Those that the create info itself describes. */
static uint32_t own_parts(const VkGraphicsPipelineCreateInfo *info)
{
    const VkGraphicsPipelineLibraryCreateInfoEXT *named =
        TUFF_CHAIN_FIND(info, GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT);
    return named                                       ? named->flags & TUFF_ALL_PARTS
           : is_library(info) || count_libraries(info) ? 0
                                                       : TUFF_ALL_PARTS;
}

static struct tuff_pipeline_outline outline(const void *create_info)
{
    const VkGraphicsPipelineCreateInfo *info = create_info;
    const bool has_stages = own_parts(info) & (TUFF_GEOMETRY_PART | TUFF_FRAGMENT_PART);
    const bool has_layout = has_stages || count_libraries(info);
    return (struct tuff_pipeline_outline){info->pNext, info->flags,
                                          has_layout ? info->layout : VK_NULL_HANDLE,
                                          has_stages ? info->stageCount : 0, info->pStages};
}

static VkResult check_stages(const struct tuff_object *device,
                             const VkGraphicsPipelineCreateInfo *info)
{
    VkShaderStageFlags stages = 0;
    for (uint32_t i = 0; i < outline(info).stage_count; i++) {
        const VkShaderStageFlagBits stage = info->pStages[i].stage;
        if (tuff_shader_stage_of(stage) == TUFF_COMPUTE_SHADER)
            return tuff_refuse(device, CALL, NULL, "Tuff draws with no shader of stage 0x%x.",
                               stage);
        if (stages & stage)
            return tuff_refuse(device, CALL, VUID("stage-06897"), "stage 0x%x is given twice.",
                               stage);
        stages |= stage;
    }
    if (own_parts(info) & TUFF_GEOMETRY_PART && !(stages & VK_SHADER_STAGE_VERTEX_BIT))
        return tuff_refuse(device, CALL, VUID("stage-02096"), "the pipeline has no vertex shader.");
    if (!(stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) !=
        !(stages & VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT))
        return tuff_refuse(device, CALL, VUID("pStages-00729"),
                           "the pipeline has only one of the two tessellation shaders.");
    return VK_SUCCESS;
}

static VkResult check(const struct tuff_device *owner, const void *create_info)
{
    const VkGraphicsPipelineCreateInfo *info = create_info;
    const struct tuff_object *device = &owner->object;
    const struct tuff_render_pass *pass =
        own_parts(info) & ~TUFF_INPUT_PART ? tuff_render_pass_from_handle(info->renderPass) : NULL;
    if (pass && info->subpass >= pass->subpass_count)
        return tuff_refuse(device, CALL, VUID("renderPass-06046"), "%s has no subpass %u.",
                           tuff_describe(&pass->object).text, info->subpass);
    uint32_t parts = own_parts(info);
    for (uint32_t i = 0; i < count_libraries(info); i++) {
        if (!library_at(info, i))
            return tuff_refuse(device, CALL, "VUID-VkPipelineLibraryCreateInfoKHR-pLibraries-03381",
                               "library %u is not a graphics pipeline.", i);
        parts |= library_at(info, i)->parts;
    }
    if (!is_library(info) && !(parts & TUFF_GEOMETRY_PART))
        return tuff_refuse(
            device, CALL, VUID("flags-08901"),
            "the pipeline is no library, but lacks the shaders before rasterization.");
    return check_stages(device, info);
}

static void take_library(struct tuff_graphics_pipeline *self,
                         const struct tuff_graphics_pipeline *library, bool has_layout)
{
    struct tuff_executable *executable = &self->pipeline.executable;
    const struct tuff_layout_signature *layout = &library->pipeline.executable.layout;
    self->parts |= library->parts;
    tuff_static_state_take(&self->state, &library->state, library->parts);
    tuff_executable_share(executable, &library->pipeline.executable);
    for (uint32_t set = 0; !has_layout && set < TUFF_MAX_DESCRIPTOR_SETS; set++)
        executable->layout.sets[set] |= layout->sets[set];
    if (!has_layout)
        executable->layout.push_constants |= layout->push_constants;
}

static void link_shaders(struct tuff_graphics_pipeline *self)
{
    struct tuff_kernel *kernels[TUFF_SHADER_STAGE_COUNT];
    memcpy(kernels, self->pipeline.executable.kernels, sizeof kernels);
    if (tuff_always_discards(&self->state))
        kernels[TUFF_FRAGMENT_SHADER] = NULL;
    tuff_link_shaders(&self->linkage, kernels);
    self->shaders = tuff_draw_shaders(&self->linkage);
    tuff_static_state_seal(&self->state, self->linkage.attribute_mask);
}

static const struct tuff_pipeline_kind GROUP_KIND;

/* It is a pipeline of its own, which differs from the first in shaders and vertex input. */
static VkResult create_group(struct tuff_graphics_pipeline *self,
                             const VkGraphicsPipelineCreateInfo *info,
                             const VkGraphicsShaderGroupCreateInfoNV *group)
{
    const struct tuff_object *object = &self->pipeline.executable.object;
    VkGraphicsPipelineCreateInfo changed = *info;
    changed.stageCount = group->stageCount;
    changed.pStages = group->pStages;
    changed.pVertexInputState = group->pVertexInputState;
    changed.pTessellationState = group->pTessellationState;
    VkPipeline handle;
    const VkResult result =
        tuff_pipelines_create(&GROUP_KIND, tuff_device_to_handle(tuff_device_of(object)),
                              VK_NULL_HANDLE, 1, &changed, &object->allocator, &handle);
    if (result == VK_SUCCESS) {
        self->groups[self->group_count++] = tuff_graphics_pipeline_of(handle);
        self->own_group_count++;
    }
    return result;
}

static struct tuff_tracker **lender_of(const struct tuff_graphics_pipeline *pipeline,
                                       uint32_t index)
{
    return &pipeline->lenders[index - pipeline->own_group_count - 1];
}

static VkResult borrow_groups(struct tuff_graphics_pipeline *self,
                              const struct tuff_graphics_pipeline *other)
{
    struct tuff_tracker *tracker =
        tuff_tracker_of((struct tuff_object *)&other->pipeline.executable.object);
    if (!tracker)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    for (uint32_t i = 0; i < other->group_count; i++) {
        struct tuff_tracker *lender =
            tuff_is_borrowed_group(other, i) ? *lender_of(other, i) : tracker;
        tuff_tracker_acquire(lender, TUFF_TRACKER_HOLD);
        *lender_of(self, self->group_count) = lender;
        self->groups[self->group_count++] = tuff_pipeline_group(other, i);
    }
    return VK_SUCCESS;
}

const struct tuff_tracker *tuff_record_lender(struct tuff_command_buffer *recorder,
                                              const struct tuff_graphics_pipeline *pipeline,
                                              uint32_t index, const char *call)
{
    struct tuff_tracker *lender = *lender_of(pipeline, index);
    if (atomic_load(&lender->fate) != TUFF_FATE_ALIVE) {
        tuff_record_refuse(recorder, call, NULL,
                           "shader group %u of %s comes from %s, which was destroyed.", index,
                           tuff_describe(&pipeline->pipeline.executable.object).text,
                           tuff_describe_tracked(lender).text);
        return NULL;
    }
    return tuff_references_find(&recorder->references, lender) ||
                   tuff_record_new_reference(recorder, lender)
               ? lender
               : NULL;
}

static VkResult add_groups(struct tuff_graphics_pipeline *self,
                           const VkGraphicsPipelineCreateInfo *info,
                           const VkGraphicsPipelineShaderGroupsCreateInfoNV *groups)
{
    const struct tuff_object *object = &self->pipeline.executable.object;
    uint64_t count = tuff_max(groups->groupCount, 1);
    for (uint32_t i = 0; i < groups->pipelineCount; i++) {
        const struct tuff_graphics_pipeline *other =
            tuff_graphics_pipeline_of(groups->pPipelines[i]);
        if (!other || !other->shaders.linkage)
            return tuff_refuse(object, CALL,
                               "VUID-VkGraphicsPipelineShaderGroupsCreateInfoNV-pPipelines-02886",
                               "pPipelines[%u] is not a whole graphics pipeline.", i);
        count += other->group_count;
    }
    if (count > TUFF_MAX_SHADER_GROUPS)
        return tuff_refuse(object, CALL,
                           "VUID-VkGraphicsPipelineShaderGroupsCreateInfoNV-groupCount-02880",
                           "there are more groups than maxGraphicsShaderGroupCount.");
    self->groups = tuff_alloc(&object->allocator, count * sizeof *self->groups,
                              VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    self->lenders = tuff_alloc(&object->allocator, count * sizeof *self->lenders,
                               VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    VkResult result = self->groups && self->lenders ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
    for (uint32_t i = 1; result == VK_SUCCESS && i < groups->groupCount; i++)
        result = create_group(self, info, &groups->pGroups[i]);
    for (uint32_t i = 0; result == VK_SUCCESS && i < groups->pipelineCount; i++)
        result = borrow_groups(self, tuff_graphics_pipeline_of(groups->pPipelines[i]));
    return result;
}

static VkResult complete_group(struct tuff_pipeline *pipeline, const void *create_info)
{
    const VkGraphicsPipelineCreateInfo *info = create_info;
    struct tuff_graphics_pipeline *self = (struct tuff_graphics_pipeline *)pipeline;
    const bool tessellates = pipeline->executable.kernels[TUFF_CONTROL_SHADER];
    self->parts = own_parts(info);
    self->group_count = 1;
    tuff_graphics_state_init(&self->state.values);
    for (uint32_t i = 0; i < count_libraries(info); i++)
        take_library(self, library_at(info, i), info->layout);
    const VkResult result =
        tuff_read_pipeline_state(tuff_device_of(&pipeline->executable.object), &self->state, info,
                                 own_parts(info), tessellates);
    if (result == VK_SUCCESS && !is_library(info))
        link_shaders(self);
    return result;
}

static VkResult complete(struct tuff_pipeline *pipeline, const void *create_info)
{
    const VkGraphicsPipelineCreateInfo *info = create_info;
    const VkGraphicsPipelineShaderGroupsCreateInfoNV *groups =
        TUFF_CHAIN_FIND(info, GRAPHICS_PIPELINE_SHADER_GROUPS_CREATE_INFO_NV);
    const VkResult result = complete_group(pipeline, info);
    return result == VK_SUCCESS && groups && !is_library(info)
               ? add_groups((struct tuff_graphics_pipeline *)pipeline, info, groups)
               : result;
}

static void finish(struct tuff_pipeline *pipeline)
{
    struct tuff_graphics_pipeline *self = (struct tuff_graphics_pipeline *)pipeline;
    for (uint32_t i = 1; i <= self->own_group_count; i++)
        tuff_object_destroy((void *)self->groups[i], NULL);
    for (uint32_t i = self->own_group_count + 1; i < self->group_count; i++)
        tuff_tracker_release(*lender_of(self, i), TUFF_TRACKER_HOLD);
    tuff_free(&pipeline->executable.object.allocator, (void *)self->groups);
    tuff_free(&pipeline->executable.object.allocator, (void *)self->lenders);
}

#define KIND(completion)                                         \
    {.call = CALL,                                               \
     .layout_vuid = VUID("layout-06602"),                        \
     .info_size = sizeof(VkGraphicsPipelineCreateInfo),          \
     .pipeline_size = sizeof(struct tuff_graphics_pipeline),     \
     .max_stages = TUFF_SHADER_STAGE_COUNT - TUFF_VERTEX_SHADER, \
     .outline = outline,                                         \
     .check = check,                                             \
     .complete = (completion),                                   \
     .finish = finish}

static const struct tuff_pipeline_kind PIPELINE_KIND = KIND(complete),
                                       GROUP_KIND = KIND(complete_group);

const struct tuff_graphics_pipeline *tuff_graphics_pipeline_of(VkPipeline handle)
{
    const struct tuff_pipeline *pipeline = tuff_pipeline_from_handle(handle);
    return pipeline && pipeline->kind->finish == finish
               ? (const struct tuff_graphics_pipeline *)pipeline
               : NULL;
}

VkResult tuff_CreateGraphicsPipelines(VkDevice device, VkPipelineCache pipelineCache,
                                      uint32_t createInfoCount,
                                      const VkGraphicsPipelineCreateInfo *pCreateInfos,
                                      const VkAllocationCallbacks *pAllocator,
                                      VkPipeline *pPipelines)
{
    return tuff_pipelines_create(&PIPELINE_KIND, device, pipelineCache, createInfoCount,
                                 pCreateInfos, pAllocator, pPipelines);
}
