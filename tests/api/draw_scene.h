/* A scene for generated draws. It has three materials, as plain pipelines and in the form that
 * tokens choose from, and random vertices and indices. */
#pragma once

#include "tests/api/fixture.h"
#include "tests/support/drawing.h"

enum {
    MATERIAL_COUNT = 3,
    SCENE_SIDE = 48,
    SCENE_SLOTS = 160,
    SCENE_VERTICES = 96,
    SCENE_INDICES = 64,
    SCENE_RECORDS = 16,
};

enum scene_form {
    NV_GROUPS, /* of chosen[0], which takes the last from `lender` */
    EXT_PIPELINES,
    EXT_SHADERS, /* material i has its vertex shader in slot 2i, and its fragment shader next */
};

struct scene_vertex {
    float position[2];
    uint8_t colors[2][4];
};

/* Tokens may push the first two. */
struct scene_constants {
    float shift[2];
    uint32_t number, tint;
};

struct scene_options {
    enum scene_form form;
    uint32_t view_mask;
    bool tessellates; /* not for shader objects; groups then differ in the size of a patch */
};

struct scene {
    enum scene_form form;
    struct gpu_target target;
    uint32_t view_mask;
    struct gpu_graphics state; /* of a pipeline that was made last */
    VkShaderModule modules[2], control, evaluation;
    VkPipeline plain[MATERIAL_COUNT]; /* with a dynamic front face and dynamic strides */
    VkPipeline chosen[MATERIAL_COUNT], lender;
    VkShaderEXT shaders[MATERIAL_COUNT][2];
    VkIndirectExecutionSetEXT set, fragment_set;
    /* The indices are of 1, 2 and 4 bytes, and the records are from scene_random_draw(). */
    struct gpu_buffer vertices, indices[3], records;
};

void scene_init(struct scene *scene, struct scene_options options);
/* What the material's pipeline says of both bindings. */
uint32_t scene_stride(const struct scene *scene, uint32_t material);
/* It stays within a third of the vertices, and its first four words are a draw without indices. */
VkDrawIndexedIndirectCommand scene_random_draw(void);

/* More entries for the sets. Stage 0 is the vertex shader, and 1 the fragment shader. */
VkPipeline scene_ext_pipeline(struct gpu_graphics state, VkShaderModule vertex,
                              VkShaderModule fragment);
VkShaderEXT scene_material_shader(uint32_t stage, uint32_t material);
VkShaderEXT scene_glsl_shader(VkShaderStageFlagBits stage, const char *source,
                              VkDescriptorSetLayout set_layout);
VkIndirectExecutionSetEXT scene_create_set(VkIndirectExecutionSetInfoTypeEXT type,
                                           VkIndirectExecutionSetInfoEXT contents);
void scene_write_pipeline(const struct scene *scene, uint32_t slot, VkPipeline pipeline);
void scene_write_shader(VkIndirectExecutionSetEXT set, uint32_t slot, VkShaderEXT shader);

/* Binds material 0 with all that it needs. The second first begins the pass. */
void scene_bind(const struct scene *scene, VkCommandBuffer commands);
void scene_begin(const struct scene *scene, VkCommandBuffer commands);
void scene_bind_shaders(VkCommandBuffer commands, VkShaderEXT vertex, VkShaderEXT fragment);
/* Of every layer. */
struct gpu_buffer scene_pixels(const struct scene *scene);
