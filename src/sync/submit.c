/* Turns a submission into steps for the queue's thread. It is checked as it is built, and a
 * submission that fails changes nothing. */
#include "src/sync/submit.h"

#include "runtime/base/trace.h"
#include "src/command/command_buffer.h"
#include "src/device/fault.h"
#include "src/sync/fence.h"
#include "src/sync/semaphore.h"
#include "src/sync/wait.h"

/* The calls have the same rules under different names. */
struct rules {
    const char *call;
    const char *executable;
    const char *primary_idle;
    const char *secondary_idle;
    const char *family;
    const char *level;
    const char *signal_first;
    const char *fence_unsignalled;
    const char *fence_idle;
    const char *protected_queue;
    const char *all_protected;
    const char *none_protected;
};

static const struct rules SUBMIT_RULES = {
    "vkQueueSubmit",
    "VUID-vkQueueSubmit-pCommandBuffers-00070",
    "VUID-vkQueueSubmit-pCommandBuffers-00071",
    "VUID-vkQueueSubmit-pCommandBuffers-00073",
    "VUID-vkQueueSubmit-pCommandBuffers-00074",
    "VUID-VkSubmitInfo-pCommandBuffers-00075",
    "VUID-vkQueueSubmit-pWaitSemaphores-03238",
    "VUID-vkQueueSubmit-fence-00063",
    "VUID-vkQueueSubmit-fence-00064",
    "VUID-vkQueueSubmit-queue-06448",
    "VUID-VkSubmitInfo-pNext-04148",
    "VUID-VkSubmitInfo-pNext-04120",
};

static const struct rules SUBMIT2_RULES = {
    "vkQueueSubmit2",
    "VUID-vkQueueSubmit2-commandBuffer-03874",
    "VUID-vkQueueSubmit2-commandBuffer-03875",
    "VUID-vkQueueSubmit2-commandBuffer-03877",
    "VUID-vkQueueSubmit2-commandBuffer-03878",
    "VUID-VkCommandBufferSubmitInfo-commandBuffer-03890",
    "VUID-vkQueueSubmit2-semaphore-03873",
    "VUID-vkQueueSubmit2-fence-04894",
    "VUID-vkQueueSubmit2-fence-04895",
    "VUID-vkQueueSubmit2-queue-06447",
    "VUID-VkSubmitInfo2-flags-03886",
    "VUID-VkSubmitInfo2-flags-03887",
};

static const struct rules PRESENT_RULES = {
    "vkQueuePresentKHR",
    .signal_first = "VUID-vkQueuePresentKHR-pWaitSemaphores-03268",
};

/* Once `result` is an error, adding to it does nothing. */
struct builder {
    const struct rules *rules;
    struct tuff_queue *queue;
    struct tuff_device *device;
    struct tuff_submission *submission;
    VkResult result;
    bool is_protected; /* the batch that is being added */
    uint64_t traced_since;
};

static void refuse(struct builder *builder, const struct tuff_object *subject, const char *vuid,
                   const char *predicate)
{
    const struct tuff_message message = {
        .registry = &builder->device->registry,
        .severity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .call = builder->rules->call,
        .vuid = vuid,
        .subject = subject,
        .queue_label = tuff_queue_label(builder->queue),
    };
    tuff_message_send(&message, "%s %s", tuff_describe(subject).text, predicate);
    builder->result = VK_ERROR_VALIDATION_FAILED;
}

static struct builder begin(VkQueue handle, const struct rules *rules, size_t steps, size_t uses)
{
    struct tuff_queue *queue = tuff_queue_from_handle(handle);
    struct builder builder = {rules, queue, tuff_device_of(&queue->object)};
    builder.traced_since = tuff_is_tracing() ? tuff_now() : 0;
    if (rules != &PRESENT_RULES && !tuff_engine_is_lost(&builder.device->engine))
        tuff_fault_strikes(builder.device, TUFF_FAULT_LOST_AT_SUBMIT, rules->call);
    builder.result = tuff_device_status(builder.device);
    if (builder.result != VK_SUCCESS)
        return builder;
    tuff_queue_retire(queue);
    tuff_registry_release_remains(&builder.device->registry);

    /* One more of each, for the fence. */
    if (tuff_queue_thread_start(&queue->thread))
        builder.submission = tuff_submission_create(queue, steps + 1, uses + 1);
    builder.result = builder.submission ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
    return builder;
}

static void begin_batch(struct builder *builder, bool is_protected)
{
    builder->is_protected = is_protected;
    if (builder->result == VK_SUCCESS && is_protected &&
        !(builder->queue->flags & VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT))
        refuse(builder, &builder->queue->object, builder->rules->protected_queue,
               "is not protected-capable, but is given a protected batch.");
}

