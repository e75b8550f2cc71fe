/* The adaptive tile renderer, and the three ways in which it can run its command stream. */
#pragma once

#include "tools/demo/device.h"

enum {
    TILE_SIZE = 16
};

enum tile_kind {
    TILE_CHEAP,
    TILE_COSTLY,
    TILE_KIND_COUNT,
};

/* The commands for one tile, as the classifier writes them. */
struct sequence {
    uint64_t pipeline; /* one of the frame's `pipeline_tokens` */
    uint32_t tile[2];
    VkDispatchIndirectCommand dispatch;
    uint32_t padding;
};

/* The push constants. Each sequence replaces `tile`. */
struct frame_constants {
    uint32_t tile[2];
    uint32_t size[2];
    VkDeviceAddress image;
    VkDeviceAddress stream;
    uint64_t pipeline_tokens[TILE_KIND_COUNT]; /* NV names a pipeline by address, EXT by index */
    VkBool32 show_tiles;
};

struct renderer {
    struct device device;
    struct frame_constants frame;
    uint32_t tile_count;
    struct buffer image;
    struct buffer stream;
    VkPipelineLayout layout;
    VkPipeline classifier;
    VkPipeline pipelines[TILE_KIND_COUNT];
    double start_time;
    double frame_seconds;
};

/* Each opens `renderer` and draws one frame of the size in `renderer->frame`. */
void render_direct(struct renderer *renderer);
void render_generated_nv(struct renderer *renderer);
void render_generated_ext(struct renderer *renderer);

void renderer_open(struct renderer *renderer, const char *const *extensions, void *features);
void renderer_close(struct renderer *renderer);

/* All of a tile pipeline's create-info but its flags and pNext. Creation uses up its module. */
VkComputePipelineCreateInfo renderer_describe_pipeline(const struct renderer *renderer,
                                                       enum tile_kind kind);
VkPipeline renderer_create_pipeline(const struct renderer *renderer,
                                    const VkComputePipelineCreateInfo *info);

/* Starts the clock, and a command buffer in which the classifier fills the stream. */
VkCommandBuffer renderer_begin_frame(struct renderer *renderer);
void renderer_end_frame(struct renderer *renderer, VkCommandBuffer commands);

void renderer_push_frame(const struct renderer *renderer, VkCommandBuffer commands);
