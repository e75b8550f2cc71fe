/* The pass that a queue's thread has open, and the draws that wait in it. */
#pragma once

#include "runtime/graphics/plan.h"
#include "runtime/graphics/wave.h"

enum {
    TUFF_MAX_WAITING_PIECES = 16384,
    TUFF_MAX_WAITING_CHUNKS = 4096,
    TUFF_REMEMBERED_PLANS = 64,
};

struct tuff_pass {
    struct tuff_wave wave;                                 /* it has no rendering between passes */
    void (*finish_dispatches)(struct tuff_replay *replay); /* the replay's hook between passes */
    struct tuff_hand *hands[TUFF_MAX_HANDS];               /* each is made at its first job */

    /* The rendering, once memory has been found for its implicit attachments. */
    struct tuff_rendering completed;
    struct tuff_scratch implicit_memory;

    /* While transform feedback is active. */
    const struct tuff_feedback_buffer *feedback_buffers;
    uint64_t feedback_offsets[TUFF_MAX_FEEDBACK_BUFFERS];

    /* All the rest lasts until the draws have been drawn. */
    struct tuff_slabs memory; /* of draws, plans and windows */
    struct tuff_known_plan {
        const struct tuff_depth_stencil_state *depth_stencil;
        const struct tuff_plan *plan;
    } known_plans[TUFF_REMEMBERED_PLANS];
    const struct tuff_viewport_state *viewports;
    const struct tuff_window *windows; /* of those */

    uint32_t piece_count, chunk_count;
    uint32_t room_in_chunk; /* in primitives */
    uint32_t chunk_starts[TUFF_MAX_WAITING_CHUNKS + 1];
    struct tuff_piece pieces[TUFF_MAX_WAITING_PIECES];
    struct tuff_capture_list captures[TUFF_MAX_WAITING_CHUNKS];
};

/* For the queue's thread. Returns NULL after losing the device. */
static inline void *tuff_take_or_fail(struct tuff_slabs *slabs, struct tuff_replay *replay,
                                      size_t size)
{
    void *memory = tuff_slabs_take(slabs, size);
    if (!memory)
        tuff_replay_fail(replay, NULL, "there was no memory to draw with");
    return memory;
}
