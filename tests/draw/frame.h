/* A random frame: a few passes of draws, each with its own triangles and state. */
#pragma once

#include "tests/draw/samples.h"

enum {
    MAX_COLORS = 3,
    MAX_PASSES = 3,
    MAX_DRAWS = 5,
    MAX_VERTICES = 2048,
    MAX_INSTANCES = 8,
    SUBPIXELS = 256,
};

#define RESTART UINT32_MAX

enum encoding {
    UNORM,
    SNORM,
    SRGB,
    SFLOAT,
    UINT,
    SINT,
};

struct color_format {
    VkFormat format;
    enum encoding encoding;
    uint8_t bits[4]; /* of red, green, blue and alpha; for floats, of the fraction */
    bool blends;
};

struct depth_format {
    VkFormat format;
    uint32_t bits; /* 32 are a float */
    bool has_stencil;
};

enum interpolation {
    SMOOTH,
    NO_PERSPECTIVE,
    FLAT,
    CENTROID,
    AT_SAMPLE,
    INTERPOLATION_COUNT,
};

/* What the shaders do is written out in frame_drawing.c. */
struct shaders {
    enum interpolation interpolation;
    bool has_distances, discards, tests_early, writes_depth, writes_mask, has_second_source;
};

struct vertex {
    float position[4], value[4], clip_distance, cull_distance;
};

struct instance {
    float shift[2]; /* in normalized device coordinates */
};

struct draw {
    bool is_left_out;
    bool is_dynamic; /* all the state that Vulkan 1.3 can set by commands */
    bool is_indirect;
    struct shaders shaders;

    VkPrimitiveTopology topology;
    bool restarts;
    uint32_t index_size; /* zero without indices */
    uint32_t first, count, first_instance, instance_count, divisor;
    int32_t vertex_offset;

    VkViewport viewport;
    VkRect2D scissor;
    VkPipelineRasterizationStateCreateInfo raster;
    VkSampleMask sample_mask;
    VkPipelineDepthStencilStateCreateInfo depth;
    VkPipelineColorBlendStateCreateInfo blend;
    VkPipelineColorBlendAttachmentState blends[MAX_COLORS];

    uint32_t indices[MAX_VERTICES];
    struct vertex vertices[MAX_VERTICES];
    struct instance instances[MAX_INSTANCES];
};

struct pass {
    VkRect2D area;
    bool loads;
    float clear_color[4]; /* integer attachments are cleared to its numbers times 3 */
    VkClearDepthStencilValue clear_depth;
    uint32_t draw_count;
    struct draw draws[MAX_DRAWS];
};

/* The first pass clears everything. */
struct frame {
    uint32_t width, height;
    VkSampleCountFlagBits samples;
    bool resolves;
    uint32_t color_count;
    struct color_format colors[MAX_COLORS];
    struct depth_format depth;
    uint32_t pass_count;
    struct pass passes[MAX_PASSES];
};

/* What the frame lacks is NULL. The device owns the rest. */
struct drawn_frame {
    const union texel *colors[MAX_COLORS], *resolved[MAX_COLORS], *depth, *stencil;
};

/* random_frame.c */
/* No side is above `most_pixels`. The device only rules out formats and counts of samples. */
void make_random_frame(struct frame *frame, const struct gpu *gpu, uint32_t seed,
                       uint32_t most_pixels);
void print_frame(const struct frame *frame);

/* frame_drawing.c */
struct drawn_frame draw_frame(struct gpu *gpu, const struct frame *frame);

static inline enum number_kind kind_of(const struct color_format *format)
{
    return format->encoding == UINT   ? UNSIGNED_INTEGERS
           : format->encoding == SINT ? SIGNED_INTEGERS
                                      : FLOATS;
}
