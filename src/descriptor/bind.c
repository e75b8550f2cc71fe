/* The commands that bind descriptor sets and push descriptors. */
#include "src/descriptor/pipeline_layout.h"
#include "src/descriptor/update.h"

#include <string.h>

static const uint32_t *record_dynamic_offsets(struct tuff_command_buffer *recorder,
                                              const VkBindDescriptorSetsInfo *info)
{
    const size_t size = info->dynamicOffsetCount * sizeof *info->pDynamicOffsets;
    void *offsets = size ? tuff_record_data(recorder, size) : NULL;
    return offsets ? memcpy(offsets, info->pDynamicOffsets, size) : NULL;
}

static void bind_sets(VkCommandBuffer handle, const char *call,
                      const VkBindDescriptorSetsInfo *info)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder)
        return;
    if (!tuff_range_fits(info->firstSet, info->descriptorSetCount, TUFF_MAX_DESCRIPTOR_SETS)) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdBindDescriptorSets-firstSet-00360",
                           "the sets reach past maxBoundDescriptorSets.");
        return;
    }

    const uint32_t *offsets = record_dynamic_offsets(recorder, info);
    uint32_t offsets_used = 0;
    for (uint32_t i = 0; i < info->descriptorSetCount && recorder->accepts; i++) {
        struct tuff_descriptor_set *set = tuff_descriptor_set_from_handle(info->pDescriptorSets[i]);
        const struct tuff_reference *reference =
            set ? tuff_record_reference(recorder, &set->object) : NULL;
        if (!reference)
            continue;
        const uint32_t count = set->layout->dynamic_offset_count;
        if (count > info->dynamicOffsetCount - offsets_used) {
            tuff_record_refuse(
                recorder, call, "VUID-vkCmdBindDescriptorSets-dynamicOffsetCount-00359",
                "there are too few dynamic offsets for %s.", tuff_describe(&set->object).text);
            return;
        }
        const struct tuff_bound_set bound = {set->memory, count ? offsets + offsets_used : NULL,
                                             set->size, count};
        tuff_for_each_set_table(table, &recorder->bindings, info->stageFlags) {
            tuff_set_table_put(table, info->firstSet + i, bound, false);
            table->sources[info->firstSet + i].tracker = reference->tracker;
        }
        offsets_used += count;
    }
}

void tuff_CmdBindDescriptorSets2(VkCommandBuffer commandBuffer,
                                 const VkBindDescriptorSetsInfo *pBindDescriptorSetsInfo)
{
    bind_sets(commandBuffer, "vkCmdBindDescriptorSets2", pBindDescriptorSetsInfo);
}

void tuff_CmdBindDescriptorSets(VkCommandBuffer commandBuffer,
                                VkPipelineBindPoint pipelineBindPoint, VkPipelineLayout layout,
                                uint32_t firstSet, uint32_t descriptorSetCount,
                                const VkDescriptorSet *pDescriptorSets, uint32_t dynamicOffsetCount,
                                const uint32_t *pDynamicOffsets)
{
    const VkBindDescriptorSetsInfo info = {
        .stageFlags = tuff_stages_of(pipelineBindPoint),
        .layout = layout,
        .firstSet = firstSet,
        .descriptorSetCount = descriptorSetCount,
        .pDescriptorSets = pDescriptorSets,
        .dynamicOffsetCount = dynamicOffsetCount,
        .pDynamicOffsets = pDynamicOffsets,
    };
    bind_sets(commandBuffer, "vkCmdBindDescriptorSets", &info);
}

