/* Which bytes of the state each VkDynamicState stands for, and which part of a pipeline has them.
 */
#include "src/graphics/state_model.h"

#include "src/image/format_support.h"
#include "src/object/chain.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

#define SIZE_OF(member) sizeof(((struct tuff_graphics_state *)NULL)->member)
#define PLACE(member) {offsetof(struct tuff_graphics_state, member), SIZE_OF(member)}

const struct tuff_block_place tuff_block_places[TUFF_BLOCK_COUNT] = {
    [TUFF_RASTER_BLOCK] = PLACE(raster),
    [TUFF_VIEWPORT_BLOCK] = PLACE(viewports),
    [TUFF_DEPTH_STENCIL_BLOCK] = PLACE(depth_stencil),
    [TUFF_BLEND_BLOCK] = PLACE(blend),
    [TUFF_VERTEX_BLOCK] = PLACE(vertex),
};

#define VK_DYNAMIC_STATE_NEVER VK_DYNAMIC_STATE_MAX_ENUM
#define ONE(library, part, member) \
    {TUFF_##library##_PART, VK_DYNAMIC_STATE_##part, PLACE(member), 1, 0}
#define EACH(library, part, array, member)                                   \
    {TUFF_##library##_PART, VK_DYNAMIC_STATE_##part, PLACE(array[0].member), \
     SIZE_OF(array) / SIZE_OF(array[0]), SIZE_OF(array[0])}

/* Every member of the state is here at least once. */
static const struct field {
    enum tuff_library_part library_part;
    VkDynamicState part;
    struct tuff_block_place place;
    size_t count, stride;
} FIELDS[] = {
    ONE(INPUT, PRIMITIVE_TOPOLOGY, raster.topology),
    ONE(INPUT, PRIMITIVE_RESTART_ENABLE, raster.restarts),
    ONE(INPUT, VERTEX_INPUT_EXT, vertex),
    ONE(INPUT, VERTEX_INPUT_BINDING_STRIDE, vertex.strides),

    ONE(GEOMETRY, PATCH_CONTROL_POINTS_EXT, raster.patch_size),
    ONE(GEOMETRY, TESSELLATION_DOMAIN_ORIGIN_EXT, raster.domain_starts_low),
    ONE(GEOMETRY, PROVOKING_VERTEX_MODE_EXT, raster.provokes_last),
    ONE(GEOMETRY, RASTERIZATION_STREAM_EXT, raster.vertex_stream),
    ONE(GEOMETRY, RASTERIZER_DISCARD_ENABLE, raster.discards),
    ONE(GEOMETRY, DEPTH_CLAMP_ENABLE_EXT, raster.clamps_depth),
    ONE(GEOMETRY, DEPTH_CLIP_ENABLE_EXT, raster.depth_clipping),
    ONE(GEOMETRY, DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, raster.has_negative_depths),
    ONE(GEOMETRY, POLYGON_MODE_EXT, raster.polygon_mode),
    ONE(GEOMETRY, CULL_MODE, raster.cull_mode),
    ONE(GEOMETRY, FRONT_FACE, raster.front_face),
    ONE(GEOMETRY, DEPTH_BIAS_ENABLE, raster.biases_depth),
    ONE(GEOMETRY, DEPTH_BIAS, raster.depth_bias),
    ONE(GEOMETRY, LINE_WIDTH, raster.line_width),
    ONE(GEOMETRY, LINE_RASTERIZATION_MODE_EXT, raster.line_mode),
    ONE(GEOMETRY, LINE_STIPPLE_ENABLE_EXT, raster.stipples),
    ONE(GEOMETRY, LINE_STIPPLE, raster.stipple_factor),
    ONE(GEOMETRY, LINE_STIPPLE, raster.stipple_pattern),
    EACH(GEOMETRY, VIEWPORT, viewports.viewports, viewport),
    EACH(GEOMETRY, SCISSOR, viewports.viewports, scissor),
    ONE(GEOMETRY, VIEWPORT_WITH_COUNT, viewports.count),
    EACH(GEOMETRY, VIEWPORT_WITH_COUNT, viewports.viewports, viewport),
    EACH(GEOMETRY, SCISSOR_WITH_COUNT, viewports.viewports, scissor),

    ONE(FRAGMENT, NEVER, raster.min_sample_shading),
    ONE(FRAGMENT, FRAGMENT_SHADING_RATE_KHR, raster.fragment_size),
    ONE(FRAGMENT, NEVER, depth_stencil.is_read_in_order),
    ONE(FRAGMENT, DEPTH_TEST_ENABLE, depth_stencil.tests_depth),
    ONE(FRAGMENT, DEPTH_WRITE_ENABLE, depth_stencil.writes_depth),
    ONE(FRAGMENT, DEPTH_COMPARE_OP, depth_stencil.depth_compare),
    ONE(FRAGMENT, DEPTH_BOUNDS_TEST_ENABLE, depth_stencil.tests_bounds),
    ONE(FRAGMENT, DEPTH_BOUNDS, depth_stencil.min_bound),
    ONE(FRAGMENT, DEPTH_BOUNDS, depth_stencil.max_bound),
    ONE(FRAGMENT, STENCIL_TEST_ENABLE, depth_stencil.tests_stencil),
    EACH(FRAGMENT, STENCIL_OP, depth_stencil.faces, failOp),
    EACH(FRAGMENT, STENCIL_OP, depth_stencil.faces, passOp),
    EACH(FRAGMENT, STENCIL_OP, depth_stencil.faces, depthFailOp),
    EACH(FRAGMENT, STENCIL_OP, depth_stencil.faces, compareOp),
    EACH(FRAGMENT, STENCIL_COMPARE_MASK, depth_stencil.faces, compareMask),
    EACH(FRAGMENT, STENCIL_WRITE_MASK, depth_stencil.faces, writeMask),
    EACH(FRAGMENT, STENCIL_REFERENCE, depth_stencil.faces, reference),

    ONE(OUTPUT, RASTERIZATION_SAMPLES_EXT, raster.sample_count),
    ONE(OUTPUT, SAMPLE_MASK_EXT, raster.sample_mask),
    ONE(OUTPUT, ALPHA_TO_COVERAGE_ENABLE_EXT, raster.alpha_to_coverage),
    ONE(OUTPUT, ALPHA_TO_ONE_ENABLE_EXT, raster.alpha_to_one),
    ONE(OUTPUT, SAMPLE_LOCATIONS_ENABLE_EXT, raster.moves_samples),
    ONE(OUTPUT, SAMPLE_LOCATIONS_EXT, raster.sample_positions),
    ONE(OUTPUT, NEVER, blend.locations),
    ONE(OUTPUT, NEVER, blend.is_read_in_order),
    ONE(OUTPUT, LOGIC_OP_ENABLE_EXT, blend.has_logic_op),
    ONE(OUTPUT, LOGIC_OP_EXT, blend.logic_op),
    ONE(OUTPUT, BLEND_CONSTANTS, blend.constants),
    ONE(OUTPUT, COLOR_WRITE_ENABLE_EXT, blend.disabled_mask),
    EACH(OUTPUT, COLOR_WRITE_MASK_EXT, blend.attachments, colorWriteMask),
    EACH(OUTPUT, COLOR_BLEND_ENABLE_EXT, blend.attachments, blendEnable),
    EACH(OUTPUT, COLOR_BLEND_EQUATION_EXT, blend.attachments, srcColorBlendFactor),
    EACH(OUTPUT, COLOR_BLEND_EQUATION_EXT, blend.attachments, dstColorBlendFactor),
    EACH(OUTPUT, COLOR_BLEND_EQUATION_EXT, blend.attachments, colorBlendOp),
    EACH(OUTPUT, COLOR_BLEND_EQUATION_EXT, blend.attachments, srcAlphaBlendFactor),
    EACH(OUTPUT, COLOR_BLEND_EQUATION_EXT, blend.attachments, dstAlphaBlendFactor),
    EACH(OUTPUT, COLOR_BLEND_EQUATION_EXT, blend.attachments, alphaBlendOp),
    EACH(OUTPUT, COLOR_BLEND_ADVANCED_EXT, blend.attachments, colorBlendOp),
    ONE(OUTPUT, COLOR_BLEND_ADVANCED_EXT, blend.advanced),
};

#define for_each_offset(at, field) \
    for (size_t at = (field)->place.offset, left = (field)->count; left--; (at) += (field)->stride)

void tuff_graphics_state_init(struct tuff_graphics_state *state)
{
    memset(state, 0, sizeof *state);
    state->raster.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    state->raster.line_width = 1;
    state->raster.sample_count = 1;
    state->raster.sample_mask = UINT32_MAX;
    state->viewports.count = 1;
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++) {
        state->blend.attachments[i].colorWriteMask =
            VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT |
            VK_COLOR_COMPONENT_A_BIT;
        state->blend.locations[i] = (uint8_t)i;
    }
}

