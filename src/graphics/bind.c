/* Binds pipelines and shader objects, at either bind point, and the buffers that draws use. */
#include "runtime/graphics/topology.h"
#include "src/graphics/graphics_bindings.h"
#include "src/memory/buffer.h"

static const char BIND_PIPELINE[] = "vkCmdBindPipeline";
static const char BIND_GROUP[] = "vkCmdBindPipelineShaderGroupNV";

static inline bool suits_protection(struct tuff_command_buffer *recorder,
                                    const struct tuff_executable *executable)
{
    const bool is_protected = tuff_command_buffer_is_protected(recorder);
    if (TUFF_LIKELY(is_protected ? !executable->forbids_protection : !executable->needs_protection))
        return true;
    tuff_record_refuse(recorder, BIND_PIPELINE,
                       is_protected ? "VUID-vkCmdBindPipeline-pipelineProtectedAccess-07408"
                                    : "VUID-vkCmdBindPipeline-pipelineProtectedAccess-07409",
                       "%s was created for %sprotected command buffers only.",
                       tuff_describe(&executable->object).text, is_protected ? "un" : "");
    return false;
}

/* Static state never replaces a dynamic value, which Vulkan only says must be set again. */
__attribute__((noinline)) static void
bind_graphics_pipeline(VkCommandBuffer handle, struct tuff_executable *executable, uint32_t group)
{
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(handle, BIND_PIPELINE);
    const struct tuff_graphics_pipeline *pipeline =
        (const struct tuff_graphics_pipeline *)executable;
    if (!recorder)
        return;
    if (TUFF_UNLIKELY(!executable || !executable->kernels[TUFF_VERTEX_SHADER] ||
                      !pipeline->shaders.linkage)) {
        tuff_record_refuse(
            recorder, BIND_PIPELINE, "VUID-vkCmdBindPipeline-pipelineBindPoint-00780",
            "the graphics bind point takes only a graphics pipeline that is no library.");
        return;
    }
    if (TUFF_UNLIKELY(group >= pipeline->group_count)) {
        tuff_record_refuse(
            recorder, BIND_GROUP, "VUID-vkCmdBindPipelineShaderGroupNV-groupIndex-02893",
            "%s has no shader group %u.", tuff_describe(&executable->object).text, group);
        return;
    }
    const struct tuff_reference *reference = tuff_record_reference(recorder, &executable->object);
    if (!reference || !suits_protection(recorder, executable))
        return;
    const struct tuff_tracker *tracker = reference->tracker;
    if (TUFF_UNLIKELY(tuff_is_borrowed_group(pipeline, group)) &&
        !(tracker = tuff_record_lender(recorder, pipeline, group, BIND_GROUP)))
        return;
    struct tuff_graphics_bindings *graphics = recorder->graphics;
    graphics->pipeline = tuff_pipeline_group(pipeline, group);
    graphics->pipeline_tracker = tracker;
    graphics->shaders = graphics->pipeline->shaders;
    graphics->is_settled = false;
}

void tuff_CmdBindPipeline(VkCommandBuffer commandBuffer, VkPipelineBindPoint pipelineBindPoint,
                          VkPipeline pipeline)
{
    struct tuff_executable *executable = (struct tuff_executable *)pipeline;
    if (pipelineBindPoint == VK_PIPELINE_BIND_POINT_GRAPHICS) {
        bind_graphics_pipeline(commandBuffer, executable, 0);
        return;
    }
    struct tuff_command_buffer *recorder =
        tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, BIND_PIPELINE);
    if (recorder && pipelineBindPoint == VK_PIPELINE_BIND_POINT_COMPUTE &&
        (!executable || suits_protection(recorder, executable)))
        tuff_record_bind(recorder, executable);
}

void tuff_CmdBindPipelineShaderGroupNV(VkCommandBuffer commandBuffer,
                                       VkPipelineBindPoint pipelineBindPoint, VkPipeline pipeline,
                                       uint32_t groupIndex)
{
    bind_graphics_pipeline(commandBuffer, (struct tuff_executable *)pipeline, groupIndex);
}

/* NULL unbinds. */
static void bind_graphics_shader(VkCommandBuffer handle, const char *call,
                                 enum tuff_shader_stage stage, struct tuff_executable *shader)
{
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(handle, call);
    if (!recorder || (shader && !tuff_record_reference(recorder, &shader->object)))
        return;
    struct tuff_graphics_bindings *graphics = recorder->graphics;
    if (graphics->pipeline)
        memset(graphics->shader_objects, 0, sizeof graphics->shader_objects);
    graphics->shader_objects[stage] = shader ? shader->kernels[stage] : NULL;
    graphics->pipeline = NULL;
    graphics->shaders.linkage = NULL;
    tuff_change_block(graphics, TUFF_VERTEX_BLOCK);
}

/* No shader of another stage can be created, so there is none to bind or unbind. */
void tuff_CmdBindShadersEXT(VkCommandBuffer commandBuffer, uint32_t stageCount,
                            const VkShaderStageFlagBits *pStages, const VkShaderEXT *pShaders)
{
    static const char call[] = "vkCmdBindShadersEXT";
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    for (uint32_t i = 0; recorder && i < stageCount; i++) {
        struct tuff_executable *shader = pShaders ? (struct tuff_executable *)pShaders[i] : NULL;
        const enum tuff_shader_stage stage = tuff_shader_stage_of(pStages[i]);
        if (pStages[i] == VK_SHADER_STAGE_COMPUTE_BIT)
            tuff_record_bind(recorder, shader);
        else if (stage != TUFF_COMPUTE_SHADER)
            bind_graphics_shader(commandBuffer, call, stage, shader);
    }
}

