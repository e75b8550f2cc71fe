/* Descriptor pools and their sets. Each set is its own allocation, so a pool only keeps count and
 * never fragments. */
#include "src/descriptor/descriptor_set.h"

struct tuff_descriptor_pool {
    struct tuff_object object;
    struct tuff_list sets;
    uint32_t sets_left;
    uint64_t units_left; /* descriptors of any type, and bytes of inline blocks */
};
TUFF_DEFINE_HANDLE(tuff_descriptor_pool, VkDescriptorPool)

static struct tuff_tracker **trackers_of(const struct tuff_descriptor_set *set, uint32_t index,
                                         uint32_t *count)
{
    const struct tuff_set_binding *binding = &set->layout->bindings[index];
    const uint32_t elements =
        tuff_binding_is_watched(binding) ? tuff_binding_count_within(binding, set->size) : 0;
    *count = elements * (binding->place.stride / TUFF_DESCRIPTOR_GRAIN);
    return set->trackers + binding->place.offset / TUFF_DESCRIPTOR_GRAIN;
}

static void finish_set(struct tuff_object *object)
{
    const struct tuff_descriptor_set *set = (struct tuff_descriptor_set *)object;
    for (uint32_t i = 0, count; i < set->layout->binding_count; i++) {
        struct tuff_tracker **trackers = trackers_of(set, i, &count);
        for (uint32_t grain = 0; grain < count; grain++) {
            if (trackers[grain])
                tuff_tracker_release(trackers[grain], TUFF_TRACKER_HOLD);
        }
    }
    tuff_set_layout_release(set->layout);
}

static const struct tuff_tracker *find_ended_member(const struct tuff_object *object,
                                                    uint32_t binding_mask, uint64_t since)
{
    const struct tuff_descriptor_set *set = (const struct tuff_descriptor_set *)object;
    for (uint32_t i = 0, count; i < set->layout->binding_count; i++) {
        const uint32_t number = set->layout->bindings[i].place.binding;
        if (number >= 32 || !(binding_mask & (1U << number)))
            continue;
        struct tuff_tracker **trackers = trackers_of(set, i, &count);
        for (uint32_t grain = 0; grain < count; grain++) {
            const struct tuff_tracker *tracker = trackers[grain];
            if (tracker && atomic_load(&tracker->fate) != TUFF_FATE_ALIVE &&
                atomic_load(&tracker->ended_at) > since)
                return tracker;
        }
    }
    return NULL;
}

static const struct tuff_object_class set_class = {
    .type = VK_OBJECT_TYPE_DESCRIPTOR_SET,
    .noun = "descriptor set",
    .finish = finish_set,
    .find_ended_member = find_ended_member,
};

static const struct tuff_object_class pool_class = {
    .type = VK_OBJECT_TYPE_DESCRIPTOR_POOL,
    .noun = "descriptor pool",
};

static VkResult allocate_set(struct tuff_descriptor_pool *pool, struct tuff_set_layout *layout,
                             uint32_t variable_count, VkDescriptorSet *handle)
{
    const uint32_t size = tuff_set_layout_size(layout, variable_count);
    uint32_t units = 0;
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        const struct tuff_set_binding *binding = &layout->bindings[i];
        units += binding->flags & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT
                     ? (uint32_t)tuff_min(variable_count, binding->place.count)
                     : binding->place.count;
    }
    if (pool->sets_left == 0 || units > pool->units_left)
        return VK_ERROR_OUT_OF_POOL_MEMORY;

    struct tuff_descriptor_set *set = tuff_object_create(
        pool->object.registry, &set_class,
        sizeof *set + size + size / TUFF_DESCRIPTOR_GRAIN * sizeof *set->trackers,
        &pool->object.allocator);
    if (!set)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    set->layout = tuff_set_layout_hold(layout);
    set->size = size;
    set->trackers = (struct tuff_tracker **)(set->memory + size);
    tuff_set_layout_fill(layout, set->memory, size);
    set->pool_units = units;
    tuff_list_push_front(&pool->sets, &set->link);
    pool->sets_left--;
    pool->units_left -= units;
    *handle = tuff_descriptor_set_to_handle(set);
    return VK_SUCCESS;
}

