/* The packet of a sequence that draws: a checksum, and then its tokens as the stream gave them.
 * They are the action, the choice of shaders, the state flags, the index buffer, the vertex buffers
 * by rising binding, and the pushes. Nothing in it is trusted, so preprocessing and executing both
 * decode it in full. */
#pragma once

#include "runtime/dgc/checker.h"

/* Only what the layout has tokens for is filled in. */
struct tuff_decoded_draw {
    struct tuff_draw_range range;
    struct {
        const uint8_t *records; /* `count` of them are device memory */
        uint32_t stride, count;
    } counted;
    uint32_t group;
    struct tuff_kernel *kernels[TUFF_SHADER_STAGE_COUNT];
    tuff_kernel_id kernel_ids[TUFF_SHADER_STAGE_COUNT];
    bool is_clockwise;
    struct tuff_indices indices;
    struct tuff_vertex_buffer vertex_buffers[TUFF_MAX_VERTEX_BINDINGS];
    uint32_t strides[TUFF_MAX_VERTEX_BINDINGS];
    const uint32_t *push_words; /* in the packet */
};

/* `packet` is a copy that nothing else can write. Returns false with the checker's fault. */
bool tuff_decode_draw(struct tuff_sequence_checker *checker,
                      const struct tuff_sequence_layout *layout, const uint32_t *packet,
                      struct tuff_decoded_draw *draw);
