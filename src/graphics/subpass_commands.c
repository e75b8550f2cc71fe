/* Records an instance of a render pass, as one pass for each subpass with barriers all around. */
#include "src/graphics/framebuffer.h"
#include "src/sync/barrier.h"

/* In the recording's arena. */
struct tuff_render_pass_instance {
    const struct tuff_render_pass *pass; /* good while its tracker says so */
    const struct tuff_tracker *tracker;
    uint32_t subpass, subpass_count;
    VkRect2D area;
    uint32_t layer_count;
    struct {
        struct tuff_attached_view view;
        VkClearValue clear;
    } attachments[];
};

static bool record_early_clear(struct tuff_command_buffer *recorder, const char *call,
                               const struct tuff_early_clear *clear)
{
    static const uint32_t slots[] = {0, TUFF_DEPTH_ATTACHMENT, TUFF_STENCIL_ATTACHMENT};
    const struct tuff_render_pass_instance *instance = recorder->graphics->instance;
    const uint32_t slot = slots[clear->aspect];
    struct tuff_pass_builder pass;
    if (!tuff_pass_start(&pass, recorder, call, instance->area, instance->layer_count,
                         clear->view_mask) ||
        !tuff_pass_attach(&pass, slot, &instance->attachments[clear->attachment].view,
                          &instance->attachments[clear->attachment].clear))
        return false;
    pass.rendering.attachments[slot].clears = true;
    pass.rendering.attachments[slot].stores = true;
    tuff_pass_record_alone(&pass);
    return true;
}

static bool add_slot(struct tuff_pass_builder *pass, uint32_t slot,
                     const struct tuff_subpass_slot *plan)
{
    const struct tuff_render_pass_instance *instance = pass->recorder->graphics->instance;
    struct tuff_attachment *attachment = &pass->rendering.attachments[slot];
    attachment->clears = plan->clears;
    attachment->stores = plan->stores;
    attachment->resolves_encoded = plan->resolves_encoded;
    if (!tuff_pass_attach(pass, slot, &instance->attachments[plan->attachment].view,
                          &instance->attachments[plan->attachment].clear))
        return false;
    if (attachment->is_implicit)
        tuff_pass_resolve_implicitly(pass, slot, plan->resolve_mode);
    return attachment->is_implicit || plan->resolve_attachment == VK_ATTACHMENT_UNUSED ||
           tuff_pass_resolve(pass, slot, &instance->attachments[plan->resolve_attachment].view,
                             plan->resolve_mode);
}

static void begin_subpass(struct tuff_command_buffer *recorder, const char *call)
{
    const struct tuff_render_pass_instance *instance = recorder->graphics->instance;
    const struct tuff_subpass *subpass = &instance->pass->subpasses[instance->subpass];
    tuff_record_full_barrier(recorder);
    for (uint32_t i = 0; i < subpass->early_clear_count; i++) {
        if (!record_early_clear(recorder, call, &subpass->early_clears[i]))
            return;
    }

    struct tuff_pass_builder pass;
    if (!tuff_pass_start(&pass, recorder, call, instance->area, instance->layer_count,
                         subpass->view_mask))
        return;
    pass.implicit_samples = subpass->implicit_samples;
    for (uint32_t slot = 0; slot < TUFF_ATTACHMENT_COUNT; slot++) {
        if (subpass->slots[slot].attachment != VK_ATTACHMENT_UNUSED &&
            !add_slot(&pass, slot, &subpass->slots[slot]))
            return;
    }
    tuff_pass_begin(&pass, TUFF_SUBPASS);
}

