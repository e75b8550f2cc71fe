/* Begins and ends transform feedback. */
#include "src/graphics/graphics_bindings.h"
#include "src/memory/buffer.h"

struct counters {
    uint32_t first, count;
    const VkBuffer *buffers;
    const VkDeviceSize *offsets;
};

static bool check(struct tuff_command_buffer *recorder, const char *call, bool begins,
                  struct counters counters)
{
    if (recorder->pass.kind == TUFF_NO_PASS)
        tuff_record_refuse(recorder, call, "VUID-vkCmdBeginTransformFeedbackEXT-renderpass",
                           "no render pass is active. Begin one first.");
    else if (recorder->graphics->captures == begins)
        tuff_record_refuse(recorder, call,
                           begins ? "VUID-vkCmdBeginTransformFeedbackEXT-None-02367"
                                  : "VUID-vkCmdEndTransformFeedbackEXT-None-02375",
                           "transform feedback is %s active.", begins ? "already" : "not");
    else if (!tuff_range_fits(counters.first, counters.count, TUFF_MAX_FEEDBACK_BUFFERS))
        tuff_record_refuse(recorder, call, "VUID-vkCmdBeginTransformFeedbackEXT-firstCounter-09630",
                           "the counters reach past maxTransformFeedbackBuffers.");
    return recorder->error == VK_SUCCESS;
}

static void record_feedback(VkCommandBuffer handle, const struct tuff_command_type *type,
                            struct counters counters)
{
    const bool begins = type == &tuff_begin_feedback_type;
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(handle, type->call);
    struct tuff_feedback_command *command =
        recorder && check(recorder, type->call, begins, counters)
            ? tuff_record(recorder, type, sizeof *command)
            : NULL;
    if (!command)
        return;
    recorder->graphics->captures = begins;
    for (uint32_t i = 0; i < TUFF_MAX_FEEDBACK_BUFFERS; i++) {
        const struct tuff_vertex_buffer bound = recorder->graphics->feedback_buffers[i];
        command->buffers[i] = (struct tuff_feedback_buffer){(uint8_t *)bound.data, bound.size};
    }
    for (uint32_t i = 0; counters.buffers && i < counters.count; i++) {
        if (counters.buffers[i])
            command->buffers[counters.first + i].counter = tuff_record_buffer_range(
                recorder, counters.buffers[i], counters.offsets ? counters.offsets[i] : 0,
                sizeof(uint32_t), type->call,
                "VUID-vkCmdBeginTransformFeedbackEXT-pCounterBufferOffsets-02370");
    }
}

void tuff_CmdBeginTransformFeedbackEXT(VkCommandBuffer commandBuffer, uint32_t firstCounterBuffer,
                                       uint32_t counterBufferCount, const VkBuffer *pCounterBuffers,
                                       const VkDeviceSize *pCounterBufferOffsets)
{
    record_feedback(commandBuffer, &tuff_begin_feedback_type,
                    (struct counters){firstCounterBuffer, counterBufferCount, pCounterBuffers,
                                      pCounterBufferOffsets});
}

void tuff_CmdEndTransformFeedbackEXT(VkCommandBuffer commandBuffer, uint32_t firstCounterBuffer,
                                     uint32_t counterBufferCount, const VkBuffer *pCounterBuffers,
                                     const VkDeviceSize *pCounterBufferOffsets)
{
    record_feedback(commandBuffer, &tuff_end_feedback_type,
                    (struct counters){firstCounterBuffer, counterBufferCount, pCounterBuffers,
                                      pCounterBufferOffsets});
}
