/* Keeps the list of messengers, and calls them. */
#include "src/object/messengers.h"

void tuff_messengers_init(struct tuff_messengers *messengers)
{
    pthread_mutex_init(&messengers->lock, NULL);
    tuff_list_init(&messengers->list);
}

void tuff_messengers_finish(struct tuff_messengers *messengers)
{
    pthread_mutex_destroy(&messengers->lock);
}

void tuff_messengers_add(struct tuff_messengers *messengers, struct tuff_messenger *messenger)
{
    pthread_mutex_lock(&messengers->lock);
    tuff_list_push_front(&messengers->list, &messenger->link);
    pthread_mutex_unlock(&messengers->lock);
}

void tuff_messengers_remove(struct tuff_messengers *messengers, struct tuff_messenger *messenger)
{
    pthread_mutex_lock(&messengers->lock);
    tuff_list_remove(&messenger->link);
    pthread_mutex_unlock(&messengers->lock);
}

void tuff_messengers_call(struct tuff_messengers *messengers,
                          VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                          VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT *data)
{
    pthread_mutex_lock(&messengers->lock);
    tuff_list_for_each(struct tuff_messenger, messenger, &messengers->list) {
        const VkDebugUtilsMessengerCreateInfoEXT *info = &messenger->info;
        if ((info->messageSeverity & severity) && (info->messageType & types))
            info->pfnUserCallback(severity, types, data, info->pUserData);
    }
    pthread_mutex_unlock(&messengers->lock);
}
