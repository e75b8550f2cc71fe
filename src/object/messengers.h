/* The application's debug messengers, which belong to an instance. Any thread may call. */
#pragma once

#include "runtime/base/list.h"
#include "src/object/header.h"

#include <pthread.h>

struct tuff_messenger {
    struct tuff_object object;
    struct tuff_list link;
    VkDebugUtilsMessengerCreateInfoEXT info;
};
TUFF_DEFINE_HANDLE(tuff_messenger, VkDebugUtilsMessengerEXT)

struct tuff_messengers {
    pthread_mutex_t lock;
    struct tuff_list list;
};

void tuff_messengers_init(struct tuff_messengers *messengers);
void tuff_messengers_finish(struct tuff_messengers *messengers);

void tuff_messengers_add(struct tuff_messengers *messengers, struct tuff_messenger *messenger);
void tuff_messengers_remove(struct tuff_messengers *messengers, struct tuff_messenger *messenger);

void tuff_messengers_call(struct tuff_messengers *messengers,
                          VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                          VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT *data);
