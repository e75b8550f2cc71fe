/* One call of generated draws through the extension of a scene's form, and the same draws recorded
 * one by one. */
#pragma once

#include "tests/api/draw_scene.h"

struct draw_sequence {
    uint32_t choices[2];
    VkBindIndexBufferIndirectCommandEXT indices;
    VkBindVertexBufferIndirectCommandEXT vertices[2];
    float shift[2];
    uint32_t unread, flags;
    union {
        VkDrawIndirectCommand draw;
        VkDrawIndexedIndirectCommand indexed;
        VkDrawIndirectCountIndirectCommandEXT counted;
    };
};

struct stream_options {
    uint32_t count;
    bool chooses, pushes, is_indexed, binds_indices;
    bool renames_types; /* DXGI's names, through EXT's mode or NV's table */
    bool is_preprocessed, has_count_buffer;
    uint32_t binding_mask;
    /* NV only. */
    bool flips, has_strides, is_shuffled;
    /* EXT only. */
    bool numbers, is_counted, keeps_vertex_shader;
    uint32_t max_draw_count;
};

struct draw_stream {
    const struct scene *scene;
    struct stream_options options;
    struct draw_sequence *sequences;
    struct gpu_buffer buffer, preprocess;
    struct gpu_buffer count, order; /* they start as all sequences, in turn */
    VkIndirectCommandsLayoutNV nv_layout;
    VkIndirectCommandsLayoutEXT ext_layout;
};

/* The sequences are random, and valid. */
void stream_init(struct draw_stream *stream, const struct scene *scene,
                 struct stream_options options);
/* Does nothing unless the options ask for it. Comes before the pass. */
void stream_preprocess(const struct draw_stream *stream, VkCommandBuffer commands);
void stream_execute(const struct draw_stream *stream, VkCommandBuffer commands);
void stream_record_directly(const struct draw_stream *stream, VkCommandBuffer commands);
/* All in one command buffer. */
VkResult stream_run(const struct draw_stream *stream);
