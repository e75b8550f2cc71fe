/* What an application can ask about the device before it creates one. */
#include "src/device/physical_device.h"

#include "runtime/memory/heap.h"

static const struct tuff_object_class physical_device_class = {
    .type = VK_OBJECT_TYPE_PHYSICAL_DEVICE,
    .noun = "physical device",
};

#define FAMILY(flags, count) {flags, count, .timestampValidBits = 64, {1, 1, 1}}

const VkQueueFamilyProperties tuff_queue_families[TUFF_QUEUE_FAMILY_COUNT] = {
    FAMILY(VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, 8),
    FAMILY(VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, 2),
    FAMILY(VK_QUEUE_TRANSFER_BIT, 2),
};

VkQueueFamilyProperties tuff_queue_family(const struct tuff_physical_device *physical,
                                          uint32_t family)
{
    VkQueueFamilyProperties properties = tuff_queue_families[family];
    if (physical->features.protectedMemory)
        properties.queueFlags |= VK_QUEUE_PROTECTED_BIT;
    return properties;
}

/* Vulkan wants a type before any that has more flags, so careless programs find the non-coherent.
 */
static void choose_memory_types(struct tuff_physical_device *physical,
                                const struct tuff_options *options)
{
    const VkMemoryPropertyFlags mappable = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT |
                                           VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                           VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    VkMemoryType *type = physical->memory_types;
    if (options->debug & TUFF_DEBUG_POISON)
        *type++ = (VkMemoryType){mappable};
    *type++ = (VkMemoryType){mappable | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT};
    if (physical->features.protectedMemory)
        *type++ =
            (VkMemoryType){VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_PROTECTED_BIT};
    physical->memory_type_count = (uint32_t)(type - physical->memory_types);
}

uint32_t tuff_memory_type_bits(const struct tuff_physical_device *physical,
                               VkMemoryPropertyFlags with, VkMemoryPropertyFlags without)
{
    uint32_t bits = 0;
    for (uint32_t i = 0; i < physical->memory_type_count; i++)
        bits |= (uint32_t)((physical->memory_types[i].propertyFlags & (with | without)) == with)
                << i;
    return bits;
}

void tuff_physical_device_init(struct tuff_physical_device *physical,
                               struct tuff_instance *instance, const struct tuff_options *options)
{
    static const enum tuff_isa instruction_sets[] = {
        [TUFF_ISA_OPTION_NATIVE] = TUFF_ISA_NATIVE,
        [TUFF_ISA_OPTION_SSE4_2] = TUFF_ISA_SSE4_2,
        [TUFF_ISA_OPTION_AVX2] = TUFF_ISA_AVX2,
        [TUFF_ISA_OPTION_AVX512] = TUFF_ISA_AVX512,
    };
    tuff_object_init(&physical->object, &physical_device_class, NULL, &tuff_default_allocator);
    physical->instance = instance;
    physical->host = tuff_host_read_limits();
    physical->heap_size = tuff_heap_capacity(&physical->host);
    physical->thread_count = options->threads
                                 ? options->threads
                                 : (uint32_t)tuff_min(physical->host.cores, TUFF_MAX_THREADS);
    physical->isa = instruction_sets[options->isa];
    tuff_extensions_offer(physical->extensions, false);
    physical->features = tuff_supported_features;
    if (options->has_protected_memory)
        tuff_features_offer_protection(&physical->features);
    tuff_capabilities_hide(physical->extensions, &physical->features, options->hidden_names);
    choose_memory_types(physical, options);
    tuff_physical_device_describe(physical, options);
}

VkResult tuff_EnumerateDeviceExtensionProperties(VkPhysicalDevice physicalDevice,
                                                 const char *pLayerName, uint32_t *pPropertyCount,
                                                 VkExtensionProperties *pProperties)
{
    if (pLayerName)
        return VK_ERROR_LAYER_NOT_PRESENT;
    return tuff_extensions_enumerate(tuff_physical_device_from_handle(physicalDevice)->extensions,
                                     pPropertyCount, pProperties);
}

