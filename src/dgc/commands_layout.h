/* An indirect commands layout of either extension, in the engine's terms. */
#pragma once

#include "runtime/dgc/sequences.h"
#include "src/device/device.h"

struct tuff_commands_layout {
    struct tuff_object object;
    bool is_explicitly_preprocessed;
    bool is_indexed;
    struct tuff_sequence_layout sequence;
    struct tuff_draw_tokens draw;
    struct tuff_push_token pushes[]; /* the index types follow */
};

void tuff_preprocess_requirements_fill(const struct tuff_commands_layout *layout,
                                       uint32_t sequence_count,
                                       VkMemoryRequirements2 *requirements);