static void free_set(struct tuff_descriptor_pool *pool, struct tuff_descriptor_set *set,
                     const char *call, const char *vuid)
{
    pool->sets_left++;
    pool->units_left += set->pool_units;
    tuff_list_remove(&set->link);
    tuff_object_destroy_in(&set->object, call, vuid);
}

VkResult tuff_AllocateDescriptorSets(VkDevice device,
                                     const VkDescriptorSetAllocateInfo *pAllocateInfo,
                                     VkDescriptorSet *pDescriptorSets)
{
    struct tuff_descriptor_pool *pool =
        tuff_descriptor_pool_from_handle(pAllocateInfo->descriptorPool);
    const VkDescriptorSetVariableDescriptorCountAllocateInfo *variable =
        TUFF_CHAIN_FIND(pAllocateInfo, DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO);

    for (uint32_t i = 0; i < pAllocateInfo->descriptorSetCount; i++) {
        const uint32_t variable_count =
            variable && i < variable->descriptorSetCount ? variable->pDescriptorCounts[i] : 0;
        const VkResult result =
            allocate_set(pool, tuff_set_layout_from_handle(pAllocateInfo->pSetLayouts[i]),
                         variable_count, &pDescriptorSets[i]);
        if (result != VK_SUCCESS) {
            tuff_FreeDescriptorSets(device, pAllocateInfo->descriptorPool, i, pDescriptorSets);
            for (i = 0; i < pAllocateInfo->descriptorSetCount; i++)
                pDescriptorSets[i] = VK_NULL_HANDLE;
            return result;
        }
    }
    return VK_SUCCESS;
}

VkResult tuff_FreeDescriptorSets(VkDevice device, VkDescriptorPool descriptorPool,
                                 uint32_t descriptorSetCount,
                                 const VkDescriptorSet *pDescriptorSets)
{
    for (uint32_t i = 0; i < descriptorSetCount; i++) {
        if (pDescriptorSets[i])
            free_set(tuff_descriptor_pool_from_handle(descriptorPool),
                     tuff_descriptor_set_from_handle(pDescriptorSets[i]), "vkFreeDescriptorSets",
                     "VUID-vkFreeDescriptorSets-pDescriptorSets-00309");
    }
    return VK_SUCCESS;
}

VkResult tuff_CreateDescriptorPool(VkDevice device, const VkDescriptorPoolCreateInfo *pCreateInfo,
                                   const VkAllocationCallbacks *pAllocator,
                                   VkDescriptorPool *pDescriptorPool)
{
    struct tuff_descriptor_pool *pool = tuff_object_create(
        &tuff_device_from_handle(device)->registry, &pool_class, sizeof *pool, pAllocator);
    if (!pool)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    tuff_list_init(&pool->sets);
    pool->sets_left = pCreateInfo->maxSets;
    for (uint32_t i = 0; i < pCreateInfo->poolSizeCount; i++)
        pool->units_left += pCreateInfo->pPoolSizes[i].descriptorCount;
    *pDescriptorPool = tuff_descriptor_pool_to_handle(pool);
    return VK_SUCCESS;
}

VkResult tuff_ResetDescriptorPool(VkDevice device, VkDescriptorPool descriptorPool,
                                  VkDescriptorPoolResetFlags flags)
{
    struct tuff_descriptor_pool *pool = tuff_descriptor_pool_from_handle(descriptorPool);
    tuff_list_for_each(struct tuff_descriptor_set, set, &pool->sets)
        free_set(pool, set, "vkResetDescriptorPool",
                 "VUID-vkResetDescriptorPool-descriptorPool-00313");
    return VK_SUCCESS;
}

void tuff_DestroyDescriptorPool(VkDevice device, VkDescriptorPool descriptorPool,
                                const VkAllocationCallbacks *pAllocator)
{
    struct tuff_descriptor_pool *pool = tuff_descriptor_pool_from_handle(descriptorPool);
    if (!pool)
        return;
    tuff_list_for_each(struct tuff_descriptor_set, set, &pool->sets)
        free_set(pool, set, "vkDestroyDescriptorPool",
                 "VUID-vkDestroyDescriptorPool-descriptorPool-00303");
    tuff_object_destroy(pool, pAllocator);
}
