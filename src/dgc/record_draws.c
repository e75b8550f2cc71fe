/* Settles the state as for a draw, once for each shader group, and keeps the vertex input unfolded
 * too, for sequences that change shaders or buffers. */
#include "src/dgc/record_draws.h"

#include "src/graphics/draw.h"

struct recording {
    struct tuff_command_buffer *recorder;
    const char *call;
    const struct tuff_draw_tokens *tokens;
    struct bound_vertices {
        struct tuff_vertex_layout dynamic;
        struct tuff_vertex_buffer buffers[TUFF_MAX_VERTEX_BINDINGS];
    } *vertices;
    /* The last block that was given both faces, which the next group mostly shares. */
    const struct tuff_raster_state *raster, *faces;
};

/* No warning is due for `bindings` that lack a buffer now. */
static bool settle(const struct recording *r, uint32_t bindings)
{
    struct tuff_graphics_bindings *graphics = r->recorder->graphics;
    const uint32_t bound = graphics->vertex_buffer_mask;
    graphics->vertex_buffer_mask |= bindings;
    const bool is_settled = tuff_graphics_settle(r->recorder, r->call);
    graphics->vertex_buffer_mask = bound;
    return is_settled;
}

static bool provide_faces(struct recording *r, const struct tuff_raster_state *raster)
{
    if (raster == r->raster)
        return true;
    struct tuff_raster_state *faces = tuff_record_data(r->recorder, 2 * sizeof *faces);
    if (!faces)
        return false;
    faces[0] = faces[1] = *raster;
    faces[0].front_face = VK_FRONT_FACE_COUNTER_CLOCKWISE;
    faces[1].front_face = VK_FRONT_FACE_CLOCKWISE;
    r->raster = raster;
    r->faces = faces;
    return true;
}

/* From what is bound and settled. */
static bool describe_group(struct recording *r, struct tuff_shader_group *group)
{
    const struct tuff_graphics_bindings *graphics = r->recorder->graphics;
    const struct tuff_vertex_layout *layout = tuff_bound_vertex_layout(graphics);
    *group = (struct tuff_shader_group){
        .shaders = graphics->shaders.linkage,
        .vertex_layout = layout == &graphics->dynamic.vertex ? &r->vertices->dynamic : layout,
        .input = graphics->blocks[TUFF_VERTEX_BLOCK],
        .rasters = {graphics->blocks[TUFF_RASTER_BLOCK]},
    };
    if (!r->tokens->sets_front_face)
        return true;
    if (!provide_faces(r, group->rasters[0]))
        return false;
    group->rasters[0] = &r->faces[0];
    group->rasters[1] = &r->faces[1];
    return true;
}

/* The stream may never choose a group, so none is blamed for a buffer that it lacks. */
static bool describe_groups(struct recording *r, const struct tuff_graphics_pipeline *pipeline,
                            struct tuff_shader_group *groups)
{
    struct tuff_graphics_bindings *graphics = r->recorder->graphics;
    const struct tuff_graphics_pipeline *bound = graphics->pipeline;
    bool is_sound = true;
    for (uint32_t i = 0; is_sound && i < pipeline->group_count; i++) {
        graphics->pipeline = tuff_pipeline_group(pipeline, i);
        graphics->shaders = graphics->pipeline->shaders;
        is_sound = settle(r, UINT32_MAX) && describe_group(r, &groups[i]);
    }
    graphics->pipeline = bound;
    graphics->shaders = bound->shaders;
    return is_sound;
}

