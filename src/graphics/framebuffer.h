/* The views that a render pass draws to. */
#pragma once

#include "src/graphics/pass.h"

struct tuff_framebuffer {
    struct tuff_object object;
    uint32_t layer_count;
    bool is_imageless;
    uint32_t view_count;
    struct tuff_attached_view views[]; /* whose trackers are held */
};
TUFF_DEFINE_HANDLE(tuff_framebuffer, VkFramebuffer)