static bool check_beginning(struct tuff_command_buffer *recorder, const char *call,
                            const VkRenderPassBeginInfo *info)
{
    const struct tuff_render_pass *pass = tuff_render_pass_from_handle(info->renderPass);
    const struct tuff_framebuffer *framebuffer = tuff_framebuffer_from_handle(info->framebuffer);
    if (!pass || !framebuffer) {
        tuff_record_refuse(recorder, call, "VUID-VkRenderPassBeginInfo-framebuffer-parameter",
                           "the render pass or the framebuffer is VK_NULL_HANDLE.");
        return false;
    }
    const VkRenderPassAttachmentBeginInfo *views =
        TUFF_CHAIN_FIND(info, RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    const uint32_t view_count = !framebuffer->is_imageless ? framebuffer->view_count
                                : views                    ? views->attachmentCount
                                                           : 0;
    if (view_count < pass->attachment_count)
        tuff_record_refuse(recorder, call, "VUID-VkRenderPassBeginInfo-renderPass-00904",
                           "%s has %u attachments, but %s gives %u.",
                           tuff_describe(&pass->object).text, pass->attachment_count,
                           tuff_describe(&framebuffer->object).text, view_count);
    else if (info->clearValueCount < pass->clear_value_count)
        tuff_record_refuse(recorder, call, "VUID-VkRenderPassBeginInfo-clearValueCount-00902",
                           "%s needs %u clear values, not %u.", tuff_describe(&pass->object).text,
                           pass->clear_value_count, info->clearValueCount);
    return recorder->error == VK_SUCCESS;
}

static struct tuff_render_pass_instance *start_instance(struct tuff_command_buffer *recorder,
                                                        const char *call,
                                                        const VkRenderPassBeginInfo *info)
{
    struct tuff_render_pass *pass = tuff_render_pass_from_handle(info->renderPass);
    struct tuff_framebuffer *framebuffer = tuff_framebuffer_from_handle(info->framebuffer);
    const VkRenderPassAttachmentBeginInfo *views =
        TUFF_CHAIN_FIND(info, RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    struct tuff_render_pass_instance *instance = tuff_record_data(
        recorder, sizeof *instance + pass->attachment_count * sizeof *instance->attachments);
    if (!instance || !tuff_record_reference(recorder, &pass->object) ||
        !tuff_record_reference(recorder, &framebuffer->object))
        return NULL;
    *instance = (struct tuff_render_pass_instance){
        .pass = pass,
        .tracker = tuff_tracker_of(&pass->object),
        .subpass_count = pass->subpass_count,
        .area = tuff_render_area(info->renderArea, info->pNext),
        .layer_count = framebuffer->layer_count,
    };
    for (uint32_t i = 0; i < pass->attachment_count; i++) {
        instance->attachments[i].view = framebuffer->is_imageless
                                            ? tuff_attached_view(views->pAttachments[i])
                                            : framebuffer->views[i];
        instance->attachments[i].clear =
            i < pass->clear_value_count ? info->pClearValues[i] : (VkClearValue){0};
        if (!tuff_record_attached_view(recorder, call, &instance->attachments[i].view))
            return NULL;
    }
    return instance;
}

void tuff_CmdBeginRenderPass(VkCommandBuffer commandBuffer,
                             const VkRenderPassBeginInfo *pRenderPassBegin,
                             VkSubpassContents contents)
{
    static const char call[] = "vkCmdBeginRenderPass";
    struct tuff_command_buffer *recorder = tuff_pass_recorder(commandBuffer, call);
    if (!recorder || !check_beginning(recorder, call, pRenderPassBegin))
        return;
    recorder->graphics->instance = start_instance(recorder, call, pRenderPassBegin);
    if (recorder->graphics->instance)
        begin_subpass(recorder, call);
}

void tuff_CmdBeginRenderPass2(VkCommandBuffer commandBuffer,
                              const VkRenderPassBeginInfo *pRenderPassBegin,
                              const VkSubpassBeginInfo *pSubpassBeginInfo)
{
    tuff_CmdBeginRenderPass(commandBuffer, pRenderPassBegin, pSubpassBeginInfo->contents);
}

/* Returns NULL unless a subpass is active. */
static struct tuff_command_buffer *subpass_recorder(VkCommandBuffer handle, const char *call,
                                                    const char *vuid)
{
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(handle, call);
    if (!recorder || recorder->pass.kind == TUFF_SUBPASS)
        return recorder;
    tuff_record_refuse(recorder, call, vuid,
                       "vkCmdBeginRenderPass has begun no pass in this command buffer.");
    return NULL;
}

void tuff_CmdNextSubpass(VkCommandBuffer commandBuffer, VkSubpassContents contents)
{
    static const char call[] = "vkCmdNextSubpass";
    struct tuff_command_buffer *recorder =
        subpass_recorder(commandBuffer, call, "VUID-vkCmdNextSubpass-renderpass");
    if (!recorder)
        return;
    struct tuff_render_pass_instance *instance = recorder->graphics->instance;
    if (atomic_load(&instance->tracker->fate) != TUFF_FATE_ALIVE) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdNextSubpass-commandBuffer-recording",
                           "%s was destroyed after it was begun.",
                           tuff_describe_tracked(instance->tracker).text);
    } else if (++instance->subpass == instance->subpass_count) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdNextSubpass-None-00909",
                           "the last subpass of %s is active.",
                           tuff_describe_tracked(instance->tracker).text);
    } else {
        tuff_pass_end(recorder);
        begin_subpass(recorder, call);
    }
}

void tuff_CmdNextSubpass2(VkCommandBuffer commandBuffer,
                          const VkSubpassBeginInfo *pSubpassBeginInfo,
                          const VkSubpassEndInfo *pSubpassEndInfo)
{
    tuff_CmdNextSubpass(commandBuffer, pSubpassBeginInfo->contents);
}

void tuff_CmdEndRenderPass(VkCommandBuffer commandBuffer)
{
    static const char call[] = "vkCmdEndRenderPass";
    struct tuff_command_buffer *recorder =
        subpass_recorder(commandBuffer, call, "VUID-vkCmdEndRenderPass-renderpass");
    if (!recorder)
        return;
    const struct tuff_render_pass_instance *instance = recorder->graphics->instance;
    if (instance->subpass + 1 < instance->subpass_count) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdEndRenderPass-None-00910",
                           "subpass %u is not the last of %s.", instance->subpass,
                           tuff_describe_tracked(instance->tracker).text);
        return;
    }
    tuff_pass_end(recorder);
    tuff_record_full_barrier(recorder);
}

void tuff_CmdEndRenderPass2(VkCommandBuffer commandBuffer, const VkSubpassEndInfo *pSubpassEndInfo)
{
    tuff_CmdEndRenderPass(commandBuffer);
}
