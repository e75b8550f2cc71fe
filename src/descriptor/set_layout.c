/* Descriptor set layouts. */
#include "src/descriptor/set_layout.h"

#include "src/image/sampler.h"

#include <stdlib.h>
#include <string.h>

/* Room for every kind of descriptor at its limit. */
#define MAX_SET_BYTES ((uint64_t)8 * TUFF_MAX_DESCRIPTORS * TUFF_IMAGE_DESCRIPTOR_BYTES)

static const struct tuff_object_class set_layout_class = {
    .type = VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT,
    .noun = "descriptor set layout",
};

static enum tuff_binding_kind kind_of(VkDescriptorType type)
{
    switch (type) {
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
        return TUFF_BINDING_COMBINED;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
        return TUFF_BINDING_DYNAMIC_BUFFER;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
        return TUFF_BINDING_INLINE_BLOCK;
    default:
        return TUFF_BINDING_PLAIN;
    }
}

/* 0 for a mutable binding with a type that cannot share its place with others. */
static uint32_t stride_of(const VkDescriptorSetLayoutCreateInfo *info, uint32_t index)
{
    const VkDescriptorType type = info->pBindings[index].descriptorType;
    const VkMutableDescriptorTypeCreateInfoEXT *lists =
        TUFF_CHAIN_FIND(info, MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT);
    if (type != VK_DESCRIPTOR_TYPE_MUTABLE_EXT || !lists ||
        index >= lists->mutableDescriptorTypeListCount)
        return tuff_descriptor_stride(type);

    const VkMutableDescriptorTypeListEXT *list = &lists->pMutableDescriptorTypeLists[index];
    uint32_t stride = TUFF_DESCRIPTOR_GRAIN;
    for (uint32_t i = 0; i < list->descriptorTypeCount; i++) {
        if (kind_of(list->pDescriptorTypes[i]) != TUFF_BINDING_PLAIN)
            return 0;
        stride = (uint32_t)tuff_max(stride, tuff_descriptor_stride(list->pDescriptorTypes[i]));
    }
    return stride;
}

static uint64_t bytes_of(uint32_t stride, uint32_t count)
{
    return tuff_align_up((uint64_t)count * stride, TUFF_DESCRIPTOR_GRAIN);
}

static uint32_t immutable_sampler_count(const VkDescriptorSetLayoutBinding *binding)
{
    const bool has_samplers = binding->descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER ||
                              binding->descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    return has_samplers && binding->pImmutableSamplers ? binding->descriptorCount : 0;
}

static VkDescriptorBindingFlags flags_of(const VkDescriptorSetLayoutCreateInfo *info,
                                         uint32_t index)
{
    const VkDescriptorSetLayoutBindingFlagsCreateInfo *flags =
        TUFF_CHAIN_FIND(info, DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO);
    return flags && index < flags->bindingCount ? flags->pBindingFlags[index] : 0;
}

void tuff_GetDescriptorSetLayoutSupport(VkDevice device,
                                        const VkDescriptorSetLayoutCreateInfo *pCreateInfo,
                                        VkDescriptorSetLayoutSupport *pSupport)
{
    uint64_t fixed_bytes = 0;
    uint64_t variable_bytes = 0;
    uint32_t variable_stride = 0;
    bool has_strides = true;
    for (uint32_t i = 0; i < pCreateInfo->bindingCount; i++) {
        const uint32_t stride = stride_of(pCreateInfo, i);
        const uint64_t bytes = bytes_of(stride, pCreateInfo->pBindings[i].descriptorCount);
        has_strides &= stride != 0;
        if (flags_of(pCreateInfo, i) & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) {
            variable_stride = stride;
            variable_bytes += bytes;
        } else {
            fixed_bytes += bytes;
        }
    }
    pSupport->supported = has_strides && fixed_bytes + variable_bytes <= MAX_SET_BYTES;

    VkDescriptorSetVariableDescriptorCountLayoutSupport *limit =
        TUFF_CHAIN_FIND(pSupport, DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_LAYOUT_SUPPORT);
    if (!limit)
        return;
    limit->maxVariableDescriptorCount = 0;
    if (variable_stride && pSupport->supported) {
        limit->maxVariableDescriptorCount = (uint32_t)tuff_min(
            (MAX_SET_BYTES - fixed_bytes) / variable_stride,
            variable_stride == 1 ? TUFF_MAX_INLINE_BLOCK_BYTES : TUFF_MAX_DESCRIPTORS);
    }
}

static int compare_bindings(const void *a, const void *b)
{
    const uint32_t first = ((const struct tuff_set_binding *)a)->place.binding;
    const uint32_t second = ((const struct tuff_set_binding *)b)->place.binding;
    return (first > second) - (first < second);
}

