/* The lifecycle of a command buffer. */
#include "src/command/command_buffer.h"

#include "runtime/base/trace.h"
#include "src/command/subpass.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Takes over the records if the application drops them while they run. It is set aside when
 * recording begins, because freeing a command buffer cannot fail. */
struct tuff_orphan {
    struct tuff_remains remains;
    struct tuff_arena arena;
    VkAllocationCallbacks allocator;
};

static const struct tuff_object_class command_buffer_class = {
    .type = VK_OBJECT_TYPE_COMMAND_BUFFER,
    .noun = "command buffer",
};

void tuff_command_buffer_trace(const struct tuff_command_buffer *buffer, const char *state)
{
    if (tuff_is_tracing())
        tuff_trace_instant("state", state, tuff_describe(&buffer->object).text);
}

static void release_orphan(struct tuff_remains *remains)
{
    struct tuff_orphan orphan = *TUFF_CONTAINER_OF(remains, struct tuff_orphan, remains);
    struct tuff_block_pool blocks = {.allocator = &orphan.allocator};
    tuff_arena_reset(&orphan.arena, &blocks);
    tuff_block_pool_trim(&blocks);
}

static void drop_recording(struct tuff_command_buffer *buffer, bool is_pending, enum tuff_fate fate)
{
    tuff_tracker_detach(&buffer->object, fate);
    tuff_references_clear(&buffer->references);
    if (is_pending) {
        *buffer->orphan = (struct tuff_orphan){
            .remains.release = release_orphan,
            .arena = buffer->arena,
            .allocator = *buffer->pool->blocks.allocator,
        };
        tuff_registry_keep_until_idle(buffer->object.registry, &buffer->orphan->remains);
        buffer->arena = (struct tuff_arena){0};
    }
    tuff_arena_reset(&buffer->arena, &buffer->pool->blocks);
    tuff_command_buffer_trace(buffer, fate == TUFF_FATE_DESTROYED ? "freed" : "initial");
    buffer->state = TUFF_STATE_INITIAL;
    buffer->accepts = 0;
}

struct tuff_command_buffer *tuff_command_buffer_create(struct tuff_command_pool *pool,
                                                       VkCommandBufferLevel level)
{
    struct tuff_command_buffer *buffer =
        tuff_alloc(&pool->object.allocator, sizeof *buffer, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!buffer)
        return NULL;
    memset(buffer, 0, offsetof(struct tuff_command_buffer, bindings));
    tuff_object_init(&buffer->object, &command_buffer_class, pool->object.registry,
                     &pool->object.allocator);
    if (!tuff_tracker_of(&buffer->object)) {
        tuff_object_destroy(buffer, NULL);
        return NULL;
    }
    buffer->pool = pool;
    buffer->level = level;
    tuff_list_push_front(&pool->buffers, &buffer->link);
    return buffer;
}

void tuff_command_buffer_destroy(struct tuff_command_buffer *buffer, const char *call,
                                 const char *vuid)
{
    const bool is_pending = tuff_object_is_pending(&buffer->object);
    if (is_pending)
        tuff_report_pending(&buffer->object, call, vuid);
    drop_recording(buffer, is_pending, TUFF_FATE_DESTROYED);
    tuff_list_remove(&buffer->link);
    tuff_object_destroy(buffer, NULL);
}

VkResult tuff_command_buffer_reset(struct tuff_command_buffer *buffer, const char *call,
                                   const char *vuid)
{
    const struct tuff_device *device = tuff_device_of(&buffer->object);
    const bool is_pending = tuff_object_is_pending(&buffer->object);
    if (is_pending) {
        tuff_report_pending(&buffer->object, call, vuid);
        if (device->registry.is_strict && !tuff_engine_is_lost(&device->engine))
            return VK_ERROR_VALIDATION_FAILED;
    }
    drop_recording(buffer, is_pending, TUFF_FATE_RESET);
    return VK_SUCCESS;
}

