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
    struct tuff_notice notice = {
        .severity = message->severity,
        .id = message->vuid ? message->vuid : "tuff",
        .text = text,
        .queue_label = message->queue_label,
        .command_label = message->command_label,
    };
    if (message->subject) {
        notice.object_type = message->subject->class->type;
        notice.object = (uintptr_t)message->subject;
        notice.object_name = message->subject->name;
    } else if (message->past_subject) {
        pthread_mutex_lock(&message->registry->lock);
        tuff_copy_text(name, sizeof name, message->past_subject->name);
        pthread_mutex_unlock(&message->registry->lock);
        notice.object_type = message->past_subject->class->type;
        notice.object = (uintptr_t)message->past_subject->object;
        notice.object_name = *name ? name : NULL;
    }
    if (message->is_from_our_thread)
        tuff_messengers_keep(message->registry->messengers, &notice);
    else
        tuff_messengers_tell(message->registry->messengers, &notice);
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
    /* After a loss, programs tear everything down, and the cause has been told already. */
    if (!tuff_engine_is_lost(object->registry->engine))
        tuff_refuse(object, call, vuid,
                    "%s is still in use by a pending submission. Wait for that work to finish "
                    "first.",
                    tuff_describe(object).text);
}
