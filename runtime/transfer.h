/* Copying and filling plain memory. Large transfers use the workers. */
#pragma once

#include "runtime/replay.h"

struct tuff_copy_command {
    struct tuff_command command;
    void *destination;
    const void *source;
    uint64_t size;
};
extern const struct tuff_command_type tuff_copy_type;

struct tuff_fill_command {
    struct tuff_command command;
    uint32_t *destination;
    uint64_t word_count;
    uint32_t word;
};
extern const struct tuff_command_type tuff_fill_type;