VkResult tuff_EnumerateDeviceLayerProperties(VkPhysicalDevice physicalDevice,
                                             uint32_t *pPropertyCount,
                                             VkLayerProperties *pProperties)
{
    return tuff_enumerate(pPropertyCount, pProperties, 0);
}

VkResult tuff_GetPhysicalDeviceToolProperties(VkPhysicalDevice physicalDevice, uint32_t *pToolCount,
                                              VkPhysicalDeviceToolProperties *pToolProperties)
{
    return tuff_enumerate(pToolCount, pToolProperties, 0);
}

void tuff_GetPhysicalDeviceFeatures(VkPhysicalDevice physicalDevice,
                                    VkPhysicalDeviceFeatures *pFeatures)
{
    tuff_structure_fill(tuff_feature_structures, TUFF_CORE_FEATURES, pFeatures,
                        &tuff_physical_device_from_handle(physicalDevice)->features);
}

void tuff_GetPhysicalDeviceFeatures2(VkPhysicalDevice physicalDevice,
                                     VkPhysicalDeviceFeatures2 *pFeatures)
{
    tuff_GetPhysicalDeviceFeatures(physicalDevice, &pFeatures->features);
    tuff_chain_for_each(item, pFeatures->pNext)
        tuff_structure_fill(tuff_feature_structures, item->sType, item,
                            &tuff_physical_device_from_handle(physicalDevice)->features);
}

void tuff_GetPhysicalDeviceProperties(VkPhysicalDevice physicalDevice,
                                      VkPhysicalDeviceProperties *pProperties)
{
    *pProperties = tuff_physical_device_from_handle(physicalDevice)->core_properties;
}

/* Returns the count. Every layout is the same, so host copies take them all. */
static uint32_t list_layouts(uint32_t room, VkImageLayout *array)
{
    static const VkImageLayout layouts[] = {
        VK_IMAGE_LAYOUT_GENERAL,
        VK_IMAGE_LAYOUT_PREINITIALIZED,
        VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
        VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
        VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ,
        VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT,
    };
    tuff_enumerate(&room, array, TUFF_COUNT_OF(layouts));
    for (uint32_t i = 0; array && i < room; i++)
        array[i] = layouts[i];
    return room;
}

/* Two structures have these arrays, whose counts also say how much room there is. */
#define LIST_COPY_LAYOUTS(properties)                                                      \
    do {                                                                                   \
        (properties)->copySrcLayoutCount =                                                 \
            list_layouts((properties)->copySrcLayoutCount, (properties)->pCopySrcLayouts); \
        (properties)->copyDstLayoutCount =                                                 \
            list_layouts((properties)->copyDstLayoutCount, (properties)->pCopyDstLayouts); \
    } while (0)

void tuff_GetPhysicalDeviceProperties2(VkPhysicalDevice physicalDevice,
                                       VkPhysicalDeviceProperties2 *pProperties)
{
    const struct tuff_physical_device *physical = tuff_physical_device_from_handle(physicalDevice);
    pProperties->properties = physical->core_properties;
    tuff_chain_for_each(item, pProperties->pNext)
        tuff_structure_fill(tuff_property_structures, item->sType, item, &physical->properties);

    VkPhysicalDeviceVulkan14Properties *core =
        TUFF_CHAIN_FIND(pProperties, PHYSICAL_DEVICE_VULKAN_1_4_PROPERTIES);
    VkPhysicalDeviceHostImageCopyProperties *copy =
        TUFF_CHAIN_FIND(pProperties, PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES);
    if (core)
        LIST_COPY_LAYOUTS(core);
    if (copy)
        LIST_COPY_LAYOUTS(copy);
    VkPhysicalDeviceLayeredApiPropertiesListKHR *layers =
        TUFF_CHAIN_FIND(pProperties, PHYSICAL_DEVICE_LAYERED_API_PROPERTIES_LIST_KHR);
    if (layers)
        layers->layeredApiCount = 0;
}

