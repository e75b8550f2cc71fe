/* What commands need to know of the render pass instance that they are recorded in. */
#pragma once

#include "runtime/base/util.h"
#include "runtime/shader/streams.h"

#include <vulkan/vulkan_core.h>

enum tuff_pass_kind {
    TUFF_NO_PASS,
    TUFF_DYNAMIC_PASS,
    TUFF_SUBPASS,
    TUFF_INHERITED_PASS,
};

/* As in struct tuff_blend_state. */
struct tuff_color_locations {
    uint8_t of_attachment[TUFF_MAX_COLOR_ATTACHMENTS];
};

struct tuff_pass_scope {
    enum tuff_pass_kind kind;
    uint32_t view_mask;
    uint32_t sample_count; /* 0 if it has no attachment, or is inherited */
    struct tuff_color_locations inherited_locations;
};

/* Without `info`, each attachment takes the output of its own number. */
static inline struct tuff_color_locations
tuff_color_locations(const VkRenderingAttachmentLocationInfo *info)
{
    const uint32_t count = info && info->pColorAttachmentLocations ? info->colorAttachmentCount : 0;
    struct tuff_color_locations locations;
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++)
        locations.of_attachment[i] = (uint8_t)tuff_min(
            i < count ? info->pColorAttachmentLocations[i] : i, TUFF_MAX_COLOR_ATTACHMENTS);
    return locations;
}

/* How many slots of its pool a query or a timestamp takes. */
static inline uint32_t tuff_pass_view_count(const struct tuff_pass_scope *pass)
{
    return (uint32_t)tuff_max(__builtin_popcount(pass->view_mask), 1);
}
