/* Memory is always mapped, in place. The non-coherent type of TUFF_DEBUG=poison maps a copy. */
#include "runtime/base/poison.h"
#include "src/memory/memory.h"

VkResult tuff_MapMemory2(VkDevice device, const VkMemoryMapInfo *pMemoryMapInfo, void **ppData)
{
    const struct tuff_memory *memory = tuff_memory_from_handle(pMemoryMapInfo->memory);
    if (memory->is_protected) {
        tuff_refuse(&memory->object, "vkMapMemory", "VUID-vkMapMemory-memory-00682",
                    "%s is protected, so the host cannot see it.",
                    tuff_describe(&memory->object).text);
        return VK_ERROR_MEMORY_MAP_FAILED;
    }
    *ppData =
        (memory->host_copy ? memory->host_copy : (char *)tuff_address_to_pointer(memory->address)) +
        pMemoryMapInfo->offset;
    return VK_SUCCESS;
}

VkResult tuff_MapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset,
                        VkDeviceSize size, VkMemoryMapFlags flags, void **ppData)
{
    const VkMemoryMapInfo info = {.flags = flags, .memory = memory, .offset = offset, .size = size};
    return tuff_MapMemory2(device, &info, ppData);
}

VkResult tuff_UnmapMemory2(VkDevice device, const VkMemoryUnmapInfo *pMemoryUnmapInfo)
{
    return VK_SUCCESS;
}

void tuff_UnmapMemory(VkDevice device, VkDeviceMemory memory)
{
    tuff_UnmapMemory2(device, &(VkMemoryUnmapInfo){.memory = memory});
}

/* An atom that is still all poison was not written, so it must not undo the device's writes. */
static void flush(char *device, const char *host, uint64_t size)
{
    char untouched[TUFF_BUFFER_ALIGNMENT];
    tuff_poison(untouched, sizeof untouched);
    for (uint64_t done = 0; done < size; done += sizeof untouched) {
        const size_t length = tuff_min(size - done, sizeof untouched);
        if (memcmp(host + done, untouched, length) != 0)
            memcpy(device + done, host + done, length);
    }
}

static VkResult copy_ranges(const VkMappedMemoryRange *ranges, uint32_t count, bool to_device)
{
    for (const VkMappedMemoryRange *range = ranges; range < ranges + count; range++) {
        const struct tuff_memory *memory = tuff_memory_from_handle(range->memory);
        if (!memory->host_copy || range->offset >= memory->size)
            continue;
        char *device = tuff_address_to_pointer(memory->address + range->offset),
             *host = memory->host_copy + range->offset;
        const uint64_t size = tuff_min(range->size, memory->size - range->offset);
        if (to_device)
            flush(device, host, size);
        else
            memcpy(host, device, size);
    }
    return VK_SUCCESS;
}

VkResult tuff_FlushMappedMemoryRanges(VkDevice device, uint32_t memoryRangeCount,
                                      const VkMappedMemoryRange *pMemoryRanges)
{
    return copy_ranges(pMemoryRanges, memoryRangeCount, true);
}

VkResult tuff_InvalidateMappedMemoryRanges(VkDevice device, uint32_t memoryRangeCount,
                                           const VkMappedMemoryRange *pMemoryRanges)
{
    return copy_ranges(pMemoryRanges, memoryRangeCount, false);
}
