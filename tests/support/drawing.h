/* Targets, graphics pipelines and passes, by dynamic rendering. This fills a target with red:
 *
 *     struct gpu_target target = gpu_color_target(gpu, VK_FORMAT_R8G8B8A8_UNORM, 64, 64);
 *     struct gpu_graphics state = gpu_graphics(gpu, &target, NULL);
 *     VkPipeline pipeline = gpu_glsl_graphics(gpu, &state, GPU_COVERING_VERTEX_SHADER,
 *         "layout(location = 0) out vec4 color; void main() { color = vec4(1, 0, 0, 1); }");
 *     VkCommandBuffer commands = gpu_begin(gpu);
 *     gpu_begin_pass(commands, &target, (struct gpu_pass){0});
 *     gpu_bind_graphics(commands, pipeline, NULL);
 *     vkCmdDraw(commands, 3, 1, 0, 0);
 *     vkCmdEndRendering(commands);
 *     gpu_finish(gpu, commands);
 *     const uint32_t *pixels = gpu_read(gpu, &target.colors[0], VK_IMAGE_ASPECT_COLOR_BIT).words;
 */
#pragma once

#include "tests/support/images.h"

enum {
    GPU_MAX_COLORS = 8,
    GPU_MAX_ATTRIBUTES = 32,
    GPU_MAX_DYNAMIC_STATES = 48,
};

/* The stages of every layout here, and so of every push. */
#define GPU_DRAW_STAGES (VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT)

/* Three vertices of this cover the viewport, at depth 0. */
#define GPU_COVERING_VERTEX_SHADER \
    "void main() { gl_Position = vec4((gl_VertexIndex & ivec2(1, 2)) * vec2(4, 2) - 1, 0, 1); }"

struct gpu_target_options {
    uint32_t width, height;
    VkFormat colors[GPU_MAX_COLORS]; /* up to the first zero */
    VkFormat depth;                  /* or stencil, or both */
    VkSampleCountFlagBits samples;   /* 1 if zero, as is `layers` */
    uint32_t layers;
    VkImageUsageFlags usage; /* beyond drawing, sampling and copying */
    bool resolves;           /* each colour gets a twin of one sample, which passes average into */
};

struct gpu_target {
    uint32_t width, height, layers, color_count;
    VkSampleCountFlagBits samples;
    struct gpu_image colors[GPU_MAX_COLORS], resolved[GPU_MAX_COLORS];
    struct gpu_image depth; /* its view is for sampling, and has one aspect */
    VkImageView depth_attachment;
};

struct gpu_target gpu_target(struct gpu *gpu, struct gpu_target_options options);
struct gpu_target gpu_color_target(struct gpu *gpu, VkFormat format, uint32_t width,
                                   uint32_t height);

/* A new buffer with one aspect of the first level, tightly packed. The image has one sample. */
struct gpu_buffer gpu_read(struct gpu *gpu, const struct gpu_image *image,
                           VkImageAspectFlagBits aspect);
/* As copies lay it out. It knows the uncompressed formats of Vulkan 1.0. */
uint32_t gpu_texel_size(VkFormat format, VkImageAspectFlagBits aspect);

/* A pipeline's state, to edit before it is made. It holds no pointer into itself. */
struct gpu_graphics {
    const void *next;
    VkPipelineCreateFlags flags;
    VkPipelineLayout layout;
    VkRenderPass render_pass; /* or else the formats count */
    uint32_t subpass, view_mask, color_count;
    VkFormat color_formats[GPU_MAX_COLORS], depth_format;
    const VkSpecializationInfo *specialization;   /* of every stage */
    VkShaderModule control, evaluation, geometry; /* each is optional */
    uint32_t patch_size;

    const void *vertex_input_next;
    uint32_t binding_count, attribute_count;
    VkVertexInputBindingDescription bindings[GPU_MAX_ATTRIBUTES];
    VkVertexInputAttributeDescription attributes[GPU_MAX_ATTRIBUTES];
    VkPipelineInputAssemblyStateCreateInfo assembly;
    VkPipelineViewportStateCreateInfo viewport;
    VkPipelineRasterizationStateCreateInfo raster;
    VkPipelineMultisampleStateCreateInfo multisample;
    VkPipelineDepthStencilStateCreateInfo depth;
    VkPipelineColorBlendStateCreateInfo blend; /* without its attachments, which are `blends` */
    VkPipelineColorBlendAttachmentState blends[GPU_MAX_COLORS];
    uint32_t dynamic_count;
    VkDynamicState dynamic[GPU_MAX_DYNAMIC_STATES];
};

/* Lists of triangles with no attributes, culling or blending, and a dynamic viewport and scissor.
 * Where the target has depth, the nearer fragment wins. The layout is that of the set, which may be
 * NULL, and has every push constant. */
struct gpu_graphics gpu_graphics(struct gpu *gpu, const struct gpu_target *target,
                                 const struct gpu_set *set);
/* Each takes the next number. An attribute belongs to the last binding. */
void gpu_add_binding(struct gpu_graphics *state, uint32_t stride, VkVertexInputRate rate);
void gpu_add_attribute(struct gpu_graphics *state, VkFormat format, uint32_t offset);
void gpu_add_dynamic(struct gpu_graphics *state, VkDynamicState dynamic);
/* Adds source and destination, with the same factors for colour and alpha. */
VkPipelineColorBlendAttachmentState gpu_blend(VkBlendFactor source, VkBlendFactor destination);

/* The fragment shader is optional in all three. */
VkResult gpu_try_graphics_pipeline(struct gpu *gpu, const struct gpu_graphics *state,
                                   VkShaderModule vertex, VkShaderModule fragment,
                                   VkPipeline *pipeline);
VkPipeline gpu_graphics_pipeline(struct gpu *gpu, const struct gpu_graphics *state,
                                 VkShaderModule vertex, VkShaderModule fragment);
/* A vertex or a fragment shader object, to which the caller may add. */
VkShaderCreateInfoEXT gpu_draw_shader_info(VkShaderStageFlagBits stage, struct gpu_code code,
                                           const VkPushConstantRange *pushes);
/* These two need spirv_support_dep. */
VkPipeline gpu_glsl_graphics(struct gpu *gpu, const struct gpu_graphics *state, const char *vertex,
                             const char *fragment);
VkShaderModule gpu_glsl_module(struct gpu *gpu, VkShaderStageFlagBits stage, const char *source);

/* Zeros clear the whole target, to transparent black and a depth of 1, and store it. */
struct gpu_pass {
    bool loads;
    bool drops_transients; /* depth, and colours that are resolved, are not stored */
    VkClearColorValue color;
    const VkClearColorValue *colors; /* one for each attachment, in place of `color` */
    const VkClearDepthStencilValue *depth;
    VkRect2D area;
    VkRenderingFlags flags;
    uint32_t view_mask;
    const void *next;
};

/* Also sets the viewport to the whole target, and the scissor to the area. */
void gpu_begin_pass(VkCommandBuffer commands, const struct gpu_target *target,
                    struct gpu_pass pass);
void gpu_bind_graphics(VkCommandBuffer commands, VkPipeline pipeline, const struct gpu_set *set);
void gpu_bind_vertices(VkCommandBuffer commands, uint32_t binding, struct gpu_buffer buffer);
