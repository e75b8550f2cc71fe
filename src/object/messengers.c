/* Calls the messengers, at once or from a backlog. */
#include "src/object/messengers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A shader can print without end. */
    MAX_BACKLOG_BYTES = 64 << 20
};

/* From malloc(), since the application's allocator must not run on our threads either. */
struct tuff_kept_notice {
    struct tuff_kept_notice *next;
    size_t size;
    struct tuff_notice notice;
    char texts[];
};

/* The backlog is for the parent to deliver. */
static void recover_from_fork(struct tuff_fork_hook *hook)
{
    struct tuff_messengers *messengers = TUFF_CONTAINER_OF(hook, struct tuff_messengers, fork_hook);
    pthread_mutex_init(&messengers->lock, NULL);
    messengers->backlog = NULL;
    messengers->backlog_bytes = messengers->dropped_count = 0;
}

void tuff_messengers_init(struct tuff_messengers *messengers)
{
    *messengers = (struct tuff_messengers){.lock = PTHREAD_MUTEX_INITIALIZER};
    tuff_list_init(&messengers->list);
    tuff_fork_hook_add(&messengers->fork_hook, recover_from_fork);
}

void tuff_messengers_finish(struct tuff_messengers *messengers)
{
    tuff_fork_hook_remove(&messengers->fork_hook);
    pthread_mutex_destroy(&messengers->lock);
}

void tuff_messengers_add(struct tuff_messengers *messengers, struct tuff_messenger *messenger)
{
    tuff_messengers_catch_up(messengers);
    pthread_mutex_lock(&messengers->lock);
    tuff_list_push_front(&messengers->list, &messenger->link);
    messengers->severities |= messenger->info.messageSeverity;
    pthread_mutex_unlock(&messengers->lock);
}

void tuff_messengers_remove(struct tuff_messengers *messengers, struct tuff_messenger *messenger)
{
    tuff_messengers_catch_up(messengers);
    pthread_mutex_lock(&messengers->lock);
    tuff_list_remove(&messenger->link);
    pthread_mutex_unlock(&messengers->lock);
}

static void call_each(struct tuff_messengers *messengers,
                      VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                      VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT *data)
{
    tuff_list_for_each(struct tuff_messenger, messenger, &messengers->list) {
        const VkDebugUtilsMessengerCreateInfoEXT *info = &messenger->info;
        if ((info->messageSeverity & severity) && (info->messageType & types))
            info->pfnUserCallback(severity, types, data, info->pUserData);
    }
}

static void tell_each(struct tuff_messengers *messengers, const struct tuff_notice *notice)
{
    const VkDebugUtilsObjectNameInfoEXT object = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL, notice->object_type,
        notice->object, notice->object_name};
    const VkDebugUtilsLabelEXT labels[] = {
        {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = notice->queue_label},
        {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = notice->command_label},
    };
    const VkDebugUtilsMessengerCallbackDataEXT data = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
        .pMessageIdName = notice->id,
        .pMessage = notice->text,
        .queueLabelCount = notice->queue_label != NULL,
        .pQueueLabels = &labels[0],
        .cmdBufLabelCount = notice->command_label != NULL,
        .pCmdBufLabels = &labels[1],
        .objectCount = notice->object != 0,
        .pObjects = &object,
    };
    const bool is_misuse = notice->severity >= VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT;
    call_each(messengers, notice->severity,
              VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
                  (is_misuse ? VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT : 0),
              &data);
}

static size_t size_of(const char *text)
{
    return text ? strlen(text) + 1 : 0;
}

static const char *copy_to(char **cursor, const char *text)
{
    const size_t size = size_of(text);
    *cursor += size;
    return text ? memcpy(*cursor - size, text, size) : NULL;
}

void tuff_messengers_keep(struct tuff_messengers *messengers, const struct tuff_notice *notice)
{
    if (!(atomic_load(&messengers->severities) & notice->severity))
        return;
    const size_t size = sizeof(struct tuff_kept_notice) + size_of(notice->text) +
                        size_of(notice->object_name) + size_of(notice->queue_label) +
                        size_of(notice->command_label);
    const bool has_room = atomic_load(&messengers->backlog_bytes) < MAX_BACKLOG_BYTES ||
                          notice->severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
    struct tuff_kept_notice *kept = has_room ? malloc(size) : NULL;
    if (!kept) {
        atomic_fetch_add(&messengers->dropped_count, 1);
        return;
    }
    *kept = (struct tuff_kept_notice){atomic_load(&messengers->backlog), size, *notice};
    char *cursor = kept->texts;
    kept->notice.text = copy_to(&cursor, notice->text);
    kept->notice.object_name = copy_to(&cursor, notice->object_name);
    kept->notice.queue_label = copy_to(&cursor, notice->queue_label);
    kept->notice.command_label = copy_to(&cursor, notice->command_label);

    atomic_fetch_add(&messengers->backlog_bytes, size);
    while (!atomic_compare_exchange_weak(&messengers->backlog, &kept->next, kept))
        continue;
}

static struct tuff_kept_notice *take_backlog(struct tuff_messengers *messengers)
{
    struct tuff_kept_notice *oldest = NULL;
    for (struct tuff_kept_notice *kept = atomic_exchange(&messengers->backlog, NULL), *next; kept;
         kept = next) {
        next = kept->next;
        kept->next = oldest;
        oldest = kept;
    }
    return oldest;
}

void tuff_messengers_catch_up(struct tuff_messengers *messengers)
{
    if (TUFF_LIKELY(atomic_load(&messengers->backlog_bytes) == 0))
        return;
    pthread_mutex_lock(&messengers->lock);
    for (struct tuff_kept_notice *kept = take_backlog(messengers), *next; kept; kept = next) {
        next = kept->next;
        tell_each(messengers, &kept->notice);
        atomic_fetch_sub(&messengers->backlog_bytes, kept->size);
        free(kept);
    }
    const size_t dropped_count = atomic_exchange(&messengers->dropped_count, 0);
    if (dropped_count) {
        char text[128];
        snprintf(text, sizeof text, "tuff: %zu more messages went only to standard error.",
                 dropped_count);
        tell_each(messengers, &(struct tuff_notice){VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
                                                    "tuff", .text = text});
    }
    pthread_mutex_unlock(&messengers->lock);
}

void tuff_messengers_tell(struct tuff_messengers *messengers, const struct tuff_notice *notice)
{
    tuff_messengers_catch_up(messengers);
    pthread_mutex_lock(&messengers->lock);
    tell_each(messengers, notice);
    pthread_mutex_unlock(&messengers->lock);
}

void tuff_messengers_call(struct tuff_messengers *messengers,
                          VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                          VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT *data)
{
    tuff_messengers_catch_up(messengers);
    pthread_mutex_lock(&messengers->lock);
    call_each(messengers, severity, types, data);
    pthread_mutex_unlock(&messengers->lock);
}
