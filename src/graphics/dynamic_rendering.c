/* Dynamic rendering. Each part of a suspended pass is a pass of its own, and memory carries the
 * attachments from one to the next. */
#include "src/graphics/pass.h"
#include "src/sync/barrier.h"

static const VkRenderingAttachmentInfo *attachment_at(const VkRenderingInfo *info, uint32_t slot)
{
    const VkRenderingAttachmentInfo *attachment =
        slot == TUFF_DEPTH_ATTACHMENT       ? info->pDepthAttachment
        : slot == TUFF_STENCIL_ATTACHMENT   ? info->pStencilAttachment
        : slot < info->colorAttachmentCount ? &info->pColorAttachments[slot]
                                            : NULL;
    return attachment && attachment->imageView ? attachment : NULL;
}

static bool add_attachment(struct tuff_pass_builder *pass, uint32_t slot,
                           const VkRenderingAttachmentInfo *info, VkRenderingFlags flags)
{
    const bool resumes = flags & VK_RENDERING_RESUMING_BIT;
    const bool suspends = flags & VK_RENDERING_SUSPENDING_BIT;
    const struct tuff_attached_view view = tuff_attached_view(info->imageView);
    if (!tuff_record_attached_view(pass->recorder, pass->call, &view) ||
        !tuff_pass_attach(pass, slot, &view, &info->clearValue))
        return false;

    struct tuff_attachment *attachment = &pass->rendering.attachments[slot];
    attachment->clears = !resumes && info->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR;
    attachment->stores = (suspends || info->storeOp == VK_ATTACHMENT_STORE_OP_STORE) &&
                         (attachment->clears || !tuff_layout_is_read_only(info->imageLayout, slot));
    const VkRenderingAttachmentFlagsInfoKHR *more =
        TUFF_CHAIN_FIND(info, RENDERING_ATTACHMENT_FLAGS_INFO_KHR);
    attachment->resolves_encoded =
        more && more->flags & VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR;
    if (attachment->is_implicit)
        tuff_pass_resolve_implicitly(pass, slot, info->resolveMode);
    if (attachment->is_implicit || suspends || info->resolveMode == VK_RESOLVE_MODE_NONE ||
        !info->resolveImageView)
        return true;
    const struct tuff_attached_view resolve = tuff_attached_view(info->resolveImageView);
    return tuff_record_attached_view(pass->recorder, pass->call, &resolve) &&
           tuff_pass_resolve(pass, slot, &resolve, info->resolveMode);
}

/* A tile sends its own clear to memory for an input attachment. That does not serve a sampler, nor
 * an attachment whose samples are not in its image. */
static bool needs_early_clear(const struct tuff_attachment *attachment, VkImageLayout layout)
{
    return layout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT ||
           (attachment->is_implicit &&
            (layout == VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ || layout == VK_IMAGE_LAYOUT_GENERAL));
}

static void clear_early(struct tuff_pass_builder *pass, const VkRenderingInfo *info)
{
    struct tuff_pass_builder early = *pass;
    bool has_early_clear = false;
    for (uint32_t slot = 0; slot < TUFF_ATTACHMENT_COUNT; slot++) {
        struct tuff_attachment *attachment = &pass->rendering.attachments[slot];
        early.rendering.attachments[slot] = (struct tuff_attachment){0};
        if (!attachment->clears ||
            !needs_early_clear(attachment, attachment_at(info, slot)->imageLayout))
            continue;
        early.rendering.attachments[slot] = (struct tuff_attachment){
            attachment->image, .clears = true, .stores = true, .clear = attachment->clear};
        if (attachment->is_implicit) {
            early.rendering.attachments[slot].is_implicit = true;
            tuff_pass_resolve_implicitly(&early, slot, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT);
        }
        attachment->clears = false;
        has_early_clear = true;
    }
    if (has_early_clear)
        tuff_pass_record_alone(&early);
}

void tuff_CmdBeginRendering(VkCommandBuffer commandBuffer, const VkRenderingInfo *pRenderingInfo)
{
    static const char call[] = "vkCmdBeginRendering";
    const VkRenderingInfo *info = pRenderingInfo;
    struct tuff_command_buffer *recorder = tuff_pass_recorder(commandBuffer, call);
    struct tuff_pass_builder pass;
    if (!recorder ||
        !tuff_pass_start(&pass, recorder, call, tuff_render_area(info->renderArea, info->pNext),
                         info->layerCount, info->viewMask))
        return;
    if (info->colorAttachmentCount > TUFF_MAX_COLOR_ATTACHMENTS) {
        tuff_record_refuse(recorder, call, "VUID-VkRenderingInfo-colorAttachmentCount-06106",
                           "%u colour attachments are more than maxColorAttachments.",
                           info->colorAttachmentCount);
        return;
    }
    pass.implicit_samples = tuff_implicit_samples(info->pNext);
    for (uint32_t slot = 0; slot < TUFF_ATTACHMENT_COUNT; slot++) {
        const VkRenderingAttachmentInfo *attachment = attachment_at(info, slot);
        if (attachment && !add_attachment(&pass, slot, attachment, info->flags))
            return;
    }
    if (info->flags & VK_RENDERING_RESUMING_BIT)
        tuff_record_full_barrier(recorder);
    clear_early(&pass, info);
    tuff_pass_begin(&pass, TUFF_DYNAMIC_PASS);
}

void tuff_CmdEndRendering(VkCommandBuffer commandBuffer)
{
    static const char call[] = "vkCmdEndRendering";
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(commandBuffer, call);
    if (recorder && recorder->pass.kind == TUFF_DYNAMIC_PASS)
        tuff_pass_end(recorder);
    else if (recorder)
        tuff_record_refuse(recorder, call, "VUID-vkCmdEndRendering-None-06161",
                           "vkCmdBeginRendering has begun no pass in this command buffer.");
}

void tuff_CmdEndRendering2KHR(VkCommandBuffer commandBuffer,
                              const VkRenderingEndInfoKHR *pRenderingEndInfo)
{
    tuff_CmdEndRendering(commandBuffer);
}
