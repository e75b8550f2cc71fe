/* VK_NV_device_generated_commands and its compute extension: buffers in, engine records out. */
#include "src/dgc/record.h"
#include "src/memory/buffer.h"
#include "src/memory/transfer.h"
#include "src/pipeline/pipeline.h"

#define INFO_VUID(rule) "VUID-VkGeneratedCommandsInfoNV-" rule
#define UPDATE_VUID(rule) "VUID-vkCmdUpdatePipelineIndirectBufferNV-" rule

static const struct tuff_generated_types TYPES = {
    TUFF_GENERATED_TYPES("NV"),
    "VUID-vkCmdPreprocessGeneratedCommandsNV-pGeneratedCommandsInfo-02927",
    "VUID-vkCmdExecuteGeneratedCommandsNV-isPreprocessed-02908",
};

void tuff_GetPipelineIndirectMemoryRequirementsNV(VkDevice device,
                                                  const VkComputePipelineCreateInfo *pCreateInfo,
                                                  VkMemoryRequirements2 *pMemoryRequirements)
{
    tuff_memory_requirements_fill(device, pMemoryRequirements,
                                  sizeof(struct tuff_pipeline_metadata), TUFF_METADATA_ALIGNMENT,
                                  false);
}

VkDeviceAddress
tuff_GetPipelineIndirectDeviceAddressNV(VkDevice device,
                                        const VkPipelineIndirectDeviceAddressInfoNV *pInfo)
{
    const struct tuff_pipeline *pipeline = tuff_pipeline_from_handle(pInfo->pipeline);
    const struct tuff_object *object = &pipeline->executable.object;
    if (!pipeline->indirect.address)
        tuff_refuse(object, "vkGetPipelineIndirectDeviceAddressNV",
                    "VUID-VkPipelineIndirectDeviceAddressInfoNV-pipeline-09081",
                    "%s was created without VkComputePipelineIndirectBufferInfoNV.",
                    tuff_describe(object).text);
    return pipeline->indirect.address;
}

static bool check_update(struct tuff_command_buffer *recorder, const char *call,
                         VkPipelineBindPoint bind_point, const struct tuff_pipeline *pipeline)
{
    const struct tuff_object *object = (const struct tuff_object *)pipeline;
    if (!tuff_device_of(&recorder->object)->features.deviceGeneratedComputePipelines)
        tuff_record_refuse(recorder, call, UPDATE_VUID("deviceGeneratedComputePipelines-09021"),
                           "saving metadata needs the deviceGeneratedComputePipelines feature.");
    else if (bind_point != VK_PIPELINE_BIND_POINT_COMPUTE)
        tuff_record_refuse(recorder, call, UPDATE_VUID("pipelineBindPoint-09018"),
                           "the bind point is not VK_PIPELINE_BIND_POINT_COMPUTE.");
    else if (!pipeline)
        tuff_record_refuse(recorder, call, UPDATE_VUID("pipeline-parameter"),
                           "the pipeline is VK_NULL_HANDLE.");
    else if (tuff_device_of(object) != tuff_device_of(&recorder->object))
        tuff_record_refuse(recorder, call, UPDATE_VUID("commonparent"),
                           "%s belongs to another device.", tuff_describe(object).text);
    else if (!(pipeline->flags & VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_NV))
        tuff_record_refuse(recorder, call, UPDATE_VUID("pipeline-09019"),
                           "%s was created without VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV.",
                           tuff_describe(object).text);
    else if (!pipeline->indirect.metadata)
        tuff_record_refuse(recorder, call, UPDATE_VUID("pipeline-09020"),
                           "%s was created without VkComputePipelineIndirectBufferInfoNV.",
                           tuff_describe(object).text);
    return recorder->error == VK_SUCCESS;
}

void tuff_CmdUpdatePipelineIndirectBufferNV(VkCommandBuffer commandBuffer,
                                            VkPipelineBindPoint pipelineBindPoint,
                                            VkPipeline pipeline)
{
    static const char call[] = "vkCmdUpdatePipelineIndirectBufferNV";
    struct tuff_command_buffer *recorder =
        tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, call);
    struct tuff_pipeline *self = tuff_pipeline_from_handle(pipeline);
    if (!recorder || !check_update(recorder, call, pipelineBindPoint, self))
        return;

    const struct tuff_pipeline_metadata metadata = tuff_metadata_make(
        recorder->object.registry->engine->salt, self->executable.kernels[TUFF_COMPUTE_SHADER]);
    void *destination = tuff_record_address_range(
        recorder, self->indirect.metadata, sizeof metadata, call, UPDATE_VUID("pipeline-09020"));
    if (destination && tuff_record_reference(recorder, &self->executable.object))
        tuff_record_write(recorder, &tuff_save_pipeline_type, destination, &metadata,
                          sizeof metadata);
}

