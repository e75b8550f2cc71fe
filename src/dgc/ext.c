/* VK_EXT_device_generated_commands: addresses in, engine records out. */
#include "src/dgc/record.h"
#include "src/memory/buffer.h"

#define INFO_VUID(rule) "VUID-VkGeneratedCommandsInfoEXT-" rule

static const struct tuff_generated_types TYPES = {
    TUFF_GENERATED_TYPES("EXT"),
    "VUID-vkCmdPreprocessGeneratedCommandsEXT-pGeneratedCommandsInfo-11082",
    "VUID-vkCmdExecuteGeneratedCommandsEXT-isPreprocessed-11046",
};

void tuff_GetGeneratedCommandsMemoryRequirementsEXT(
    VkDevice device, const VkGeneratedCommandsMemoryRequirementsInfoEXT *pInfo,
    VkMemoryRequirements2 *pMemoryRequirements)
{
    tuff_preprocess_requirements_fill((struct tuff_commands_layout *)pInfo->indirectCommandsLayout,
                                      pInfo->maxSequenceCount, pMemoryRequirements);
}

static struct tuff_executable *find_chained_executable(const VkGeneratedCommandsInfoEXT *info)
{
    const VkGeneratedCommandsPipelineInfoEXT *pipeline =
        TUFF_CHAIN_FIND(info, GENERATED_COMMANDS_PIPELINE_INFO_EXT);
    const VkGeneratedCommandsShaderInfoEXT *shaders =
        TUFF_CHAIN_FIND(info, GENERATED_COMMANDS_SHADER_INFO_EXT);
    if (pipeline)
        return (struct tuff_executable *)pipeline->pipeline;
    return shaders && shaders->shaderCount ? (struct tuff_executable *)shaders->pShaders[0] : NULL;
}

static bool resolve_inputs(struct tuff_generated_call *call, const VkGeneratedCommandsInfoEXT *info)
{
    struct tuff_command_buffer *recorder = call->recorder;
    if (call->layout->sequence.kernel_source != TUFF_KERNEL_BOUND) {
        call->set = tuff_execution_set_from_handle(info->indirectExecutionSet);
        if (!call->set) {
            tuff_record_refuse(recorder, call->name, INFO_VUID("indirectCommandsLayout-11083"),
                               "the layout has an execution-set token, but there is no set.");
            return false;
        }
        tuff_record_reference(recorder, &call->set->object);
    }

    call->streams[0].size = info->indirectAddressSize;
    call->streams[0].data =
        tuff_record_address_range(recorder, info->indirectAddress, info->indirectAddressSize,
                                  call->name, INFO_VUID("indirectAddress-parameter"));
    if (call->streams[0].data && info->sequenceCountAddress)
        call->count =
            tuff_record_address_range(recorder, info->sequenceCountAddress, sizeof(uint32_t),
                                      call->name, INFO_VUID("sequenceCountAddress-parameter"));
    return recorder->error == VK_SUCCESS;
}

static bool resolve(VkCommandBuffer handle, const char *name,
                    const VkGeneratedCommandsInfoEXT *info, struct tuff_generated_call *call)
{
    *call = (struct tuff_generated_call){
        .recorder = tuff_recorder(handle, VK_QUEUE_COMPUTE_BIT, name),
        .name = name,
        .layout = (struct tuff_commands_layout *)info->indirectCommandsLayout,
        .max_count = info->maxSequenceCount,
        .max_draw_count = info->maxDrawCount,
        .fallback = find_chained_executable(info),
    };
    if (!call->recorder)
        return false;
    if (info->preprocessAddress % sizeof(uint32_t) != 0) {
        tuff_record_refuse(call->recorder, name, NULL,
                           "the preprocess address is not a multiple of 4.");
        return false;
    }
    const uint64_t size =
        tuff_generated_call_check(call, info->preprocessSize, INFO_VUID("maxSequenceCount-11067"),
                                  INFO_VUID("preprocessSize-11071"));
    if (size)
        call->preprocess_buffer =
            tuff_record_address_range(call->recorder, info->preprocessAddress, size, name,
                                      INFO_VUID("preprocessAddress-11063"));
    return call->preprocess_buffer && resolve_inputs(call, info);
}

/* Packets hold only what the tokens say. The state that they run in is taken when they execute,
 * where it must be the same, so the state command buffer is not read. */
void tuff_CmdPreprocessGeneratedCommandsEXT(
    VkCommandBuffer commandBuffer, const VkGeneratedCommandsInfoEXT *pGeneratedCommandsInfo,
    VkCommandBuffer stateCommandBuffer)
{
    struct tuff_generated_call call;
    if (resolve(commandBuffer, TYPES.explicit_preprocess.call, pGeneratedCommandsInfo, &call))
        tuff_record_preprocess(&call, &TYPES);
}

void tuff_CmdExecuteGeneratedCommandsEXT(VkCommandBuffer commandBuffer, VkBool32 isPreprocessed,
                                         const VkGeneratedCommandsInfoEXT *pGeneratedCommandsInfo)
{
    struct tuff_generated_call call;
    if (resolve(commandBuffer, TYPES.dispatch.call, pGeneratedCommandsInfo, &call))
        tuff_record_execute(&call, &TYPES, isPreprocessed);
}
