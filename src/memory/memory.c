/* Allocates and imports device memory, and binds resources to it. */
#include "src/memory/memory.h"

#include "runtime/base/poison.h"
#include "src/device/fault.h"

#include <inttypes.h>
#include <sys/mman.h>

static void finish_memory(struct tuff_object *object)
{
    struct tuff_memory *memory = (struct tuff_memory *)object;
    tuff_memory_unshare(memory);
    if (memory->address && !memory->is_imported)
        tuff_heap_free(memory->address, memory->size);
    if (memory->host_copy)
        munmap(memory->host_copy, memory->size);
}

static const struct tuff_object_class memory_class = {
    .type = VK_OBJECT_TYPE_DEVICE_MEMORY,
    .noun = "memory",
    .destroy_call = "vkFreeMemory",
    .pending_vuid = "VUID-vkFreeMemory-memory-00677",
    .finish = finish_memory,
};

static VkResult import_host_pointer(struct tuff_memory *memory, const void *pointer)
{
    if (!pointer || (uintptr_t)pointer % TUFF_HOST_POINTER_ALIGNMENT != 0) {
        tuff_refuse(&tuff_device_of(&memory->object)->object, "vkAllocateMemory",
                    "VUID-VkImportMemoryHostPointerInfoEXT-pHostPointer-01749",
                    "host pointer %p is not aligned to minImportedHostPointerAlignment.", pointer);
        return VK_ERROR_INVALID_EXTERNAL_HANDLE;
    }
    memory->address = (uintptr_t)pointer;
    memory->is_imported = true;
    return VK_SUCCESS;
}

static VkResult take_from_heap(struct tuff_memory *memory, const VkMemoryAllocateInfo *info)
{
    static const VkResult results[] = {
        [TUFF_HEAP_OK] = VK_SUCCESS,
        [TUFF_HEAP_FULL] = VK_ERROR_OUT_OF_DEVICE_MEMORY,
        [TUFF_HEAP_ADDRESS_TAKEN] = VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS,
        [TUFF_HEAP_OUT_OF_HOST_MEMORY] = VK_ERROR_OUT_OF_HOST_MEMORY,
    };
    const VkMemoryAllocateFlagsInfo *flags = TUFF_CHAIN_FIND(info, MEMORY_ALLOCATE_FLAGS_INFO);
    const VkMemoryOpaqueCaptureAddressAllocateInfo *replay =
        TUFF_CHAIN_FIND(info, MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO);
    const struct tuff_heap_request request = {
        .size = memory->size,
        .budget = tuff_device_of(&memory->object)->instance->physical.heap_size,
        .replayable =
            flags && (flags->flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT),
        .address = replay ? replay->opaqueCaptureAddress : 0,
    };
    uint64_t address;
    const enum tuff_heap_status status = tuff_heap_allocate(&request, &address);
    if (status == TUFF_HEAP_OK)
        memory->address = address;
    return results[status];
}

