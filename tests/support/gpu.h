/* A Vulkan device for tests and benchmarks, opened through the real loader. A helper that fails
 * fails the running test. The device owns what the helpers make, and destroys it when it closes. */
#pragma once

#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <vulkan/vulkan.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define assert_result(call, expected) gpu_check_result(call, expected, #call, __FILE__, __LINE__)
#define assert_success(call) assert_result(call, VK_SUCCESS)

/* An extension's function, which the loader does not export. */
#define EXTENSION(gpu, name) ((PFN_##name)gpu_function(gpu, #name))

/* Long enough for a loaded machine. Only a failing test waits it out. */
#define GPU_TIMEOUT UINT64_C(120000000000)

/* Tuff's queue families. On a driver with fewer, the missing ones stand for the first. The
 * first also draws, and has a second queue, for vkGetDeviceQueue. */
enum gpu_family {
    GPU_COMPUTE,
    GPU_SECOND_COMPUTE,
    GPU_TRANSFER,
    GPU_FAMILY_COUNT,
};

struct gpu_options {
    const char *environment; /* NAME=VALUE words that hold while the device opens */
    const VkAllocationCallbacks *allocator;
    /* May turn features off. Every one that the helpers know of starts as the driver reports it. */
    void (*edit_features)(VkBaseOutStructure *chain);
    VkDeviceQueueCreateFlags queue_flags[GPU_FAMILY_COUNT];
    const char *extension; /* one more, which changes results by being enabled */
};

struct gpu_object {
    VkObjectType type;
    void *handle;
};

struct gpu {
    const VkAllocationCallbacks *allocator;
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger;
    VkPhysicalDevice physical;
    VkPhysicalDeviceProperties properties;
    uint32_t subgroup_size;
    VkExtensionProperties *extensions;
    uint32_t extension_count;
    VkDevice device;
    uint32_t families[GPU_FAMILY_COUNT];
    VkQueue queues[GPU_FAMILY_COUNT];
    VkCommandPool pools[GPU_FAMILY_COUNT]; /* their buffers can be reset */
    VkPipelineLayout push_layout;          /* every push constant, and no descriptors */

    struct gpu_object *objects;
    size_t object_count, object_capacity;

    pthread_mutex_t message_lock;
    char messages[8192]; /* the warnings and errors not yet taken, one a line */
};

struct gpu_buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    VkDeviceSize size;
    VkDeviceAddress address;
    union {
        void *data;
        uint32_t *words;
    };
};

struct gpu_code {
    uint32_t *words;
    size_t size; /* in bytes */
};

struct gpu_binding {
    VkDescriptorType type;
    VkDescriptorBufferInfo range;
    VkDescriptorImageInfo image;
    VkBufferView texels;
};

/* One descriptor set, with a pipeline layout that also has every push constant. */
struct gpu_set {
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkDescriptorSet handle;
};

/* While this is set, an unexpected error jumps there, as the value, instead of failing the test. */
extern jmp_buf *gpu_error_exit;

void gpu_check_result(VkResult result, VkResult expected, const char *call, const char *file,
                      int line);

/* gpu.c: the device */
struct gpu *gpu_open(const struct gpu_options *options);
/* Sets `*opened` at once, so that it can be closed after a failure. */
void gpu_open_at(const struct gpu_options *options, struct gpu **opened);
void gpu_close(struct gpu *gpu);
bool gpu_has_extension(const struct gpu *gpu, const char *name);
PFN_vkVoidFunction gpu_function(const struct gpu *gpu, const char *name);
void *gpu_find_structure(VkBaseOutStructure *chain, VkStructureType type);
/* Moves the messages into `text`, which is as large as gpu->messages. */
void gpu_take_messages(struct gpu *gpu, char *text);
/* Whether the process has a thread of that name. */
bool has_thread(const char *name);

/* objects.c: what the device owns */
void *gpu_own(struct gpu *gpu, VkObjectType type, void *handle);
void gpu_destroy(struct gpu *gpu, void *handle);
/* Destroys all that was made since gpu->object_count was `count`. */
void gpu_destroy_since(struct gpu *gpu, size_t count);
void gpu_name(struct gpu *gpu, VkObjectType type, void *handle, const char *name);

/* Mapped and zeroed, and fit for any use. */
struct gpu_buffer gpu_buffer(struct gpu *gpu, VkDeviceSize size);
struct gpu_buffer gpu_buffer_of(struct gpu *gpu, const void *data, VkDeviceSize size);
/* Mapped, and left untouched. */
struct gpu_buffer gpu_buffer_from(struct gpu *gpu, VkBufferCreateInfo info,
                                  const VkMemoryAllocateFlagsInfo *flags);