void tuff_GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physicalDevice,
                                                 uint32_t *pQueueFamilyPropertyCount,
                                                 VkQueueFamilyProperties *pQueueFamilyProperties)
{
    tuff_enumerate(pQueueFamilyPropertyCount, pQueueFamilyProperties, TUFF_QUEUE_FAMILY_COUNT);
    for (uint32_t i = 0; pQueueFamilyProperties && i < *pQueueFamilyPropertyCount; i++)
        pQueueFamilyProperties[i] =
            tuff_queue_family(tuff_physical_device_from_handle(physicalDevice), i);
}

void tuff_GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice physicalDevice,
                                                  uint32_t *pQueueFamilyPropertyCount,
                                                  VkQueueFamilyProperties2 *pQueueFamilyProperties)
{
    tuff_enumerate(pQueueFamilyPropertyCount, pQueueFamilyProperties, TUFF_QUEUE_FAMILY_COUNT);
    for (uint32_t i = 0; pQueueFamilyProperties && i < *pQueueFamilyPropertyCount; i++) {
        pQueueFamilyProperties[i].queueFamilyProperties =
            tuff_queue_family(tuff_physical_device_from_handle(physicalDevice), i);
        VkQueueFamilyGlobalPriorityProperties *global =
            TUFF_CHAIN_FIND(&pQueueFamilyProperties[i], QUEUE_FAMILY_GLOBAL_PRIORITY_PROPERTIES);
        if (global)
            *global = (VkQueueFamilyGlobalPriorityProperties){
                global->sType, global->pNext, 1, {VK_QUEUE_GLOBAL_PRIORITY_MEDIUM}};
        VkQueueFamilyOwnershipTransferPropertiesKHR *ownership = TUFF_CHAIN_FIND(
            &pQueueFamilyProperties[i], QUEUE_FAMILY_OWNERSHIP_TRANSFER_PROPERTIES_KHR);
        if (ownership)
            ownership->optimalImageTransferToQueueFamilies = (1U << TUFF_QUEUE_FAMILY_COUNT) - 1;
    }
}

void tuff_GetPhysicalDeviceMemoryProperties(VkPhysicalDevice physicalDevice,
                                            VkPhysicalDeviceMemoryProperties *pMemoryProperties)
{
    const struct tuff_physical_device *physical = tuff_physical_device_from_handle(physicalDevice);
    *pMemoryProperties = (VkPhysicalDeviceMemoryProperties){
        .memoryTypeCount = physical->memory_type_count,
        .memoryHeapCount = 1,
        .memoryHeaps[0] = {physical->heap_size, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT},
    };
    for (uint32_t i = 0; i < physical->memory_type_count; i++)
        pMemoryProperties->memoryTypes[i] = physical->memory_types[i];
}

void tuff_GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physicalDevice,
                                             VkPhysicalDeviceMemoryProperties2 *pMemoryProperties)
{
    tuff_GetPhysicalDeviceMemoryProperties(physicalDevice, &pMemoryProperties->memoryProperties);
    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget =
        TUFF_CHAIN_FIND(pMemoryProperties, PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT);
    if (!budget)
        return;
    const struct tuff_heap_budget now =
        tuff_heap_budget(pMemoryProperties->memoryProperties.memoryHeaps[0].size);
    *budget = (VkPhysicalDeviceMemoryBudgetPropertiesEXT){
        .sType = budget->sType,
        .pNext = budget->pNext,
        .heapBudget[0] = now.total,
        .heapUsage[0] = now.used,
    };
}

void tuff_GetPhysicalDeviceExternalBufferProperties(
    VkPhysicalDevice physicalDevice, const VkPhysicalDeviceExternalBufferInfo *pExternalBufferInfo,
    VkExternalBufferProperties *pExternalBufferProperties)
{
    const VkExternalMemoryHandleTypeFlagBits type = pExternalBufferInfo->handleType;
    const bool is_host_memory = type & TUFF_HOST_HANDLE_TYPES;
    pExternalBufferProperties->externalMemoryProperties = (VkExternalMemoryProperties){
        .externalMemoryFeatures = is_host_memory ? VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT : 0,
        .compatibleHandleTypes = type,
    };
}

