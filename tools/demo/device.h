/* The Vulkan set-up that any program needs. A failure ends the program with a message. */
#pragma once

#include <stdbool.h>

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
    uint32_t family;
    VkQueue queue;
    VkCommandPool pool;
};

/* Extensions that are enabled only if the device has them all, with their one feature structure. */
struct device_extras {
    const char *extensions[3]; /* a list that ends in NULL */
    void *features;
};

struct device_needs {
    const char *application;
    VkQueueFlags queue_flags;
    const char *surface_extension; /* of the instance; may be NULL */
    const char *const *extensions; /* a list that ends in NULL */
    void *features;
    struct device_extras extras;
};

struct buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    VkDeviceSize size;
    VkDeviceAddress address;
    void *mapped;
};

void check_result(VkResult result, const char *call);

/* Opens the first device that has all of the extensions. */
void device_open(struct device *device, const struct device_needs *needs);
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
/* Submits, waits until the host can read what was written, and frees the command buffer. */
void commands_finish(const struct device *device, VkCommandBuffer commands);
