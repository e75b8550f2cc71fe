/* Pipeline layouts. Nothing keeps one beyond the call that it is passed to. */
#include "src/descriptor/pipeline_layout.h"

static void finish_layout(struct tuff_object *object)
{
    const struct tuff_pipeline_layout *layout = (struct tuff_pipeline_layout *)object;
    for (uint32_t i = 0; i < layout->set_count; i++)
        tuff_set_layout_release(tuff_set_layout_from_handle(layout->sets[i]));
}

static const struct tuff_object_class pipeline_layout_class = {
    .type = VK_OBJECT_TYPE_PIPELINE_LAYOUT,
    .noun = "pipeline layout",
    .finish = finish_layout,
};

struct tuff_layout_signature tuff_sign_set_layouts(const VkDescriptorSetLayout *layouts,
                                                   uint32_t count)
{
    struct tuff_layout_signature signature = {0};
    for (uint32_t i = 0; i < tuff_min(count, TUFF_MAX_DESCRIPTOR_SETS); i++) {
        const struct tuff_set_layout *set = tuff_set_layout_from_handle(layouts[i]);
        signature.sets[i] = set && set->binding_count ? set->hash : 0;
    }
    return signature;
}

static uint64_t hash_push_constants(const VkPipelineLayoutCreateInfo *info)
{
    uint64_t hash = 0;
    /* A sum, because the order of the ranges has no meaning. */
    for (uint32_t i = 0; i < info->pushConstantRangeCount; i++) {
        const VkPushConstantRange *range = &info->pPushConstantRanges[i];
        hash +=
            tuff_mix(tuff_mix(1, range->stageFlags), (uint64_t)range->offset << 32 | range->size);
    }
    return hash;
}

VkResult tuff_CreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo *pCreateInfo,
                                   const VkAllocationCallbacks *pAllocator,
                                   VkPipelineLayout *pPipelineLayout)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    if (pCreateInfo->setLayoutCount > TUFF_MAX_DESCRIPTOR_SETS)
        return tuff_refuse(&owner->object, "vkCreatePipelineLayout",
                           "VUID-VkPipelineLayoutCreateInfo-setLayoutCount-00286",
                           "%u sets are more than maxBoundDescriptorSets.",
                           pCreateInfo->setLayoutCount);

    struct tuff_pipeline_layout *layout =
        tuff_object_create(&owner->registry, &pipeline_layout_class, sizeof *layout, pAllocator);
    if (!layout)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    layout->signature =
        tuff_sign_set_layouts(pCreateInfo->pSetLayouts, pCreateInfo->setLayoutCount);
    layout->signature.push_constants = hash_push_constants(pCreateInfo);
    layout->set_count = pCreateInfo->setLayoutCount;
    for (uint32_t i = 0; i < pCreateInfo->setLayoutCount; i++) {
        layout->sets[i] = pCreateInfo->pSetLayouts[i];
        tuff_set_layout_hold(tuff_set_layout_from_handle(layout->sets[i]));
    }
    *pPipelineLayout = tuff_pipeline_layout_to_handle(layout);
    return VK_SUCCESS;
}

void tuff_DestroyPipelineLayout(VkDevice device, VkPipelineLayout pipelineLayout,
                                const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(pipelineLayout, pAllocator);
}
