/* Opening a device, and making its buffers and command buffers. */
#include "tools/demo/device.h"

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

/* Returns the first that the device lacks, or NULL. */
static const char *find_lacking(VkPhysicalDevice physical, const char *const *extensions)
{
    while (*extensions && has_extension(physical, *extensions))
        extensions++;
    return *extensions;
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
        lacking = find_lacking(device->physical, extensions);
        if (!lacking)
            return;
    }
    fprintf(stderr, "demo: no device has %s\n", lacking);
    exit(EXIT_FAILURE);
}

static uint32_t find_family(VkPhysicalDevice physical, VkQueueFlags flags)
{
    VkQueueFamilyProperties families[16];
    uint32_t count = COUNT_OF(families), family = 0;
    vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, families);
    while (family + 1 < count && (families[family].queueFlags & flags) != flags)
        family++;
    return family;
}

static VkInstance create_instance(const struct device_needs *needs)
{
    const VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .pApplicationName = needs->application,
        .apiVersion = VK_API_VERSION_1_3,
    };
    const char *extensions[] = {VK_KHR_SURFACE_EXTENSION_NAME, needs->surface_extension};
    const VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &application,
        .enabledExtensionCount = needs->surface_extension ? COUNT_OF(extensions) : 0,
        .ppEnabledExtensionNames = extensions,
    };
    VkInstance instance;
    CHECK(vkCreateInstance(&info, NULL, &instance));
    return instance;
}

static void create_device(struct device *device, const struct device_needs *needs)
{
    const char *extensions[16];
    uint32_t extension_count = 0;
    for (const char *const *name = needs->extensions; *name; name++)
        extensions[extension_count++] = *name;
    void *features = needs->features;
    if (needs->extras.features && !find_lacking(device->physical, needs->extras.extensions)) {
        for (const char *const *name = needs->extras.extensions; *name; name++)
            extensions[extension_count++] = *name;
        ((VkBaseOutStructure *)needs->extras.features)->pNext = features;
        features = needs->extras.features;
    }

    VkPhysicalDeviceVulkan13Features features13 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
        .pNext = features,
        .dynamicRendering = VK_TRUE,
        .maintenance4 = VK_TRUE,
    };
    const VkPhysicalDeviceVulkan12Features features12 = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
        .pNext = &features13,
        .bufferDeviceAddress = VK_TRUE,
    };
    const VkDeviceQueueCreateInfo queue_info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
        .queueFamilyIndex = device->family,
        .queueCount = 1,
        .pQueuePriorities = &(float){1},
    };
    const VkDeviceCreateInfo device_info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = &features12,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue_info,
        .enabledExtensionCount = extension_count,
        .ppEnabledExtensionNames = extensions,
    };
    CHECK(vkCreateDevice(device->physical, &device_info, NULL, &device->handle));
}

void device_open(struct device *device, const struct device_needs *needs)
{
    device->instance = create_instance(needs);
    choose_physical_device(device, needs->extensions);
    device->family = find_family(device->physical, needs->queue_flags);
    create_device(device, needs);
    vkGetDeviceQueue(device->handle, device->family, 0, &device->queue);

    const VkCommandPoolCreateInfo pool_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .queueFamilyIndex = device->family,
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
    commands_barrier(commands,
                     VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT,
                     VK_ACCESS_SHADER_WRITE_BIT | VK_ACCESS_TRANSFER_WRITE_BIT,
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
