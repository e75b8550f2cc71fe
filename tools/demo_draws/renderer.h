/* The renderer of the ring, and the three ways in which it can run its stream of draws. */
#pragma once

#include "tools/demo_draws/scene.h"
#include "tools/demo_draws/target.h"

#define DRAW_STAGES (VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT)

enum material {
    MATERIAL_ROCK,
    MATERIAL_ICE,
    MATERIAL_GOLD,
    MATERIAL_LAVA,
    MATERIAL_COUNT,
};

struct placement {
    _Alignas(16) float centre[3];
    float size;
    float rotation[4];
};

/* The commands for one object, as the culling shader writes them. */
struct sequence {
    uint32_t material; /* NV takes it for a shader group, and EXT for a slot of an execution set */
    struct placement placement;
    VkDrawIndexedIndirectCommand draw;
};

/* The push constants. Each sequence replaces `placement`. */
struct constants {
    struct placement placement;
    VkDeviceAddress frame;
};

struct renderer {
    const struct way *way;
    struct device device;
    struct scene scene;
    struct target target;
    struct buffer frame;
    struct buffer stream;
    struct buffer sequence_count;
    VkPipelineLayout cull_layout, draw_layout;
    VkPipeline cull, sky;
    VkPipelineShaderStageCreateInfo material_stages[MATERIAL_COUNT][2];
};

/* A way to run the stream. Each owns the materials' pipelines. */
struct way {
    const char *extensions[3];
    void *features;
    struct device_extras extras;
    void (*create)(const struct renderer *renderer);
    void (*destroy)(const struct renderer *renderer);
    /* Orders the stream before its use. Returns the command buffer to go on with. */
    VkCommandBuffer (*await_stream)(const struct renderer *renderer, VkCommandBuffer commands);
    /* Within the pass, with the meshes bound and the frame pushed. */
    void (*draw)(const struct renderer *renderer, VkCommandBuffer commands);
};

extern const struct way direct_way, generated_nv_way, generated_ext_way;

/* `surface_extension` is NULL unless there will be a window. */
void renderer_open(struct renderer *renderer, const struct way *way, VkExtent2D size,
                   const char *surface_extension);
void renderer_close(struct renderer *renderer);

/* Returns an open command buffer that leaves the picture ready for transfers. The frame before it
 * must have finished. */
VkCommandBuffer renderer_record_frame(const struct renderer *renderer, float time, bool culls);
