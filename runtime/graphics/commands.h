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
    uint32_t bytes;   /* of each: 1, 2 or 4; 0 if the draw is not indexed */
    uint32_t restart; /* the index that ends a run, if the state says that any does */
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
/* Indirect too, with records that lie in the recording. */
extern const struct tuff_command_type tuff_draw_multi_type, tuff_draw_multi_indexed_type;

/* As many vertices as lie between `start` and a counter of transform feedback. */
struct tuff_draw_captured_command {
    struct tuff_draw_command draw; /* its range has no count */
    const void *counter;
    uint32_t start, stride;
};
extern const struct tuff_command_type tuff_draw_captured_type;

/* A counter holds how many bytes of its buffer are used. */
struct tuff_feedback_command {
    struct tuff_command command;
    struct tuff_feedback_buffer {
        uint8_t *data;
        uint64_t size;
        void *counter; /* may be NULL */
    } buffers[TUFF_MAX_FEEDBACK_BUFFERS];
};
extern const struct tuff_command_type tuff_begin_feedback_type, tuff_end_feedback_type;

/* The runtime cuts the rectangle to the pass, and skips an attachment that the pass lacks. */
struct tuff_clear_attachment_command {
    struct tuff_command command;
    uint32_t attachment; /* its index in struct tuff_rendering */
    VkClearColorValue value;
    VkClearRect rect;
};
extern const struct tuff_command_type tuff_clear_attachment_type;
