/* Records the bound state that generated draws start from. */
#pragma once

#include "src/dgc/execution_set.h"
#include "src/graphics/graphics_pipeline.h"

/* `set` and `groups` are NULL unless a token chooses from them. Leaves the record's `packets` and
 * `choices` to the caller. Returns NULL after recording an error. */
struct tuff_draw_packets_command *tuff_record_generated_draws(
    struct tuff_command_buffer *recorder, const struct tuff_command_type *type,
    const struct tuff_sequence_layout *layout, const struct tuff_execution_set *set,
    const struct tuff_graphics_pipeline *groups);
