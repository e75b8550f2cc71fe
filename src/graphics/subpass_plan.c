/* A load operation belongs to the first subpass that uses an attachment, view by view, and a store
 * operation to the last. Between subpasses the attachment is in memory. */
#include "src/graphics/subpass_plan.h"

#include "src/graphics/pass.h"
#include "src/image/format_support.h"

enum {
    VIEW_BITS = 32,
};

struct attachment {
    VkAttachmentDescription description;
    VkImageAspectFlags aspects;
    uint32_t last_subpass;
    uint32_t loaded_views[TUFF_ASPECT_COUNT];
};

struct planner {
    struct tuff_render_pass *pass;
    struct attachment *attachments;
    struct tuff_early_clear *next_clear;

    uint32_t index; /* of the subpass that is being planned */
    struct tuff_subpass_source source;
    struct tuff_subpass *subpass;
};

/* Two aspects of an attachment are cleared at most once for each view. */
size_t tuff_render_pass_size(const struct tuff_render_pass_source *source)
{
    const size_t clears =
        2 * (size_t)source->attachment_count * tuff_min(source->subpass_count, VIEW_BITS);
    return sizeof(struct tuff_render_pass) + source->subpass_count * sizeof(struct tuff_subpass) +
           clears * sizeof(struct tuff_early_clear);
}

static VkImageAspectFlags aspects_of(VkFormat format)
{
    const VkImageAspectFlags aspects = tuff_depth_stencil_aspects(tuff_format(format));
    return aspects ? aspects : VK_IMAGE_ASPECT_COLOR_BIT;
}

static uint32_t input_at(const struct tuff_subpass_source *source, uint32_t index)
{
    return source->first_input[index * source->input_stride / sizeof(uint32_t)];
}

static bool is_input(const struct tuff_subpass_source *source, uint32_t attachment)
{
    for (uint32_t i = 0; i < source->input_count; i++) {
        if (input_at(source, i) == attachment)
            return true;
    }
    return false;
}

static bool note_use(struct planner *planner, uint32_t attachment)
{
    if (attachment < planner->pass->attachment_count)
        planner->attachments[attachment].last_subpass = planner->index;
    return attachment < planner->pass->attachment_count || attachment == VK_ATTACHMENT_UNUSED;
}

/* Returns whether every attachment that the subpass names exists. */
static bool note_uses(struct planner *planner)
{
    const struct tuff_subpass_source *source = &planner->source;
    bool is_valid = true;
    for (uint32_t i = 0; i < source->input_count; i++)
        is_valid &= note_use(planner, input_at(source, i));
    for (uint32_t slot = 0; slot < TUFF_ATTACHMENT_COUNT; slot++) {
        is_valid &= note_use(planner, source->slots[slot].attachment);
        is_valid &= note_use(planner, source->slots[slot].resolve_attachment);
    }
    return is_valid;
}

static bool has_aspect(const struct planner *planner, uint32_t index, enum tuff_aspect aspect)
{
    return index != VK_ATTACHMENT_UNUSED && (planner->attachments[index].aspects >> aspect & 1);
}

/* Without multiview, all layers count as one view. */
static uint32_t views_of(const struct planner *planner)
{
    return planner->source.view_mask ? planner->source.view_mask : 1;
}

/* Returns the views of the subpass in which nothing has used the aspect before. */
static uint32_t take_fresh_views(struct planner *planner, uint32_t index, enum tuff_aspect aspect)
{
    uint32_t *loaded = &planner->attachments[index].loaded_views[aspect];
    const uint32_t fresh = views_of(planner) & ~*loaded;
    *loaded |= fresh;
    return fresh;
}

static VkAttachmentLoadOp load_op_of(const struct attachment *attachment, enum tuff_aspect aspect)
{
    return aspect == TUFF_STENCIL_ASPECT ? attachment->description.stencilLoadOp
                                         : attachment->description.loadOp;
}

static void need_clear_value(struct planner *planner, uint32_t index)
{
    planner->pass->clear_value_count =
        (uint32_t)tuff_max(planner->pass->clear_value_count, index + 1);
}

static void clear_early(struct planner *planner, uint32_t index, enum tuff_aspect aspect,
                        uint32_t views)
{
    if (!views || load_op_of(&planner->attachments[index], aspect) != VK_ATTACHMENT_LOAD_OP_CLEAR)
        return;
    *planner->next_clear++ =
        (struct tuff_early_clear){index, aspect, planner->source.view_mask ? views : 0};
    planner->subpass->early_clear_count++;
    need_clear_value(planner, index);
}

/* For what the subpass uses but does not draw to. */
static void load_in_memory(struct planner *planner, uint32_t index)
{
    for (int aspect = 0; aspect < TUFF_ASPECT_COUNT; aspect++) {
        if (has_aspect(planner, index, aspect))
            clear_early(planner, index, aspect, take_fresh_views(planner, index, aspect));
    }
}