struct gpu_buffer gpu_buffer_with(struct gpu *gpu, VkDeviceSize size, VkBufferUsageFlags usage,
                                  const void *next);
/* Over pages of the caller's. */
struct gpu_buffer gpu_imported_buffer(struct gpu *gpu, void *pages, VkDeviceSize size);

VkDescriptorSetLayout gpu_set_layout(struct gpu *gpu, const VkDescriptorSetLayoutCreateInfo *info);
/* With every push constant. This and gpu_set are for compute unless they are given `stages`. */
VkPipelineLayout gpu_pipeline_layout_for(struct gpu *gpu, VkShaderStageFlags stages,
                                         VkDescriptorSetLayout set_layout);
VkPipelineLayout gpu_pipeline_layout(struct gpu *gpu, VkDescriptorSetLayout set_layout);
/* Allocates from a new pool, whose sType and maxSets are filled in. `next` is for the allocation.
 */
VkDescriptorSet gpu_allocate_set(struct gpu *gpu, VkDescriptorSetLayout layout,
                                 VkDescriptorPoolCreateInfo pool_info, const void *next);
void gpu_write_descriptor(struct gpu *gpu, VkDescriptorSet set, uint32_t binding, uint32_t element,
                          struct gpu_binding content);
struct gpu_binding gpu_storage(struct gpu_buffer buffer);
/* Binding i is bindings[i]. */
struct gpu_set gpu_set_for(struct gpu *gpu, VkShaderStageFlags stages,
                           const struct gpu_binding *bindings, uint32_t count);
struct gpu_set gpu_set(struct gpu *gpu, const struct gpu_binding *bindings, uint32_t count);

VkComputePipelineCreateInfo gpu_pipeline_info(VkShaderModule module, VkPipelineLayout layout);
/* The caller frees the words. */
struct gpu_code gpu_load_code(const char *path);
VkResult gpu_try_module(struct gpu *gpu, struct gpu_code code, VkShaderModule *module);
VkResult gpu_try_pipeline(struct gpu *gpu, const VkComputePipelineCreateInfo *info,
                          VkPipeline *pipeline);
VkShaderModule gpu_module(struct gpu *gpu, struct gpu_code code);
VkPipeline gpu_pipeline(struct gpu *gpu, const VkComputePipelineCreateInfo *info);

VkFence gpu_fence(struct gpu *gpu);
VkEvent gpu_event(struct gpu *gpu);
VkSemaphore gpu_semaphore(struct gpu *gpu, VkSemaphoreType type);
VkCommandPool gpu_pool(struct gpu *gpu, enum gpu_family family, VkCommandPoolCreateFlags flags);

/* commands.c: recording and submitting */
VkCommandBuffer gpu_allocate_commands(struct gpu *gpu, VkCommandPool pool,
                                      VkCommandBufferLevel level);
VkResult gpu_try_begin(VkCommandBuffer commands, VkCommandBufferUsageFlags flags);
/* These allocate from the family's pool, and begin. */
VkCommandBuffer gpu_begin_on(struct gpu *gpu, enum gpu_family family, VkCommandBufferLevel level,
                             VkCommandBufferUsageFlags flags);
VkCommandBuffer gpu_begin(struct gpu *gpu);

/* Orders all that came before against all that follows, the host included. */
void gpu_barrier(VkCommandBuffer commands);
void gpu_bind(VkCommandBuffer commands, VkPipeline pipeline, const struct gpu_set *set);

/* A semaphore is optional, and the value of a binary one is ignored. */
struct gpu_submission {
    enum gpu_family family;
    VkCommandBuffer commands;
    VkSemaphore wait, signal;
    uint64_t wait_value, signal_value;
    VkFence fence;
};

VkResult gpu_submit(struct gpu *gpu, struct gpu_submission submission);
VkResult gpu_wait(struct gpu *gpu, VkFence fence);
/* Submits an ended buffer and waits. Returns the first error of the two. */
VkResult gpu_run(struct gpu *gpu, VkCommandBuffer commands);
/* Ends a buffer from gpu_begin, runs it and frees it. */
VkResult gpu_try_finish(struct gpu *gpu, VkCommandBuffer commands);
void gpu_finish(struct gpu *gpu, VkCommandBuffer commands);