/* For the step that is added next. */
static void add_use(struct builder *builder, struct tuff_tracker *tracker)
{
    struct tuff_submission *submission = builder->submission;
    tuff_tracker_acquire(tracker, TUFF_TRACKER_USE);
    submission->uses[submission->use_count++] =
        (struct tuff_use){tracker, submission->steps_before + submission->list.count + 1};
}

static bool add_use_of(struct builder *builder, struct tuff_object *object)
{
    if (builder->result != VK_SUCCESS)
        return false;
    struct tuff_tracker *tracker = tuff_tracker_of(object);
    if (tracker)
        add_use(builder, tracker);
    else
        builder->result = VK_ERROR_OUT_OF_HOST_MEMORY;
    return tracker != NULL;
}

static void add_step(struct builder *builder, struct tuff_step step)
{
    struct tuff_step_list *list = &builder->submission->list;
    list->steps[list->count++] = step;
}

static void add_semaphore(struct builder *builder, enum tuff_step_kind kind, VkSemaphore handle,
                          uint64_t value)
{
    struct tuff_semaphore *semaphore = tuff_semaphore_from_handle(handle);
    if (!add_use_of(builder, &semaphore->object))
        return;
    if (semaphore->is_binary)
        value = 1 + atomic_fetch_add(kind == TUFF_STEP_WAIT ? &semaphore->waits_submitted
                                                            : &semaphore->signals_submitted,
                                     1);
    else if (kind == TUFF_STEP_SIGNAL)
        atomic_store_explicit(&semaphore->signals_submitted, value, memory_order_relaxed);
    add_step(builder, (struct tuff_step){kind, .timeline = &semaphore->timeline, .value = value});

    if (semaphore->is_binary && value > atomic_load(&semaphore->signals_submitted))
        refuse(builder, &semaphore->object, builder->rules->signal_first,
               "is binary and is waited for, but no signal for that wait has been submitted. "
               "Submit the signal first, or use a timeline semaphore.");
}

static void take_back_semaphores(const struct builder *builder)
{
    const struct tuff_step_list *list = &builder->submission->list;
    for (const struct tuff_step *step = list->steps; step < list->steps + list->count; step++) {
        if (step->kind == TUFF_STEP_EXECUTE)
            continue;
        struct tuff_semaphore *semaphore =
            TUFF_CONTAINER_OF(step->timeline, struct tuff_semaphore, timeline);
        if (semaphore->is_binary)
            atomic_fetch_sub(step->kind == TUFF_STEP_WAIT ? &semaphore->waits_submitted
                                                          : &semaphore->signals_submitted,
                             1);
    }
}

static bool is_busy_recording(const struct tuff_tracker *tracker)
{
    return tracker->class->type == VK_OBJECT_TYPE_COMMAND_BUFFER &&
           !(tracker->usage & VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT) &&
           tuff_tracker_is_pending(tracker);
}

static void check_command_buffer(struct builder *builder, const struct tuff_command_buffer *buffer)
{
    const struct rules *rules = builder->rules;
    const struct tuff_object *object = &buffer->object;
    struct tuff_verdict verdict;
    if (buffer->level != VK_COMMAND_BUFFER_LEVEL_PRIMARY)
        refuse(builder, object, rules->level, "is a secondary. Execute it from a primary.");
    else if (buffer->pool->family != builder->queue->family)
        refuse(builder, object, rules->family, "comes from a pool of another queue family.");
    else if (builder->is_protected && !tuff_command_buffer_is_protected(buffer))
        refuse(builder, object, rules->all_protected,
               "is unprotected, but its batch is protected.");
    else if (!builder->is_protected && tuff_command_buffer_is_protected(buffer))
        refuse(builder, object, rules->none_protected, "is protected, but its batch is not.");
    else if (!tuff_command_buffer_can_run(buffer, &verdict))
        refuse(builder, object, rules->executable, verdict.text);
    else if (is_busy_recording(atomic_load(&object->tracker)))
        refuse(builder, object, rules->primary_idle,
               "is still pending. Wait for it, or record it with simultaneous use.");
    else if (verdict.flaw.kind == TUFF_FLAW_REWRITTEN &&
             !tuff_tolerate(object, rules->call, rules->executable,
                            "%s is invalid: %s. Record it again, or use update-after-bind.",
                            tuff_describe(object).text, tuff_flaw_explain(verdict.flaw).text))
        builder->result = VK_ERROR_VALIDATION_FAILED;
}

