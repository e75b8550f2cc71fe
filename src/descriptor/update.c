/* Descriptor writes, copies and update templates. A write is a template entry with its own data. */
#include "src/descriptor/update.h"

#include <string.h>

/* Walks consecutive elements, on into the next binding when one ends. */
struct cursor {
    const struct tuff_descriptor_target *target;
    const struct tuff_set_binding *binding;
    uint32_t element;
};

static const struct tuff_object_class template_class = {
    .type = VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE,
    .noun = "descriptor update template",
};

static struct tuff_descriptor_target target_of_set(VkDescriptorSet handle, const char *call)
{
    struct tuff_descriptor_set *set = tuff_descriptor_set_from_handle(handle);
    return (struct tuff_descriptor_target){call, set->layout, set->memory, set->size, .set = set};
}

static const struct tuff_object *owner_of(const struct tuff_descriptor_target *target)
{
    return target->set ? &target->set->object : &target->recorder->object;
}

static struct cursor seek(const struct tuff_descriptor_target *target, uint32_t binding,
                          uint32_t element)
{
    return (struct cursor){target, tuff_set_layout_seek(target->layout, binding), element};
}

/* Returns how many elements follow in the cursor's binding, or 0 after reporting the end. */
static uint32_t settle(struct cursor *cursor)
{
    const struct tuff_descriptor_target *target = cursor->target;
    const struct tuff_set_binding *end = target->layout->bindings + target->layout->binding_count;
    for (; cursor->binding < end; cursor->binding++) {
        const uint32_t count = tuff_binding_count_within(cursor->binding, target->size);
        if (cursor->element < count)
            return count - cursor->element;
        cursor->element -= count;
    }
    tuff_refuse(owner_of(target), target->call, "VUID-VkWriteDescriptorSet-dstArrayElement-00321",
                "an update runs past the last descriptor of %s.",
                tuff_describe(owner_of(target)).text);
    return 0;
}

static void *place_of(const struct cursor *cursor)
{
    const struct tuff_binding_layout *place = &cursor->binding->place;
    return cursor->target->memory + place->offset + (size_t)cursor->element * place->stride;
}

/* Checks the write against the binding, and tells the command buffers that have the set bound. */
static bool prepare_write(const struct cursor *cursor, VkDescriptorType type)
{
    const struct tuff_descriptor_target *target = cursor->target;
    const struct tuff_object *owner = owner_of(target);
    const uint32_t number = cursor->binding->place.binding;
    const bool is_mutable = type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT ||
                            cursor->binding->type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
    const bool is_inline = type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ||
                           cursor->binding->place.kind == TUFF_BINDING_INLINE_BLOCK;
    if (type != cursor->binding->type && (is_inline || !is_mutable)) {
        static const char vuid[] = "VUID-VkWriteDescriptorSet-descriptorType-00319";
        static const char format[] = "binding %u of %s has another descriptor type.";
        if (is_inline) {
            tuff_refuse(owner, target->call, vuid, format, number, tuff_describe(owner).text);
            return false;
        }
        if (!tuff_tolerate(owner, target->call, vuid, format, number, tuff_describe(owner).text))
            return false;
    }

    struct tuff_tracker *tracker = target->set ? atomic_load(&owner->tracker) : NULL;
    if (!tracker ||
        (cursor->binding->flags & (VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT |
                                   VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT)))
        return true;
    if (tuff_tracker_is_pending(tracker) && !tuff_engine_is_lost(owner->registry->engine) &&
        !tuff_tolerate(owner, target->call, "VUID-vkUpdateDescriptorSets-None-03047",
                       "binding %u of %s is rewritten while a pending submission uses the set.",
                       number, tuff_describe(owner).text))
        return false;
    atomic_fetch_add(&tracker->revision, 1);
    return true;
}

/* NULL unless the binding is watched. */
static struct tuff_tracker **trackers_of(const struct cursor *cursor)
{
    const struct tuff_descriptor_set *set = cursor->target->set;
    if (!set || !tuff_binding_is_watched(cursor->binding))
        return NULL;
    return set->trackers + ((uint8_t *)place_of(cursor) - set->memory) / TUFF_DESCRIPTOR_GRAIN;
}

