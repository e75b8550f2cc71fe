/* The application's debug messengers, which belong to an instance. Any thread may call. */
#pragma once

#include "runtime/base/fork.h"
#include "src/object/header.h"

struct tuff_messenger {
    struct tuff_object object;
    struct tuff_list link;
    VkDebugUtilsMessengerCreateInfoEXT info;
};
TUFF_DEFINE_HANDLE(tuff_messenger, VkDebugUtilsMessengerEXT)

/* What one of Tuff's messages tells a messenger. */
struct tuff_notice {
    VkDebugUtilsMessageSeverityFlagBitsEXT severity;
    const char *id; /* static */
    VkObjectType object_type;
    uint64_t object; /* 0 for none */
    /* All but the first may be NULL. */
    const char *text, *object_name, *queue_label, *command_label;
};

struct tuff_kept_notice;

struct tuff_messengers {
    pthread_mutex_t lock; /* held while a callback runs */
    struct tuff_list list;
    _Atomic VkDebugUtilsMessageSeverityFlagsEXT severities; /* that any has asked for */

    /* What the driver's threads have left for the application's. They never take `lock`. */
    _Atomic(struct tuff_kept_notice *) backlog; /* newest first */
    _Atomic size_t backlog_bytes;               /* until they have been delivered */
    _Atomic size_t dropped_count;
    struct tuff_fork_hook fork_hook;
};

void tuff_messengers_init(struct tuff_messengers *messengers);
void tuff_messengers_finish(struct tuff_messengers *messengers);

void tuff_messengers_add(struct tuff_messengers *messengers, struct tuff_messenger *messenger);
void tuff_messengers_remove(struct tuff_messengers *messengers, struct tuff_messenger *messenger);

/* Vulkan wants callbacks on the application's threads, so the driver's own use only this. */
void tuff_messengers_keep(struct tuff_messengers *messengers, const struct tuff_notice *notice);

void tuff_messengers_catch_up(struct tuff_messengers *messengers);

/* These catch up first. */
void tuff_messengers_tell(struct tuff_messengers *messengers, const struct tuff_notice *notice);
void tuff_messengers_call(struct tuff_messengers *messengers,
                          VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                          VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT *data);
