/* The commands that draw. */
#include "src/graphics/draw.h"

#include "src/memory/buffer.h"

bool tuff_assume_null_indices(struct tuff_command_buffer *recorder, const char *call)
{
    if (tuff_device_of(&recorder->object)->features.maintenance6)
        recorder->graphics->indices = (struct tuff_indices){.bytes = sizeof(uint32_t), UINT32_MAX};
    else
        tuff_record_refuse(recorder, call, "VUID-vkCmdDrawIndexed-None-07312",
                           "no index buffer is bound.");
    return recorder->error == VK_SUCCESS;
}

__attribute__((always_inline)) static inline struct tuff_draw_command *
record_draw(struct tuff_command_buffer *recorder, const struct tuff_command_type *type,
            const char *call, size_t size, bool is_indexed)
{
    const struct tuff_graphics_bindings *graphics = recorder->graphics;
    if (!graphics->is_settled && !tuff_graphics_settle(recorder, call))
        return NULL;
    if (TUFF_UNLIKELY(is_indexed && !graphics->indices.bytes) &&
        !tuff_assume_null_indices(recorder, call))
        return NULL;
    struct tuff_draw_command *command = tuff_snapshot_for_draw(recorder, &graphics->shaders, call)
                                            ? tuff_record(recorder, type, size)
                                            : NULL;
    if (!command)
        return NULL;
    command->state = tuff_bound_draw_state(recorder);
    command->indices = is_indexed ? graphics->indices : (struct tuff_indices){0};
    return command;
}

void tuff_CmdDraw(VkCommandBuffer commandBuffer, uint32_t vertexCount, uint32_t instanceCount,
                  uint32_t firstVertex, uint32_t firstInstance)
{
    static const char call[] = "vkCmdDraw";
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(commandBuffer, call);
    struct tuff_draw_command *command =
        recorder ? record_draw(recorder, &tuff_draw_type, call, sizeof *command, false) : NULL;
    if (command)
        command->range =
            (struct tuff_draw_range){vertexCount, instanceCount, firstVertex, 0, firstInstance};
}

void tuff_CmdDrawIndexed(VkCommandBuffer commandBuffer, uint32_t indexCount, uint32_t instanceCount,
                         uint32_t firstIndex, int32_t vertexOffset, uint32_t firstInstance)
{
    static const char call[] = "vkCmdDrawIndexed";
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(commandBuffer, call);
    struct tuff_draw_command *command =
        recorder ? record_draw(recorder, &tuff_draw_indexed_type, call, sizeof *command, true)
                 : NULL;
    if (command)
        command->range = (struct tuff_draw_range){indexCount, instanceCount, firstIndex,
                                                  vertexOffset, firstInstance};
}

/* Returns room for the draws' indirect records, or NULL. */
static void *record_multi(VkCommandBuffer handle, const struct tuff_command_type *type,
                          uint32_t count, uint32_t record_size)
{
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(handle, type->call);
    struct tuff_draw_command *command =
        recorder
            ? record_draw(recorder, type, type->call, sizeof *command + (size_t)count * record_size,
                          type == &tuff_draw_multi_indexed_type)
            : NULL;
    if (!command)
        return NULL;
    command->indirect.records = (const uint8_t *)(command + 1);
    command->indirect.count = NULL;
    command->indirect.stride = record_size;
    command->indirect.most = count;
    return command + 1;
}

void tuff_CmdDrawMultiEXT(VkCommandBuffer commandBuffer, uint32_t drawCount,
                          const VkMultiDrawInfoEXT *pVertexInfo, uint32_t instanceCount,
                          uint32_t firstInstance, uint32_t stride)
{
    VkDrawIndirectCommand *records =
        record_multi(commandBuffer, &tuff_draw_multi_type, drawCount, sizeof *records);
    for (size_t i = 0; records && i < drawCount; i++) {
        const VkMultiDrawInfoEXT *info = (const void *)((const char *)pVertexInfo + i * stride);
        records[i] = (VkDrawIndirectCommand){info->vertexCount, instanceCount, info->firstVertex,
                                             firstInstance};
    }
}

void tuff_CmdDrawMultiIndexedEXT(VkCommandBuffer commandBuffer, uint32_t drawCount,
                                 const VkMultiDrawIndexedInfoEXT *pIndexInfo,
                                 uint32_t instanceCount, uint32_t firstInstance, uint32_t stride,
                                 const int32_t *pVertexOffset)
{
    VkDrawIndexedIndirectCommand *records =
        record_multi(commandBuffer, &tuff_draw_multi_indexed_type, drawCount, sizeof *records);
    for (size_t i = 0; records && i < drawCount; i++) {
        const VkMultiDrawIndexedInfoEXT *info =
            (const void *)((const char *)pIndexInfo + i * stride);
        records[i] = (VkDrawIndexedIndirectCommand){
            info->indexCount, instanceCount, info->firstIndex,
            pVertexOffset ? *pVertexOffset : info->vertexOffset, firstInstance};
    }
}

