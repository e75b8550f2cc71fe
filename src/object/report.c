/* Formats messages and delivers them. */
#include "src/object/report.h"

#include "runtime/base/log.h"
#include "src/object/messengers.h"

#include <stdarg.h>
#include <stdio.h>

static struct tuff_description describe(const struct tuff_object_class *class, const void *handle,
                                        const char *name)
{
    struct tuff_description description;
    char short_name[112];
    if (name && *name) {
        tuff_copy_text(short_name, sizeof short_name, name);
        snprintf(description.text, sizeof description.text, "%s \"%s\"", class->noun, short_name);
    } else {
        snprintf(description.text, sizeof description.text, "%s %p", class->noun, handle);
    }
    return description;
}

struct tuff_description tuff_describe(const struct tuff_object *object)
{
    return describe(object->class, object, object->name);
}

struct tuff_description tuff_describe_tracked(const struct tuff_tracker *tracker)
{
    pthread_mutex_lock(&tracker->registry->lock);
    const struct tuff_description description =
        describe(tracker->class, tracker->object, tracker->name);
    pthread_mutex_unlock(&tracker->registry->lock);
    return description;
}

static void tell_messengers(const struct tuff_message *message, const char *text)
{
    char name[sizeof message->past_subject->name];
    VkDebugUtilsObjectNameInfoEXT object = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT};
    if (message->subject) {
        object.objectType = message->subject->class->type;
        object.objectHandle = (uintptr_t)message->subject;
        object.pObjectName = message->subject->name;
    } else if (message->past_subject) {
        pthread_mutex_lock(&message->registry->lock);
        tuff_copy_text(name, sizeof name, message->past_subject->name);
        pthread_mutex_unlock(&message->registry->lock);
        object.objectType = message->past_subject->class->type;
        object.objectHandle = (uintptr_t)message->past_subject->object;
        object.pObjectName = *name ? name : NULL;
    }

    const VkDebugUtilsLabelEXT labels[] = {
        {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = message->queue_label},
        {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = message->command_label},
    };
    const VkDebugUtilsMessengerCallbackDataEXT data = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
        .pMessageIdName = message->vuid ? message->vuid : "tuff",
        .pMessage = text,
        .queueLabelCount = message->queue_label != NULL,
        .pQueueLabels = &labels[0],
        .cmdBufLabelCount = message->command_label != NULL,
        .pCmdBufLabels = &labels[1],
        .objectCount = object.objectHandle != 0,
        .pObjects = &object,
    };
    const bool is_misuse = message->severity >= VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT;
    tuff_messengers_call(message->registry->messengers, message->severity,
                         VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
                             (is_misuse ? VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT : 0),
                         &data);
}

__attribute__((format(printf, 2, 0))) static void deliver(const struct tuff_message *message,
                                                          const char *format, va_list arguments)
{
    char cause[1024];
    char text[TUFF_MAX_LOG_LINE];
    vsnprintf(cause, sizeof cause, format, arguments);
    if (message->vuid)
        snprintf(text, sizeof text, "tuff: %s: %s [%s]", message->call, cause, message->vuid);
    else
        snprintf(text, sizeof text, "tuff: %s: %s", message->call, cause);
    tuff_flatten_text(text);
    tuff_log("%s", text + sizeof "tuff: " - 1);
    tell_messengers(message, text);
}

void tuff_message_send(const struct tuff_message *message, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    deliver(message, format, arguments);
    va_end(arguments);
}

static struct tuff_message make_message(const struct tuff_object *subject, bool is_error,
                                        const char *call, const char *vuid)
{
    return (struct tuff_message){
        .registry = subject->registry,
        .severity = is_error ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
                             : VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        .call = call,
        .vuid = vuid,
        .subject = subject,
    };
}

VkResult tuff_refuse(const struct tuff_object *subject, const char *call, const char *vuid,
                     const char *format, ...)
{
    const struct tuff_message message = make_message(subject, true, call, vuid);
    va_list arguments;
    va_start(arguments, format);
    deliver(&message, format, arguments);
    va_end(arguments);
    return VK_ERROR_VALIDATION_FAILED;
}

bool tuff_is_first_warning(struct tuff_registry *registry, const void *key)
{
    for (size_t i = 0; i < TUFF_COUNT_OF(registry->warnings); i++) {
        const void *seen = NULL;
        if (atomic_compare_exchange_strong(&registry->warnings[i], &seen, key))
            return true;
        if (seen == key)
            return false;
    }
    return true;
}

bool tuff_tolerate(const struct tuff_object *subject, const char *call, const char *vuid,
                   const char *format, ...)
{
    const bool strict = subject->registry->is_strict;
    if (strict || tuff_is_first_warning(subject->registry, format)) {
        const struct tuff_message message = make_message(subject, strict, call, vuid);
        va_list arguments;
        va_start(arguments, format);
        deliver(&message, format, arguments);
        va_end(arguments);
    }
    return !strict;
}

void tuff_report_pending(const struct tuff_object *object, const char *call, const char *vuid)
{
    /* Once the device is lost, no wait can tell the application when work has ended. */
    if (!tuff_engine_is_lost(object->registry->engine))
        tuff_refuse(object, call, vuid,
                    "%s is still in use by a pending submission. Wait for that work to finish "
                    "first.",
                    tuff_describe(object).text);
}