/* Only the bound shaders were checked against the topology. */
static bool check_bound_shaders(const struct recording *r, const struct tuff_execution_set *set,
                                const struct tuff_graphics_pipeline *groups)
{
    const struct tuff_graphics_bindings *graphics = r->recorder->graphics;
    const uint32_t tessellation = 1U << TUFF_CONTROL_SHADER | 1U << TUFF_EVALUATION_SHADER;
    if (set && set->stages & tessellation &&
        !graphics->shaders.linkage->kernels[TUFF_CONTROL_SHADER])
        tuff_record_refuse(r->recorder, r->call,
                           "VUID-vkCmdExecuteGeneratedCommandsEXT-indirectCommandsLayout-11053",
                           "%s tessellates, but what is bound does not. Bind its initial state.",
                           tuff_describe(&set->object).text);
    else if (groups && !graphics->pipeline)
        tuff_record_refuse(
            r->recorder, r->call, "VUID-vkCmdExecuteGeneratedCommandsNV-pipeline-02909",
            "%s is not bound.", tuff_describe(&groups->pipeline.executable.object).text);
    return r->recorder->error == VK_SUCCESS;
}

static bool snapshot(struct recording *r, bool uses_bound_shaders)
{
    struct tuff_command_buffer *recorder = r->recorder;
    const struct tuff_graphics_bindings *graphics = recorder->graphics;
    if (r->tokens->is_indexed && !r->tokens->binds_indices && !graphics->indices.bytes &&
        !tuff_assume_null_indices(recorder, r->call))
        return false;
    if ((uses_bound_shaders && !tuff_snapshot_for_draw(recorder, &graphics->shaders, r->call)) ||
        !tuff_snapshot_everything(recorder, tuff_graphics_sets(recorder)))
        return false;
    r->vertices = tuff_record_data(recorder, sizeof *r->vertices);
    if (!r->vertices)
        return false;
    r->vertices->dynamic = graphics->dynamic.vertex;
    memcpy(r->vertices->buffers, graphics->vertex_buffers, sizeof r->vertices->buffers);
    return true;
}

static void describe_bound_state(const struct recording *r,
                                 struct tuff_draw_packets_command *command)
{
    static const struct tuff_command_type *const types[2][2] = {
        {&tuff_draw_type, &tuff_draw_indexed_type},
        {&tuff_draw_indirect_type, &tuff_draw_indexed_indirect_type},
    };
    const struct tuff_graphics_bindings *graphics = r->recorder->graphics;
    const struct tuff_draw_tokens *tokens = r->tokens;
    command->draw = (struct tuff_draw_command){
        .command.type = types[tokens->is_counted][tokens->is_indexed],
        .state = tuff_bound_draw_state(r->recorder),
        .indices = tokens->is_indexed ? graphics->indices : (struct tuff_indices){0},
        .indirect = {0},
    };
    command->vertex_bindings =
        (struct tuff_vertex_bindings){r->vertices->buffers, r->vertices->dynamic.strides,
                                      tuff_dynamic_stride_mask(graphics) | tokens->stride_mask};
}

struct tuff_draw_packets_command *tuff_record_generated_draws(
    struct tuff_command_buffer *recorder, const struct tuff_command_type *type,
    const struct tuff_sequence_layout *layout, const struct tuff_execution_set *set,
    const struct tuff_graphics_pipeline *groups)
{
    struct recording r = {recorder, type->call, layout->draw};
    if (!tuff_graphics_recorder(tuff_command_buffer_to_handle(recorder), r.call) ||
        !settle(&r, r.tokens->binding_mask) || !check_bound_shaders(&r, set, groups) ||
        !snapshot(&r, !set && !groups))
        return NULL;
    struct tuff_draw_packets_command *command =
        tuff_record(recorder, type,
                    sizeof *command + (groups ? groups->group_count : 1) * sizeof *command->groups);
    if (!command)
        return NULL;
    describe_bound_state(&r, command);
    const bool is_sound =
        groups ? describe_groups(&r, groups, command->groups) : describe_group(&r, command->groups);
    /* So that a later draw settles for itself, and is warned of a buffer that it lacks. */
    tuff_change_block(recorder->graphics, TUFF_VERTEX_BLOCK);
    return is_sound ? command : NULL;
}
