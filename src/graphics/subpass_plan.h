/* Works out what each subpass must load, clear, store and resolve, to be a pass of its own. */
#pragma once

#include "src/command/subpass.h"
#include "src/device/device.h"

/* A subpass of either version. Indices may be VK_ATTACHMENT_UNUSED. */
struct tuff_subpass_source {
    uint32_t view_mask;
    uint32_t implicit_samples;
    struct tuff_slot_source {
        uint32_t attachment;
        VkImageLayout layout;
        uint32_t resolve_attachment;
        VkResolveModeFlagBits resolve_mode; /* of depth or stencil */
    } slots[TUFF_ATTACHMENT_COUNT];
    bool has_too_many_colors;
    uint32_t input_count;
    const uint32_t *first_input;
    size_t input_stride; /* in bytes */
};

struct tuff_render_pass_source {
    const char *call;
    const void *info;
    uint32_t attachment_count, subpass_count;
    VkAttachmentDescription (*attachment)(const void *info, uint32_t index);
    struct tuff_subpass_source (*subpass)(const void *info, uint32_t index);
};

/* The bytes of the render pass. */
size_t tuff_render_pass_size(const struct tuff_render_pass_source *source);

/* Fills in all but the header of a zeroed render pass. */
VkResult tuff_render_pass_plan(struct tuff_render_pass *pass,
                               const struct tuff_render_pass_source *source);
