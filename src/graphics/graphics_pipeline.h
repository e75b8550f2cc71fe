/* A graphics pipeline or a library. Draws point into it, so it never changes. */
#pragma once

#include "src/command/snapshot.h"
#include "src/graphics/state_model.h"
#include "src/pipeline/pipeline.h"

struct tuff_graphics_pipeline {
    struct tuff_pipeline pipeline;
    struct tuff_draw_shaders shaders; /* a library has no linkage */
    struct tuff_static_state state;
    struct tuff_linkage linkage;
    uint32_t parts; /* enum tuff_library_part */
    /* NV shader groups. The first is the pipeline itself, and the next `own_group_count` go with
     * it. The rest belong to other pipelines, whose trackers show whether they still exist. */
    uint32_t group_count, own_group_count;
    const struct tuff_graphics_pipeline **groups;
    struct tuff_tracker **lenders; /* held; one for each of the rest */
};

/* NULL for a null handle or another kind of pipeline. */
const struct tuff_graphics_pipeline *tuff_graphics_pipeline_of(VkPipeline handle);

static inline const struct tuff_graphics_pipeline *
tuff_pipeline_group(const struct tuff_graphics_pipeline *pipeline, uint32_t index)
{
    return index ? pipeline->groups[index] : pipeline;
}

static inline bool tuff_is_borrowed_group(const struct tuff_graphics_pipeline *pipeline,
                                          uint32_t index)
{
    return index > pipeline->own_group_count;
}

/* Comes before any use of such a group, and makes the recording depend on its lender. Returns that
 * one's tracker, or NULL after recording an error. */
const struct tuff_tracker *tuff_record_lender(struct tuff_command_buffer *recorder,
                                              const struct tuff_graphics_pipeline *pipeline,
                                              uint32_t index, const char *call);
