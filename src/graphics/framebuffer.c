/* Framebuffers. Their views are checked when a pass begins, against the area that it draws. */
#include "src/graphics/framebuffer.h"

static void finish_framebuffer(struct tuff_object *object)
{
    const struct tuff_framebuffer *framebuffer = (struct tuff_framebuffer *)object;
    for (uint32_t i = 0; i < framebuffer->view_count; i++) {
        tuff_tracker_release(framebuffer->views[i].view, TUFF_TRACKER_HOLD);
        tuff_tracker_release(framebuffer->views[i].image, TUFF_TRACKER_HOLD);
    }
}

static const struct tuff_object_class framebuffer_class = {
    .type = VK_OBJECT_TYPE_FRAMEBUFFER,
    .noun = "framebuffer",
    .destroy_call = "vkDestroyFramebuffer",
    .pending_vuid = "VUID-vkDestroyFramebuffer-framebuffer-00892",
    .finish = finish_framebuffer,
};

static VkResult add_view(struct tuff_framebuffer *framebuffer, VkImageView handle)
{
    if (!handle)
        return tuff_refuse(&tuff_device_of(&framebuffer->object)->object, "vkCreateFramebuffer",
                           "VUID-VkFramebufferCreateInfo-flags-02778",
                           "attachment %u is VK_NULL_HANDLE.", framebuffer->view_count);
    const struct tuff_attached_view view = tuff_attached_view(handle);
    if (!view.view)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    tuff_tracker_acquire(view.view, TUFF_TRACKER_HOLD);
    tuff_tracker_acquire(view.image, TUFF_TRACKER_HOLD);
    framebuffer->views[framebuffer->view_count++] = view;
    return VK_SUCCESS;
}

VkResult tuff_CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *pCreateInfo,
                                const VkAllocationCallbacks *pAllocator,
                                VkFramebuffer *pFramebuffer)
{
    const bool is_imageless = pCreateInfo->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT;
    const uint32_t count = is_imageless ? 0 : pCreateInfo->attachmentCount;
    struct tuff_framebuffer *framebuffer =
        tuff_object_create(&tuff_device_from_handle(device)->registry, &framebuffer_class,
                           sizeof *framebuffer + count * sizeof *framebuffer->views, pAllocator);
    if (!framebuffer)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    framebuffer->layer_count = pCreateInfo->layers;
    framebuffer->is_imageless = is_imageless;

    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; result == VK_SUCCESS && i < count; i++)
        result = add_view(framebuffer, pCreateInfo->pAttachments[i]);
    if (result == VK_SUCCESS)
        *pFramebuffer = tuff_framebuffer_to_handle(framebuffer);
    else
        tuff_object_destroy(framebuffer, NULL);
    return result;
}

void tuff_DestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer,
                             const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(framebuffer, pAllocator);
}
