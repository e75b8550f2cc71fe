/* Host image copies, which run on the calling thread with the workers' help. */
#include "src/image/region.h"

/* The workers have a slot for each queue that a device can have. One host copy at a time borrows
 * the last, unless that queue exists. */
static void run(struct tuff_device *device, struct tuff_box_copy copy)
{
    const struct tuff_job job = tuff_box_copy_job(&copy);
    struct tuff_scratch scratch = {0};
    if (device->queue_count == TUFF_MAX_QUEUES || tuff_engine_is_lost(&device->engine) ||
        atomic_exchange(&device->host_has_workers, true)) {
        job.run(job.context, &scratch, 0, job.units);
        return;
    }
    tuff_workers_run(&device->engine.workers, TUFF_MAX_QUEUES - 1, &scratch, &job);
    atomic_store(&device->host_has_workers, false);
}

static VkResult refuse(VkImage image, const char *call, const char *flaw)
{
    const struct tuff_object *object = (struct tuff_object *)image;
    return tuff_refuse(object, call, NULL, "a region of %s cannot be used: %s.",
                       tuff_describe(object).text, flaw);
}

static VkResult copy_with_memory(VkImage handle, const char *call, VkHostImageCopyFlags flags,
                                 const VkImageToMemoryCopy *copy, bool reads_image)
{
    struct tuff_image *image = tuff_image_from_handle(handle);
    struct tuff_region region;
    const char *flaw = tuff_region_find(image, &copy->imageSubresource, copy->imageOffset,
                                        copy->imageExtent, &region);
    if (flaw)
        return refuse(handle, call, flaw);

    uint64_t span;
    struct tuff_rows rows =
        tuff_region_unpacked(&region, copy->memoryRowLength, copy->memoryImageHeight, &span);
    if (span == UINT64_MAX)
        return refuse(handle, call, "its rows are longer than any memory");
    if (flags & VK_HOST_IMAGE_COPY_MEMCPY_BIT)
        rows = (struct tuff_rows){NULL, region.rows.row_pitch,
                                  region.rows.row_pitch * region.blocks[1]};
    rows.data = copy->pHostPointer;
    run(tuff_device_of(&region.resource->object), tuff_region_copy(&region, rows, reads_image));
    return VK_SUCCESS;
}

VkResult tuff_CopyImageToMemory(VkDevice device,
                                const VkCopyImageToMemoryInfo *pCopyImageToMemoryInfo)
{
    const VkCopyImageToMemoryInfo *info = pCopyImageToMemoryInfo;
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < info->regionCount && result == VK_SUCCESS; i++)
        result = copy_with_memory(info->srcImage, "vkCopyImageToMemory", info->flags,
                                  &info->pRegions[i], true);
    return result;
}

VkResult tuff_CopyMemoryToImage(VkDevice device,
                                const VkCopyMemoryToImageInfo *pCopyMemoryToImageInfo)
{
    const VkCopyMemoryToImageInfo *info = pCopyMemoryToImageInfo;
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < info->regionCount && result == VK_SUCCESS; i++) {
        const VkMemoryToImageCopy *region = &info->pRegions[i];
        const VkImageToMemoryCopy copy = {.pHostPointer = (void *)region->pHostPointer,
                                          region->memoryRowLength,
                                          region->memoryImageHeight,
                                          region->imageSubresource,
                                          region->imageOffset,
                                          region->imageExtent};
        result = copy_with_memory(info->dstImage, "vkCopyMemoryToImage", info->flags, &copy, false);
    }
    return result;
}

VkResult tuff_CopyImageToImage(VkDevice device, const VkCopyImageToImageInfo *pCopyImageToImageInfo)
{
    const VkCopyImageToImageInfo *info = pCopyImageToImageInfo;
    for (uint32_t i = 0; i < info->regionCount; i++) {
        VkImageCopy2 parts[2];
        for (uint32_t k = 0, count = tuff_region_split_aspects(&info->pRegions[i], parts);
             k < count; k++) {
            struct tuff_region from, to;
            const char *flaw =
                tuff_region_find_pair(info->srcImage, info->dstImage, &parts[k], &from, &to);
            if (flaw)
                return refuse(info->srcImage, "vkCopyImageToImage", flaw);
            run(tuff_device_from_handle(device), tuff_region_copy(&from, to.rows, true));
        }
    }
    return VK_SUCCESS;
}

/* Every layout is the same. */
VkResult tuff_TransitionImageLayout(VkDevice device, uint32_t transitionCount,
                                    const VkHostImageLayoutTransitionInfo *pTransitions)
{
    return VK_SUCCESS;
}
