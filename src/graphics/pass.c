/* Checks that every attachment holds all that a pass can touch, and records the pass. */
#include "src/graphics/pass.h"

#include "src/sync/barrier.h"

struct tuff_attached_view tuff_attached_view(VkImageView handle)
{
    struct tuff_texel_view *view = (struct tuff_texel_view *)handle;
    return (struct tuff_attached_view){view->planes, tuff_tracker_of(&view->object),
                                       view->resource};
}

static bool record_tracked(struct tuff_command_buffer *recorder, const char *call,
                           struct tuff_tracker *tracker)
{
    const enum tuff_fate fate = tracker ? atomic_load(&tracker->fate) : TUFF_FATE_ALIVE;
    if (fate == TUFF_FATE_ALIVE)
        return tuff_references_find(&recorder->references, tracker) ||
               tuff_record_new_reference(recorder, tracker);
    tuff_record_refuse(recorder, call, "VUID-VkRenderPassBeginInfo-framebuffer-parameter",
                       "an attachment is gone: %s %s.", tuff_describe_tracked(tracker).text,
                       fate == TUFF_FATE_MEMORY_FREED ? "had its memory freed" : "was destroyed");
    return false;
}

bool tuff_record_attached_view(struct tuff_command_buffer *recorder, const char *call,
                               const struct tuff_attached_view *view)
{
    return record_tracked(recorder, call, view->view) &&
           record_tracked(recorder, call, view->image);
}

struct tuff_command_buffer *tuff_pass_recorder(VkCommandBuffer handle, const char *call)
{
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(handle, call);
    if (!recorder)
        return NULL;
    if (recorder->pass.kind != TUFF_NO_PASS)
        tuff_record_refuse(recorder, call, "VUID-vkCmdBeginRendering-renderpass",
                           "a render pass is already active. End it first.");
    return recorder->error == VK_SUCCESS ? recorder : NULL;
}

VkRect2D tuff_render_area(VkRect2D area, const void *chain)
{
    const VkDeviceGroupRenderPassBeginInfo *group =
        tuff_chain_search(chain, VK_STRUCTURE_TYPE_DEVICE_GROUP_RENDER_PASS_BEGIN_INFO);
    return group && group->deviceRenderAreaCount ? group->pDeviceRenderAreas[0] : area;
}

static bool area_fits(VkRect2D area, uint32_t width, uint32_t height)
{
    return area.offset.x >= 0 && tuff_range_fits(area.offset.x, area.extent.width, width) &&
           area.offset.y >= 0 && tuff_range_fits(area.offset.y, area.extent.height, height);
}

bool tuff_pass_start(struct tuff_pass_builder *pass, struct tuff_command_buffer *recorder,
                     const char *call, VkRect2D area, uint32_t layer_count, uint32_t view_mask)
{
    if (view_mask)
        layer_count = 32 - (uint32_t)__builtin_clz(view_mask);
    *pass = (struct tuff_pass_builder){recorder, call, {area, layer_count, view_mask}};
    pass->rendering.may_be_sampled =
        tuff_device_of(&recorder->object)->features.attachmentFeedbackLoopLayout;
    pass->rendering.has_any_depths =
        tuff_device_of(&recorder->object)->extensions[TUFF_EXT_depth_range_unrestricted];
    if (!area_fits(area, TUFF_MAX_FRAMEBUFFER_SIDE, TUFF_MAX_FRAMEBUFFER_SIDE))
        tuff_record_refuse(
            recorder, call, "VUID-VkRenderingInfo-pNext-07815",
            "the render area, %ux%u at (%d, %d), lies outside the largest framebuffer.",
            area.extent.width, area.extent.height, area.offset.x, area.offset.y);
    else if (view_mask && layer_count > TUFF_MAX_VIEWS)
        tuff_record_refuse(recorder, call, "VUID-VkRenderingInfo-viewMask-06128",
                           "the view mask 0x%x reaches past maxMultiviewViewCount.", view_mask);
    else if (layer_count == 0 || layer_count > TUFF_MAX_FRAMEBUFFER_LAYERS)
        tuff_record_refuse(recorder, call, "VUID-VkRenderingInfo-viewMask-06069",
                           "a pass has from 1 to %d layers, not %u.", TUFF_MAX_FRAMEBUFFER_LAYERS,
                           layer_count);
    return recorder->error == VK_SUCCESS;
}