void tuff_GetGeneratedCommandsMemoryRequirementsNV(
    VkDevice device, const VkGeneratedCommandsMemoryRequirementsInfoNV *pInfo,
    VkMemoryRequirements2 *pMemoryRequirements)
{
    tuff_preprocess_requirements_fill((struct tuff_commands_layout *)pInfo->indirectCommandsLayout,
                                      pInfo->maxSequencesCount, pMemoryRequirements);
}

static bool resolve_stream(const struct tuff_generated_call *call, VkBuffer buffer, uint64_t offset,
                           const char *vuid, struct tuff_stream *stream)
{
    stream->data = tuff_record_buffer_range(call->recorder, buffer, offset, 0, call->name, vuid);
    stream->size = tuff_buffer_rest(buffer, offset);
    return stream->data != NULL;
}

static bool resolve_groups(struct tuff_generated_call *call, VkPipeline pipeline)
{
    const struct tuff_graphics_pipeline *groups = call->groups =
        tuff_graphics_pipeline_of(pipeline);
    if (!groups || !groups->shaders.linkage) {
        tuff_record_refuse(
            call->recorder, call->name, INFO_VUID("indirectCommandsLayout-02913"),
            "the layout has a shader-group token, but there is no graphics pipeline.");
        return false;
    }
    for (uint32_t i = 0; i < groups->group_count; i++) {
        if (tuff_is_borrowed_group(groups, i) &&
            !tuff_record_lender(call->recorder, groups, i, call->name))
            return false;
    }
    return tuff_record_reference(call->recorder,
                                 &tuff_pipeline_from_handle(pipeline)->executable.object);
}

static bool resolve_inputs(struct tuff_generated_call *call, const VkGeneratedCommandsInfoNV *info)
{
    if (info->streamCount != call->layout->sequence.stream_count) {
        tuff_record_refuse(call->recorder, call->name, INFO_VUID("streamCount-02916"),
                           "there are %u streams, but the layout has %u.", info->streamCount,
                           call->layout->sequence.stream_count);
        return false;
    }
    if (call->layout->sequence.kernel_source == TUFF_KERNEL_BY_GROUP &&
        !resolve_groups(call, info->pipeline))
        return false;
    for (uint32_t i = 0; i < info->streamCount; i++) {
        if (!resolve_stream(call, info->pStreams[i].buffer, info->pStreams[i].offset, NULL,
                            &call->streams[i]))
            return false;
    }
    if (call->layout->is_indexed &&
        !resolve_stream(call, info->sequencesIndexBuffer, info->sequencesIndexOffset,
                        INFO_VUID("sequencesIndexBuffer-02924"), &call->indices))
        return false;
    if (info->sequencesCountBuffer)
        call->count = tuff_record_buffer_range(call->recorder, info->sequencesCountBuffer,
                                               info->sequencesCountOffset, sizeof(uint32_t),
                                               call->name, NULL);
    return call->recorder->error == VK_SUCCESS;
}

static bool resolve(VkCommandBuffer handle, const char *name, const VkGeneratedCommandsInfoNV *info,
                    struct tuff_generated_call *call)
{
    *call = (struct tuff_generated_call){
        .recorder = tuff_recorder(handle, VK_QUEUE_COMPUTE_BIT, name),
        .name = name,
        .layout = (struct tuff_commands_layout *)info->indirectCommandsLayout,
        .max_count = info->sequencesCount,
        .fallback = (struct tuff_executable *)info->pipeline,
    };
    if (!call->recorder)
        return false;
    if (info->preprocessOffset % sizeof(uint32_t) != 0) {
        tuff_record_refuse(call->recorder, name, INFO_VUID("preprocessOffset-02919"),
                           "the preprocess offset is not a multiple of 4.");
        return false;
    }
    const uint64_t size =
        tuff_generated_call_check(call, info->preprocessSize, INFO_VUID("sequencesCount-02917"),
                                  INFO_VUID("preprocessSize-02920"));
    if (size)
        call->preprocess_buffer =
            tuff_record_buffer_range(call->recorder, info->preprocessBuffer, info->preprocessOffset,
                                     size, name, INFO_VUID("preprocessSize-02920"));
    return call->preprocess_buffer && resolve_inputs(call, info);
}

void tuff_CmdPreprocessGeneratedCommandsNV(VkCommandBuffer commandBuffer,
                                           const VkGeneratedCommandsInfoNV *pGeneratedCommandsInfo)
{
    struct tuff_generated_call call;
    if (resolve(commandBuffer, TYPES.explicit_preprocess.call, pGeneratedCommandsInfo, &call))
        tuff_record_preprocess(&call, &TYPES);
}

void tuff_CmdExecuteGeneratedCommandsNV(VkCommandBuffer commandBuffer, VkBool32 isPreprocessed,
                                        const VkGeneratedCommandsInfoNV *pGeneratedCommandsInfo)
{
    struct tuff_generated_call call;
    if (resolve(commandBuffer, TYPES.dispatch.call, pGeneratedCommandsInfo, &call))
        tuff_record_execute(&call, &TYPES, isPreprocessed);
}
