/* A queue: its thread, and the submissions that keep objects in use. */
#pragma once

#include "runtime/queue/queue_thread.h"
#include "src/object/object.h"

/* The tracker is in use until the step with that serial number is done. */
struct tuff_use {
    struct tuff_tracker *tracker;
    uint64_t serial;
};

/* One block of the device's memory, with both of its arrays. */
struct tuff_submission {
    struct tuff_submission *next;
    struct tuff_step_list list;
    uint64_t steps_before; /* on this queue */
    struct tuff_use *uses; /* in the order of their steps */
    uint32_t use_count;
    uint32_t released_count;
};

struct tuff_queue {
    struct tuff_object object;
    uint32_t family;
    VkDeviceQueueCreateFlags flags;
    uint32_t index; /* among those of the family with these flags */
    uint32_t label_depth;
    char labels[8][64];

    pthread_mutex_t lock; /* any thread may retire submissions */
    struct tuff_submission *oldest;
    struct tuff_submission **end;
    struct tuff_queue_thread thread;
};
TUFF_DEFINE_HANDLE(tuff_queue, VkQueue)

/* `index` counts within `info`, and `slot` among all queues of the device. */
void tuff_queue_init(struct tuff_queue *queue, struct tuff_registry *registry,
                     const VkDeviceQueueCreateInfo *info, uint32_t index, uint32_t slot);
void tuff_queue_finish(struct tuff_queue *queue);

/* Returns an empty submission with room for that much, or NULL. */
struct tuff_submission *tuff_submission_create(struct tuff_queue *queue, size_t steps, size_t uses);
void tuff_submission_destroy(struct tuff_queue *queue, struct tuff_submission *submission);

/* Takes over the submission, which has at least one step, and starts it. */
void tuff_queue_push(struct tuff_queue *queue, struct tuff_submission *submission);

/* Releases what finished steps used. Returns whether nothing is left. Any thread may call. */
bool tuff_queue_retire(struct tuff_queue *queue);

/* The innermost open label, or NULL. */
const char *tuff_queue_label(const struct tuff_queue *queue);
