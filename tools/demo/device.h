/* The Vulkan set-up that any compute program needs. A failure ends the program with a message. */
#pragma once

#include <vulkan/vulkan.h>

#define CHECK(call) check_result(call, #call)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Declares an extension's function under its usual name. */
#define LOAD(device, name) \
    PFN_##name name = (PFN_##name)vkGetDeviceProcAddr((device)->handle, #name)

struct device {
    VkInstance instance;
    VkPhysicalDevice physical;
    VkPhysicalDeviceProperties properties;
    VkDevice handle;
    VkQueue queue;
    VkCommandPool pool;
};

struct buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    VkDeviceSize size;
    VkDeviceAddress address;
    void *mapped;
};

void check_result(VkResult result, const char *call);

/* Opens the first device that has all of `extensions`, a list that ends in NULL. */
void device_open(struct device *device, const char *const *extensions, void *features);
void device_close(struct device *device);

/* `requirements` may name stricter memory types than the buffer's own; `next` is its pNext. */
struct buffer buffer_create_for(const struct device *device, VkMemoryRequirements requirements,
                                VkBufferUsageFlags usage, const void *next);
struct buffer buffer_create(const struct device *device, VkDeviceSize size,
                            VkBufferUsageFlags usage);
void buffer_destroy(const struct device *device, struct buffer *buffer);

VkCommandBuffer commands_begin(const struct device *device);
void commands_barrier(VkCommandBuffer commands, VkPipelineStageFlags from_stages,
                      VkAccessFlags from_access, VkPipelineStageFlags to_stages,
                      VkAccessFlags to_access);
/* Submits, waits until the host can read what shaders wrote, and frees the command buffer. */
void commands_finish(const struct device *device, VkCommandBuffer commands);