static bool find_target(const struct tuff_pass_builder *pass, uint32_t slot,
                        const struct tuff_attached_view *view, struct tuff_target *target)
{
    static const char *const nouns[] = {"colour", "depth", "stencil"};
    const enum tuff_aspect aspect = tuff_aspect_of_slot(slot);
    const uint32_t *extent = view->planes.extent;
    const VkRect2D area = pass->rendering.area;
    *target = view->planes.of_aspect[aspect];
    if (!target->data)
        tuff_record_refuse(pass->recorder, pass->call, NULL,
                           "%s has a format that is not one for a %s attachment.",
                           tuff_describe_tracked(view->view).text, nouns[aspect]);
    else if (!area_fits(area, extent[0], extent[1]))
        tuff_record_refuse(pass->recorder, pass->call, "VUID-VkRenderingInfo-pNext-06079",
                           "the render area, %ux%u at (%d, %d), reaches outside the %ux%u of %s.",
                           area.extent.width, area.extent.height, area.offset.x, area.offset.y,
                           extent[0], extent[1], tuff_describe_tracked(view->view).text);
    else if (pass->rendering.layer_count > extent[2])
        tuff_record_refuse(pass->recorder, pass->call, "VUID-VkRenderingInfo-viewMask-10859",
                           "the pass needs %u layers, but %s has %u.", pass->rendering.layer_count,
                           tuff_describe_tracked(view->view).text, extent[2]);
    return pass->recorder->error == VK_SUCCESS;
}

static VkClearColorValue clear_value_of(uint32_t slot, const VkClearValue *value)
{
    if (slot == TUFF_DEPTH_ATTACHMENT)
        return (VkClearColorValue){.float32[0] = value->depthStencil.depth};
    if (slot == TUFF_STENCIL_ATTACHMENT)
        return (VkClearColorValue){.uint32[0] = value->depthStencil.stencil & UINT8_MAX};
    return value->color;
}

bool tuff_pass_attach(struct tuff_pass_builder *pass, uint32_t slot,
                      const struct tuff_attached_view *view, const VkClearValue *clear)
{
    struct tuff_rendering *rendering = &pass->rendering;
    struct tuff_attachment *attachment = &rendering->attachments[slot];
    attachment->is_implicit = pass->implicit_samples > 1 && view->planes.sample_count == 1;
    const uint32_t samples =
        attachment->is_implicit ? pass->implicit_samples : view->planes.sample_count;
    if (rendering->sample_count && rendering->sample_count != samples) {
        tuff_record_refuse(pass->recorder, pass->call,
                           "VUID-VkRenderingInfo-multisampledRenderToSingleSampled-06857",
                           "%s has %u samples, but another attachment has %u.",
                           tuff_describe_tracked(view->view).text, samples,
                           rendering->sample_count);
        return false;
    }
    rendering->sample_count = samples;
    attachment->clear = clear_value_of(slot, clear);
    return find_target(pass, slot, view, &attachment->image);
}

void tuff_pass_resolve_implicitly(struct tuff_pass_builder *pass, uint32_t slot,
                                  VkResolveModeFlagBits mode)
{
    struct tuff_attachment *attachment = &pass->rendering.attachments[slot];
    attachment->resolve = attachment->image;
    attachment->resolve_mode = mode ? mode : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
}

uint32_t tuff_implicit_samples(const void *chain)
{
    const VkMultisampledRenderToSingleSampledInfoEXT *info =
        tuff_chain_search(chain, VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT);
    return info && info->multisampledRenderToSingleSampledEnable &&
                   tuff_is_sample_count(info->rasterizationSamples)
               ? info->rasterizationSamples
               : 0;
}

bool tuff_pass_resolve(struct tuff_pass_builder *pass, uint32_t slot,
                       const struct tuff_attached_view *view, VkResolveModeFlagBits mode)
{
    struct tuff_attachment *attachment = &pass->rendering.attachments[slot];
    attachment->resolve_mode = mode;
    if (!find_target(pass, slot, view, &attachment->resolve))
        return false;
    if (pass->rendering.sample_count == 1 || view->planes.sample_count != 1)
        tuff_record_refuse(
            pass->recorder, pass->call, "VUID-VkRenderingAttachmentInfo-imageView-06864",
            "a resolve goes from several samples to one, not from %u to the %u of %s.",
            pass->rendering.sample_count, view->planes.sample_count,
            tuff_describe_tracked(view->view).text);
    else if (attachment->resolve.format != attachment->image.format)
        tuff_record_refuse(pass->recorder, pass->call,
                           "VUID-VkRenderingAttachmentInfo-imageView-06865",
                           "%s has another format than the attachment that resolves to it.",
                           tuff_describe_tracked(view->view).text);
    return pass->recorder->error == VK_SUCCESS;
}

