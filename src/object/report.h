/* Messages about misuse: one `tuff:` line with the call, the cause and the VUID, which also goes
 * to the application's debug messengers. Any thread may call. A `vuid` may be NULL. */
#pragma once

#include "src/object/tracker.h"

/* `pipeline "blur"`, or its handle if it has no name. Pass `.text` straight to a report. */
struct tuff_description {
    char text[160];
};

struct tuff_description tuff_describe(const struct tuff_object *object);
struct tuff_description tuff_describe_tracked(const struct tuff_tracker *tracker);

struct tuff_message {
    struct tuff_registry *registry;
    VkDebugUtilsMessageSeverityFlagBitsEXT severity;
    const char *call;
    const char *vuid;
    const struct tuff_object *subject;       /* may be NULL */
    const struct tuff_tracker *past_subject; /* for one that may be gone; may be NULL */
    const char *queue_label;                 /* may be NULL */
    const char *command_label;               /* may be NULL */
    bool is_from_our_thread; /* messengers then hear it at the application's next wait */
};

void tuff_message_send(const struct tuff_message *message, const char *format, ...) TUFF_PRINTF(2);

/* Reports an error and returns VK_ERROR_VALIDATION_FAILED. */
__attribute__((cold)) VkResult tuff_refuse(const struct tuff_object *subject, const char *call,
                                           const char *vuid, const char *format, ...)
    TUFF_PRINTF(4);

/* For misuse that GPUs get away with. Warns once for each device and format and returns true, or
 * with TUFF_DEBUG=strict reports an error and returns false. */
__attribute__((cold)) bool tuff_tolerate(const struct tuff_object *subject, const char *call,
                                         const char *vuid, const char *format, ...) TUFF_PRINTF(4);

/* Says that submitted work still uses an object that is going away. */
void tuff_report_pending(const struct tuff_object *object, const char *call, const char *vuid);

/* Whether this is the first time that the device sees `key`, whose address is what counts. */
bool tuff_is_first_warning(struct tuff_registry *registry, const void *key);