static void replace_tracker(struct tuff_tracker **place, struct tuff_tracker *tracker)
{
    if (tracker == *place)
        return;
    if (tracker)
        tuff_tracker_acquire(tracker, TUFF_TRACKER_HOLD);
    if (*place)
        tuff_tracker_release(*place, TUFF_TRACKER_HOLD);
    *place = tracker;
}

/* An immutable sampler stays as it is. */
static void store(const struct cursor *cursor, const struct tuff_contents *contents,
                  struct tuff_tracker *const *trackers)
{
    const struct tuff_set_binding *binding = cursor->binding;
    struct tuff_command_buffer *recorder = cursor->target->recorder;
    const uint32_t size =
        binding->immutable_samplers ? tuff_binding_sampler_offset(binding) : binding->place.stride;
    struct tuff_tracker **held = trackers_of(cursor);
    uint8_t *place = place_of(cursor);
    for (size_t grain = 0; grain < size / TUFF_DESCRIPTOR_GRAIN; grain++) {
        memcpy(place + grain * TUFF_DESCRIPTOR_GRAIN,
               contents->bytes + grain * TUFF_DESCRIPTOR_GRAIN, TUFF_DESCRIPTOR_GRAIN);
        if (held)
            replace_tracker(&held[grain], trackers[grain]);
        else if (recorder && trackers[grain] &&
                 !tuff_references_find(&recorder->references, trackers[grain]))
            tuff_record_new_reference(recorder, trackers[grain]);
    }
}

/* A template's data need not be aligned. */
static void write_element(const struct cursor *cursor, VkDescriptorType type, const void *source)
{
    struct tuff_contents contents = {0};
    struct tuff_tracker *trackers[TUFF_MAX_DESCRIPTOR_GRAINS] = {0};
    struct tuff_tracker **wanted =
        cursor->target->recorder || trackers_of(cursor) ? trackers : NULL;
    if (tuff_descriptor_takes_image_info(type)) {
        VkDescriptorImageInfo info;
        memcpy(&info, source, offsetof(VkDescriptorImageInfo, imageLayout));
        tuff_contents_set_image(&contents, type, &info, !cursor->binding->immutable_samplers,
                                wanted);
    } else if (tuff_descriptor_takes_buffer_view(type)) {
        VkBufferView view;
        memcpy(&view, source, sizeof view);
        tuff_contents_set_view(&contents, view, wanted);
    } else {
        VkDescriptorBufferInfo info;
        memcpy(&info, source, sizeof info);
        tuff_contents_set_buffer(&contents, &info, wanted);
    }
    store(cursor, &contents, trackers);
}

static void copy_element(const struct cursor *from, const struct cursor *to)
{
    const uint32_t size = from->binding->place.stride;
    struct tuff_contents contents = {0};
    struct tuff_tracker *trackers[TUFF_MAX_DESCRIPTOR_GRAINS] = {0};
    memcpy(contents.bytes, place_of(from), size);
    struct tuff_tracker **held = trackers_of(from);
    if (held)
        memcpy(trackers, held, size / TUFF_DESCRIPTOR_GRAIN * sizeof *trackers);
    store(to, &contents, trackers);
}

static void write_entry(const struct tuff_descriptor_target *target,
                        const VkDescriptorUpdateTemplateEntry *entry, const void *data)
{
    const VkDescriptorType type = entry->descriptorType;
    struct cursor cursor = seek(target, entry->dstBinding, entry->dstArrayElement);
    for (uint32_t done = 0; done < entry->descriptorCount;) {
        const uint32_t count = (uint32_t)tuff_min(settle(&cursor), entry->descriptorCount - done);
        if (count == 0 || !prepare_write(&cursor, type))
            return;

        if (type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
            memcpy(place_of(&cursor), (const char *)data + entry->offset + done, count);
            cursor.element += count;
            done += count;
            continue;
        }
        for (const uint32_t end = done + count; done < end; done++, cursor.element++)
            write_element(&cursor, type, (const char *)data + entry->offset + done * entry->stride);
    }
}