void tuff_CmdDrawIndirectByteCountEXT(VkCommandBuffer commandBuffer, uint32_t instanceCount,
                                      uint32_t firstInstance, VkBuffer counterBuffer,
                                      VkDeviceSize counterBufferOffset, uint32_t counterOffset,
                                      uint32_t vertexStride)
{
    const char *call = tuff_draw_captured_type.call;
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(commandBuffer, call);
    if (!recorder || !tuff_record_unprotected(
                         recorder, call, "VUID-vkCmdDrawIndirectByteCountEXT-commandBuffer-02646"))
        return;
    if (!vertexStride) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdDrawIndirectByteCountEXT-vertexStride-02289",
                           "vertexStride is 0.");
        return;
    }
    const void *counter = tuff_record_buffer_range(recorder, counterBuffer, counterBufferOffset,
                                                   sizeof(uint32_t), call, NULL);
    struct tuff_draw_captured_command *command =
        counter
            ? (void *)record_draw(recorder, &tuff_draw_captured_type, call, sizeof *command, false)
            : NULL;
    if (!command)
        return;
    command->draw.range =
        (struct tuff_draw_range){.instance_count = instanceCount, .first_instance = firstInstance};
    command->counter = counter;
    command->start = counterOffset;
    command->stride = vertexStride;
}

struct indirect_draws {
    const char *call;
    const char *range_vuid;
    bool is_indexed;
    VkBuffer buffer;
    uint64_t offset;
    uint32_t most, stride;
    bool is_counted;
    VkBuffer count_buffer;
    uint64_t count_offset;
};

/* Programs often give a maximum that the buffer has no room for, and count fewer. */
static uint32_t count_readable(const struct indirect_draws *draws, uint64_t record_size)
{
    const uint64_t rest = tuff_buffer_rest(draws->buffer, draws->offset);
    if (!draws->is_counted || draws->stride == 0 || rest < record_size)
        return draws->most;
    return (uint32_t)tuff_min(draws->most, (rest - record_size) / draws->stride + 1);
}

static void draw_indirect(VkCommandBuffer handle, const struct indirect_draws *draws)
{
    const char *call = draws->call;
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(handle, call);
    if (!recorder ||
        !tuff_record_unprotected(recorder, call, "VUID-vkCmdDrawIndirect-commandBuffer-02711"))
        return;
    const uint64_t record_size =
        draws->is_indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
    const uint32_t most = count_readable(draws, record_size);
    const uint8_t *records = NULL;
    if (most > 0)
        records = tuff_record_buffer_range(recorder, draws->buffer, draws->offset,
                                           (most - 1) * (uint64_t)draws->stride + record_size, call,
                                           draws->range_vuid);
    const void *count = NULL;
    if (records && draws->is_counted)
        count = tuff_record_buffer_range(recorder, draws->count_buffer, draws->count_offset,
                                         sizeof(uint32_t), call,
                                         "VUID-vkCmdDrawIndirectCount-countBufferOffset-04129");
    if (recorder->error != VK_SUCCESS)
        return;

    struct tuff_draw_command *command = record_draw(
        recorder, draws->is_indexed ? &tuff_draw_indexed_indirect_type : &tuff_draw_indirect_type,
        call, sizeof *command, draws->is_indexed);
    if (command) {
        command->indirect.records = records;
        command->indirect.count = count;
        command->indirect.stride = draws->stride;
        command->indirect.most = most;
    }
}

void tuff_CmdDrawIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                          uint32_t drawCount, uint32_t stride)
{
    const struct indirect_draws draws = {"vkCmdDrawIndirect",
                                         "VUID-vkCmdDrawIndirect-drawCount-00488",
                                         .is_indexed = false,
                                         buffer,
                                         offset,
                                         drawCount,
                                         stride};
    draw_indirect(commandBuffer, &draws);
}

void tuff_CmdDrawIndexedIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer,
                                 VkDeviceSize offset, uint32_t drawCount, uint32_t stride)
{
    const struct indirect_draws draws = {"vkCmdDrawIndexedIndirect",
                                         "VUID-vkCmdDrawIndexedIndirect-drawCount-00540",
                                         .is_indexed = true,
                                         buffer,
                                         offset,
                                         drawCount,
                                         stride};
    draw_indirect(commandBuffer, &draws);
}

void tuff_CmdDrawIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                               VkBuffer countBuffer, VkDeviceSize countBufferOffset,
                               uint32_t maxDrawCount, uint32_t stride)
{
    const struct indirect_draws draws = {"vkCmdDrawIndirectCount",
                                         "VUID-vkCmdDrawIndirectCount-maxDrawCount-03111",
                                         .is_indexed = false,
                                         buffer,
                                         offset,
                                         maxDrawCount,
                                         stride,
                                         .is_counted = true,
                                         countBuffer,
                                         countBufferOffset};
    draw_indirect(commandBuffer, &draws);
}

void tuff_CmdDrawIndexedIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer,
                                      VkDeviceSize offset, VkBuffer countBuffer,
                                      VkDeviceSize countBufferOffset, uint32_t maxDrawCount,
                                      uint32_t stride)
{
    const struct indirect_draws draws = {"vkCmdDrawIndexedIndirectCount",
                                         "VUID-vkCmdDrawIndexedIndirectCount-maxDrawCount-03143",
                                         .is_indexed = true,
                                         buffer,
                                         offset,
                                         maxDrawCount,
                                         stride,
                                         .is_counted = true,
                                         countBuffer,
                                         countBufferOffset};
    draw_indirect(commandBuffer, &draws);
}
