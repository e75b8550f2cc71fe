/* The one form of fixed-function state. A pipeline holds the static values and a command buffer the
 * dynamic ones, each in the runtime's own blocks, so a draw only has to pick between their bytes.
 */
#pragma once

#include "runtime/graphics/vertex_layout.h"
#include "src/device/device_limits.h"

enum tuff_state_block {
    TUFF_RASTER_BLOCK,
    TUFF_VIEWPORT_BLOCK,
    TUFF_DEPTH_STENCIL_BLOCK,
    TUFF_BLEND_BLOCK,
    TUFF_VERTEX_BLOCK, /* the runtime gets it only with the buffers folded in */
    TUFF_BLOCK_COUNT,
};

/* The bits of VkGraphicsPipelineLibraryFlagsEXT. */
enum tuff_library_part {
    TUFF_INPUT_PART = 1 << 0,
    TUFF_GEOMETRY_PART = 1 << 1,
    TUFF_FRAGMENT_PART = 1 << 2,
    TUFF_OUTPUT_PART = 1 << 3,
    TUFF_ALL_PARTS = (1 << 4) - 1,
};

/* A struct tuff_viewport_state with room for all. */
struct tuff_viewport_array {
    uint32_t count;
    struct tuff_viewport viewports[TUFF_MAX_VIEWPORTS];
};

struct tuff_graphics_state {
    struct tuff_raster_state raster;
    struct tuff_viewport_array viewports;
    struct tuff_depth_stencil_state depth_stencil;
    struct tuff_blend_state blend;
    struct tuff_vertex_layout vertex;
};

/* A pipeline's say in the state. */
struct tuff_static_state {
    /* Where two are equal, so is the block that they give. All are odd. */
    uint64_t keys[TUFF_BLOCK_COUNT];
    uint32_t dynamic_blocks;            /* those with any dynamic part */
    struct tuff_graphics_state values;  /* zeros where it is dynamic */
    struct tuff_graphics_state dynamic; /* every bit is set there, and no other */
};

struct tuff_block_place {
    size_t offset, size; /* in struct tuff_graphics_state */
};
extern const struct tuff_block_place tuff_block_places[TUFF_BLOCK_COUNT];

/* What holds where nothing was said: one sample, no tests, and every channel written. */
void tuff_graphics_state_init(struct tuff_graphics_state *state);

/* Both take any numbers. They return false if those are beyond the limits. */
bool tuff_vertex_layout_set_binding(struct tuff_vertex_layout *layout, uint32_t binding,
                                    uint32_t stride, VkVertexInputRate rate, uint32_t divisor);
bool tuff_vertex_layout_set_attribute(struct tuff_vertex_layout *layout, uint32_t location,
                                      uint32_t binding, VkFormat format, uint32_t offset);

static inline bool tuff_is_sample_count(uint32_t count)
{
    return (count & TUFF_SAMPLE_COUNTS) && !(count & (count - 1));
}

/* Pipelines and commands give these in the same form. */
struct tuff_depth_bias tuff_depth_bias_of(float constant, float clamp, float slope,
                                          const void *chain);
void tuff_set_sample_positions(struct tuff_raster_state *raster,
                               const VkSampleLocationsInfoEXT *info);
VkExtent2D tuff_fragment_size_of(VkExtent2D size,
                                 const VkFragmentShadingRateCombinerOpKHR combiners[2]);
uint8_t tuff_disabled_attachments(uint32_t count, const VkBool32 *enables);

void tuff_static_state_make_dynamic(struct tuff_static_state *state, VkDynamicState part);

/* Replaces the values and the dynamic parts that belong to those enum tuff_library_part. */
void tuff_static_state_take(struct tuff_static_state *state,
                            const struct tuff_static_state *library, uint32_t parts);

/* Comes after all values and dynamic parts. The vertex shader reads `attribute_mask`. */
void tuff_static_state_seal(struct tuff_static_state *state, uint32_t attribute_mask);
