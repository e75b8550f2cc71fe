/* Creates and destroys devices, and joins their parts. */
#include "runtime/base/log.h"
#include "src/device/device.h"
#include "src/device/engine_owner.h"

static const struct tuff_object_class device_class = {
    .type = VK_OBJECT_TYPE_DEVICE,
    .noun = "device",
};

static VkResult enable_capabilities(struct tuff_device *device, const VkDeviceCreateInfo *info)
{
    const struct tuff_physical_device *physical = &device->instance->physical;
    const char *missing =
        tuff_extensions_enable(device->extensions, physical->extensions,
                               info->ppEnabledExtensionNames, info->enabledExtensionCount);
    if (missing) {
        tuff_refuse(&device->object, "vkCreateDevice", NULL, "Tuff does not have %s.", missing);
        return VK_ERROR_EXTENSION_NOT_PRESENT;
    }

    const VkPhysicalDeviceFeatures2 *chained = TUFF_CHAIN_FIND(info, PHYSICAL_DEVICE_FEATURES_2);
    const VkPhysicalDeviceFeatures *core = chained ? &chained->features : info->pEnabledFeatures;
    if (core)
        missing =
            tuff_features_enable(&device->features, &physical->features, TUFF_CORE_FEATURES, core);
    tuff_chain_for_each(item, info->pNext) {
        if (!missing)
            missing =
                tuff_features_enable(&device->features, &physical->features, item->sType, item);
    }
    if (missing) {
        tuff_refuse(&device->object, "vkCreateDevice", NULL, "Tuff does not have the feature %s.",
                    missing);
        return VK_ERROR_FEATURE_NOT_PRESENT;
    }
    return VK_SUCCESS;
}

/* A priority is only a hint, unless the application could have asked which ones exist. */
static bool has_priority(const struct tuff_device *device, const VkDeviceQueueCreateInfo *queues)
{
    const VkDeviceQueueGlobalPriorityCreateInfo *wanted =
        TUFF_CHAIN_FIND(queues, DEVICE_QUEUE_GLOBAL_PRIORITY_CREATE_INFO);
    return !wanted || !device->features.globalPriorityQuery ||
           wanted->globalPriority == VK_QUEUE_GLOBAL_PRIORITY_MEDIUM;
}

/* Returns false if the application asks for queues that do not exist. */
static bool count_queues(const struct tuff_physical_device *physical,
                         const VkDeviceCreateInfo *info, uint32_t *total)
{
    uint32_t counts[TUFF_QUEUE_FAMILY_COUNT] = {0};
    for (uint32_t i = 0; i < info->queueCreateInfoCount; i++) {
        const VkDeviceQueueCreateInfo *queues = &info->pQueueCreateInfos[i];
        const uint32_t family = queues->queueFamilyIndex;
        if (family >= TUFF_QUEUE_FAMILY_COUNT ||
            queues->flags &
                ~(physical->features.protectedMemory ? VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT : 0) ||
            queues->queueCount > tuff_queue_families[family].queueCount - counts[family])
            return false;
        counts[family] += queues->queueCount;
        *total += queues->queueCount;
    }
    return true;
}

static VkResult start_engine(struct tuff_device *device)
{
    const struct tuff_engine_config config = {
        .allocator = &device->object.allocator,
        .limits = &device->instance->physical.host,
        .heap_size = device->instance->physical.heap_size,
        .thread_count = device->instance->physical.thread_count,
        .owner = &tuff_device_as_owner,
        .options = &device->instance->options,
        .unload = tuff_shader_unload,
    };
    return tuff_engine_init(&device->engine, &config) ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static bool retire(struct tuff_registry *registry)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(registry, struct tuff_device, registry);
    bool is_idle = true;
    for (uint32_t i = 0; i < device->queue_count; i++)
        is_idle &= tuff_queue_retire(&device->queues[i]);
    return is_idle;
}

