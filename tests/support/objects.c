/* Makes the objects that most tests need, and destroys them in reverse order. */
#include "tests/support/gpu.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_BINDINGS = 16
};

#define DESTROYER(type, function) {VK_OBJECT_TYPE_##type, #function}

static const struct {
    VkObjectType type;
    const char *function;
} destroyers[] = {
    DESTROYER(BUFFER, vkDestroyBuffer),
    DESTROYER(BUFFER_VIEW, vkDestroyBufferView),
    DESTROYER(COMMAND_POOL, vkDestroyCommandPool),
    DESTROYER(DESCRIPTOR_POOL, vkDestroyDescriptorPool),
    DESTROYER(DESCRIPTOR_SET_LAYOUT, vkDestroyDescriptorSetLayout),
    DESTROYER(DESCRIPTOR_UPDATE_TEMPLATE, vkDestroyDescriptorUpdateTemplate),
    DESTROYER(DEVICE_MEMORY, vkFreeMemory),
    DESTROYER(EVENT, vkDestroyEvent),
    DESTROYER(FENCE, vkDestroyFence),
    DESTROYER(FRAMEBUFFER, vkDestroyFramebuffer),
    DESTROYER(IMAGE, vkDestroyImage),
    DESTROYER(IMAGE_VIEW, vkDestroyImageView),
    DESTROYER(INDIRECT_COMMANDS_LAYOUT_EXT, vkDestroyIndirectCommandsLayoutEXT),
    DESTROYER(INDIRECT_COMMANDS_LAYOUT_NV, vkDestroyIndirectCommandsLayoutNV),
    DESTROYER(INDIRECT_EXECUTION_SET_EXT, vkDestroyIndirectExecutionSetEXT),
    DESTROYER(PIPELINE, vkDestroyPipeline),
    DESTROYER(PIPELINE_CACHE, vkDestroyPipelineCache),
    DESTROYER(PIPELINE_LAYOUT, vkDestroyPipelineLayout),
    DESTROYER(PRIVATE_DATA_SLOT, vkDestroyPrivateDataSlot),
    DESTROYER(QUERY_POOL, vkDestroyQueryPool),
    DESTROYER(RENDER_PASS, vkDestroyRenderPass),
    DESTROYER(SAMPLER, vkDestroySampler),
    DESTROYER(SAMPLER_YCBCR_CONVERSION, vkDestroySamplerYcbcrConversion),
    DESTROYER(SEMAPHORE, vkDestroySemaphore),
    DESTROYER(SHADER_EXT, vkDestroyShaderEXT),
    DESTROYER(SHADER_MODULE, vkDestroyShaderModule),
};

void *gpu_own(struct gpu *gpu, VkObjectType type, void *handle)
{
    if (gpu->object_count == gpu->object_capacity) {
        gpu->object_capacity = 2 * gpu->object_capacity + 64;
        gpu->objects = reallocarray(gpu->objects, gpu->object_capacity, sizeof *gpu->objects);
    }
    gpu->objects[gpu->object_count++] = (struct gpu_object){type, handle};
    return handle;
}

static void destroy_object(struct gpu *gpu, struct gpu_object *object)
{
    if (!object->handle)
        return;
    size_t i = 0;
    while (destroyers[i].type != object->type)
        assert_true(++i < COUNT_OF(destroyers));
    /* They differ only in the handle's type. */
    const PFN_vkDestroyBuffer destroy =
        (PFN_vkDestroyBuffer)gpu_function(gpu, destroyers[i].function);
    destroy(gpu->device, object->handle, gpu->allocator);
    object->handle = NULL;
}

void gpu_destroy(struct gpu *gpu, void *handle)
{
    size_t i = gpu->object_count;
    while (i && gpu->objects[i - 1].handle != handle)
        i--;
    assert_true(i > 0);
    destroy_object(gpu, &gpu->objects[i - 1]);
}

void gpu_destroy_since(struct gpu *gpu, size_t count)
{
    while (gpu->object_count > count)
        destroy_object(gpu, &gpu->objects[--gpu->object_count]);
}

