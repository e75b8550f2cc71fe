/* Opening a device, and making its buffers and command buffers. */
#include "tools/demo/device.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void check_result(VkResult result, const char *call)
{
    if (result >= VK_SUCCESS)
        return;
    fprintf(stderr, "demo: %.*s failed with VkResult %d\n", (int)strcspn(call, "("), call, result);
    exit(EXIT_FAILURE);
}

static bool has_extension(VkPhysicalDevice physical, const char *name)
{
    VkExtensionProperties extensions[512];
    uint32_t count = COUNT_OF(extensions);
    CHECK(vkEnumerateDeviceExtensionProperties(physical, NULL, &count, extensions));
    for (uint32_t i = 0; i < count; i++)
        if (strcmp(extensions[i].extensionName, name) == 0)
            return true;
    return false;
}

static void choose_physical_device(struct device *device, const char *const *extensions)
{
    VkPhysicalDevice candidates[16];
    uint32_t count = COUNT_OF(candidates);
    CHECK(vkEnumeratePhysicalDevices(device->instance, &count, candidates));

    const char *lacking = "Vulkan 1.3";
    for (uint32_t i = 0; i < count; i++) {
        device->physical = candidates[i];
        vkGetPhysicalDeviceProperties(device->physical, &device->properties);
        if (device->properties.apiVersion < VK_API_VERSION_1_3)
            continue;
        const char *const *name = extensions;
        while (*name && has_extension(device->physical, *name))
            name++;
        if (!*name)
            return;
        lacking = *name;
    }
    fprintf(stderr, "demo: no device has %s\n", lacking);
    exit(EXIT_FAILURE);
}

static uint32_t find_compute_family(VkPhysicalDevice physical)
{
    VkQueueFamilyProperties families[16];
    uint32_t count = COUNT_OF(families), family = 0;
    vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, families);
    while (family + 1 < count && !(families[family].queueFlags & VK_QUEUE_COMPUTE_BIT))
        family++;
    return family;
}

void device_open(struct device *device, const char *const *extensions, void *features)
{
    const VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .pApplicationName = "Adaptive tiles",
        .apiVersion = VK_API_VERSION_1_3,
    };
    const VkInstanceCreateInfo instance_info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &application,
    };
    CHECK(vkCreateInstance(&instance_info, NULL, &device->instance));
    choose_physical_device(device, extensions);

    VkPhysicalDeviceVulkan13Features features13 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
        .pNext = features,
        .maintenance4 = VK_TRUE,
    };
    const VkPhysicalDeviceVulkan12Features features12 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .pNext = &features13,
        .bufferDeviceAddress = VK_TRUE,
    };
    const VkDeviceQueueCreateInfo queue_info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
        .queueFamilyIndex = find_compute_family(device->physical),
        .queueCount = 1,
        .pQueuePriorities = &(float){1},
    };
    VkDeviceCreateInfo device_info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = &features12,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue_info,
        .ppEnabledExtensionNames = extensions,
    };
    while (extensions[device_info.enabledExtensionCount])
        device_info.enabledExtensionCount++;
    CHECK(vkCreateDevice(device->physical, &device_info, NULL, &device->handle));
    vkGetDeviceQueue(device->handle, queue_info.queueFamilyIndex, 0, &device->queue);

    const VkCommandPoolCreateInfo pool_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .queueFamilyIndex = queue_info.queueFamilyIndex,
    };
    CHECK(vkCreateCommandPool(device->handle, &pool_info, NULL, &device->pool));
}

void device_close(struct device *device)
{
    vkDestroyCommandPool(device->handle, device->pool, NULL);
    vkDestroyDevice(device->handle, NULL);
    vkDestroyInstance(device->instance, NULL);
}

/* Prefers a type that the host can map. Only memory that the driver alone uses may lack one. */
static uint32_t choose_memory_type(const struct device *device, uint32_t allowed, bool *mappable)
{
    const VkMemoryPropertyFlags wanted =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(device->physical, &memory);
    for (uint32_t type = 0; type < memory.memoryTypeCount; type++) {
        *mappable =
            (allowed >> type & 1) && (memory.memoryTypes[type].propertyFlags & wanted) == wanted;
        if (*mappable)
            return type;
    }
    return __builtin_ctz(allowed);
}

struct buffer buffer_create_for(const struct device *device, VkMemoryRequirements requirements,
                                VkBufferUsageFlags usage, const void *next)
{
    struct buffer buffer = {.size = requirements.size};
    const VkBufferCreateInfo buffer_info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .pNext = next,
        .size = requirements.size ? requirements.size : 1,
        .usage = usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
    };
    CHECK(vkCreateBuffer(device->handle, &buffer_info, NULL, &buffer.handle));

    VkMemoryRequirements own;
    vkGetBufferMemoryRequirements(device->handle, buffer.handle, &own);
    bool mappable = false;
    const VkMemoryAllocateFlagsInfo flags = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT,
    };
    const VkMemoryAllocateInfo memory_info = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
        .pNext = &flags,
        .allocationSize = own.size,
        .memoryTypeIndex =
            choose_memory_type(device, own.memoryTypeBits & requirements.memoryTypeBits, &mappable),
    };
    CHECK(vkAllocateMemory(device->handle, &memory_info, NULL, &buffer.memory));
    CHECK(vkBindBufferMemory(device->handle, buffer.handle, buffer.memory, 0));
    if (mappable)
        CHECK(vkMapMemory(device->handle, buffer.memory, 0, VK_WHOLE_SIZE, 0, &buffer.mapped));

    const VkBufferDeviceAddressInfo address_info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO,
        .buffer = buffer.handle,
    };
    buffer.address = vkGetBufferDeviceAddress(device->handle, &address_info);
    return buffer;
}

struct buffer buffer_create(const struct device *device, VkDeviceSize size,
                            VkBufferUsageFlags usage)
{
    const VkMemoryRequirements any = {.size = size, .memoryTypeBits = UINT32_MAX};
    return buffer_create_for(device, any, usage, NULL);
}

void buffer_destroy(const struct device *device, struct buffer *buffer)
{
    vkDestroyBuffer(device->handle, buffer->handle, NULL);
    vkFreeMemory(device->handle, buffer->memory, NULL);
}

VkCommandBuffer commands_begin(const struct device *device)
{
    const VkCommandBufferAllocateInfo allocate_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = device->pool,
        .commandBufferCount = 1,
    };
    const VkCommandBufferBeginInfo begin_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
    };
    VkCommandBuffer commands;
    CHECK(vkAllocateCommandBuffers(device->handle, &allocate_info, &commands));
    CHECK(vkBeginCommandBuffer(commands, &begin_info));
    return commands;
}

void commands_barrier(VkCommandBuffer commands, VkPipelineStageFlags from_stages,
                      VkAccessFlags from_access, VkPipelineStageFlags to_stages,
                      VkAccessFlags to_access)
{
    const VkMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = from_access,
        .dstAccessMask = to_access,
    };
    vkCmdPipelineBarrier(commands, from_stages, to_stages, 0, 1, &barrier, 0, NULL, 0, NULL);
}

void commands_finish(const struct device *device, VkCommandBuffer commands)
{
    commands_barrier(commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_WRITE_BIT,
                     VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_READ_BIT);
    CHECK(vkEndCommandBuffer(commands));
    const VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .commandBufferCount = 1,
        .pCommandBuffers = &commands,
    };
    CHECK(vkQueueSubmit(device->queue, 1, &submit, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(device->queue));
    vkFreeCommandBuffers(device->handle, device->pool, 1, &commands);
}
