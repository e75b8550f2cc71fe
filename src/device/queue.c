/* A queue's thread only counts its steps. Whoever next needs to know what is still in use retires
 * the finished ones, so the application's allocator is only ever called from its own threads. */
#include "src/device/queue.h"

#include "runtime/base/log.h"
#include "runtime/compute/dispatch.h"
#include "runtime/graphics/pass/commands.h"
#include "runtime/watch/watch.h"

#include <sched.h>

static const struct tuff_object_class queue_class = {
    .type = VK_OBJECT_TYPE_QUEUE,
    .noun = "queue",
};

static const struct tuff_replay_part *const replay_parts[] = {
    &tuff_compute_part, &tuff_graphics_part, &tuff_watch_part, NULL};

void tuff_queue_init(struct tuff_queue *queue, struct tuff_registry *registry,
                     const VkDeviceQueueCreateInfo *info, uint32_t index, uint32_t slot)
{
    tuff_object_init(&queue->object, &queue_class, registry, registry->allocator);
    queue->family = info->queueFamilyIndex;
    queue->flags = info->flags;
    queue->index = index;
    queue->end = &queue->oldest;
    pthread_mutex_init(&queue->lock, NULL);
    tuff_queue_thread_init(&queue->thread, registry->engine, slot, replay_parts);
}

void tuff_queue_finish(struct tuff_queue *queue)
{
    tuff_queue_thread_finish(&queue->thread);
    tuff_queue_retire(queue);
    pthread_mutex_destroy(&queue->lock);
    tuff_object_finish(&queue->object);
}

struct tuff_submission *tuff_submission_create(struct tuff_queue *queue, size_t steps, size_t uses)
{
    const size_t size = sizeof(struct tuff_submission) + steps * sizeof(struct tuff_step) +
                        uses * sizeof(struct tuff_use);
    struct tuff_submission *submission =
        tuff_alloc(&queue->object.allocator, size, VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!submission)
        return NULL;
    struct tuff_step *first_step = (struct tuff_step *)(submission + 1);
    *submission = (struct tuff_submission){
        .list.steps = first_step,
        .steps_before = atomic_load(&queue->thread.steps_pushed),
        .uses = (struct tuff_use *)(first_step + steps),
    };
    return submission;
}

static void release_uses(struct tuff_queue *queue, struct tuff_submission *submission,
                         uint64_t steps_done)
{
    for (; submission->released_count < submission->use_count; submission->released_count++) {
        const struct tuff_use *use = &submission->uses[submission->released_count];
        if (use->serial > steps_done)
            return;
        tuff_tracker_release(use->tracker, TUFF_TRACKER_USE);
    }
}

void tuff_submission_destroy(struct tuff_queue *queue, struct tuff_submission *submission)
{
    release_uses(queue, submission, UINT64_MAX);
    tuff_free(&queue->object.allocator, submission);
}

void tuff_queue_push(struct tuff_queue *queue, struct tuff_submission *submission)
{
    pthread_mutex_lock(&queue->lock);
    *queue->end = submission;
    queue->end = &submission->next;
    pthread_mutex_unlock(&queue->lock);
    tuff_queue_thread_push(&queue->thread, &submission->list);
}

/* A waiter can see a signal just before its step is counted, and then expects the step to be over.
 * Counting it is a matter of instructions, so wait for that. */
static uint64_t count_steps_done(const struct tuff_queue *queue,
                                 const struct tuff_submission *submission)
{
    for (;; sched_yield()) {
        const uint64_t done = atomic_load(&queue->thread.steps_done);
        if (done - submission->steps_before >= submission->list.count ||
            submission->list.steps[done - submission->steps_before].kind != TUFF_STEP_SIGNAL ||
            atomic_load(&queue->thread.steps_begun) == done)
            return done;
    }
}

bool tuff_queue_retire(struct tuff_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    while (queue->oldest) {
        struct tuff_submission *submission = queue->oldest;
        const uint64_t done = count_steps_done(queue, submission);
        if (done < submission->steps_before + submission->list.count) {
            release_uses(queue, submission, done);
            break;
        }
        queue->oldest = submission->next;
        tuff_submission_destroy(queue, submission);
    }
    const bool is_idle = !queue->oldest;
    if (is_idle)
        queue->end = &queue->oldest;
    pthread_mutex_unlock(&queue->lock);
    return is_idle;
}

VkResult tuff_QueueBindSparse(VkQueue queue, uint32_t bindInfoCount,
                              const VkBindSparseInfo *pBindInfo, VkFence fence)
{
    const struct tuff_object *object = &tuff_queue_from_handle(queue)->object;
    return tuff_refuse(object, "vkQueueBindSparse", "VUID-vkQueueBindSparse-queuetype",
                       "%s does not support sparse binding.", tuff_describe(object).text);
}

const char *tuff_queue_label(const struct tuff_queue *queue)
{
    const uint64_t depth = tuff_min(queue->label_depth, TUFF_COUNT_OF(queue->labels));
    return depth ? queue->labels[depth - 1] : NULL;
}

void tuff_QueueBeginDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *pLabelInfo)
{
    struct tuff_queue *self = tuff_queue_from_handle(queue);
    if (self->label_depth < TUFF_COUNT_OF(self->labels))
        tuff_copy_text(self->labels[self->label_depth], sizeof self->labels[0],
                       pLabelInfo->pLabelName ? pLabelInfo->pLabelName : "");
    self->label_depth++;
}

void tuff_QueueEndDebugUtilsLabelEXT(VkQueue queue)
{
    struct tuff_queue *self = tuff_queue_from_handle(queue);
    if (self->label_depth > 0)
        self->label_depth--;
}

/* Messages name the region that they come from, and a single point is not one. */
void tuff_QueueInsertDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *pLabelInfo)
{
}