void gpu_name(struct gpu *gpu, VkObjectType type, void *handle, const char *name)
{
    const VkDebugUtilsObjectNameInfoEXT info = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
        .objectType = type,
        .objectHandle = (uintptr_t)handle,
        .pObjectName = name,
    };
    assert_success(EXTENSION(gpu, vkSetDebugUtilsObjectNameEXT)(gpu->device, &info));
}

static VkDeviceAddress buffer_address(struct gpu *gpu, VkBuffer buffer)
{
    const VkBufferDeviceAddressInfo info = {VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO,
                                            .buffer = buffer};
    return vkGetBufferDeviceAddress(gpu->device, &info);
}

static uint32_t memory_type(const struct gpu *gpu, uint32_t allowed)
{
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(gpu->physical, &memory);
    uint32_t type = 0;
    while (!(allowed >> type & 1) ||
           !(memory.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT))
        assert_true(++type < memory.memoryTypeCount);
    return type;
}

struct gpu_buffer gpu_buffer_from(struct gpu *gpu, VkBufferCreateInfo info,
                                  const VkMemoryAllocateFlagsInfo *flags)
{
    struct gpu_buffer buffer = {.size = info.size};
    info.usage |= VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
    if (gpu->families[GPU_TRANSFER] != gpu->families[GPU_COMPUTE]) {
        info.sharingMode = VK_SHARING_MODE_CONCURRENT;
        info.queueFamilyIndexCount = GPU_FAMILY_COUNT;
        info.pQueueFamilyIndices = gpu->families;
    }
    assert_success(vkCreateBuffer(gpu->device, &info, gpu->allocator, &buffer.handle));
    gpu_own(gpu, VK_OBJECT_TYPE_BUFFER, buffer.handle);

    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(gpu->device, buffer.handle, &requirements);
    const VkMemoryAllocateInfo memory_info = {
        VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
        .pNext = flags,
        .allocationSize = requirements.size,
        .memoryTypeIndex = memory_type(gpu, requirements.memoryTypeBits),
    };
    assert_success(vkAllocateMemory(gpu->device, &memory_info, gpu->allocator, &buffer.memory));
    gpu_own(gpu, VK_OBJECT_TYPE_DEVICE_MEMORY, buffer.memory);
    assert_success(vkBindBufferMemory(gpu->device, buffer.handle, buffer.memory, 0));
    assert_success(vkMapMemory(gpu->device, buffer.memory, 0, VK_WHOLE_SIZE, 0, &buffer.data));
    buffer.address = buffer_address(gpu, buffer.handle);
    return buffer;
}

struct gpu_buffer gpu_buffer_with(struct gpu *gpu, VkDeviceSize size, VkBufferUsageFlags usage,
                                  const void *next)
{
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, next, .size = size,
                                     .usage = usage};
    const VkMemoryAllocateFlagsInfo flags = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                             .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    return gpu_buffer_from(gpu, info, &flags);
}

static VkBufferUsageFlags any_usage(const struct gpu *gpu)
{
    VkBufferUsageFlags usage =
        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
        VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
        VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
        VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
        VK_BUFFER_USAGE_INDEX_BUFFER_BIT;
    if (gpu_has_extension(gpu, VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME))
        usage |= VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT;
    return usage;
}

struct gpu_buffer gpu_buffer(struct gpu *gpu, VkDeviceSize size)
{
    const struct gpu_buffer buffer = gpu_buffer_with(gpu, size, any_usage(gpu), NULL);
    memset(buffer.data, 0, size);
    return buffer;
}

struct gpu_buffer gpu_buffer_of(struct gpu *gpu, const void *data, VkDeviceSize size)
{
    const struct gpu_buffer buffer = gpu_buffer_with(gpu, size, any_usage(gpu), NULL);
    memcpy(buffer.data, data, size);
    return buffer;
}

struct gpu_buffer gpu_imported_buffer(struct gpu *gpu, void *pages, VkDeviceSize size)
{
    const VkExternalMemoryHandleTypeFlagBits type =
        VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
    const VkImportMemoryHostPointerInfoEXT import = {
        VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, NULL, type, pages};
    const VkMemoryAllocateFlagsInfo flags = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, &import,
                                             VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const VkExternalMemoryBufferCreateInfo external = {
        VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, NULL, type};
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &external, .size = size,
                                     .usage = any_usage(gpu)};
    return gpu_buffer_from(gpu, info, &flags);
}

