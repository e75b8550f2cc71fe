/* Passes on what a device's engine has to say, and answers its questions. */
#include "src/device/engine_owner.h"

#include "runtime/base/log.h"
#include "src/device/fault.h"
#include "src/memory/memory.h"

#include <stdio.h>
#include <string.h>

static bool report_incident(struct tuff_engine *engine, const struct tuff_incident *incident)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(engine, struct tuff_device, engine);
    const bool is_fatal = incident->kind == TUFF_INCIDENT_FATAL ||
                          (incident->kind != TUFF_INCIDENT_NOTE && tuff_device_is_strict(device));
    if (!is_fatal && incident->kind == TUFF_INCIDENT_MISUSE &&
        !tuff_is_first_warning(device, incident->vuid))
        return true;
    if (is_fatal)
        tuff_device_note_fault(device, incident);

    const struct tuff_message message = {
        .device = device,
        .severity = is_fatal ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
                    : incident->kind == TUFF_INCIDENT_NOTE
                        ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT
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

static struct tuff_owner_description describe_owner(struct tuff_engine *engine, const void *owner)
{
    struct tuff_owner_description description;
    tuff_copy_text(
        description.text, sizeof description.text,
        tuff_describe_tracked(TUFF_CONTAINER_OF(engine, struct tuff_device, engine), owner).text);
    return description;
}

static const struct tuff_resource *find_resource(const struct tuff_memory *memory, uint64_t address,
                                                 uint64_t size)
{
    const struct tuff_resource *closest = NULL;
    tuff_list_for_each(struct tuff_resource, resource, &memory->resources) {
        if (tuff_range_fits(address - resource->address, size, resource->size))
            return resource;
        if (resource->address <= address && (!closest || resource->address > closest->address))
            closest = resource;
    }
    return closest;
}

/* An address just past an allocation is still in its last page, and best described from it. */
static struct tuff_location locate(struct tuff_engine *engine, uint64_t address, uint64_t size)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(engine, struct tuff_device, engine);
    struct tuff_location found = {0};
    pthread_mutex_lock(&device->memory_lock);
    tuff_list_for_each(struct tuff_memory, memory, &device->memories) {
        if (address - memory->address >= tuff_align_up(memory->size, TUFF_HOST_POINTER_ALIGNMENT))
            continue;
        const struct tuff_resource *resource = find_resource(memory, address, size);
        if (tuff_range_fits(address - memory->address, size, memory->size))
            found.memory = (struct tuff_heap_range){memory->address, memory->size};
        if (resource)
            found.resource = (struct tuff_heap_range){resource->address, resource->size};
        found.is_protected = memory->is_protected;
        pthread_mutex_lock(&device->lock);
        tuff_copy_text(found.description, sizeof found.description,
                       tuff_describe(resource ? &resource->object : &memory->object).text);
        pthread_mutex_unlock(&device->lock);
    }
    pthread_mutex_unlock(&device->memory_lock);
    return found;
}

const struct tuff_engine_owner tuff_device_as_owner = {report_incident, print_shader_line,
                                                       describe_owner, locate};