void tuff_GetPhysicalDeviceExternalFenceProperties(
    VkPhysicalDevice physicalDevice, const VkPhysicalDeviceExternalFenceInfo *pExternalFenceInfo,
    VkExternalFenceProperties *pExternalFenceProperties)
{
    pExternalFenceProperties->exportFromImportedHandleTypes = 0;
    pExternalFenceProperties->compatibleHandleTypes = 0;
    pExternalFenceProperties->externalFenceFeatures = 0;
}

void tuff_GetPhysicalDeviceExternalSemaphoreProperties(
    VkPhysicalDevice physicalDevice,
    const VkPhysicalDeviceExternalSemaphoreInfo *pExternalSemaphoreInfo,
    VkExternalSemaphoreProperties *pExternalSemaphoreProperties)
{
    pExternalSemaphoreProperties->exportFromImportedHandleTypes = 0;
    pExternalSemaphoreProperties->compatibleHandleTypes = 0;
    pExternalSemaphoreProperties->externalSemaphoreFeatures = 0;
}

VkResult
tuff_GetPhysicalDeviceCooperativeMatrixPropertiesKHR(VkPhysicalDevice physicalDevice,
                                                     uint32_t *pPropertyCount,
                                                     VkCooperativeMatrixPropertiesKHR *pProperties)
{
    enum {
        SIDE = 16
    };
    static const struct {
        VkComponentTypeKHR factor;
        VkComponentTypeKHR sum;
        bool saturates;
    } kinds[] = {
        {VK_COMPONENT_TYPE_FLOAT16_KHR, VK_COMPONENT_TYPE_FLOAT32_KHR, false},
        {VK_COMPONENT_TYPE_FLOAT16_KHR, VK_COMPONENT_TYPE_FLOAT16_KHR, false},
        {VK_COMPONENT_TYPE_FLOAT32_KHR, VK_COMPONENT_TYPE_FLOAT32_KHR, false},
        {VK_COMPONENT_TYPE_SINT8_KHR, VK_COMPONENT_TYPE_SINT32_KHR, false},
        {VK_COMPONENT_TYPE_SINT8_KHR, VK_COMPONENT_TYPE_SINT32_KHR, true},
        {VK_COMPONENT_TYPE_UINT8_KHR, VK_COMPONENT_TYPE_UINT32_KHR, false},
        {VK_COMPONENT_TYPE_UINT8_KHR, VK_COMPONENT_TYPE_UINT32_KHR, true},
        /* The order is free, but CTS 1.4.6.1 crashes if the last saturates or has f32 factors. */
        {VK_COMPONENT_TYPE_BFLOAT16_KHR, VK_COMPONENT_TYPE_FLOAT32_KHR, false},
    };
    /* Programs take the first shape that suits their types, and size their tiles by the subgroup.
     * So, as on GPUs, a narrow subgroup gets the shape with fewer rows first. */
    const bool is_narrow =
        tuff_physical_device_from_handle(physicalDevice)->properties.subgroupSize < SIDE;
    const uint32_t rows[] = {is_narrow ? SIDE / 2 : SIDE, is_narrow ? SIDE : SIDE / 2};
    const VkResult result =
        tuff_enumerate(pPropertyCount, pProperties, TUFF_COUNT_OF(rows) * TUFF_COUNT_OF(kinds));
    for (uint32_t index = 0; pProperties && index < *pPropertyCount; index++) {
        const uint32_t i = index % TUFF_COUNT_OF(kinds);
        VkCooperativeMatrixPropertiesKHR *shape = &pProperties[index];
        shape->MSize = rows[index / TUFF_COUNT_OF(kinds)];
        shape->NSize = shape->KSize = SIDE;
        shape->AType = shape->BType = kinds[i].factor;
        shape->CType = shape->ResultType = kinds[i].sum;
        shape->saturatingAccumulation = kinds[i].saturates;
        shape->scope = VK_SCOPE_SUBGROUP_KHR;
    }
    return result;
}