/* Earlier commands keep the old descriptors, so each push writes to a fresh copy. */
static bool begin_push(struct tuff_command_buffer *recorder, struct tuff_set_table *table,
                       const char *call, VkPipelineLayout layout_handle, uint32_t index,
                       struct tuff_descriptor_target *target)
{
    const struct tuff_pipeline_layout *pipeline = tuff_pipeline_layout_from_handle(layout_handle);
    if (!pipeline || index >= pipeline->set_count || !pipeline->sets[index]) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdPushDescriptorSet-set-00364",
                           "the pipeline layout has no set %u.", index);
        return false;
    }

    const struct tuff_set_layout *layout = tuff_set_layout_from_handle(pipeline->sets[index]);
    const size_t alignment = TUFF_DESCRIPTOR_GRAIN;
    uint8_t *memory = tuff_record_data(recorder, layout->size + alignment);
    if (!memory)
        return false;
    memory += -(uintptr_t)memory % alignment;

    if ((table->untracked_mask & (1U << index)) &&
        table->sources[index].pushed_layout_hash == layout->hash)
        memcpy(memory, table->sets[index].descriptors, layout->size);
    else
        memset(memory, 0, layout->size);
    tuff_set_layout_fill(layout, memory, layout->size);
    tuff_set_table_put(table, index,
                       (struct tuff_bound_set){.descriptors = memory, .size = layout->size}, true);
    table->sources[index].pushed_layout_hash = layout->hash;
    *target =
        (struct tuff_descriptor_target){call, layout, memory, layout->size, .recorder = recorder};
    return true;
}

void tuff_CmdPushDescriptorSet2(VkCommandBuffer commandBuffer,
                                const VkPushDescriptorSetInfo *pPushDescriptorSetInfo)
{
    static const char call[] = "vkCmdPushDescriptorSet";
    const VkPushDescriptorSetInfo *info = pPushDescriptorSetInfo;
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder)
        return;
    tuff_for_each_set_table(table, &recorder->bindings, info->stageFlags) {
        struct tuff_descriptor_target target;
        if (!begin_push(recorder, table, call, info->layout, info->set, &target))
            return;
        for (uint32_t i = 0; i < info->descriptorWriteCount; i++)
            tuff_descriptors_write(&target, &info->pDescriptorWrites[i]);
    }
}

void tuff_CmdPushDescriptorSet(VkCommandBuffer commandBuffer, VkPipelineBindPoint pipelineBindPoint,
                               VkPipelineLayout layout, uint32_t set, uint32_t descriptorWriteCount,
                               const VkWriteDescriptorSet *pDescriptorWrites)
{
    const VkPushDescriptorSetInfo info = {
        .stageFlags = tuff_stages_of(pipelineBindPoint),
        .layout = layout,
        .set = set,
        .descriptorWriteCount = descriptorWriteCount,
        .pDescriptorWrites = pDescriptorWrites,
    };
    tuff_CmdPushDescriptorSet2(commandBuffer, &info);
}

void tuff_CmdPushDescriptorSetWithTemplate2(
    VkCommandBuffer commandBuffer,
    const VkPushDescriptorSetWithTemplateInfo *pPushDescriptorSetWithTemplateInfo)
{
    static const char call[] = "vkCmdPushDescriptorSetWithTemplate";
    const VkPushDescriptorSetWithTemplateInfo *info = pPushDescriptorSetWithTemplateInfo;
    struct tuff_command_buffer *recorder = tuff_recorder(commandBuffer, VK_QUEUE_COMPUTE_BIT, call);
    if (!recorder)
        return;
    const struct tuff_update_template *template =
        tuff_update_template_from_handle(info->descriptorUpdateTemplate);
    tuff_for_each_set_table(table, &recorder->bindings, template->stages) {
        struct tuff_descriptor_target target;
        if (begin_push(recorder, table, call, info->layout, info->set, &target))
            tuff_descriptors_write_by_template(&target, template, info->pData);
    }
}

void tuff_CmdPushDescriptorSetWithTemplate(VkCommandBuffer commandBuffer,
                                           VkDescriptorUpdateTemplate descriptorUpdateTemplate,
                                           VkPipelineLayout layout, uint32_t set, const void *pData)
{
    const VkPushDescriptorSetWithTemplateInfo info = {
        .descriptorUpdateTemplate = descriptorUpdateTemplate,
        .layout = layout,
        .set = set,
        .pData = pData,
    };
    tuff_CmdPushDescriptorSetWithTemplate2(commandBuffer, &info);
}
