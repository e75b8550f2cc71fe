/* Passes on what a device's engine has to say, and answers its questions. */
#include "src/device/engine_owner.h"

#include "src/memory/memory.h"

#include <stdio.h>
#include <string.h>

static bool report_incident(struct tuff_engine *engine, const struct tuff_incident *incident)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(engine, struct tuff_device, engine);
    const bool is_fatal = incident->is_fatal || tuff_device_is_strict(device);
    if (!is_fatal && !tuff_is_first_warning(device, incident->vuid))
        return true;

    const struct tuff_message message = {
        .device = device,
        .severity = is_fatal ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
                             : VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        .call = incident->call,
        .vuid = incident->vuid,
        .past_subject = incident->owner,
        .command_label = incident->label,
    };
    char label[128] = "";
    if (incident->label)
        snprintf(label, sizeof label, ", under \"%.100s\"", incident->label);
    tuff_message_send(&message, "in %s%s, %s.%s",
                      tuff_describe_tracked(device, incident->owner).text, label, incident->text,
                      is_fatal ? " The device is lost." : "");
    return !is_fatal;
}

static void print_shader_line(struct tuff_engine *engine, const char *text)
{
    const struct tuff_message message = {
        .device = TUFF_CONTAINER_OF(engine, struct tuff_device, engine),
        .severity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
        .call = "debugPrintfEXT",
    };
    size_t length = strlen(text);
    if (length > 0 && text[length - 1] == '\n')
        length--;
    tuff_message_send(&message, "%.*s", (int)length, text);
}

static struct tuff_heap_range find_memory(struct tuff_engine *engine, uint64_t address,
                                          uint64_t size)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(engine, struct tuff_device, engine);
    struct tuff_heap_range range = {0};
    pthread_mutex_lock(&device->memory_lock);
    tuff_list_for_each(struct tuff_memory, memory, &device->memories) {
        if (tuff_range_fits(address - memory->address, size, memory->size))
            range = (struct tuff_heap_range){memory->address, memory->size};
    }
    pthread_mutex_unlock(&device->memory_lock);
    return range;
}

const struct tuff_engine_owner tuff_device_as_owner = {report_incident, print_shader_line,
                                                       find_memory};
