/* Vulkan's conventions for structure chains and for arrays that are asked for twice. */
#pragma once

#include <stddef.h>
#include <vulkan/vulkan_core.h>

#define tuff_chain_for_each(item, first) \
    for (VkBaseOutStructure *item = (VkBaseOutStructure *)(first); item; item = item->pNext)

static inline void *tuff_chain_search(const void *first, VkStructureType type)
{
    tuff_chain_for_each(item, first) {
        if (item->sType == type)
            return item;
    }
    return NULL;
}

/* Looks behind `parent` for a structure of type VK_STRUCTURE_TYPE_`type`. */
#define TUFF_CHAIN_FIND(parent, type) tuff_chain_search((parent)->pNext, VK_STRUCTURE_TYPE_##type)

/* Sets `*count` for an array of `total` items. Afterwards, if there is an array, fill `*count`. */
static inline VkResult tuff_enumerate(uint32_t *count, const void *array, uint32_t total)
{
    if (array && *count < total)
        return VK_INCOMPLETE;
    *count = total;
    return VK_SUCCESS;
}