VkDescriptorSetLayout gpu_set_layout(struct gpu *gpu, const VkDescriptorSetLayoutCreateInfo *info)
{
    VkDescriptorSetLayout layout;
    assert_success(vkCreateDescriptorSetLayout(gpu->device, info, gpu->allocator, &layout));
    return gpu_own(gpu, VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT, layout);
}

VkPipelineLayout gpu_pipeline_layout_for(struct gpu *gpu, VkShaderStageFlags stages,
                                         VkDescriptorSetLayout set_layout)
{
    const VkPushConstantRange range = {stages, 0, gpu->properties.limits.maxPushConstantsSize};
    const VkPipelineLayoutCreateInfo info = {
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = set_layout ? 1 : 0,
        .pSetLayouts = &set_layout,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &range,
    };
    VkPipelineLayout layout;
    assert_success(vkCreatePipelineLayout(gpu->device, &info, gpu->allocator, &layout));
    return gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE_LAYOUT, layout);
}

VkPipelineLayout gpu_pipeline_layout(struct gpu *gpu, VkDescriptorSetLayout set_layout)
{
    return gpu_pipeline_layout_for(gpu, VK_SHADER_STAGE_COMPUTE_BIT, set_layout);
}

VkDescriptorSet gpu_allocate_set(struct gpu *gpu, VkDescriptorSetLayout layout,
                                 VkDescriptorPoolCreateInfo pool_info, const void *next)
{
    pool_info.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO;
    pool_info.maxSets = 1;
    VkDescriptorSetAllocateInfo info = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
        .pNext = next,
        .descriptorSetCount = 1,
        .pSetLayouts = &layout,
    };
    assert_success(
        vkCreateDescriptorPool(gpu->device, &pool_info, gpu->allocator, &info.descriptorPool));
    gpu_own(gpu, VK_OBJECT_TYPE_DESCRIPTOR_POOL, info.descriptorPool);
    VkDescriptorSet set;
    assert_success(vkAllocateDescriptorSets(gpu->device, &info, &set));
    return set;
}

void gpu_write_descriptor(struct gpu *gpu, VkDescriptorSet set, uint32_t binding, uint32_t element,
                          struct gpu_binding content)
{
    const VkWriteDescriptorSet write = {
        VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
        .dstSet = set,
        .dstBinding = binding,
        .dstArrayElement = element,
        .descriptorCount = 1,
        .descriptorType = content.type,
        .pImageInfo = &content.image,
        .pBufferInfo = &content.range,
        .pTexelBufferView = &content.texels,
    };
    vkUpdateDescriptorSets(gpu->device, 1, &write, 0, NULL);
}

struct gpu_binding gpu_storage(struct gpu_buffer buffer)
{
    return (struct gpu_binding){VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                {buffer.handle, 0, VK_WHOLE_SIZE}};
}

struct gpu_set gpu_set_for(struct gpu *gpu, VkShaderStageFlags stages,
                           const struct gpu_binding *bindings, uint32_t count)
{
    VkDescriptorSetLayoutBinding slots[MAX_BINDINGS];
    VkDescriptorPoolSize sizes[MAX_BINDINGS];
    assert_true(count <= MAX_BINDINGS);
    for (uint32_t i = 0; i < count; i++) {
        slots[i] = (VkDescriptorSetLayoutBinding){i, bindings[i].type, 1, stages};
        sizes[i] = (VkDescriptorPoolSize){bindings[i].type, 1};
    }
    const VkDescriptorSetLayoutCreateInfo layout_info = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = count,
        .pBindings = slots,
    };
    struct gpu_set set = {.set_layout = gpu_set_layout(gpu, &layout_info)};
    set.layout = gpu_pipeline_layout_for(gpu, stages, set.set_layout);
    const VkDescriptorPoolCreateInfo pool_info = {.poolSizeCount = count, .pPoolSizes = sizes};
    set.handle = gpu_allocate_set(gpu, set.set_layout, pool_info, NULL);
    for (uint32_t i = 0; i < count; i++)
        gpu_write_descriptor(gpu, set.handle, i, 0, bindings[i]);
    return set;
}

