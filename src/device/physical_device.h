/* The one physical device: this machine, as the options shape it. It never changes. */
#pragma once

#include "runtime/base/host.h"
#include "runtime/base/options.h"
#include "shader_compiler/compiler.h"
#include "src/device/capabilities.h"
#include "src/device/device_limits.h"
#include "src/object/object.h"

enum {
    TUFF_QUEUE_FAMILY_COUNT = 3,
};

struct tuff_instance;

struct tuff_physical_device {
    struct tuff_object object;
    struct tuff_instance *instance;
    struct tuff_host_limits host;
    uint64_t heap_size;
    uint32_t thread_count;
    enum tuff_isa isa;
    bool extensions[TUFF_EXTENSION_COUNT];
    struct tuff_features features;
    uint32_t memory_type_count;
    VkMemoryType memory_types[3];
    VkPhysicalDeviceProperties core_properties;
    struct tuff_properties properties;
};
TUFF_DEFINE_HANDLE(tuff_physical_device, VkPhysicalDevice)

extern const VkQueueFamilyProperties tuff_queue_families[TUFF_QUEUE_FAMILY_COUNT];

void tuff_physical_device_init(struct tuff_physical_device *physical,
                               struct tuff_instance *instance, const struct tuff_options *options);

/* In properties.c: fills both sets of properties from the members before them. */
void tuff_physical_device_describe(struct tuff_physical_device *physical,
                                   const struct tuff_options *options);

/* The memory types that have all of `with` and none of `without`, as bits. */
uint32_t tuff_memory_type_bits(const struct tuff_physical_device *physical,
                               VkMemoryPropertyFlags with, VkMemoryPropertyFlags without);

VkQueueFamilyProperties tuff_queue_family(const struct tuff_physical_device *physical,
                                          uint32_t family);