void tuff_descriptors_write(const struct tuff_descriptor_target *target,
                            const VkWriteDescriptorSet *write)
{
    const VkDescriptorType type = write->descriptorType;
    VkDescriptorUpdateTemplateEntry entry = {write->dstBinding, write->dstArrayElement,
                                             write->descriptorCount, type};
    const void *data = write->pBufferInfo;
    entry.stride = sizeof *write->pBufferInfo;
    if (tuff_descriptor_takes_image_info(type)) {
        data = write->pImageInfo;
        entry.stride = sizeof *write->pImageInfo;
    } else if (tuff_descriptor_takes_buffer_view(type)) {
        data = write->pTexelBufferView;
        entry.stride = sizeof *write->pTexelBufferView;
    } else if (type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
        const VkWriteDescriptorSetInlineUniformBlock *block =
            TUFF_CHAIN_FIND(write, WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK);
        data = block ? block->pData : NULL;
    }
    if (data)
        write_entry(target, &entry, data);
}

void tuff_descriptors_write_by_template(const struct tuff_descriptor_target *target,
                                        const struct tuff_update_template *template,
                                        const void *data)
{
    for (uint32_t i = 0; i < template->entry_count; i++)
        write_entry(target, &template->entries[i], data);
}

static void copy_descriptors(const VkCopyDescriptorSet *copy, const char *call)
{
    const struct tuff_descriptor_target source = target_of_set(copy->srcSet, call);
    const struct tuff_descriptor_target destination = target_of_set(copy->dstSet, call);
    struct cursor from = seek(&source, copy->srcBinding, copy->srcArrayElement);
    struct cursor to = seek(&destination, copy->dstBinding, copy->dstArrayElement);
    for (uint32_t left = copy->descriptorCount, count; left > 0; left -= count) {
        count = (uint32_t)tuff_min(tuff_min(settle(&from), settle(&to)), left);
        if (count == 0 || !prepare_write(&to, from.binding->type))
            return;
        if (from.binding->place.kind == TUFF_BINDING_INLINE_BLOCK) {
            memmove(place_of(&to), place_of(&from), count);
            from.element += count;
            to.element += count;
            continue;
        }
        for (uint32_t i = 0; i < count; i++, from.element++, to.element++)
            copy_element(&from, &to);
    }
}

void tuff_UpdateDescriptorSets(VkDevice device, uint32_t descriptorWriteCount,
                               const VkWriteDescriptorSet *pDescriptorWrites,
                               uint32_t descriptorCopyCount,
                               const VkCopyDescriptorSet *pDescriptorCopies)
{
    static const char call[] = "vkUpdateDescriptorSets";
    for (uint32_t i = 0; i < descriptorWriteCount; i++) {
        const struct tuff_descriptor_target target =
            target_of_set(pDescriptorWrites[i].dstSet, call);
        tuff_descriptors_write(&target, &pDescriptorWrites[i]);
    }
    for (uint32_t i = 0; i < descriptorCopyCount; i++)
        copy_descriptors(&pDescriptorCopies[i], call);
}

void tuff_UpdateDescriptorSetWithTemplate(VkDevice device, VkDescriptorSet descriptorSet,
                                          VkDescriptorUpdateTemplate descriptorUpdateTemplate,
                                          const void *pData)
{
    const struct tuff_descriptor_target target =
        target_of_set(descriptorSet, "vkUpdateDescriptorSetWithTemplate");
    tuff_descriptors_write_by_template(
        &target, tuff_update_template_from_handle(descriptorUpdateTemplate), pData);
}

VkResult tuff_CreateDescriptorUpdateTemplate(
    VkDevice device, const VkDescriptorUpdateTemplateCreateInfo *pCreateInfo,
    const VkAllocationCallbacks *pAllocator, VkDescriptorUpdateTemplate *pDescriptorUpdateTemplate)
{
    const uint32_t count = pCreateInfo->descriptorUpdateEntryCount;
    struct tuff_update_template *template =
        tuff_object_create(&tuff_device_from_handle(device)->registry, &template_class,
                           sizeof *template + count * sizeof *template->entries, pAllocator);
    if (!template)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    template->stages = tuff_stages_of(pCreateInfo->pipelineBindPoint);
    template->entry_count = count;
    for (uint32_t i = 0; i < count; i++)
        template->entries[i] = pCreateInfo->pDescriptorUpdateEntries[i];
    *pDescriptorUpdateTemplate = tuff_update_template_to_handle(template);
    return VK_SUCCESS;
}

void tuff_DestroyDescriptorUpdateTemplate(VkDevice device,
                                          VkDescriptorUpdateTemplate descriptorUpdateTemplate,
                                          const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(descriptorUpdateTemplate, pAllocator);
}
