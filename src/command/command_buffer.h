/* A command buffer, and the helpers with which every vkCmd* records. Vulkan lets one thread at a
 * time use a pool and its buffers. */
#pragma once

#include "runtime/queue/replay.h"
#include "src/command/bindings.h"
#include "src/command/pass_scope.h"
#include "src/command/references.h"
#include "src/device/device.h"

/* The trackers complete this: they know whether the buffer is pending, and whether something has
 * invalidated it since it was ended. */
enum tuff_recording_state {
    TUFF_STATE_INITIAL,
    TUFF_STATE_RECORDING,
    TUFF_STATE_ENDED,
    TUFF_STATE_FAILED,
};

/* It owns its command buffers, and recycles the blocks that they record into. */
struct tuff_command_pool {
    struct tuff_object object;
    VkCommandPoolCreateFlags flags;
    uint32_t family;
    struct tuff_block_pool blocks;
    struct tuff_list buffers;
};
TUFF_DEFINE_HANDLE(tuff_command_pool, VkCommandPool)

struct tuff_graphics_bindings;
struct tuff_orphan;

struct tuff_command_buffer {
    struct tuff_object object;
    struct tuff_list link;
    struct tuff_command_pool *pool;
    VkCommandBufferLevel level;

    enum tuff_recording_state state;
    VkQueueFlags accepts; /* its family's flags while recording without an error, or else 0 */
    VkResult error;
    struct tuff_arena arena;
    struct tuff_orphan *orphan;
    const struct tuff_command *first;
    const struct tuff_command **end;
    struct tuff_references references;
    uint32_t nesting_level;
    uint32_t active_queries;
    bool is_conditional;
    struct tuff_pass_scope pass;
    struct tuff_graphics_bindings *graphics; /* in the arena, from the first graphics command */
    struct tuff_bindings bindings;
};
TUFF_DEFINE_HANDLE(tuff_command_buffer, VkCommandBuffer)

/* If the buffer is pending, `call` is reported with `vuid`, and the running work keeps its
 * records. Resetting then fails only with TUFF_DEBUG=strict. */
struct tuff_command_buffer *tuff_command_buffer_create(struct tuff_command_pool *pool,
                                                       VkCommandBufferLevel level);
void tuff_command_buffer_destroy(struct tuff_command_buffer *buffer, const char *call,
                                 const char *vuid);
VkResult tuff_command_buffer_reset(struct tuff_command_buffer *buffer, const char *call,
                                   const char *vuid);

/* `text` says why a buffer cannot run. If it can, `flaw` may still name lesser misuse. */
struct tuff_verdict {
    char text[320];
    struct tuff_flaw flaw;
};
bool tuff_command_buffer_can_run(const struct tuff_command_buffer *buffer,
                                 struct tuff_verdict *verdict);

static inline bool tuff_command_buffer_is_protected(const struct tuff_command_buffer *buffer)
{
    return buffer->pool->flags & VK_COMMAND_POOL_CREATE_PROTECTED_BIT;
}

/* For TUFF_DEBUG=trace. */
void tuff_command_buffer_trace(const struct tuff_command_buffer *buffer, const char *state);

/* Recording. */

__attribute__((cold)) void tuff_explain_unrecordable(struct tuff_command_buffer *buffer,
                                                     const char *call);

/* Every vkCmd* starts here. Returns NULL unless a command for that kind of queue can be recorded.
 */
static inline struct tuff_command_buffer *tuff_recorder(VkCommandBuffer handle, VkQueueFlags queue,
                                                        const char *call)
{
    struct tuff_command_buffer *buffer = tuff_command_buffer_from_handle(handle);
    if (TUFF_LIKELY(buffer->accepts & queue))
        return buffer;
    tuff_explain_unrecordable(buffer, call);
    return NULL;
}

/* The first error sticks, ends recording in effect, and is what vkEndCommandBuffer returns. */
__attribute__((cold)) void tuff_record_error(struct tuff_command_buffer *buffer, VkResult error);

/* Reports a command that cannot be recorded, and makes that the error. */
__attribute__((cold)) void tuff_record_refuse(struct tuff_command_buffer *buffer, const char *call,
                                              const char *vuid, const char *format, ...)
    TUFF_PRINTF(4);

/* Uninitialised memory that lasts as long as the recording, or NULL after recording the error. */
static inline void *tuff_record_data(struct tuff_command_buffer *buffer, size_t size)
{
    void *data = tuff_arena_alloc(&buffer->arena, &buffer->pool->blocks, size);
    if (TUFF_UNLIKELY(!data))
        tuff_record_error(buffer, VK_ERROR_OUT_OF_HOST_MEMORY);
    return data;
}

/* Appends a record, of which the caller fills all but the header. May return NULL likewise. */
static inline void *tuff_record(struct tuff_command_buffer *buffer,
                                const struct tuff_command_type *type, size_t size)
{
    struct tuff_command *command = tuff_record_data(buffer, size);
    if (TUFF_LIKELY(command)) {
        *command = (struct tuff_command){.type = type};
        *buffer->end = command;
        buffer->end = &command->next;
    }
    return command;
}

struct tuff_reference *tuff_record_new_reference(struct tuff_command_buffer *buffer,
                                                 struct tuff_tracker *tracker);

/* Makes the recording depend on the object. May return NULL likewise. */
static inline struct tuff_reference *tuff_record_reference(struct tuff_command_buffer *buffer,
                                                           struct tuff_object *object)
{
    struct tuff_tracker *tracker = tuff_tracker_of(object);
    struct tuff_reference *reference = tuff_references_find(&buffer->references, tracker);
    return TUFF_LIKELY(reference) ? reference : tuff_record_new_reference(buffer, tracker);
}

/* `owner` may be NULL, for a tracker that there was no memory for. Returns whether to go on. */
bool tuff_record_shared_range(struct tuff_command_buffer *buffer, uint64_t address, uint64_t size,
                              struct tuff_tracker *owner);

/* For the commands that Vulkan forbids in a protected command buffer. Returns whether to go on. */
static inline bool tuff_record_unprotected(struct tuff_command_buffer *buffer, const char *call,
                                           const char *vuid)
{
    if (TUFF_UNLIKELY(tuff_command_buffer_is_protected(buffer)))
        tuff_record_refuse(buffer, call, vuid,
                           "a protected command buffer cannot hold this command.");
    return !tuff_command_buffer_is_protected(buffer);
}
