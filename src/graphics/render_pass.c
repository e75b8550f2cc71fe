/* Creates render passes from either version of their description. Their dependencies are not read:
 * each subpass starts after all earlier work, and ends before all later work. */
#include "src/graphics/pass.h"
#include "src/graphics/subpass_plan.h"

static const struct tuff_object_class render_pass_class = {
    .type = VK_OBJECT_TYPE_RENDER_PASS,
    .noun = "render pass",
    .destroy_call = "vkDestroyRenderPass",
    .pending_vuid = "VUID-vkDestroyRenderPass-renderPass-00873",
};

static VkResult create(VkDevice device, const struct tuff_render_pass_source *source,
                       const VkAllocationCallbacks *allocator, VkRenderPass *handle)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    if (source->subpass_count == 0)
        return tuff_refuse(&owner->object, source->call,
                           "VUID-VkRenderPassCreateInfo-subpassCount-arraylength",
                           "the render pass has no subpass.");
    struct tuff_render_pass *pass = tuff_object_create(&owner->registry, &render_pass_class,
                                                       tuff_render_pass_size(source), allocator);
    if (!pass)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    const VkResult result = tuff_render_pass_plan(pass, source);
    if (result == VK_SUCCESS)
        *handle = tuff_render_pass_to_handle(pass);
    else
        tuff_object_destroy(pass, NULL);
    return result;
}

/* Both versions of a subpass name their members alike. */
#define READ_SUBPASS(source, from)                                                            \
    do {                                                                                      \
        *(source) = (struct tuff_subpass_source){                                             \
            .has_too_many_colors = (from)->colorAttachmentCount > TUFF_MAX_COLOR_ATTACHMENTS, \
            .input_count = (from)->inputAttachmentCount,                                      \
            .first_input =                                                                    \
                (from)->inputAttachmentCount ? &(from)->pInputAttachments->attachment : NULL, \
            .input_stride = sizeof *(from)->pInputAttachments,                                \
        };                                                                                    \
        for (uint32_t slot = 0; slot < TUFF_ATTACHMENT_COUNT; slot++) {                       \
            const bool is_color =                                                             \
                slot < tuff_min((from)->colorAttachmentCount, TUFF_MAX_COLOR_ATTACHMENTS);    \
            const __auto_type target = is_color ? &(from)->pColorAttachments[slot]            \
                                       : slot >= TUFF_DEPTH_ATTACHMENT                        \
                                           ? (from)->pDepthStencilAttachment                  \
                                           : NULL;                                            \
            (source)->slots[slot] = (struct tuff_slot_source){                                \
                target ? target->attachment : VK_ATTACHMENT_UNUSED,                           \
                target ? target->layout : VK_IMAGE_LAYOUT_UNDEFINED,                          \
                is_color && (from)->pResolveAttachments                                       \
                    ? (from)->pResolveAttachments[slot].attachment                            \
                    : VK_ATTACHMENT_UNUSED,                                                   \
            };                                                                                \
        }                                                                                     \
    } while (0)

static VkAttachmentDescription read_attachment(const void *create_info, uint32_t index)
{
    const VkRenderPassCreateInfo *info = create_info;
    return info->pAttachments[index];
}

static struct tuff_subpass_source read_subpass(const void *create_info, uint32_t index)
{
    const VkRenderPassCreateInfo *info = create_info;
    struct tuff_subpass_source source;
    READ_SUBPASS(&source, &info->pSubpasses[index]);
    const VkRenderPassMultiviewCreateInfo *views =
        TUFF_CHAIN_FIND(info, RENDER_PASS_MULTIVIEW_CREATE_INFO);
    if (views && index < views->subpassCount)
        source.view_mask = views->pViewMasks[index];
    return source;
}

VkResult tuff_CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo *pCreateInfo,
                               const VkAllocationCallbacks *pAllocator, VkRenderPass *pRenderPass)
{
    const struct tuff_render_pass_source source = {
        .call = "vkCreateRenderPass",
        .info = pCreateInfo,
        .attachment_count = pCreateInfo->attachmentCount,
        .subpass_count = pCreateInfo->subpassCount,
        .attachment = read_attachment,
        .subpass = read_subpass,
    };
    return create(device, &source, pAllocator, pRenderPass);
}

static VkAttachmentDescription read_attachment_2(const void *create_info, uint32_t index)
{
    const VkRenderPassCreateInfo2 *info = create_info;
    const VkAttachmentDescription2 *from = &info->pAttachments[index];
    return (VkAttachmentDescription){from->flags,         from->format,  from->samples,
                                     from->loadOp,        from->storeOp, from->stencilLoadOp,
                                     from->stencilStoreOp};
}

static struct tuff_subpass_source read_subpass_2(const void *create_info, uint32_t index)
{
    const VkRenderPassCreateInfo2 *info = create_info;
    const VkSubpassDescription2 *from = &info->pSubpasses[index];
    struct tuff_subpass_source source;
    READ_SUBPASS(&source, from);
    source.view_mask = from->viewMask;
    source.implicit_samples = tuff_implicit_samples(from->pNext);
    struct tuff_slot_source *depth = &source.slots[TUFF_DEPTH_ATTACHMENT];
    struct tuff_slot_source *stencil = &source.slots[TUFF_STENCIL_ATTACHMENT];
    if (depth->attachment == VK_ATTACHMENT_UNUSED)
        return source;

    const VkAttachmentReferenceStencilLayout *own_layout =
        TUFF_CHAIN_FIND(from->pDepthStencilAttachment, ATTACHMENT_REFERENCE_STENCIL_LAYOUT);
    if (own_layout)
        stencil->layout = own_layout->stencilLayout;
    const VkSubpassDescriptionDepthStencilResolve *resolve =
        TUFF_CHAIN_FIND(from, SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE);
    if (!resolve)
        return source;
    depth->resolve_mode = resolve->depthResolveMode;
    stencil->resolve_mode = resolve->stencilResolveMode;
    if (resolve->pDepthStencilResolveAttachment) {
        depth->resolve_attachment = resolve->pDepthStencilResolveAttachment->attachment;
        stencil->resolve_attachment = depth->resolve_attachment;
    }
    return source;
}

VkResult tuff_CreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2 *pCreateInfo,
                                const VkAllocationCallbacks *pAllocator, VkRenderPass *pRenderPass)
{
    const struct tuff_render_pass_source source = {
        .call = "vkCreateRenderPass2",
        .info = pCreateInfo,
        .attachment_count = pCreateInfo->attachmentCount,
        .subpass_count = pCreateInfo->subpassCount,
        .attachment = read_attachment_2,
        .subpass = read_subpass_2,
    };
    return create(device, &source, pAllocator, pRenderPass);
}

void tuff_DestroyRenderPass(VkDevice device, VkRenderPass renderPass,
                            const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(renderPass, pAllocator);
}