bool tuff_vertex_layout_set_binding(struct tuff_vertex_layout *layout, uint32_t binding,
                                    uint32_t stride, VkVertexInputRate rate, uint32_t divisor)
{
    if (binding >= TUFF_MAX_VERTEX_BINDINGS)
        return false;
    layout->strides[binding] = stride;
    layout->rates[binding].is_per_instance = rate == VK_VERTEX_INPUT_RATE_INSTANCE;
    layout->rates[binding].divisor = divisor;
    return true;
}

/* A location holds two 64-bit channels, and any others go to the next. */
static bool set_wide_attribute(struct tuff_vertex_layout *layout, uint32_t location,
                               uint32_t binding, uint32_t channels, uint32_t offset)
{
    const VkFormat one = VK_FORMAT_R32G32_UINT, two = VK_FORMAT_R32G32B32A32_UINT;
    if (!tuff_vertex_layout_set_attribute(layout, location, binding, channels == 1 ? one : two,
                                          offset))
        return false;
    if (channels <= 2)
        return true;
    layout->attributes[location].following_bytes = (uint8_t)((channels - 2) * sizeof(uint64_t));
    return set_wide_attribute(layout, location + 1, binding, channels - 2,
                              offset + 2 * sizeof(uint64_t));
}

bool tuff_vertex_layout_set_attribute(struct tuff_vertex_layout *layout, uint32_t location,
                                      uint32_t binding, VkFormat format, uint32_t offset)
{
    if (tuff_wide_channel_count(format))
        return set_wide_attribute(layout, location, binding, tuff_wide_channel_count(format),
                                  offset);
    if (location >= TUFF_MAX_LOCATIONS || binding >= TUFF_MAX_VERTEX_BINDINGS ||
        !(tuff_buffer_features(format) & VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT))
        return false;
    layout->attributes[location].offset = offset;
    layout->attributes[location].following_bytes = 0;
    layout->attributes[location].binding = (uint8_t)binding;
    layout->attributes[location].format = tuff_format_index(tuff_format(format));
    return true;
}

