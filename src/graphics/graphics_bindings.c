/* Turns what is bound and set into the blocks of a draw. A block that a pipeline fixes is pointed
 * to. Any other is made in the recording, and lasts through pipelines that agree on it. */
#include "src/graphics/graphics_bindings.h"

/* `fixed` is the pipeline's static state, or NULL for shader objects, which have none. */
#define IS_DYNAMIC(fixed, member) (!(fixed) || *(const uint8_t *)&(fixed)->dynamic.member)

/* That of shader objects. A pipeline's keys are odd. */
static const uint64_t ALL_DYNAMIC_KEY = 2;

bool tuff_graphics_bindings_create(struct tuff_command_buffer *recorder)
{
    struct tuff_graphics_bindings *graphics = tuff_record_data(recorder, sizeof *graphics);
    if (!graphics)
        return false;
    memset(graphics, 0, offsetof(struct tuff_graphics_bindings, dynamic));
    tuff_graphics_state_init(&graphics->dynamic);
    if (recorder->pass.kind == TUFF_INHERITED_PASS)
        tuff_set_color_locations(graphics, recorder->pass.inherited_locations);
    recorder->graphics = graphics;
    return true;
}

void tuff_set_color_locations(struct tuff_graphics_bindings *graphics,
                              struct tuff_color_locations locations)
{
    if (memcmp(graphics->dynamic.blend.locations, &locations, sizeof locations) != 0)
        memcpy(tuff_change_block(graphics, TUFF_BLEND_BLOCK)->blend.locations, &locations,
               sizeof locations);
}

static size_t block_size(const struct tuff_graphics_state *dynamic,
                         const struct tuff_static_state *fixed, enum tuff_state_block block)
{
    if (block != TUFF_VIEWPORT_BLOCK)
        return tuff_block_places[block].size;
    return offsetof(struct tuff_viewport_array, viewports) +
           (IS_DYNAMIC(fixed, viewports.count) ? dynamic : &fixed->values)->viewports.count *
               sizeof(struct tuff_viewport);
}

static const void *merge_block(struct tuff_command_buffer *recorder,
                               const struct tuff_static_state *fixed, enum tuff_state_block block)
{
    const size_t offset = tuff_block_places[block].offset;
    const size_t size = block_size(&recorder->graphics->dynamic, fixed, block);
    const uint8_t *dynamic = (const uint8_t *)&recorder->graphics->dynamic + offset;
    uint8_t *merged = tuff_record_data(recorder, size);
    if (!merged || !fixed)
        return merged ? memcpy(merged, dynamic, size) : NULL;
    const uint8_t *values = (const uint8_t *)&fixed->values + offset;
    const uint8_t *mask = (const uint8_t *)&fixed->dynamic + offset;
    for (size_t i = 0; i < size; i += sizeof(uint32_t)) {
        uint32_t words[3];
        memcpy(&words[0], values + i, sizeof *words);
        memcpy(&words[1], dynamic + i, sizeof *words);
        memcpy(&words[2], mask + i, sizeof *words);
        words[0] |= words[1] & words[2];
        memcpy(merged + i, words, sizeof *words);
    }
    return merged;
}

static bool tolerate_unbound(struct tuff_command_buffer *recorder, const char *call,
                             uint32_t binding)
{
    if (tuff_tolerate(&recorder->object, call, "VUID-vkCmdDraw-None-04007",
                      "in %s, the vertex shader reads binding %u, which has no vertex buffer.",
                      tuff_describe(&recorder->object).text, binding))
        return true;
    tuff_record_error(recorder, VK_ERROR_VALIDATION_FAILED);
    return false;
}

/* NULL for shader objects. */
static const struct tuff_static_state *static_state(const struct tuff_graphics_bindings *graphics)
{
    return graphics->pipeline ? &graphics->pipeline->state : NULL;
}

const struct tuff_vertex_layout *
tuff_bound_vertex_layout(const struct tuff_graphics_bindings *graphics)
{
    const struct tuff_static_state *fixed = static_state(graphics);
    return IS_DYNAMIC(fixed, vertex.attributes) ? &graphics->dynamic.vertex : &fixed->values.vertex;
}

uint32_t tuff_dynamic_stride_mask(const struct tuff_graphics_bindings *graphics)
{
    const struct tuff_static_state *fixed = static_state(graphics);
    return IS_DYNAMIC(fixed, vertex.strides) ? UINT32_MAX : 0;
}

static const void *fold_vertex_input(struct tuff_command_buffer *recorder, const char *call)
{
    const struct tuff_graphics_bindings *graphics = recorder->graphics;
    const uint32_t locations = graphics->shaders.linkage->attribute_mask;
    struct tuff_vertex_input *input = tuff_record_data(recorder, tuff_vertex_input_size(locations));
    if (!input)
        return NULL;
    const struct tuff_vertex_bindings bindings = {graphics->vertex_buffers,
                                                  graphics->dynamic.vertex.strides,
                                                  tuff_dynamic_stride_mask(graphics)};
    const uint32_t unbound =
        tuff_fold_vertex_input(input, locations, tuff_bound_vertex_layout(graphics), bindings) &
        ~graphics->vertex_buffer_mask;
    return TUFF_LIKELY(!unbound) || tolerate_unbound(recorder, call, __builtin_ctz(unbound)) ? input
                                                                                             : NULL;
}