static void plan_target(struct planner *planner, uint32_t slot)
{
    const struct tuff_slot_source *source = &planner->source.slots[slot];
    const enum tuff_aspect aspect = tuff_aspect_of_slot(slot);
    struct tuff_subpass_slot *plan = &planner->subpass->slots[slot];
    *plan = (struct tuff_subpass_slot){VK_ATTACHMENT_UNUSED, VK_ATTACHMENT_UNUSED};
    if (!has_aspect(planner, source->attachment, aspect))
        return;

    const uint32_t index = plan->attachment = source->attachment;
    const struct attachment *attachment = &planner->attachments[index];
    const bool may_alias = attachment->description.flags & VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT;
    const uint32_t fresh = take_fresh_views(planner, index, aspect);
    const bool may_be_read = is_input(&planner->source, index) ||
                             source->layout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;
    if (fresh == views_of(planner) && !may_alias && !may_be_read)
        plan->clears = load_op_of(attachment, aspect) == VK_ATTACHMENT_LOAD_OP_CLEAR;
    else
        clear_early(planner, index, aspect, fresh);
    if (plan->clears)
        need_clear_value(planner, index);

    const VkAttachmentStoreOp store_op = aspect == TUFF_STENCIL_ASPECT
                                             ? attachment->description.stencilStoreOp
                                             : attachment->description.storeOp;
    plan->stores = (store_op == VK_ATTACHMENT_STORE_OP_STORE || may_alias ||
                    attachment->last_subpass > planner->index) &&
                   (plan->clears || !tuff_layout_is_read_only(source->layout, slot));
}

/* A resolve covers the whole render area, so it replaces any clear. */
static void plan_resolve(struct planner *planner, uint32_t slot)
{
    const struct tuff_slot_source *source = &planner->source.slots[slot];
    const enum tuff_aspect aspect = tuff_aspect_of_slot(slot);
    struct tuff_subpass_slot *plan = &planner->subpass->slots[slot];
    if (plan->attachment == VK_ATTACHMENT_UNUSED)
        return;
    const bool has_target = has_aspect(planner, source->resolve_attachment, aspect);
    const VkAttachmentDescription *target =
        &planner->attachments[has_target ? source->resolve_attachment : plan->attachment]
             .description;
    plan->resolves_encoded =
        target->flags & VK_ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR;
    if (aspect != TUFF_COLOR_ASPECT)
        plan->resolve_mode = source->resolve_mode;
    else if (tuff_format_is_integer(tuff_format(target->format)))
        plan->resolve_mode = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
    else
        plan->resolve_mode = VK_RESOLVE_MODE_AVERAGE_BIT;
    if (has_target && plan->resolve_mode != VK_RESOLVE_MODE_NONE) {
        plan->resolve_attachment = source->resolve_attachment;
        take_fresh_views(planner, plan->resolve_attachment, aspect);
    }
}

static void plan_subpass(struct planner *planner)
{
    const struct tuff_subpass_source *source = &planner->source;
    planner->subpass = &planner->pass->subpasses[planner->index];
    planner->subpass->view_mask = source->view_mask;
    planner->subpass->implicit_samples = source->implicit_samples;
    planner->subpass->early_clears = planner->next_clear;
    for (uint32_t slot = 0; slot < TUFF_ATTACHMENT_COUNT; slot++)
        plan_target(planner, slot);
    for (uint32_t i = 0; i < source->input_count; i++)
        load_in_memory(planner, input_at(source, i));
    for (uint32_t slot = 0; slot < TUFF_ATTACHMENT_COUNT; slot++)
        plan_resolve(planner, slot);
    for (uint32_t slot = 0; slot < TUFF_ATTACHMENT_COUNT; slot++)
        load_in_memory(planner, source->slots[slot].resolve_attachment);
}

static VkResult plan(struct planner *planner, const struct tuff_render_pass_source *source)
{
    const struct tuff_object *device = &tuff_device_of(&planner->pass->object)->object;
    for (uint32_t i = 0; i < source->attachment_count; i++) {
        const VkAttachmentDescription description = source->attachment(source->info, i);
        planner->attachments[i] = (struct attachment){description, aspects_of(description.format)};
    }
    for (planner->index = 0; planner->index < source->subpass_count; planner->index++) {
        planner->source = source->subpass(source->info, planner->index);
        if (planner->source.has_too_many_colors)
            return tuff_refuse(device, source->call,
                               "VUID-VkSubpassDescription-colorAttachmentCount-00845",
                               "subpass %u has more than maxColorAttachments.", planner->index);
        if (!note_uses(planner))
            return tuff_refuse(device, source->call, "VUID-VkRenderPassCreateInfo-attachment-00834",
                               "subpass %u names an attachment that is not among the %u.",
                               planner->index, source->attachment_count);
    }
    for (planner->index = 0; planner->index < source->subpass_count; planner->index++) {
        planner->source = source->subpass(source->info, planner->index);
        plan_subpass(planner);
    }
    return VK_SUCCESS;
}

VkResult tuff_render_pass_plan(struct tuff_render_pass *pass,
                               const struct tuff_render_pass_source *source)
{
    pass->attachment_count = source->attachment_count;
    pass->subpass_count = source->subpass_count;
    struct planner planner = {
        .pass = pass,
        .attachments =
            tuff_alloc(&pass->object.allocator,
                       (source->attachment_count + (size_t)1) * sizeof(struct attachment),
                       VK_SYSTEM_ALLOCATION_SCOPE_COMMAND),
        .next_clear = (void *)(pass->subpasses + source->subpass_count),
    };
    if (!planner.attachments)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    const VkResult result = plan(&planner, source);
    tuff_free(&pass->object.allocator, planner.attachments);
    return result;
}