static size_t count_uses(VkCommandBuffer handle)
{
    return 1 + tuff_command_buffer_from_handle(handle)->references.count;
}

static void add_command_buffer(struct builder *builder, VkCommandBuffer handle)
{
    struct tuff_command_buffer *buffer = tuff_command_buffer_from_handle(handle);
    if (builder->result == VK_SUCCESS)
        check_command_buffer(builder, buffer);
    if (!add_use_of(builder, &buffer->object))
        return;

    for (uint32_t i = 0; i < buffer->references.capacity; i++) {
        struct tuff_tracker *tracker = buffer->references.places[i].tracker;
        if (!tracker)
            continue;
        if (is_busy_recording(tracker)) {
            refuse(builder, &buffer->object, builder->rules->secondary_idle,
                   "executes a secondary that is still pending. Wait for it, or record that "
                   "secondary with simultaneous use.");
            return;
        }
        add_use(builder, tracker);
    }
    add_step(builder, (struct tuff_step){TUFF_STEP_EXECUTE, .commands = buffer->first,
                                         .owner = atomic_load(&buffer->object.tracker),
                                         .is_protected = builder->is_protected});
    tuff_command_buffer_trace(buffer, "pending");
}

static void add_fence(struct builder *builder, struct tuff_fence *fence)
{
    const struct rules *rules = builder->rules;
    const struct tuff_object *object = &fence->object;
    bool is_usable = true;
    if (tuff_object_is_pending(object))
        is_usable = tuff_tolerate(object, rules->call, rules->fence_idle,
                                  "%s belongs to an earlier submission that is still pending.",
                                  tuff_describe(object).text);
    else if (tuff_timeline_read(&fence->timeline))
        is_usable = tuff_tolerate(object, rules->call, rules->fence_unsignalled,
                                  "%s is already signalled. Reset it before submitting.",
                                  tuff_describe(object).text);
    if (!is_usable)
        builder->result = VK_ERROR_VALIDATION_FAILED;
    if (!add_use_of(builder, &fence->object))
        return;
    if (tuff_timeline_read(&fence->timeline))
        tuff_timeline_reset(&fence->timeline);
    add_step(builder,
             (struct tuff_step){TUFF_STEP_SIGNAL, .timeline = &fence->timeline, .value = 1});
}

static VkResult finish(struct builder *builder, VkFence fence)
{
    if (fence && builder->result == VK_SUCCESS)
        add_fence(builder, tuff_fence_from_handle(fence));
    struct tuff_submission *submission = builder->submission;
    if (!submission)
        return builder->result;
    if (builder->result != VK_SUCCESS || submission->list.count == 0) {
        take_back_semaphores(builder);
        tuff_submission_destroy(builder->queue, submission);
        return builder->result;
    }

    for (uint32_t i = 0; i < submission->use_count; i++) {
        struct tuff_tracker *tracker = submission->uses[i].tracker;
        if (tracker->usage & VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT)
            tuff_tracker_end(tracker, TUFF_FATE_SUBMITTED_ONCE);
    }
    tuff_queue_push(builder->queue, submission);
    if (builder->traced_since)
        tuff_trace_span("submit", builder->rules->call, tuff_describe(&builder->queue->object).text,
                        builder->traced_since);
    return VK_SUCCESS;
}

/* Device masks and indices can only name the one device, so neither call reads them. */
VkResult tuff_QueueSubmit2(VkQueue queue, uint32_t submitCount, const VkSubmitInfo2 *pSubmits,
                           VkFence fence)
{
    size_t steps = 0;
    size_t uses = 0;
    for (uint32_t batch = 0; batch < submitCount; batch++) {
        const VkSubmitInfo2 *info = &pSubmits[batch];
        steps += (size_t)info->waitSemaphoreInfoCount + info->commandBufferInfoCount +
                 info->signalSemaphoreInfoCount;
        for (uint32_t i = 0; i < info->commandBufferInfoCount; i++)
            uses += count_uses(info->pCommandBufferInfos[i].commandBuffer);
    }

    struct builder builder = begin(queue, &SUBMIT2_RULES, steps, steps + uses);
    for (uint32_t batch = 0; batch < submitCount; batch++) {
        const VkSubmitInfo2 *info = &pSubmits[batch];
        begin_batch(&builder, info->flags & VK_SUBMIT_PROTECTED_BIT);
        for (uint32_t i = 0; i < info->waitSemaphoreInfoCount; i++)
            add_semaphore(&builder, TUFF_STEP_WAIT, info->pWaitSemaphoreInfos[i].semaphore,
                          info->pWaitSemaphoreInfos[i].value);
        for (uint32_t i = 0; i < info->commandBufferInfoCount; i++)
            add_command_buffer(&builder, info->pCommandBufferInfos[i].commandBuffer);
        for (uint32_t i = 0; i < info->signalSemaphoreInfoCount; i++)
            add_semaphore(&builder, TUFF_STEP_SIGNAL, info->pSignalSemaphoreInfos[i].semaphore,
                          info->pSignalSemaphoreInfos[i].value);
    }
    return finish(&builder, fence);
}

