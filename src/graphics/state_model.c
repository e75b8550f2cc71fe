/* Which bytes of the state each VkDynamicState stands for. */
#include "src/graphics/state_model.h"

#include "src/image/format_support.h"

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

#define ONE(part, member) {VK_DYNAMIC_STATE_##part, PLACE(member), 1, 0}
#define EACH(part, array, member)                                                         \
    {VK_DYNAMIC_STATE_##part, PLACE(array[0].member), SIZE_OF(array) / SIZE_OF(array[0]), \
     SIZE_OF(array[0])}

static const struct {
    VkDynamicState part;
    struct tuff_block_place place;
    size_t count, stride;
} FIELDS[] = {
    ONE(PRIMITIVE_TOPOLOGY, raster.topology),
    ONE(PRIMITIVE_RESTART_ENABLE, raster.restarts),
    ONE(RASTERIZER_DISCARD_ENABLE, raster.discards),
    ONE(CULL_MODE, raster.cull_mode),
    ONE(FRONT_FACE, raster.front_face),
    ONE(DEPTH_BIAS_ENABLE, raster.biases_depth),
    ONE(DEPTH_BIAS, raster.depth_bias_constant),
    ONE(DEPTH_BIAS, raster.depth_bias_clamp),
    ONE(DEPTH_BIAS, raster.depth_bias_slope),
    ONE(LINE_WIDTH, raster.line_width),
    ONE(LINE_STIPPLE, raster.stipple_factor),
    ONE(LINE_STIPPLE, raster.stipple_pattern),

    EACH(VIEWPORT, viewports.viewports, viewport),
    EACH(SCISSOR, viewports.viewports, scissor),
    ONE(VIEWPORT_WITH_COUNT, viewports.count),
    EACH(VIEWPORT_WITH_COUNT, viewports.viewports, viewport),
    EACH(SCISSOR_WITH_COUNT, viewports.viewports, scissor),

    ONE(DEPTH_TEST_ENABLE, depth_stencil.tests_depth),
    ONE(DEPTH_WRITE_ENABLE, depth_stencil.writes_depth),
    ONE(DEPTH_COMPARE_OP, depth_stencil.depth_compare),
    ONE(DEPTH_BOUNDS_TEST_ENABLE, depth_stencil.tests_bounds),
    ONE(DEPTH_BOUNDS, depth_stencil.min_bound),
    ONE(DEPTH_BOUNDS, depth_stencil.max_bound),
    ONE(STENCIL_TEST_ENABLE, depth_stencil.tests_stencil),
    EACH(STENCIL_OP, depth_stencil.faces, failOp),
    EACH(STENCIL_OP, depth_stencil.faces, passOp),
    EACH(STENCIL_OP, depth_stencil.faces, depthFailOp),
    EACH(STENCIL_OP, depth_stencil.faces, compareOp),
    EACH(STENCIL_COMPARE_MASK, depth_stencil.faces, compareMask),
    EACH(STENCIL_WRITE_MASK, depth_stencil.faces, writeMask),
    EACH(STENCIL_REFERENCE, depth_stencil.faces, reference),

    ONE(BLEND_CONSTANTS, blend.constants),
    ONE(VERTEX_INPUT_BINDING_STRIDE, vertex.strides),
};

void tuff_graphics_state_init(struct tuff_graphics_state *state)
{
    memset(state, 0, sizeof *state);
    state->raster.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    state->raster.clips_depth = true;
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

void tuff_static_state_make_dynamic(struct tuff_static_state *state, VkDynamicState part)
{
    for (size_t i = 0; i < TUFF_COUNT_OF(FIELDS); i++) {
        for (size_t each = 0; FIELDS[i].part == part && each < FIELDS[i].count; each++)
            memset((char *)&state->dynamic + FIELDS[i].place.offset + each * FIELDS[i].stride,
                   UINT8_MAX, FIELDS[i].place.size);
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
