/* Passes on what a device's engine has to say, and answers its questions. */
#include "src/device/engine_owner.h"

#include "runtime/base/log.h"
#include "src/device/fault.h"

#include <stdio.h>
#include <string.h>

static bool report_incident(struct tuff_engine *engine, const struct tuff_incident *incident)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(engine, struct tuff_device, engine);
    const bool is_fatal = incident->kind == TUFF_INCIDENT_FATAL ||
                          (incident->kind != TUFF_INCIDENT_NOTE && device->registry.is_strict);
    if (!is_fatal && incident->kind == TUFF_INCIDENT_MISUSE &&
        !tuff_is_first_warning(&device->registry, incident->vuid))
        return true;
    if (is_fatal)
        tuff_device_note_fault(device, incident);

    const struct tuff_message message = {
        .registry = &device->registry,
        .severity = is_fatal ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
                    : incident->kind == TUFF_INCIDENT_NOTE
                        ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT
                        : VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        .call = incident->call,
        .vuid = incident->vuid,
        .past_subject = incident->owner,
        .command_label = incident->label,
        .is_from_our_thread = true,
    };
    char label[128] = "";
    if (incident->label)
        snprintf(label, sizeof label, ", under \"%.100s\"", incident->label);
    tuff_message_send(&message, "in %s%s, %s.%s", tuff_describe_tracked(incident->owner).text,
                      label, incident->text, is_fatal ? " The device is lost." : "");
    return !is_fatal;
}

static void print_shader_line(struct tuff_engine *engine, const char *text)
{
    const struct tuff_message message = {
        .registry = &TUFF_CONTAINER_OF(engine, struct tuff_device, engine)->registry,
        .severity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
        .call = "debugPrintfEXT",
        .is_from_our_thread = true,
    };
    size_t length = strlen(text);
    if (length > 0 && text[length - 1] == '\n')
        length--;
    tuff_message_send(&message, "%.*s", (int)length, text);
}

static struct tuff_owner_description describe_owner(struct tuff_engine *engine, const void *owner)
{
    struct tuff_owner_description description;
    tuff_copy_text(description.text, sizeof description.text, tuff_describe_tracked(owner).text);
    return description;
}

static struct tuff_location locate(struct tuff_engine *engine, uint64_t address, uint64_t size)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(engine, struct tuff_device, engine);
    return tuff_address_locate(&device->addresses, address, size);
}

static struct tuff_heap_range find_span(struct tuff_engine *engine, uint64_t address)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(engine, struct tuff_device, engine);
    return tuff_address_find_span(&device->addresses, address);
}

const struct tuff_engine_owner tuff_device_as_owner = {report_incident, print_shader_line,
                                                       describe_owner, locate, find_span};