/* The array of values may be missing, or even wild, unless a timeline semaphore needs it. */
static uint64_t value_for(VkSemaphore semaphore, const uint64_t *values, uint32_t count,
                          uint32_t index)
{
    return !tuff_semaphore_from_handle(semaphore)->is_binary && index < count ? values[index] : 0;
}

static void add_batch(struct builder *builder, const VkSubmitInfo *info)
{
    static const VkTimelineSemaphoreSubmitInfo no_values;
    const VkTimelineSemaphoreSubmitInfo *values =
        TUFF_CHAIN_FIND(info, TIMELINE_SEMAPHORE_SUBMIT_INFO);
    if (!values)
        values = &no_values;
    const VkProtectedSubmitInfo *protection = TUFF_CHAIN_FIND(info, PROTECTED_SUBMIT_INFO);
    begin_batch(builder, protection && protection->protectedSubmit);
    for (uint32_t i = 0; i < info->waitSemaphoreCount; i++)
        add_semaphore(builder, TUFF_STEP_WAIT, info->pWaitSemaphores[i],
                      value_for(info->pWaitSemaphores[i], values->pWaitSemaphoreValues,
                                values->waitSemaphoreValueCount, i));
    for (uint32_t i = 0; i < info->commandBufferCount; i++)
        add_command_buffer(builder, info->pCommandBuffers[i]);
    for (uint32_t i = 0; i < info->signalSemaphoreCount; i++)
        add_semaphore(builder, TUFF_STEP_SIGNAL, info->pSignalSemaphores[i],
                      value_for(info->pSignalSemaphores[i], values->pSignalSemaphoreValues,
                                values->signalSemaphoreValueCount, i));
}

VkResult tuff_QueueSubmit(VkQueue queue, uint32_t submitCount, const VkSubmitInfo *pSubmits,
                          VkFence fence)
{
    size_t steps = 0;
    size_t uses = 0;
    for (uint32_t batch = 0; batch < submitCount; batch++) {
        const VkSubmitInfo *info = &pSubmits[batch];
        steps += (size_t)info->waitSemaphoreCount + info->commandBufferCount +
                 info->signalSemaphoreCount;
        for (uint32_t i = 0; i < info->commandBufferCount; i++)
            uses += count_uses(info->pCommandBuffers[i]);
    }

    struct builder builder = begin(queue, &SUBMIT_RULES, steps, steps + uses);
    for (uint32_t batch = 0; batch < submitCount; batch++)
        add_batch(&builder, &pSubmits[batch]);
    return finish(&builder, fence);
}

VkResult tuff_submit_present(VkQueue queue, const VkPresentInfoKHR *info,
                             struct tuff_signal (*signal_for)(const VkPresentInfoKHR *info,
                                                              uint32_t swapchain))
{
    const size_t steps = (size_t)info->waitSemaphoreCount + info->swapchainCount;
    struct builder builder = begin(queue, &PRESENT_RULES, steps, steps);
    for (uint32_t i = 0; i < info->waitSemaphoreCount && builder.result == VK_SUCCESS; i++) {
        const struct tuff_semaphore *semaphore =
            tuff_semaphore_from_handle(info->pWaitSemaphores[i]);
        if (!semaphore->is_binary)
            refuse(&builder, &semaphore->object, "VUID-vkQueuePresentKHR-pWaitSemaphores-03267",
                   "is a timeline, and presenting can only wait for a binary semaphore.");
        add_semaphore(&builder, TUFF_STEP_WAIT, info->pWaitSemaphores[i], 0);
    }

    /* Only the steps of semaphores can be taken back, so nothing may fail after the first other. */
    for (uint32_t i = 0; i < info->swapchainCount && builder.result == VK_SUCCESS; i++) {
        if (!tuff_tracker_of(signal_for(info, i).owner))
            builder.result = VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        const struct tuff_signal signal = signal_for(info, i);
        if (add_use_of(&builder, signal.owner))
            add_step(&builder, (struct tuff_step){TUFF_STEP_SIGNAL, .timeline = signal.timeline,
                                                  .value = signal.value});
    }
    return finish(&builder, VK_NULL_HANDLE);
}