static void place_bindings(struct tuff_set_layout *layout)
{
    qsort(layout->bindings, layout->binding_count, sizeof *layout->bindings, compare_bindings);
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        struct tuff_set_binding *binding = &layout->bindings[i];
        binding->place.offset = layout->size;
        layout->size += (uint32_t)bytes_of(binding->place.stride, binding->place.count);
        if (binding->place.kind == TUFF_BINDING_DYNAMIC_BUFFER) {
            binding->place.first_dynamic_offset = layout->dynamic_offset_count;
            layout->dynamic_offset_count += binding->place.count;
        }
        layout->hash = tuff_mix(
            tuff_mix(layout->hash, (uint64_t)binding->place.stride << 32 | binding->place.binding),
            (uint64_t)binding->type << 32 | binding->place.count);
    }
}

/* The layout may outlive this call's allocator, so it comes from the device's. */
VkResult tuff_CreateDescriptorSetLayout(VkDevice device,
                                        const VkDescriptorSetLayoutCreateInfo *pCreateInfo,
                                        const VkAllocationCallbacks *pAllocator,
                                        VkDescriptorSetLayout *pSetLayout)
{
    VkDescriptorSetLayoutSupport support = {0};
    tuff_GetDescriptorSetLayoutSupport(device, pCreateInfo, &support);
    if (!support.supported)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;

    size_t sampler_count = 0;
    for (uint32_t i = 0; i < pCreateInfo->bindingCount; i++)
        sampler_count += immutable_sampler_count(&pCreateInfo->pBindings[i]);
    struct tuff_set_layout *layout =
        tuff_object_create(&tuff_device_from_handle(device)->registry, &set_layout_class,
                           sizeof *layout + pCreateInfo->bindingCount * sizeof *layout->bindings +
                               sampler_count * sizeof(struct tuff_sampler_descriptor),
                           NULL);
    if (!layout)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    atomic_init(&layout->holders, 1);
    layout->hash = tuff_mix(1, pCreateInfo->flags);
    struct tuff_sampler_descriptor *samplers =
        (void *)(layout->bindings + pCreateInfo->bindingCount);

    for (uint32_t i = 0; i < pCreateInfo->bindingCount; i++) {
        const VkDescriptorSetLayoutBinding *source = &pCreateInfo->pBindings[i];
        if (source->descriptorCount == 0)
            continue;
        layout->bindings[layout->binding_count++] = (struct tuff_set_binding){
            .place.binding = source->binding,
            .place.kind = kind_of(source->descriptorType),
            .place.count = source->descriptorCount,
            .place.stride = stride_of(pCreateInfo, i),
            .place.may_be_stale =
                flags_of(pCreateInfo, i) & VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT ||
                pCreateInfo->flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT,
            .type = source->descriptorType,
            .flags = flags_of(pCreateInfo, i),
            .immutable_samplers = immutable_sampler_count(source) ? samplers : NULL,
        };
        for (uint32_t k = 0; k < immutable_sampler_count(source); k++)
            *samplers++ = tuff_sampler_from_handle(source->pImmutableSamplers[k])->descriptor;
    }
    place_bindings(layout);
    *pSetLayout = tuff_set_layout_to_handle(layout);
    return VK_SUCCESS;
}

void tuff_DestroyDescriptorSetLayout(VkDevice device, VkDescriptorSetLayout descriptorSetLayout,
                                     const VkAllocationCallbacks *pAllocator)
{
    tuff_set_layout_release(tuff_set_layout_from_handle(descriptorSetLayout));
}

struct tuff_set_layout *tuff_set_layout_hold(struct tuff_set_layout *layout)
{
    if (layout)
        atomic_fetch_add(&layout->holders, 1);
    return layout;
}

void tuff_set_layout_release(struct tuff_set_layout *layout)
{
    if (layout && atomic_fetch_sub(&layout->holders, 1) == 1)
        tuff_object_destroy(layout, NULL);
}

const struct tuff_set_binding *tuff_set_layout_seek(const struct tuff_set_layout *layout,
                                                    uint32_t number)
{
    if (number < layout->binding_count && layout->bindings[number].place.binding == number)
        return &layout->bindings[number];
    uint32_t low = 0;
    uint32_t high = layout->binding_count;
    while (low < high) {
        const uint32_t middle = (low + high) / 2;
        if (layout->bindings[middle].place.binding < number)
            low = middle + 1;
        else
            high = middle;
    }
    return &layout->bindings[low];
}

uint32_t tuff_set_layout_size(const struct tuff_set_layout *layout, uint32_t variable_count)
{
    if (layout->binding_count == 0)
        return 0;
    const struct tuff_set_binding *last = &layout->bindings[layout->binding_count - 1];
    if (!(last->flags & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT))
        return layout->size;
    return (uint32_t)tuff_min(last->place.offset + bytes_of(last->place.stride, variable_count),
                              layout->size);
}

void tuff_set_layout_fill(const struct tuff_set_layout *layout, uint8_t *memory, uint32_t size)
{
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        const struct tuff_set_binding *binding = &layout->bindings[i];
        uint8_t *place = memory + binding->place.offset + tuff_binding_sampler_offset(binding);
        for (size_t k = 0;
             binding->immutable_samplers && k < tuff_binding_count_within(binding, size); k++)
            memcpy(place + k * binding->place.stride, &binding->immutable_samplers[k],
                   sizeof *binding->immutable_samplers);
    }
}