static void init_device(struct tuff_device *device, struct tuff_instance *instance,
                        const VkAllocationCallbacks *allocator)
{
    tuff_object_init(&device->object, &device_class, &device->registry, allocator);
    device->instance = instance;
    device->registry = (struct tuff_registry){
        .allocator = &device->object.allocator,
        .engine = &device->engine,
        .messengers = &instance->messengers,
        .is_strict = instance->options.debug & TUFF_DEBUG_STRICT,
        .retire = retire,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
}

/* A child gets a working copy of an idle device, and a lost one if work was under way. */
static void recover_from_fork(struct tuff_fork_hook *hook)
{
    struct tuff_device *device = TUFF_CONTAINER_OF(hook, struct tuff_device, fork_hook);
    pthread_mutex_init(&device->registry.lock, NULL);
    pthread_mutex_init(&device->addresses.lock, NULL);
    atomic_store(&device->host_has_workers, false);
    tuff_list_init(&device->child_threads);
    tuff_engine_forget_threads(&device->engine);
    for (uint32_t i = 0; i < device->queue_count; i++) {
        pthread_mutex_init(&device->queues[i].lock, NULL);
        tuff_queue_thread_forget(&device->queues[i].thread);
    }
}

VkResult tuff_CreateDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo *pCreateInfo,
                           const VkAllocationCallbacks *pAllocator, VkDevice *pDevice)
{
    struct tuff_instance *instance = tuff_physical_device_from_handle(physicalDevice)->instance;
    uint32_t total = 0;
    if (!count_queues(&instance->physical, pCreateInfo, &total)) {
        tuff_log("vkCreateDevice: the queues asked for are not among the device's families.");
        return VK_ERROR_INITIALIZATION_FAILED;
    }

    const VkAllocationCallbacks *allocator = pAllocator ? pAllocator : &instance->object.allocator;
    struct tuff_device *device =
        tuff_zalloc_aligned(allocator, sizeof *device + total * sizeof *device->queues,
                            alignof(struct tuff_device), VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!device)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    init_device(device, instance, allocator);

    VkResult result = enable_capabilities(device, pCreateInfo);
    for (uint32_t i = 0; i < pCreateInfo->queueCreateInfoCount && result == VK_SUCCESS; i++) {
        if (!has_priority(device, &pCreateInfo->pQueueCreateInfos[i])) {
            tuff_refuse(&device->object, "vkCreateDevice", NULL,
                        "every queue has medium global priority.");
            result = VK_ERROR_INITIALIZATION_FAILED;
        }
    }
    if (result == VK_SUCCESS)
        result = start_engine(device);
    if (result != VK_SUCCESS) {
        tuff_free(allocator, device);
        return result;
    }

    tuff_address_space_init(&device->addresses);
    tuff_list_init(&device->child_threads);
    for (uint32_t i = 0; i < pCreateInfo->queueCreateInfoCount; i++) {
        const VkDeviceQueueCreateInfo *queues = &pCreateInfo->pQueueCreateInfos[i];
        for (uint32_t index = 0; index < queues->queueCount; index++, device->queue_count++)
            tuff_queue_init(&device->queues[device->queue_count], &device->registry, queues, index,
                            device->queue_count);
    }
    tuff_fork_hook_add(&device->fork_hook, recover_from_fork);
    *pDevice = tuff_device_to_handle(device);
    return VK_SUCCESS;
}

void tuff_DestroyDevice(VkDevice device, const VkAllocationCallbacks *pAllocator)
{
    struct tuff_device *self = tuff_device_from_handle(device);
    if (!self)
        return;
    if (!retire(&self->registry))
        tuff_report_pending(&self->object, "vkDestroyDevice", NULL);

    tuff_fork_hook_remove(&self->fork_hook);
    /* Work that is left may be waiting for a signal that will never come. */
    tuff_engine_lose(&self->engine);
    tuff_list_for_each(struct tuff_child_thread, thread, &self->child_threads)
        thread->stop(thread);
    for (uint32_t i = 0; i < self->queue_count; i++)
        tuff_queue_finish(&self->queues[i]);
    self->queue_count = 0;
    tuff_messengers_catch_up(self->registry.messengers);
    tuff_registry_release_remains(&self->registry);
    tuff_engine_finish(&self->engine);
    tuff_address_space_finish(&self->addresses);
    pthread_mutex_destroy(&self->registry.lock);
    tuff_object_destroy(self, pAllocator);
}