/* Draws announce no accesses, so to TUFF_DEBUG=sync a pass orders everything. */
static void order_for_checker(struct tuff_command_buffer *recorder)
{
    if (TUFF_UNLIKELY(recorder->object.registry->engine->options->debug & TUFF_DEBUG_SYNC))
        tuff_record_full_barrier(recorder);
}

void tuff_pass_begin(const struct tuff_pass_builder *pass, enum tuff_pass_kind kind)
{
    struct tuff_command_buffer *recorder = pass->recorder;
    order_for_checker(recorder);
    struct tuff_begin_rendering_command *command =
        tuff_record(recorder, &tuff_begin_rendering_type, sizeof *command);
    if (command)
        command->rendering = pass->rendering;
    recorder->pass =
        (struct tuff_pass_scope){kind, pass->rendering.view_mask, pass->rendering.sample_count};
    tuff_set_color_locations(recorder->graphics, tuff_color_locations(NULL));
}

void tuff_pass_end(struct tuff_command_buffer *recorder)
{
    tuff_record(recorder, &tuff_end_rendering_type, sizeof(struct tuff_command));
    order_for_checker(recorder);
    recorder->pass = (struct tuff_pass_scope){TUFF_NO_PASS};
    recorder->graphics->captures = false;
    recorder->graphics->is_settled = false;
}

void tuff_pass_record_alone(const struct tuff_pass_builder *pass)
{
    tuff_pass_begin(pass, TUFF_DYNAMIC_PASS);
    tuff_pass_end(pass->recorder);
    tuff_record_full_barrier(pass->recorder);
}

bool tuff_layout_is_read_only(VkImageLayout layout, uint32_t slot)
{
    switch (layout) {
    case VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL:
        return slot >= TUFF_DEPTH_ATTACHMENT;
    case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL:
        return slot == TUFF_DEPTH_ATTACHMENT;
    case VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL:
        return slot == TUFF_STENCIL_ATTACHMENT;
    default:
        return false;
    }
}

static void record_clear(struct tuff_command_buffer *recorder, uint32_t slot,
                         const VkClearValue *value, const VkClearRect *rect)
{
    struct tuff_clear_attachment_command *command =
        tuff_record(recorder, &tuff_clear_attachment_type, sizeof *command);
    if (command) {
        command->attachment = slot;
        command->value = clear_value_of(slot, value);
        command->rect = *rect;
    }
}

void tuff_CmdClearAttachments(VkCommandBuffer commandBuffer, uint32_t attachmentCount,
                              const VkClearAttachment *pAttachments, uint32_t rectCount,
                              const VkClearRect *pRects)
{
    static const char call[] = "vkCmdClearAttachments";
    struct tuff_command_buffer *recorder = tuff_graphics_recorder(commandBuffer, call);
    if (!recorder)
        return;
    if (recorder->pass.kind == TUFF_NO_PASS) {
        tuff_record_refuse(recorder, call, "VUID-vkCmdClearAttachments-renderpass",
                           "no render pass is active. Begin one first.");
        return;
    }
    for (uint32_t i = 0; i < attachmentCount; i++) {
        const VkClearAttachment *clear = &pAttachments[i];
        for (uint32_t each = 0; each < rectCount; each++) {
            if (clear->aspectMask & VK_IMAGE_ASPECT_COLOR_BIT &&
                clear->colorAttachment < TUFF_MAX_COLOR_ATTACHMENTS)
                record_clear(recorder, clear->colorAttachment, &clear->clearValue, &pRects[each]);
            if (clear->aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT)
                record_clear(recorder, TUFF_DEPTH_ATTACHMENT, &clear->clearValue, &pRects[each]);
            if (clear->aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT)
                record_clear(recorder, TUFF_STENCIL_ATTACHMENT, &clear->clearValue, &pRects[each]);
        }
    }
}

void tuff_GetRenderingAreaGranularity(VkDevice device,
                                      const VkRenderingAreaInfo *pRenderingAreaInfo,
                                      VkExtent2D *pGranularity)
{
    *pGranularity = (VkExtent2D){1, 1};
}

void tuff_GetRenderAreaGranularity(VkDevice device, VkRenderPass renderPass,
                                   VkExtent2D *pGranularity)
{
    tuff_GetRenderingAreaGranularity(device, NULL, pGranularity);
}