static VkResult poison(struct tuff_memory *memory, bool is_coherent)
{
    tuff_poison(tuff_address_to_pointer(memory->address), memory->size);
    if (is_coherent || !memory->size)
        return VK_SUCCESS;
    void *copy =
        mmap(NULL, memory->size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (copy == MAP_FAILED)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    tuff_poison(memory->host_copy = copy, memory->size);
    return VK_SUCCESS;
}

static VkResult back(struct tuff_memory *memory, const VkMemoryAllocateInfo *info)
{
    static const char call[] = "vkAllocateMemory";
    struct tuff_device *device = tuff_device_of(&memory->object);
    const struct tuff_physical_device *physical = &device->instance->physical;
    if (info->memoryTypeIndex >= physical->memory_type_count)
        return tuff_refuse(&device->object, call, "VUID-vkAllocateMemory-pAllocateInfo-01714",
                           "there is no memory type %u.", info->memoryTypeIndex);
    const VkMemoryPropertyFlags flags = physical->memory_types[info->memoryTypeIndex].propertyFlags;
    memory->is_protected = flags & VK_MEMORY_PROPERTY_PROTECTED_BIT;
    if (memory->is_protected && !device->features.protectedMemory)
        return tuff_refuse(&device->object, call, "VUID-VkMemoryAllocateInfo-memoryTypeIndex-01872",
                           "protected memory needs the protectedMemory feature.");
    if (tuff_fault_strikes(device, TUFF_FAULT_OOM_AT_ALLOCATION, call))
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;

    const VkImportMemoryHostPointerInfoEXT *import =
        TUFF_CHAIN_FIND(info, IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
    if (import && import->handleType)
        return import_host_pointer(memory, import->pHostPointer);
    const VkResult result = take_from_heap(memory, info);
    if (result != VK_SUCCESS || !(device->instance->options.debug & TUFF_DEBUG_POISON))
        return result;
    return poison(memory, flags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT || memory->is_protected);
}

static struct tuff_memory *create_memory(struct tuff_device *device, uint64_t size,
                                         const VkAllocationCallbacks *allocator)
{
    struct tuff_memory *memory =
        tuff_object_create(&device->registry, &memory_class, sizeof *memory, allocator);
    if (memory) {
        memory->size = size;
        tuff_list_init(&memory->resources);
    }
    return memory;
}

/* `backed` says whether the memory got its pages. */
static VkResult publish(struct tuff_memory *memory, VkResult backed, VkDeviceMemory *handle)
{
    if (backed != VK_SUCCESS) {
        tuff_object_destroy(memory, NULL);
        return backed;
    }
    tuff_address_space_add(&tuff_device_of(&memory->object)->addresses, memory);
    *handle = tuff_memory_to_handle(memory);
    return VK_SUCCESS;
}

VkResult tuff_AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *pAllocateInfo,
                             const VkAllocationCallbacks *pAllocator, VkDeviceMemory *pMemory)
{
    struct tuff_memory *memory =
        create_memory(tuff_device_from_handle(device), pAllocateInfo->allocationSize, pAllocator);
    return memory ? publish(memory, back(memory, pAllocateInfo), pMemory)
                  : VK_ERROR_OUT_OF_HOST_MEMORY;
}

VkResult tuff_memory_allocate(struct tuff_device *device, uint64_t size,
                              const VkAllocationCallbacks *allocator, int *file,
                              VkDeviceMemory *handle)
{
    struct tuff_memory *memory = create_memory(device, size, allocator);
    if (!memory)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    VkResult result = take_from_heap(memory, &(VkMemoryAllocateInfo){0});
    if (result == VK_SUCCESS && file) {
        *file = tuff_heap_share(memory->address, size);
        memory->is_shared = *file >= 0;
    }
    if (result == VK_SUCCESS && device->instance->options.debug & TUFF_DEBUG_POISON)
        result = poison(memory, true);
    return publish(memory, result, handle);
}

void tuff_memory_unshare(struct tuff_memory *memory)
{
    if (memory->is_shared)
        tuff_heap_unshare(memory->address, memory->size);
    memory->is_shared = false;
}

/* Returns whether submitted work uses one of them. */
static bool unbind_resources(struct tuff_memory *memory)
{
    bool is_pending = false;
    tuff_list_for_each(struct tuff_resource, resource, &memory->resources) {
        struct tuff_tracker *tracker = atomic_load(&resource->object.tracker);
        if (tracker) {
            is_pending |= tuff_tracker_is_pending(tracker);
            tuff_tracker_end(tracker, TUFF_FATE_MEMORY_FREED);
        }
        resource->address = 0;
        tuff_list_remove(&resource->link);
    }
    return is_pending;
}

void tuff_FreeMemory(VkDevice device, VkDeviceMemory memory,
                     const VkAllocationCallbacks *pAllocator)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    struct tuff_memory *self = tuff_memory_from_handle(memory);
    if (!self)
        return;
    pthread_mutex_lock(&owner->addresses.lock);
    tuff_address_space_remove(&owner->addresses, self);
    const bool is_pending = unbind_resources(self);
    pthread_mutex_unlock(&owner->addresses.lock);

    if (is_pending) {
        tuff_report_pending(&self->object, memory_class.destroy_call, memory_class.pending_vuid);
        tuff_object_destroy_later(&self->object);
    } else {
        tuff_object_destroy(self, pAllocator);
    }
}