/* A null buffer is empty. */
static struct tuff_vertex_buffer record_buffer(struct tuff_command_buffer *recorder,
                                               VkBuffer buffer, uint64_t offset, uint64_t size,
                                               const char *call, const char *vuid)
{
    const uint8_t *data =
        buffer ? tuff_record_buffer_range(recorder, buffer, offset, 0, call, vuid) : NULL;
    return (struct tuff_vertex_buffer){data,
                                       data ? tuff_min(size, tuff_buffer_rest(buffer, offset)) : 0};
}

void tuff_CmdBindVertexBuffers2(VkCommandBuffer commandBuffer, uint32_t firstBinding,
                                uint32_t bindingCount, const VkBuffer *pBuffers,
                                const VkDeviceSize *pOffsets, const VkDeviceSize *pSizes,
                                const VkDeviceSize *pStrides)
{
    static const char call[] = "vkCmdBindVertexBuffers";
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(commandBuffer, call);
    if (!recorder)
        return;
    if (!tuff_range_fits(firstBinding, bindingCount, TUFF_MAX_VERTEX_BINDINGS)) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdBindVertexBuffers-firstBinding-00625",
                           "the bindings reach past maxVertexInputBindings.");
        return;
    }
    struct tuff_graphics_bindings *graphics = recorder->graphics;
    struct tuff_vertex_layout *layout = &tuff_change_block(graphics, TUFF_VERTEX_BLOCK)->vertex;
    for (uint32_t i = 0; i < bindingCount; i++) {
        const uint32_t binding = firstBinding + i;
        graphics->vertex_buffers[binding] =
            record_buffer(recorder, pBuffers[i], pOffsets[i], pSizes ? pSizes[i] : VK_WHOLE_SIZE,
                          call, "VUID-vkCmdBindVertexBuffers-pOffsets-00626");
        graphics->vertex_buffer_mask |= 1U << binding;
        if (pStrides)
            layout->strides[binding] = (uint32_t)pStrides[i];
    }
}

void tuff_CmdBindVertexBuffers(VkCommandBuffer commandBuffer, uint32_t firstBinding,
                               uint32_t bindingCount, const VkBuffer *pBuffers,
                               const VkDeviceSize *pOffsets)
{
    tuff_CmdBindVertexBuffers2(commandBuffer, firstBinding, bindingCount, pBuffers, pOffsets, NULL,
                               NULL);
}

void tuff_CmdBindIndexBuffer2(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                              VkDeviceSize size, VkIndexType indexType)
{
    static const char call[] = "vkCmdBindIndexBuffer";
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(commandBuffer, call);
    if (!recorder)
        return;
    const uint32_t shift = indexType == VK_INDEX_TYPE_UINT8    ? 0
                           : indexType == VK_INDEX_TYPE_UINT16 ? 1
                                                               : 2;
    const struct tuff_vertex_buffer range = record_buffer(recorder, buffer, offset, size, call,
                                                          "VUID-vkCmdBindIndexBuffer-offset-08782");
    recorder->graphics->indices =
        (struct tuff_indices){range.data, (uint32_t)tuff_min(range.size >> shift, UINT32_MAX),
                              1U << shift, tuff_restart_index(1U << shift)};
}

void tuff_CmdSetPrimitiveRestartIndexEXT(VkCommandBuffer commandBuffer,
                                         uint32_t primitiveRestartIndex)
{
    struct tuff_command_buffer *recorder =
        tuff_graphics_recorder(commandBuffer, "vkCmdSetPrimitiveRestartIndexEXT");
    if (recorder)
        recorder->graphics->indices.restart = primitiveRestartIndex;
}

void tuff_CmdBindTransformFeedbackBuffersEXT(VkCommandBuffer commandBuffer, uint32_t firstBinding,
                                             uint32_t bindingCount, const VkBuffer *pBuffers,
                                             const VkDeviceSize *pOffsets,
                                             const VkDeviceSize *pSizes)
{
    static const char call[] = "vkCmdBindTransformFeedbackBuffersEXT";
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(commandBuffer, call);
    if (!recorder)
        return;
    if (!tuff_range_fits(firstBinding, bindingCount, TUFF_MAX_FEEDBACK_BUFFERS)) {
        tuff_record_refuse(recorder, call,
                           "VUID-vkCmdBindTransformFeedbackBuffersEXT-firstBinding-02357",
                           "the bindings reach past maxTransformFeedbackBuffers.");
        return;
    }
    for (uint32_t i = 0; i < bindingCount; i++)
        recorder->graphics->feedback_buffers[firstBinding + i] =
            record_buffer(recorder, pBuffers[i], pOffsets[i], pSizes ? pSizes[i] : VK_WHOLE_SIZE,
                          call, "VUID-vkCmdBindTransformFeedbackBuffersEXT-pOffsets-02358");
}

void tuff_CmdBindIndexBuffer(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                             VkIndexType indexType)
{
    tuff_CmdBindIndexBuffer2(commandBuffer, buffer, offset, VK_WHOLE_SIZE, indexType);
}
