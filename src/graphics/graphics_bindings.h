/* What is bound and set for draws while recording, and the blocks that the last draw was given. */
#pragma once

#include "runtime/graphics/commands.h"
#include "src/graphics/graphics_pipeline.h"

struct tuff_graphics_bindings {
    /* While nothing but sets and push constants change, a draw needs only these. */
    bool is_settled;
    struct tuff_draw_shaders shaders; /* no linkage if shader objects have yet to be linked */
    const void *blocks[TUFF_BLOCK_COUNT];
    struct tuff_indices indices; /* no `bytes` until a buffer is bound */

    /* The key from which each block was made, or 0 if dynamic state has changed since. */
    uint64_t keys[TUFF_BLOCK_COUNT];
    /* Either a pipeline or shader objects are bound. Only its tracker shows that a pipeline is
     * still there. */
    const struct tuff_graphics_pipeline *pipeline;
    const struct tuff_tracker *pipeline_tracker;
    struct tuff_kernel *shader_objects[TUFF_SHADER_STAGE_COUNT];

    struct tuff_render_pass_instance *instance; /* while a subpass is active */
    uint32_t vertex_buffer_mask;
    struct tuff_vertex_buffer vertex_buffers[TUFF_MAX_VERTEX_BINDINGS];
    struct tuff_vertex_buffer feedback_buffers[TUFF_MAX_FEEDBACK_BUFFERS];
    bool captures;                  /* transform feedback is active */
    bool has_viewport, has_scissor; /* in `dynamic` */
    struct tuff_graphics_state dynamic;
};

bool tuff_graphics_bindings_create(struct tuff_command_buffer *recorder);

/* Every graphics command starts here. If it returns a command buffer, that has its `graphics`. */
static inline struct tuff_command_buffer *tuff_graphics_recorder(VkCommandBuffer handle,
                                                                 const char *call)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_GRAPHICS_BIT, call);
    if (!recorder || TUFF_LIKELY(recorder->graphics))
        return recorder;
    return tuff_graphics_bindings_create(recorder) ? recorder : NULL;
}

/* Returns the dynamic state, for the caller to change that block of it. */
static inline struct tuff_graphics_state *tuff_change_block(struct tuff_graphics_bindings *graphics,
                                                            enum tuff_state_block block)
{
    graphics->is_settled = false;
    graphics->keys[block] = 0;
    return &graphics->dynamic;
}

void tuff_set_color_locations(struct tuff_graphics_bindings *graphics,
                              struct tuff_color_locations locations);

/* Of the bound pipeline, or else the dynamic one. */
const struct tuff_vertex_layout *
tuff_bound_vertex_layout(const struct tuff_graphics_bindings *graphics);
/* The bindings whose stride is that of the dynamic state, as bits. */
uint32_t tuff_dynamic_stride_mask(const struct tuff_graphics_bindings *graphics);

/* Checks that a draw can be recorded, and brings the blocks up to date. Returns false after
 * recording an error. */
bool tuff_graphics_settle(struct tuff_command_buffer *recorder, const char *call);