static bool may_reset_alone(const struct tuff_command_buffer *buffer, const char *call,
                            const char *vuid)
{
    return (buffer->pool->flags & VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT) ||
           tuff_tolerate(&buffer->object, call, vuid,
                         "%s is reset on its own, but its pool was created without "
                         "VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT.",
                         tuff_describe(&buffer->object).text);
}

/* The blocks go back to the pool with or without the flag: that is as quick as keeping them. */
VkResult tuff_ResetCommandBuffer(VkCommandBuffer commandBuffer, VkCommandBufferResetFlags flags)
{
    static const char call[] = "vkResetCommandBuffer";
    struct tuff_command_buffer *buffer = tuff_command_buffer_from_handle(commandBuffer);
    if (!may_reset_alone(buffer, call, "VUID-vkResetCommandBuffer-commandBuffer-00046"))
        return VK_ERROR_VALIDATION_FAILED;
    return tuff_command_buffer_reset(buffer, call, "VUID-vkResetCommandBuffer-commandBuffer-00045");
}

static VkResult start_recording(struct tuff_command_buffer *buffer, VkCommandBufferUsageFlags usage)
{
    struct tuff_tracker *tracker = tuff_tracker_of(&buffer->object);
    buffer->orphan =
        tuff_arena_alloc(&buffer->arena, &buffer->pool->blocks, sizeof *buffer->orphan);
    if (!tracker || !buffer->orphan) {
        drop_recording(buffer, false, TUFF_FATE_RESET);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }

    tracker->usage = usage;
    tuff_command_buffer_trace(buffer, "recording");
    buffer->state = TUFF_STATE_RECORDING;
    buffer->accepts = tuff_queue_families[buffer->pool->family].queueFlags;
    buffer->error = VK_SUCCESS;
    buffer->first = NULL;
    buffer->end = &buffer->first;
    buffer->references.noted_since = atomic_load(&buffer->object.registry->engine->clock);
    buffer->nesting_level = 0;
    buffer->active_queries = 0;
    buffer->is_conditional = false;
    buffer->pass = (struct tuff_pass_scope){TUFF_NO_PASS};
    buffer->graphics = NULL;
    tuff_bindings_clear(&buffer->bindings);
    return VK_SUCCESS;
}

/* The primary binds the same heaps, and so answers for their memory. */
static void inherit_heaps(struct tuff_bindings *bindings,
                          const VkCommandBufferInheritanceInfo *inheritance)
{
    const VkCommandBufferInheritanceDescriptorHeapInfoEXT *heaps =
        TUFF_CHAIN_FIND(inheritance, COMMAND_BUFFER_INHERITANCE_DESCRIPTOR_HEAP_INFO_EXT);
    if (heaps && heaps->pResourceHeapBindInfo)
        tuff_bindings_put_range(bindings, VK_SHADER_STAGE_ALL, TUFF_RESOURCE_HEAP_SET,
                                heaps->pResourceHeapBindInfo->heapRange);
    if (heaps && heaps->pSamplerHeapBindInfo)
        tuff_bindings_put_range(bindings, VK_SHADER_STAGE_ALL, TUFF_SAMPLER_HEAP_SET,
                                heaps->pSamplerHeapBindInfo->heapRange);
}

/* Its draws go to whichever pass is open when they are replayed. */
static struct tuff_pass_scope inherit_pass(const VkCommandBufferInheritanceInfo *inheritance)
{
    const struct tuff_render_pass *pass = tuff_render_pass_from_handle(inheritance->renderPass);
    const VkCommandBufferInheritanceRenderingInfo *rendering =
        TUFF_CHAIN_FIND(inheritance, COMMAND_BUFFER_INHERITANCE_RENDERING_INFO);
    struct tuff_pass_scope scope = {
        TUFF_INHERITED_PASS,
        .inherited_locations = tuff_color_locations(
            pass ? NULL : TUFF_CHAIN_FIND(inheritance, RENDERING_ATTACHMENT_LOCATION_INFO))};
    if (pass && inheritance->subpass < pass->subpass_count)
        scope.view_mask = pass->subpasses[inheritance->subpass].view_mask;
    else if (rendering)
        scope.view_mask = rendering->viewMask;
    return scope;
}