struct tuff_depth_bias tuff_depth_bias_of(float constant, float clamp, float slope,
                                          const void *chain)
{
    const VkDepthBiasRepresentationInfoEXT *unit =
        tuff_chain_search(chain, VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT);
    return (struct tuff_depth_bias){constant, clamp, slope,
                                    unit ? unit->depthBiasRepresentation : 0,
                                    unit && unit->depthBiasExact};
}

/* The grid is one pixel, so any further locations repeat the first. */
void tuff_set_sample_positions(struct tuff_raster_state *raster,
                               const VkSampleLocationsInfoEXT *info)
{
    const uint64_t count = tuff_min(
        tuff_min(info->sampleLocationsPerPixel, info->sampleLocationsCount), TUFF_MAX_SAMPLES);
    raster->sample_positions[0] = raster->sample_positions[1] = 0;
    for (uint32_t i = 0; i < count; i++) {
        const float at[] = {info->pSampleLocations[i].x, info->pSampleLocations[i].y};
        for (int axis = 0; axis < 2; axis++)
            raster->sample_positions[axis] |= (uint32_t)fminf(fmaxf(at[axis] * 16 + 0.5F, 0), 15)
                                              << 4 * i;
    }
}

/* Neither primitives nor attachments have rates, so any combiner but KEEP gives single pixels. */
VkExtent2D tuff_fragment_size_of(VkExtent2D size,
                                 const VkFragmentShadingRateCombinerOpKHR combiners[2])
{
    return combiners[0] || combiners[1] ? (VkExtent2D){1, 1} : size;
}

uint8_t tuff_disabled_attachments(uint32_t count, const VkBool32 *enables)
{
    uint8_t mask = 0;
    for (uint32_t i = 0; i < tuff_min(count, TUFF_MAX_COLOR_ATTACHMENTS); i++)
        mask |= !enables[i] << i;
    return mask;
}

void tuff_static_state_make_dynamic(struct tuff_static_state *state, VkDynamicState part)
{
    for (const struct field *field = FIELDS; field < FIELDS + TUFF_COUNT_OF(FIELDS); field++) {
        if (field->part == part && part != VK_DYNAMIC_STATE_NEVER)
            for_each_offset(at, field)
                memset((char *)&state->dynamic + at, UINT8_MAX, field->place.size);
    }
}

void tuff_static_state_take(struct tuff_static_state *state,
                            const struct tuff_static_state *library, uint32_t parts)
{
    for (const struct field *field = FIELDS; field < FIELDS + TUFF_COUNT_OF(FIELDS); field++) {
        if (!(field->library_part & parts))
            continue;
        for_each_offset(at, field)
        {
            memcpy((char *)&state->values + at, (const char *)&library->values + at,
                   field->place.size);
            memcpy((char *)&state->dynamic + at, (const char *)&library->dynamic + at,
                   field->place.size);
        }
    }
}

void tuff_static_state_seal(struct tuff_static_state *state, uint32_t attribute_mask)
{
    for (int block = 0; block < TUFF_BLOCK_COUNT; block++) {
        const struct tuff_block_place place = tuff_block_places[block];
        uint8_t *values = (uint8_t *)&state->values + place.offset;
        const uint8_t *dynamic = (const uint8_t *)&state->dynamic + place.offset;
        for (size_t i = 0; i < place.size; i++)
            values[i] &= ~dynamic[i];
        if (memchr(dynamic, UINT8_MAX, place.size))
            state->dynamic_blocks |= 1U << block;
        const uint64_t seed = XXH3_64bits_withSeed(dynamic, place.size,
                                                   block == TUFF_VERTEX_BLOCK ? attribute_mask : 0);
        state->keys[block] = XXH3_64bits_withSeed(values, place.size, seed) | 1;
    }
}