void tuff_GetDeviceMemoryCommitment(VkDevice device, VkDeviceMemory memory,
                                    VkDeviceSize *pCommittedMemoryInBytes)
{
    *pCommittedMemoryInBytes = tuff_memory_from_handle(memory)->size;
}

uint64_t
tuff_GetDeviceMemoryOpaqueCaptureAddress(VkDevice device,
                                         const VkDeviceMemoryOpaqueCaptureAddressInfo *pInfo)
{
    return tuff_memory_from_handle(pInfo->memory)->address;
}

VkResult tuff_GetMemoryHostPointerPropertiesEXT(
    VkDevice device, VkExternalMemoryHandleTypeFlagBits handleType, const void *pHostPointer,
    VkMemoryHostPointerPropertiesEXT *pMemoryHostPointerProperties)
{
    if (!(handleType & TUFF_HOST_HANDLE_TYPES))
        return VK_ERROR_INVALID_EXTERNAL_HANDLE;
    pMemoryHostPointerProperties->memoryTypeBits =
        tuff_memory_type_bits(&tuff_device_from_handle(device)->instance->physical,
                              VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, 0);
    return VK_SUCCESS;
}

void tuff_memory_requirements_fill(VkDevice device, VkMemoryRequirements2 *requirements,
                                   uint64_t size, uint64_t alignment, bool is_protected)
{
    const VkMemoryPropertyFlags flag = VK_MEMORY_PROPERTY_PROTECTED_BIT;
    const uint32_t types =
        tuff_memory_type_bits(&tuff_device_from_handle(device)->instance->physical,
                              is_protected ? flag : 0, is_protected ? 0 : flag);
    requirements->memoryRequirements = (VkMemoryRequirements){size, alignment, types};
    VkMemoryDedicatedRequirements *dedicated =
        TUFF_CHAIN_FIND(requirements, MEMORY_DEDICATED_REQUIREMENTS);
    if (dedicated) {
        dedicated->prefersDedicatedAllocation = VK_FALSE;
        dedicated->requiresDedicatedAllocation = VK_FALSE;
    }
}

void tuff_resource_init(struct tuff_resource *resource, uint64_t size, bool is_protected)
{
    tuff_list_init(&resource->link);
    resource->size = size;
    resource->is_protected = is_protected;
}

void tuff_resource_finish(struct tuff_object *object)
{
    pthread_mutex_lock(&tuff_device_of(object)->addresses.lock);
    tuff_list_remove(&((struct tuff_resource *)object)->link);
    pthread_mutex_unlock(&tuff_device_of(object)->addresses.lock);
}

VkResult tuff_resource_bind(struct tuff_resource *resource, VkDeviceMemory memory, uint64_t offset,
                            const char *call, const char *vuid)
{
    struct tuff_memory *backing = tuff_memory_from_handle(memory);
    if (!backing || !tuff_range_fits(offset, resource->size, backing->size))
        return tuff_refuse(&resource->object, call, vuid,
                           "the %" PRIu64 " bytes of %s do not fit in its memory at offset %" PRIu64
                           ".",
                           resource->size, tuff_describe(&resource->object).text, offset);

    if (resource->is_protected != backing->is_protected) {
        static const char *const vuids[2][2] = {
            {"VUID-vkBindImageMemory-None-01902", "VUID-vkBindImageMemory-None-01901"},
            {"VUID-vkBindBufferMemory-None-01899", "VUID-vkBindBufferMemory-None-01898"}};
        return tuff_refuse(
            &resource->object, call,
            vuids[resource->object.class->type == VK_OBJECT_TYPE_BUFFER][resource->is_protected],
            "either %s and its memory must be protected, or neither.",
            tuff_describe(&resource->object).text);
    }

    pthread_mutex_lock(&tuff_device_of(&resource->object)->addresses.lock);
    resource->address = backing->address + offset;
    tuff_list_remove(&resource->link);
    tuff_list_push_front(&backing->resources, &resource->link);
    pthread_mutex_unlock(&tuff_device_of(&resource->object)->addresses.lock);
    return VK_SUCCESS;
}
