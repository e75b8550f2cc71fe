/* Copying and filling plain memory. Large transfers use the workers. */
#pragma once

#include "runtime/queue/replay.h"

struct tuff_copy_command {
    struct tuff_command command;
    void *destination;
    const void *source;
    uint64_t size;
};
extern const struct tuff_command_type tuff_copy_type;
/* These copy from the command buffer's own memory. */
extern const struct tuff_command_type tuff_update_type;
extern const struct tuff_command_type tuff_save_pipeline_type;

struct tuff_fill_command {
    struct tuff_command command;
    uint32_t *destination;
    uint64_t word_count;
    uint32_t word;
};
extern const struct tuff_command_type tuff_fill_type;
