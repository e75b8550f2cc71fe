/* The records of passes and draws. A draw or a clear that is replayed outside a pass loses the
 * device. Any command that does not overlap others first sends all earlier draws to memory. */
#pragma once

#include "runtime/graphics/rendering.h"
#include "runtime/graphics/state.h"
#include "runtime/queue/replay.h"

struct tuff_begin_rendering_command {
    struct tuff_command command;
    struct tuff_rendering rendering;
};
extern const struct tuff_command_type tuff_begin_rendering_type;
/* A bare struct tuff_command. */
extern const struct tuff_command_type tuff_end_rendering_type;

/* An index past `count` reads as 0. */
struct tuff_indices {
    const void *data;
    uint32_t count;
    uint32_t bytes; /* of each: 1, 2 or 4; 0 if the draw is not indexed */
};

struct tuff_draw_range {
    uint32_t count; /* of vertices or indices */
    uint32_t instance_count;
    uint32_t first;
    int32_t vertex_offset;
    uint32_t first_instance;
};

struct tuff_draw_command {
    struct tuff_command command;
    struct tuff_draw_state state;
    struct tuff_indices indices;
    union {
        struct tuff_draw_range range;
        struct {
            const uint8_t *records; /* `most` of them are readable */
            const void *count;      /* may be NULL */
            uint32_t stride, most;
        } indirect;
    };
};
extern const struct tuff_command_type tuff_draw_type, tuff_draw_indexed_type;
extern const struct tuff_command_type tuff_draw_indirect_type, tuff_draw_indexed_indirect_type;

/* The runtime cuts the rectangle to the pass, and skips an attachment that the pass lacks. */
struct tuff_clear_attachment_command {
    struct tuff_command command;
    uint32_t attachment; /* its index in struct tuff_rendering */
    VkClearColorValue value;
    VkClearRect rect;
};
extern const struct tuff_command_type tuff_clear_attachment_type;
