/* A render pass, as the passes that its subpasses become. A secondary that continues one needs to
 * read it; src/graphics/ makes it and records it. */
#pragma once

#include "runtime/graphics/rendering.h"
#include "src/object/header.h"

/* The same numbers as the bits of VkImageAspectFlags. */
enum tuff_aspect {
    TUFF_COLOR_ASPECT,
    TUFF_DEPTH_ASPECT,
    TUFF_STENCIL_ASPECT,
    TUFF_ASPECT_COUNT,
};

/* What becomes one struct tuff_attachment. Both indices are into the framebuffer, and may be
 * VK_ATTACHMENT_UNUSED. */
struct tuff_subpass_slot {
    uint32_t attachment, resolve_attachment;
    VkResolveModeFlagBits resolve_mode;
    bool clears, stores, resolves_encoded;
};

/* A load operation that has to reach memory before its subpass starts. */
struct tuff_early_clear {
    uint32_t attachment;
    enum tuff_aspect aspect;
    uint32_t view_mask;
};

struct tuff_subpass {
    uint32_t view_mask;
    uint32_t implicit_samples;
    uint32_t early_clear_count;
    const struct tuff_early_clear *early_clears;
    struct tuff_subpass_slot slots[TUFF_ATTACHMENT_COUNT];
};

struct tuff_render_pass {
    struct tuff_object object;
    uint32_t attachment_count;
    uint32_t clear_value_count; /* the least that an instance must give */
    uint32_t subpass_count;
    struct tuff_subpass subpasses[]; /* and then all their early clears */
};
TUFF_DEFINE_HANDLE(tuff_render_pass, VkRenderPass)

/* `slot` is an index of tuff_rendering's attachments. */
static inline enum tuff_aspect tuff_aspect_of_slot(uint32_t slot)
{
    return slot == TUFF_DEPTH_ATTACHMENT     ? TUFF_DEPTH_ASPECT
           : slot == TUFF_STENCIL_ATTACHMENT ? TUFF_STENCIL_ASPECT
                                             : TUFF_COLOR_ASPECT;
}