/* Inheritance needs no record: a secondary runs in its primary's queries and conditions. */
static void inherit(struct tuff_command_buffer *buffer, const VkCommandBufferBeginInfo *info)
{
    inherit_heaps(&buffer->bindings, info->pInheritanceInfo);
    if (info->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT)
        buffer->pass = inherit_pass(info->pInheritanceInfo);
}

VkResult tuff_BeginCommandBuffer(VkCommandBuffer commandBuffer,
                                 const VkCommandBufferBeginInfo *pBeginInfo)
{
    static const char call[] = "vkBeginCommandBuffer";
    static const char state_vuid[] = "VUID-vkBeginCommandBuffer-commandBuffer-00049";
    struct tuff_command_buffer *buffer = tuff_command_buffer_from_handle(commandBuffer);
    if (buffer->state == TUFF_STATE_RECORDING &&
        tuff_references_check(&buffer->references, tuff_device_of(&buffer->object)).kind !=
            TUFF_FLAW_INVALID)
        return tuff_refuse(&buffer->object, call, state_vuid,
                           "%s is already recording. End it or reset it first.",
                           tuff_describe(&buffer->object).text);

    if (buffer->state != TUFF_STATE_INITIAL) {
        if (!may_reset_alone(buffer, call, "VUID-vkBeginCommandBuffer-commandBuffer-00050"))
            return VK_ERROR_VALIDATION_FAILED;
        const VkResult result = tuff_command_buffer_reset(buffer, call, state_vuid);
        if (result != VK_SUCCESS)
            return result;
    }
    const VkResult result = start_recording(buffer, pBeginInfo->flags);
    if (buffer->level == VK_COMMAND_BUFFER_LEVEL_SECONDARY && pBeginInfo->pInheritanceInfo)
        inherit(buffer, pBeginInfo);
    return result;
}

static void check_nothing_is_open(struct tuff_command_buffer *buffer)
{
    static const char call[] = "vkEndCommandBuffer";
    const struct tuff_flaw flaw =
        tuff_references_check(&buffer->references, tuff_device_of(&buffer->object));
    if (flaw.kind == TUFF_FLAW_INVALID)
        tuff_record_refuse(buffer, call, "VUID-vkEndCommandBuffer-commandBuffer-00059",
                           "recording became invalid: %s. Record it again.",
                           tuff_flaw_explain(flaw).text);
    else if (buffer->pass.kind == TUFF_DYNAMIC_PASS || buffer->pass.kind == TUFF_SUBPASS)
        tuff_record_refuse(buffer, call, "VUID-vkEndCommandBuffer-commandBuffer-00060",
                           "a render pass is still active. End it first.");
    else if (buffer->active_queries)
        tuff_record_refuse(buffer, call, "VUID-vkEndCommandBuffer-commandBuffer-00061",
                           "a query is still active. End it first.");
    else if (buffer->is_conditional)
        tuff_record_refuse(buffer, call, "VUID-vkEndCommandBuffer-None-01978",
                           "conditional rendering is still active. End it first.");
}

VkResult tuff_EndCommandBuffer(VkCommandBuffer commandBuffer)
{
    struct tuff_command_buffer *buffer = tuff_command_buffer_from_handle(commandBuffer);
    if (buffer->state != TUFF_STATE_RECORDING)
        return tuff_refuse(
            &buffer->object, "vkEndCommandBuffer", "VUID-vkEndCommandBuffer-commandBuffer-00059",
            "%s is not recording. Begin it first.", tuff_describe(&buffer->object).text);

    if (buffer->error == VK_SUCCESS)
        check_nothing_is_open(buffer);
    buffer->state = buffer->error == VK_SUCCESS ? TUFF_STATE_ENDED : TUFF_STATE_FAILED;
    tuff_command_buffer_trace(buffer, buffer->error == VK_SUCCESS ? "executable" : "invalid");
    buffer->accepts = 0;
    return buffer->error;
}

