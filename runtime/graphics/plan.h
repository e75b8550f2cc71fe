/* How a draw's primitives become pixels: its state and its shaders, boiled down for one pass. Draws
 * that agree on those share a plan. */
#pragma once

#include "runtime/graphics/rendering.h"
#include "runtime/graphics/topology.h"

/* Depths are compared as integers: the format's own, or the bits of a float. */
struct tuff_tests {
    bool tests_depth, writes_depth, tests_bounds, tests_stencil, writes_stencil;
    VkCompareOp depth_compare;
    float depth_scale;             /* 0 for a float */
    float least_depth, most_depth; /* that can be stored */
    int32_t min_bound, max_bound;
    VkStencilOpState faces[2];
};

enum tuff_test_time {
    TUFF_TESTS_EARLY, /* in the rasterizer */
    TUFF_TESTS_TWICE, /* after the shader, but what must fail there is dropped before it */
    TUFF_TESTS_LATE,
};

enum tuff_combination {
    TUFF_REPLACES,
    TUFF_BLENDS,
    TUFF_APPLIES_LOGIC,
};

/* What goes to one colour attachment. */
struct tuff_color_output {
    uint32_t attachment;
    enum tuff_combination combination;
    bool writes_all;
    uint32_t written_bits[4]; /* of the texel's words */
    int16_t sources[2][4];    /* places of streams; the second for dual-source blending */
};

struct tuff_plan {
    const struct tuff_linkage *shaders;
    const struct tuff_raster_state *raster;
    const struct tuff_blend_state *blend;

    struct tuff_topology topology;
    bool numbers_primitives; /* assembly must give their ids, and where strips start */
    bool rasterizes;
    uint32_t vertex_stream; /* the one that is rasterized */
    bool clips_depth;
    bool needs_own_vertices; /* no primitive can share any, so all go through the clipper */
    enum tuff_shape assembled, rasterized; /* by the last shader; they differ by the polygon mode */
    uint32_t provoking_corner;             /* of what the clipper is given */
    bool is_bresenham, is_smooth, is_stippled;
    float line_width; /* of what is covered, which for a smooth line is a pixel more */
    uint32_t vertex_bytes;
    uint32_t sample_count, sample_mask;
    uint32_t sample_positions[2];
    float sample_offsets[TUFF_MAX_SAMPLES][2]; /* the same from the pixel's centre, in pixels */
    int32_t sample_margin; /* no sample lies closer to its pixel's border, in subpixels */

    struct tuff_tests tests;
    enum tuff_test_time test_time;
    bool counts; /* for a query */

    bool shades; /* or nothing follows the early tests */
    bool shades_samples;
    bool is_coarse[2]; /* a fragment is two pixels wide; and also two high */
    bool changes_coverage;
    bool needs_raster_coverage; /* the samples that were covered before any test */
    bool shades_apart;          /* no batch has quads of two primitives */
    bool reads_in_order;        /* memory must hold all that came before each primitive */
    bool may_be_hidden;         /* it need not be shaded where it is overwritten later */
    bool hides; /* it overwrites every colour attachment, whatever the shader does */

    uint32_t used_attachments, written_attachments; /* as bits */
    uint32_t output_count;
    struct tuff_color_output outputs[TUFF_MAX_COLOR_ATTACHMENTS];
};

void tuff_plan_draw(struct tuff_plan *plan, const struct tuff_draw_state *state,
                    const struct tuff_rendering *rendering, bool counts);

/* For a triangle with that steepest slope and that largest depth. */
float tuff_depth_bias(const struct tuff_plan *plan, float slope, float depth);
