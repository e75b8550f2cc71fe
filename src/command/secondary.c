/* Executing secondary command buffers, which may nest. */
#include "runtime/queue/control.h"
#include "src/command/command_buffer.h"

static const char CALL[] = "vkCmdExecuteCommands";

static bool check_secondary(struct tuff_command_buffer *buffer,
                            const struct tuff_command_buffer *secondary)
{
    const struct tuff_object *object = &secondary->object;
    struct tuff_verdict verdict;
    if (secondary->level != VK_COMMAND_BUFFER_LEVEL_SECONDARY)
        tuff_record_refuse(buffer, CALL, "VUID-vkCmdExecuteCommands-pCommandBuffers-00088",
                           "%s is not a secondary.", tuff_describe(object).text);
    else if (!tuff_command_buffer_can_run(secondary, &verdict))
        tuff_record_refuse(buffer, CALL, "VUID-vkCmdExecuteCommands-pCommandBuffers-00089", "%s %s",
                           tuff_describe(object).text, verdict.text);
    else if (secondary->pool->family != buffer->pool->family)
        tuff_record_refuse(buffer, CALL, "VUID-vkCmdExecuteCommands-pCommandBuffers-00094",
                           "%s belongs to queue family %u, not %u.", tuff_describe(object).text,
                           secondary->pool->family, buffer->pool->family);
    else if (tuff_command_buffer_is_protected(secondary) !=
             tuff_command_buffer_is_protected(buffer))
        tuff_record_refuse(buffer, CALL,
                           tuff_command_buffer_is_protected(buffer)
                               ? "VUID-vkCmdExecuteCommands-commandBuffer-01820"
                               : "VUID-vkCmdExecuteCommands-commandBuffer-01821",
                           "either it and %s must be protected, or neither.",
                           tuff_describe(object).text);
    else if (buffer->pass.kind != TUFF_NO_PASS && secondary->pass.kind == TUFF_NO_PASS)
        tuff_record_refuse(buffer, CALL, "VUID-vkCmdExecuteCommands-pCommandBuffers-00096",
                           "a render pass is active, but %s was begun without "
                           "VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT.",
                           tuff_describe(object).text);
    else if (buffer->pass.kind == TUFF_NO_PASS && secondary->pass.kind != TUFF_NO_PASS)
        tuff_record_refuse(buffer, CALL, "VUID-vkCmdExecuteCommands-pCommandBuffers-00100",
                           "%s continues a render pass, but none is active.",
                           tuff_describe(object).text);
    else if (secondary->nesting_level > TUFF_MAX_NESTING_LEVEL)
        tuff_record_refuse(buffer, CALL, "VUID-vkCmdExecuteCommands-nestedCommandBuffer-09376",
                           "%s is nested deeper than maxCommandBufferNestingLevel.",
                           tuff_describe(object).text);
    return buffer->error == VK_SUCCESS;
}

/* Without simultaneous use a secondary belongs to the last command buffer that recorded it. */
static bool claim_secondary(struct tuff_command_buffer *buffer,
                            const struct tuff_command_buffer *secondary)
{
    const struct tuff_object *object = &secondary->object;
    struct tuff_tracker *tracker = atomic_load(&object->tracker);
    if (tracker->usage & VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT)
        return true;
    if (tuff_references_find(&buffer->references, tracker))
        return tuff_tolerate(object, CALL, "VUID-vkCmdExecuteCommands-pCommandBuffers-00092",
                             "%s lacks simultaneous use, but is recorded twice into %s.",
                             tuff_describe(object).text, tuff_describe(&buffer->object).text);
    if (tuff_object_is_pending(object) &&
        !tuff_tolerate(object, CALL, "VUID-vkCmdExecuteCommands-pCommandBuffers-00091",
                       "%s lacks simultaneous use, but is recorded while it is pending.",
                       tuff_describe(object).text))
        return false;
    atomic_fetch_add(&tracker->revision, 1);
    return true;
}

/* The primary takes on all that its secondaries depend on, so submission needs no recursion. */
static void inherit_references(struct tuff_command_buffer *buffer,
                               const struct tuff_references *inherited)
{
    struct tuff_references *references = &buffer->references;
    for (uint32_t i = 0; i < inherited->capacity; i++) {
        const struct tuff_reference *source = &inherited->places[i];
        if (!source->tracker)
            continue;
        struct tuff_reference *reference = tuff_references_find(references, source->tracker);
        if (!reference) {
            reference = tuff_record_new_reference(buffer, source->tracker);
            if (!reference)
                return;
            reference->revision = source->revision;
        }
        reference->binding_mask |= source->binding_mask;
    }
    for (struct tuff_shared_range *range = inherited->shared_ranges; range; range = range->next)
        tuff_record_shared_range(buffer, range->address, range->size, range->owner);
}

void tuff_CmdExecuteCommands(VkCommandBuffer commandBuffer, uint32_t commandBufferCount,
                             const VkCommandBuffer *pCommandBuffers)
{
    struct tuff_command_buffer *buffer = tuff_recorder(commandBuffer, VK_QUEUE_TRANSFER_BIT, CALL);
    for (uint32_t i = 0; buffer && i < commandBufferCount; i++) {
        struct tuff_command_buffer *secondary = tuff_command_buffer_from_handle(pCommandBuffers[i]);
        if (!check_secondary(buffer, secondary))
            return;
        if (!claim_secondary(buffer, secondary)) {
            tuff_record_error(buffer, VK_ERROR_VALIDATION_FAILED);
            return;
        }

        tuff_record_reference(buffer, &secondary->object);
        inherit_references(buffer, &secondary->references);
        buffer->nesting_level =
            (uint32_t)tuff_max(buffer->nesting_level, secondary->nesting_level + 1);
        struct tuff_call_command *command = tuff_record(buffer, &tuff_call_type, sizeof *command);
        if (command)
            command->first = secondary->first;
    }
}