bool tuff_command_buffer_can_run(const struct tuff_command_buffer *buffer,
                                 struct tuff_verdict *verdict)
{
    static const char *const states[] = {
        [TUFF_STATE_INITIAL] = "is in the initial state. Record it first.",
        [TUFF_STATE_RECORDING] = "is still recording. End it first.",
        [TUFF_STATE_FAILED] = "is invalid: recording it failed. Record it again.",
    };
    const char *problem = states[buffer->state];
    if (!problem && atomic_load(&atomic_load(&buffer->object.tracker)->fate) != TUFF_FATE_ALIVE)
        problem = "is invalid: it was recorded for a one-time submit, and has been submitted. "
                  "Record it again.";
    if (problem) {
        snprintf(verdict->text, sizeof verdict->text, "%s", problem);
        return false;
    }

    verdict->flaw = tuff_references_check(&buffer->references, tuff_device_of(&buffer->object));
    if (verdict->flaw.kind != TUFF_FLAW_INVALID)
        return true;
    snprintf(verdict->text, sizeof verdict->text, "is invalid: %s. Record it again.",
             tuff_flaw_explain(verdict->flaw).text);
    return false;
}

void tuff_explain_unrecordable(struct tuff_command_buffer *buffer, const char *call)
{
    char vuid[128];
    if (buffer->state != TUFF_STATE_RECORDING) {
        snprintf(vuid, sizeof vuid, "VUID-%s-commandBuffer-recording", call);
        tuff_refuse(&buffer->object, call, vuid, "%s is not recording. Begin it first.",
                    tuff_describe(&buffer->object).text);
    } else if (buffer->error == VK_SUCCESS) {
        snprintf(vuid, sizeof vuid, "VUID-%s-commandBuffer-cmdpool", call);
        tuff_record_refuse(buffer, call, vuid, "queue family %u cannot run this command.",
                           buffer->pool->family);
    }
}

void tuff_record_error(struct tuff_command_buffer *buffer, VkResult error)
{
    if (buffer->error == VK_SUCCESS)
        buffer->error = error;
    buffer->accepts = 0;
}

void tuff_record_refuse(struct tuff_command_buffer *buffer, const char *call, const char *vuid,
                        const char *format, ...)
{
    char cause[768];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    tuff_record_error(buffer, tuff_refuse(&buffer->object, call, vuid, "in %s, %s",
                                          tuff_describe(&buffer->object).text, cause));
}

struct tuff_reference *tuff_record_new_reference(struct tuff_command_buffer *buffer,
                                                 struct tuff_tracker *tracker)
{
    struct tuff_reference *reference =
        tracker ? tuff_references_add(&buffer->references, &buffer->arena, &buffer->pool->blocks,
                                      tracker)
                : NULL;
    if (!reference)
        tuff_record_error(buffer, VK_ERROR_OUT_OF_HOST_MEMORY);
    return reference;
}

bool tuff_record_shared_range(struct tuff_command_buffer *buffer, uint64_t address, uint64_t size,
                              struct tuff_tracker *owner)
{
    struct tuff_shared_range *range = owner ? tuff_record_data(buffer, sizeof *range) : NULL;
    if (!range) {
        tuff_record_error(buffer, VK_ERROR_OUT_OF_HOST_MEMORY);
        return false;
    }
    tuff_tracker_acquire(owner, TUFF_TRACKER_HOLD);
    *range = (struct tuff_shared_range){buffer->references.shared_ranges, address, size, owner};
    buffer->references.shared_ranges = range;
    return true;
}