struct gpu_set gpu_set(struct gpu *gpu, const struct gpu_binding *bindings, uint32_t count)
{
    return gpu_set_for(gpu, VK_SHADER_STAGE_COMPUTE_BIT, bindings, count);
}

VkComputePipelineCreateInfo gpu_pipeline_info(VkShaderModule module, VkPipelineLayout layout)
{
    return (VkComputePipelineCreateInfo){
        VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage.stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .stage.module = module,
        .stage.pName = "main",
        .layout = layout,
    };
}

struct gpu_code gpu_load_code(const char *path)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_int_equal(fseek(file, 0, SEEK_END), 0);
    struct gpu_code code = {.size = ftell(file)};
    code.words = malloc(code.size);
    assert_int_equal(fseek(file, 0, SEEK_SET), 0);
    assert_int_equal(fread(code.words, 1, code.size, file), code.size);
    fclose(file);
    return code;
}

VkResult gpu_try_module(struct gpu *gpu, struct gpu_code code, VkShaderModule *module)
{
    const VkShaderModuleCreateInfo info = {
        VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = code.size,
        .pCode = code.words,
    };
    const VkResult result = vkCreateShaderModule(gpu->device, &info, gpu->allocator, module);
    if (result == VK_SUCCESS)
        gpu_own(gpu, VK_OBJECT_TYPE_SHADER_MODULE, *module);
    return result;
}

VkResult gpu_try_pipeline(struct gpu *gpu, const VkComputePipelineCreateInfo *info,
                          VkPipeline *pipeline)
{
    const VkResult result =
        vkCreateComputePipelines(gpu->device, VK_NULL_HANDLE, 1, info, gpu->allocator, pipeline);
    if (result == VK_SUCCESS)
        gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE, *pipeline);
    else
        assert_null(*pipeline);
    return result;
}

VkShaderModule gpu_module(struct gpu *gpu, struct gpu_code code)
{
    VkShaderModule module;
    assert_success(gpu_try_module(gpu, code, &module));
    return module;
}

VkPipeline gpu_pipeline(struct gpu *gpu, const VkComputePipelineCreateInfo *info)
{
    VkPipeline pipeline;
    assert_success(gpu_try_pipeline(gpu, info, &pipeline));
    return pipeline;
}

VkFence gpu_fence(struct gpu *gpu)
{
    const VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence;
    assert_success(vkCreateFence(gpu->device, &info, gpu->allocator, &fence));
    return gpu_own(gpu, VK_OBJECT_TYPE_FENCE, fence);
}

VkEvent gpu_event(struct gpu *gpu)
{
    const VkEventCreateInfo info = {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO};
    VkEvent event;
    assert_success(vkCreateEvent(gpu->device, &info, gpu->allocator, &event));
    return gpu_own(gpu, VK_OBJECT_TYPE_EVENT, event);
}

VkSemaphore gpu_semaphore(struct gpu *gpu, VkSemaphoreType type)
{
    const VkSemaphoreTypeCreateInfo type_info = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                                 .semaphoreType = type};
    const VkSemaphoreCreateInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type_info};
    VkSemaphore semaphore;
    assert_success(vkCreateSemaphore(gpu->device, &info, gpu->allocator, &semaphore));
    return gpu_own(gpu, VK_OBJECT_TYPE_SEMAPHORE, semaphore);
}

VkCommandPool gpu_pool(struct gpu *gpu, enum gpu_family family, VkCommandPoolCreateFlags flags)
{
    const VkCommandPoolCreateInfo info = {
        VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .flags = flags,
        .queueFamilyIndex = gpu->families[family],
    };
    VkCommandPool pool;
    assert_success(vkCreateCommandPool(gpu->device, &info, gpu->allocator, &pool));
    return gpu_own(gpu, VK_OBJECT_TYPE_COMMAND_POOL, pool);
}
