/* Copying and clearing boxes of texels. Large ones use the workers. */
#pragma once

#include "runtime/image/format.h"
#include "runtime/queue/replay.h"

/* One side of a transfer, at the box's first block. Layers count as slices. */
struct tuff_rows {
    uint8_t *data;
    uint64_t row_pitch, slice_pitch;
};

/* Tells the checkers. */
void tuff_touch_rows(struct tuff_replay *replay, const struct tuff_rows *side, uint64_t row_bytes,
                     uint32_t rows, uint32_t slices, bool is_write);

struct tuff_box_copy {
    struct tuff_rows destination, source;
    uint64_t row_bytes;
    uint32_t rows, slices;
};

/* The job lasts as long as `copy` does. */
struct tuff_job tuff_box_copy_job(const struct tuff_box_copy *copy);

struct tuff_box_copy_command {
    struct tuff_command command;
    struct tuff_box_copy copy;
};
extern const struct tuff_command_type tuff_box_copy_type;

struct tuff_clear_command {
    struct tuff_command command;
    struct tuff_rows destination;
    uint64_t row_bytes;
    uint32_t rows, slices;
    const struct tuff_format *format;
    VkClearColorValue
        color; /* encoded on the queue, whose rounding the application cannot change */
};
extern const struct tuff_command_type tuff_clear_type, tuff_clear_depth_type;
