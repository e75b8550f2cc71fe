/* Where a pass draws, and what it does at its start and its end. A subpass is a pass of its own,
 * and so is each part of one that is suspended. */
#pragma once

#include "runtime/image/format.h"
#include "runtime/shader/streams.h"

enum {
    TUFF_DEPTH_ATTACHMENT = TUFF_MAX_COLOR_ATTACHMENTS,
    TUFF_STENCIL_ATTACHMENT,
    TUFF_ATTACHMENT_COUNT,
    TUFF_MAX_FRAMEBUFFER_SIDE = 16384,
    TUFF_MAX_FRAMEBUFFER_LAYERS = 2048,
};

/* One plane of a view. It holds the whole render area, in all of the pass's layers. */
struct tuff_target {
    uint8_t *data; /* at pixel (0, 0) of the first layer; NULL if there is none */
    uint64_t row_pitch, layer_pitch;
    const struct tuff_format *format; /* of the plane */
};

struct tuff_attachment {
    struct tuff_target image;
    bool clears; /* or else it starts with what memory holds */
    bool stores; /* without it, what was drawn need not reach memory; the rest is left alone */
    VkClearColorValue clear; /* a depth or a stencil value comes first */
    struct tuff_target resolve;
    VkResolveModeFlagBits resolve_mode;
    bool resolves_encoded; /* sRGB is averaged as it is stored */
    /* The pass finds memory of its own for `image`, whose samples all start from `resolve`. */
    bool is_implicit;
};

struct tuff_rendering {
    VkRect2D area;         /* within TUFF_MAX_FRAMEBUFFER_SIDE; may be empty */
    uint32_t layer_count;  /* with views, one more than the last */
    uint32_t view_mask;    /* if not 0, only these layers are touched */
    uint32_t sample_count; /* of every attachment; 0 if there is none */
    bool may_be_sampled;   /* after a barrier, even if nothing but a clear came before it */
    bool has_any_depths;   /* a float depth is not clamped to 0 and 1 */
    struct tuff_attachment attachments[TUFF_ATTACHMENT_COUNT];
};