static bool can_draw(struct tuff_command_buffer *recorder, const char *call)
{
    const struct tuff_graphics_bindings *graphics = recorder->graphics;
    const struct tuff_tracker *pipeline = graphics->pipeline_tracker;
    if (recorder->pass.kind == TUFF_NO_PASS)
        tuff_record_refuse(recorder, call, "VUID-vkCmdDraw-renderpass",
                           "no render pass is active. Begin one first.");
    else if (!graphics->pipeline && !graphics->shader_objects[TUFF_VERTEX_SHADER])
        tuff_record_refuse(recorder, call, "VUID-vkCmdDraw-None-08606",
                           "no graphics pipeline or vertex shader is bound.");
    else if (graphics->pipeline && atomic_load(&pipeline->fate) != TUFF_FATE_ALIVE)
        tuff_record_refuse(recorder, call, "VUID-vkCmdDraw-commandBuffer-recording",
                           "%s was destroyed after it was bound.",
                           tuff_describe_tracked(pipeline).text);
    return recorder->error == VK_SUCCESS;
}

static bool link_shader_objects(struct tuff_command_buffer *recorder)
{
    struct tuff_graphics_bindings *graphics = recorder->graphics;
    struct tuff_linkage *linkage = tuff_record_data(recorder, sizeof *linkage);
    if (!linkage)
        return false;
    tuff_link_shaders(linkage, graphics->shader_objects);
    graphics->shaders = tuff_draw_shaders(linkage);
    return true;
}

/* Of all the state that a program can forget to set, these two leave it with an empty picture. */
static void check_viewport_is_set(struct tuff_command_buffer *recorder,
                                  const struct tuff_static_state *fixed, const char *call)
{
    const struct tuff_graphics_bindings *graphics = recorder->graphics;
    const bool lacks_viewport =
        !graphics->has_viewport && IS_DYNAMIC(fixed, viewports.viewports[0].viewport);
    const bool lacks_scissor =
        !graphics->has_scissor && IS_DYNAMIC(fixed, viewports.viewports[0].scissor);
    if ((lacks_viewport || lacks_scissor) &&
        !tuff_tolerate(&recorder->object, call,
                       lacks_viewport ? "VUID-vkCmdDraw-None-07831" : "VUID-vkCmdDraw-None-07832",
                       "in %s, the %s is dynamic but has not been set, so nothing is drawn.",
                       tuff_describe(&recorder->object).text,
                       lacks_viewport ? "viewport" : "scissor"))
        tuff_record_error(recorder, VK_ERROR_VALIDATION_FAILED);
}

static bool check_raster(struct tuff_command_buffer *recorder,
                         const struct tuff_static_state *fixed, const char *call)
{
    const struct tuff_graphics_bindings *graphics = recorder->graphics;
    const struct tuff_raster_state *raster = graphics->blocks[TUFF_RASTER_BLOCK];
    const uint32_t samples = recorder->pass.sample_count;
    const bool tessellates = graphics->shaders.linkage->tessellation.domain;
    if (tessellates &&
        (raster->topology != VK_PRIMITIVE_TOPOLOGY_PATCH_LIST || !raster->patch_size))
        tuff_record_refuse(
            recorder, call, "VUID-vkCmdDraw-primitiveTopology-10286",
            "tessellation shaders need a list of patches with at least one control point.");
    else if (samples && !raster->discards && raster->sample_count != samples)
        tuff_record_refuse(recorder, call, "VUID-vkCmdDraw-multisampledRenderToSingleSampled-07285",
                           "rasterizationSamples is %u, but the attachments have %u.",
                           raster->sample_count, samples);
    else if (!raster->discards && !(graphics->has_viewport && graphics->has_scissor))
        check_viewport_is_set(recorder, fixed, call);
    return recorder->error == VK_SUCCESS;
}

bool tuff_graphics_settle(struct tuff_command_buffer *recorder, const char *call)
{
    struct tuff_graphics_bindings *graphics = recorder->graphics;
    if (!can_draw(recorder, call) || (!graphics->shaders.linkage && !link_shader_objects(recorder)))
        return false;
    const struct tuff_static_state *fixed = static_state(graphics);
#pragma GCC unroll 8
    for (int block = 0; block < TUFF_BLOCK_COUNT; block++) {
        const uint64_t key = fixed ? fixed->keys[block] : ALL_DYNAMIC_KEY;
        if (graphics->keys[block] == key)
            continue;
        if (block == TUFF_VERTEX_BLOCK)
            graphics->blocks[block] = fold_vertex_input(recorder, call);
        else if (fixed && !(fixed->dynamic_blocks >> block & 1))
            graphics->blocks[block] =
                (const char *)&fixed->values + tuff_block_places[block].offset;
        else
            graphics->blocks[block] = merge_block(recorder, fixed, block);
        if (!graphics->blocks[block])
            return false;
        graphics->keys[block] = key;
    }
    graphics->is_settled = check_raster(recorder, fixed, call);
    return graphics->is_settled;
}
