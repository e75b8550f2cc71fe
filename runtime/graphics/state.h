/* All that a draw depends on, in blocks that never change once a draw points to them. Pipelines and
 * dynamic state fill the same blocks. The runtime trusts counts and indices here, but takes any
 * float, and any value of a Vulkan enumeration. */
#pragma once

#include "runtime/graphics/linkage.h"
#include "runtime/image/format.h"

enum {
    TUFF_MAX_VIEWPORTS = 16,
    TUFF_SUBPIXEL_BITS = 8,
    TUFF_MAX_COARSE_SAMPLES = 4, /* of each pixel, where a fragment has several */
    TUFF_MAX_POINT_SIZE = 256,
    /* A viewport must not cut a wide line, but the CTS wants the widest to fit one of this size. */
    TUFF_MAX_LINE_WIDTH = 64,
};

/* An attribute, with its binding and its buffer folded in. */
struct tuff_vertex_fetch {
    const uint8_t *data; /* of element 0 */
    uint64_t size;       /* from there; 0 for a null buffer */
    uint32_t stride;
    uint32_t divisor;
    uint8_t location;
    uint8_t format; /* an index of tuff_formats, where 0 gives (0, 0, 0, 0) */
    bool is_per_instance;
};

/* One for each bit of the linkage's `attribute_mask`, by rising location. */
struct tuff_vertex_input {
    uint32_t count;
    struct tuff_vertex_fetch fetches[];
};

enum tuff_depth_clipping {
    TUFF_CLIPS_UNLESS_CLAMPED,
    TUFF_NEVER_CLIPS,
    TUFF_ALWAYS_CLIPS,
};

struct tuff_depth_bias {
    float constant, clamp, slope;
    VkDepthBiasRepresentationEXT unit;
    VkBool32 is_exact;
};

struct tuff_raster_state {
    VkPrimitiveTopology topology;
    bool restarts;
    uint8_t patch_size; /* at most TUFF_MAX_PATCH_SIZE */
    bool domain_starts_low;
    bool provokes_last;
    uint32_t vertex_stream; /* which of a geometry shader's is rasterized */

    bool discards;
    bool clamps_depth;
    uint8_t depth_clipping;   /* enum tuff_depth_clipping */
    bool has_negative_depths; /* the view volume starts at -w */
    bool biases_depth;
    bool stipples;
    VkPolygonMode polygon_mode;
    VkCullModeFlags cull_mode;
    VkFrontFace front_face;
    struct tuff_depth_bias depth_bias;
    float line_width;
    VkLineRasterizationMode line_mode;
    uint16_t stipple_factor, stipple_pattern;

    uint32_t sample_count; /* 1, 2, 4 or 8; a pass with attachments overrides it */
    uint32_t sample_mask;
    float min_sample_shading; /* 0 only if it is not enabled */
    VkExtent2D fragment_size; /* as asked for, in pixels */
    bool alpha_to_coverage, alpha_to_one;
    bool moves_samples;
    uint32_t sample_positions[2]; /* along x and y: four bits for each sample, in sixteenths */
};

struct tuff_viewport {
    VkViewport viewport;
    VkRect2D scissor;
};

struct tuff_viewport_state {
    uint32_t count; /* at least 1 */
    struct tuff_viewport viewports[];
};

struct tuff_depth_stencil_state {
    bool tests_depth, writes_depth, tests_bounds, tests_stencil;
    VkCompareOp depth_compare;
    float min_bound, max_bound;
    VkStencilOpState faces[2]; /* front, then back */
    bool is_read_in_order;     /* a shader that reads it sees all earlier primitives */
};

/* For an attachment whose colorBlendOp is one of VK_EXT_blend_operation_advanced. */
struct tuff_advanced_blend {
    bool multiplies_source, multiplies_destination; /* by alpha, since they come without */
    uint8_t overlap;                                /* VkBlendOverlapEXT */
};

struct tuff_blend_state {
    bool has_logic_op;
    VkLogicOp logic_op;
    float constants[4];
    VkPipelineColorBlendAttachmentState attachments[TUFF_MAX_COLOR_ATTACHMENTS];
    struct tuff_advanced_blend advanced[TUFF_MAX_COLOR_ATTACHMENTS];
    uint8_t disabled_mask; /* the attachments that are not written */
    bool is_read_in_order;
    /* The fragment output that each attachment takes, or TUFF_MAX_COLOR_ATTACHMENTS for none. */
    uint8_t locations[TUFF_MAX_COLOR_ATTACHMENTS];
};

/* Under rasterizer discard, the last three may be NULL. */
struct tuff_draw_state {
    const struct tuff_linkage *shaders;
    const void *push_constants;        /* enough for every shader */
    const struct tuff_bound_set *sets; /* likewise */
    const struct tuff_vertex_input *input;
    const struct tuff_raster_state *raster;
    const struct tuff_viewport_state *viewports;
    const struct tuff_depth_stencil_state *depth_stencil;
    const struct tuff_blend_state *blend;
};
